"""OLD MODULE."""

import pandas as pd

from hawse.pipeline.model.workings import Rows, stack
from hawse.validators.schemas import dtypes_of
from hawse.validators.schemas.workings import WORKINGS


def items_table(batches: list[Rows]) -> pd.DataFrame:
    """Joins the batches."""
    return stack(batches, dtypes_of(WORKINGS["items"]))
