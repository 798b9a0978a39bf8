"""A column of texts holds a few objects many times over, and is worked on by their numbers."""

import numpy as np
import pandas as pd

from hawse.rules.bounds import RowIndex, Texts


def numbered(texts: Texts) -> tuple[RowIndex, Texts]:
    """As `pandas.factorize`, which reads each row's text. This reads each object once."""
    # The bytes of such a column are the addresses of its objects.
    codes, addresses = pd.factorize(np.frombuffer(texts.tobytes(), np.intp))
    a_row_of_each = np.empty(len(addresses), dtype=np.intp)
    a_row_of_each[codes] = np.arange(len(codes))
    merged, distinct = pd.factorize(texts[a_row_of_each])
    return merged[codes], distinct
