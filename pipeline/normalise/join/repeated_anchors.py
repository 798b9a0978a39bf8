"""A join with a third table, such as owners, repeats a vessel's whole list of anchors."""

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import row_of, sheet_of
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags
from hawse.validators.fields import table_kinds


def repeated_lists(anchors: Table) -> Flags:
    """The anchors under a vessel's later records, where all its records list the same anchors."""
    record = row_of(anchors.cell("eni"))
    nested = np.flatnonzero(record != anchors.rows)
    repeated = np.zeros(len(anchors), dtype=bool)
    if not len(nested):
        return repeated
    names = [name for name in table_kinds()["anchors"].columns if name in anchors.values]
    said = pd.DataFrame({name: anchors.values[name][nested] for name in names})
    rows = pd.DataFrame(
        {
            "vessel": anchors.vessel[nested],
            "sheet": sheet_of(anchors.rows[nested]),
            "record": record[nested],
            "anchor": pd.util.hash_pandas_object(said, index=False),
        }
    )
    rows["list"] = rows.groupby(["sheet", "record"])["anchor"].transform("sum")
    of_vessel = rows.groupby(["vessel", "sheet"])
    all_alike = of_vessel["list"].transform("nunique") == 1
    repeated[nested] = all_alike & (rows["record"] != of_vessel["record"].transform("min"))
    return repeated
