"""Cell addresses.

Sheet, row and column are packed into one integer, so arrays of them are cheap.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

Cells: TypeAlias = NDArray[np.int64]

NO_CELL = -1
_COLUMN_BITS, _ROW_BITS = 12, 28
_COLUMN_MASK = (1 << _COLUMN_BITS) - 1
# The highest bit of the row marks a transposed table. No table has enough rows to need that bit.
_TURNED = 1 << (_ROW_BITS + _COLUMN_BITS - 1)


def cell(sheet: int, row: ArrayLike = 0, column: int = 0) -> Cells:
    """Build addresses.

    Rows and columns count from 1; column 0 is a whole row, row 0 a whole sheet.
    """
    return ((sheet << _ROW_BITS) + np.asarray(row, dtype=np.int64) << _COLUMN_BITS) + column


def turned(cells: Cells) -> Cells:
    """Mark addresses as those of a transposed table, whose rows are the sheet's columns."""
    return cells | _TURNED


def is_turned(cells: Cells) -> NDArray[np.bool_]:
    """Return which addresses belong to a transposed table."""
    return np.asarray((cells & _TURNED) != 0)


def row_of(cells: Cells) -> Cells:
    """Return the address of each cell's whole row."""
    return cells & ~_COLUMN_MASK


def row_number(cells: Cells) -> Any:
    """Return each cell's row, counted from 1 in the table as Hawse reads it."""
    return (cells & (_TURNED - 1)) >> _COLUMN_BITS


def column_number(cells: Cells) -> Cells:
    """Return each cell's column, counted from 1 in the table as Hawse reads it."""
    return cells & _COLUMN_MASK


def sheet_of(cells: Cells) -> Cells:
    """Return the position of each cell's sheet among the sheets of the run."""
    return cells >> (_ROW_BITS + _COLUMN_BITS)


def column_letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for column 1, and AA for 27."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def addresses(cells: Cells, sheets: Sequence[tuple[str, str]]) -> pa.Array:
    """Format addresses for users: `fleet.xlsx, Tankers!F4`, or `fleet.csv, 4:4` for a row."""
    if (missing := cells < 0).any():
        places = pa.array(np.cumsum(~missing) - 1, mask=missing)
        return addresses(cells[~missing], sheets).take(places)
    rows, columns = row_number(cells), cells & _COLUMN_MASK
    if (sideways := is_turned(cells)).any():
        rows, columns = np.where(sideways, columns, rows), np.where(sideways, rows, columns)
    index = pa.array(sheet_of(cells))
    whole = pa.array([f"{file}, {sheet}" if sheet else file for file, sheet in sheets], pa.string())
    start = pa.array([f"{f}, {sheet}!" if sheet else f"{f}, " for f, sheet in sheets], pa.string())
    letters = pa.array([column_letters(n) for n in range(int(columns.max(initial=0)) + 1)])
    numbers = pa.array(rows).cast(pa.string())
    whole_row = pc.binary_join_element_wise(numbers, ":", "")
    head = pc.if_else(columns == 0, whole_row, letters.take(columns))
    named = pc.binary_join_element_wise(start.take(index), head, numbers, "")
    if (whole_column := sideways & (rows == 0)).any():
        span = pc.binary_join_element_wise(start.take(index), head, ":", head, "")
        named = pc.if_else(whole_column, span, named)
    return pc.if_else((rows == 0) & ~sideways, whole.take(index), named)
