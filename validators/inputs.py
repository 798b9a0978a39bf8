"""The columns of the input tables and their dtypes. `schemas/inputs.py` adds the checks.

A table has the fields of the catalogue that its sources have, and the columns that are named here.
The rules calculate on NumPy, so this module also converts a column to an array and back.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, all_fields
from hawse.validators.vocabulary import ENDS

# The position of the row's vessel among all vessels, and of its formation among all formations.
VESSEL, FORMATION_INDEX = "vessel", "place"
# The key that the register itself gives the vessel.
OWN_KEY = "own_key"
# The day on which Hawse wrote the survey sheet that the row comes from.
WRITTEN_ON = "written_on"
# The row's `surveyed_on` was after the as-of date.
DATED_IN_FUTURE = "dated_in_future"
# The row has an answer in an unread column about pushing.
PUSHING_HINT = "pushing_hint"
# The type is the bare word "barge", which may mean a towed barge or a pushed lighter.
TOWED_OR_PUSHED = "towed_or_pushed"
# Item 21 is typed in cubic metres.
IN_CUBIC_METRES = "in_cubic_metres"
# The header of the anchor mass may mean the certificate's entry as well as the gear on board.
MAY_BE_ENTRY = {end: f"{end}_mass_may_be_entry" for end in ENDS}
# The formation stands in wide columns, and one of those gives its number.
NUMBERED_IN_WIDE_ROW = "numbered_in_wide_row"

# A marker is true where it holds, and null elsewhere.
_MARKERS = (
    DATED_IN_FUTURE, PUSHING_HINT, TOWED_OR_PUSHED, IN_CUBIC_METRES, NUMBERED_IN_WIDE_ROW,
    *MAY_BE_ENTRY.values(),
)  # fmt: skip
DATE = "datetime64[ms]"
ADDED_COLUMNS = {
    VESSEL: "int64",
    FORMATION_INDEX: "int64",
    OWN_KEY: "str",
    WRITTEN_ON: DATE,
    **dict.fromkeys(_MARKERS, "boolean"),
}
_DTYPE_OF_KIND = {
    **dict.fromkeys(NUMERIC_KINDS, "float64"),
    **dict.fromkeys(DATE_KINDS, DATE),
    "count": "Int64",
    "year": "Int64",
    "flag": "boolean",
}


def date_uncertainty(name: str) -> str:
    """Return the name of the column that says how many days earlier a date may be.

    The cell `2029` is stored as 31 December 2029, with an uncertainty of 364 days.
    """
    return f"{name}_uncertainty"


def other_value(name: str) -> str:
    """Return the name of the column for a second number, where one row gives a field twice."""
    return f"{name}_other"


def dtype_of(name: str) -> str:
    """Return the pandas dtype of a column. Any column that is not declared holds numbers."""
    if name in all_fields():
        return _DTYPE_OF_KIND.get(all_fields()[name].kind, "str")
    return ADDED_COLUMNS.get(name, "float64")


def to_series(name: str, values: NDArray[Any]) -> "pd.Series[Any]":
    """Convert an array in the form that `to_array` returns to a series of the column's dtype.

    A count such as 2.5 keeps its column in floats, until the range check has refused that value.
    """
    dtype = dtype_of(name)
    if dtype == DATE:
        return pd.Series(values.astype("datetime64[D]").astype(DATE))
    if dtype == "Int64":
        known = values[~np.isnan(values)]
        if not ((known == np.floor(known)) & (np.abs(known) < 2**53)).all():
            dtype = "float64"
    return pd.Series(values, dtype=dtype)


def to_array(frame: pd.DataFrame, name: str) -> NDArray[Any]:
    """Return a column as the rules need it. A column that the frame lacks is all unknown.

    Texts are objects, with None for unknown. All else is floats, with NaN for unknown: a flag is
    1 or 0, and a date is the number of days since 1970. Positions stay integers.
    """
    dtype = dtype_of(name)
    if name not in frame:
        return np.full(len(frame), None if dtype == "str" else np.nan)
    column = frame[name]
    if dtype == "str":
        codes, texts = pd.factorize(column)  # Equal texts then share one object.
        return np.asarray(np.array([*texts.tolist(), None], dtype=object)[codes])
    if dtype == DATE:
        return np.asarray((column.to_numpy() - np.datetime64(0, "D")) / np.timedelta64(1, "D"))
    if dtype == "int64":
        return column.to_numpy(dtype=np.intp, copy=True)
    return column.to_numpy(dtype=float, na_value=np.nan, copy=True)
