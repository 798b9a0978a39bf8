"""The rows of a register that do not count on the as-of date, and the vessels that are left out."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells

# What is kept of a row that does not count, beside the reason.
CERTIFICATE = ("certificate_number", "certificate_issued", "certificate_expires")


def _no_rows() -> "pd.Series[int]":
    return pd.Series(0, index=pd.Index([], dtype=np.int64))


@dataclass(frozen=True, eq=False)
class History:
    """What `normalise` set aside as past or repeated. Each row is named by its address."""

    # `row`, `table`, `reason` and the `CERTIFICATE` columns of each row that does not count.
    # `column` is the field that decided, or null for a row that went with its vessel's row.
    # `current_row` is a row of the same vessel that does count, or -1 if the vessel is left out.
    past: pd.DataFrame
    # `vessel_id`, `eni`, `name`, `reason`, `row` and the `CERTIFICATE` columns of the last row of
    # each vessel that is left out.
    left_out: pd.DataFrame
    # For each copy of a repeated record, the row of the first copy, which is in the same sheet.
    repeats: "pd.Series[int]" = field(default_factory=_no_rows)
    # Rows of vessels that may or may not count, because a status or a date could not be read.
    uncertain: Cells = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    @classmethod
    def empty(cls) -> "History":
        """Return the history of a register in which every row counts."""
        common = {"row": "int64", "reason": "str", "certificate_number": "str"}
        common |= dict.fromkeys(CERTIFICATE[1:], "datetime64[ms]")
        past = common | {"table": "str", "column": "str", "current_row": "int64"}
        left_out = dict.fromkeys(("vessel_id", "eni", "name"), "str") | common
        return cls(
            pd.DataFrame(columns=list(past)).astype(past),
            pd.DataFrame(columns=list(left_out)).astype(left_out),
        )
