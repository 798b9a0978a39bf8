"""The cells of one sheet, in a form that lets each distinct value be parsed once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from itertools import compress, zip_longest
from numbers import Real
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.read import limits
from hawse.pipeline.read.marks import Marks


@dataclass(frozen=True)
class BrokenCell:
    """A cell that holds something, but no value to rely on. `code` is the finding that says why."""

    shown: str
    code: str = "cell_error"


# A number or date that the file stores as such is kept so: it cannot be misread.
Value = str | float | date | BrokenCell
_VALUE_TYPES = {str, float, date, BrokenCell}
_QUOTED = 40


@dataclass(frozen=True)
class Column:
    codes: NDArray[Any]
    distinct: list[Value]

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Column":
        """From whatever a library gives for the cells."""
        if not set(map(type, cells)) <= _VALUE_TYPES:
            cells = [plain(cell) for cell in cells]
        codes, distinct = pd.factorize(np.fromiter(cells, object, len(cells)))
        # NaN, which factorize leaves out, gets code -1: the empty text at the end.
        return cls(codes, [*distinct, ""])

    @classmethod
    def of_arrow(cls, texts: pa.ChunkedArray) -> "Column":
        """From dictionary-encoded texts."""
        encoded = texts.combine_chunks()
        distinct = encoded.dictionary.to_numpy(zero_copy_only=False).tolist()
        return cls(encoded.indices.to_numpy(), distinct)

    def __getitem__(self, row: int) -> Value:
        return self.distinct[int(self.codes[row])]

    def take(self, rows: NDArray[Any]) -> "Column":
        """Only these rows, and only the values that they hold."""
        codes = self.codes[rows]
        used = np.zeros(len(self.distinct), dtype=bool)
        used[codes] = True
        kept = list(compress(self.distinct, used.tolist()))
        return Column((np.cumsum(used, dtype=np.int32) - 1)[codes], kept)

    def blanked(self, where: NDArray[np.bool_]) -> "Column":
        """With these rows empty, and without the values that only they hold."""
        codes = np.where(where, len(self.distinct), self.codes)
        return Column(codes, [*self.distinct, ""]).take(np.arange(len(codes)))

    def mapped(self, values: Sequence[Value]) -> "Column":
        """With another value for each distinct one."""
        others = Column.of(values)
        return Column(others.codes[self.codes], others.distinct)

    def with_cells(self, cells: Mapping[int, Value]) -> "Column":
        """With other values in some rows."""
        codes = self.codes.astype(np.intp)
        codes[codes < 0] = len(self.distinct) - 1
        codes[list(cells)] = len(self.distinct) + np.arange(len(cells))
        values = [*self.distinct, *cells.values()]
        return Column(codes, values).mapped(values)

    def spread(self, per_value: Sequence[Any] | pa.Array, dtype: Any) -> NDArray[Any]:
        """One result a distinct value, as one a row."""
        return np.array(per_value, dtype=dtype).take(self.codes)

    @cached_property
    def texts(self) -> pa.Array:
        """Each distinct value as its user sees it."""
        shown = [
            each if type(each) is str else f"{each:.15g}" if type(each) is float else as_text(each)
            for each in self.distinct
        ]
        return pc.utf8_trim_whitespace(pa.array(shown, pa.string()))

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return self.spread(pc.not_equal(self.texts, ""), bool)

    def typed(self, where: NDArray[np.bool_]) -> NDArray[np.object_]:
        """The text of the rows where `where` holds."""
        texts = np.full(len(self.codes), None)
        texts[where] = np.array(self.texts, dtype=object)[self.codes[where]]
        return texts


@dataclass(frozen=True)
class Grid:
    name: str
    columns: list[Column]
    # The number of cells on each line of a text file. Lines of a workbook have no end.
    widths: NDArray[np.intp] | None = None
    dates_from_1904: bool = False
    marks: Marks = field(default_factory=Marks)

    def __post_init__(self) -> None:
        limits.check_shape(self.height, len(self.columns))
        most = limits.LIMITS["cell_length"][0]
        for at, column in enumerate(self.columns):
            if (pc.max(pc.utf8_length(column.texts)).as_py() or 0) > most:
                self.columns[at] = column.mapped([_within(most, it) for it in column.distinct])

    @classmethod
    def of_rows(
        cls,
        name: str,
        rows: Iterable[Sequence[Any]],
        from_1904: bool = False,
        marks: Marks | None = None,
    ) -> "Grid":
        """Short rows are filled up with empty cells."""
        rows = list(rows)
        limits.check_shape(len(rows), max(map(len, rows), default=0))
        columns = [Column.of(cells) for cells in zip_longest(*rows, fillvalue="")]
        return cls(name, columns, dates_from_1904=from_1904, marks=marks or Marks())

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, index: int) -> list[str]:
        """Its cells as their user sees them."""
        return [as_text(column[index]) for column in self.columns]


def _within(most: int, value: Value) -> Value:
    """A cell that is too long, such as a database's memo, costs only its own value.

    With line breaks it may be many rows that a stray quotation mark has swallowed, so then the
    file is refused.
    """
    text = as_text(value)
    if "\n" in text or "\r" in text:
        limits.check("cell_length", len(text))
    return BrokenCell(text[:_QUOTED], "cell_unreadable") if len(text) > most else value


def as_text(value: Value) -> str:
    """A cell as its user sees it."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.shown if isinstance(value, BrokenCell) else value.isoformat()


def encodable(cell: Any) -> Any:
    """JSON, Python and a file's name can spell half a character, which no output could hold."""
    return cell.encode(errors="replace").decode() if isinstance(cell, str) else cell


def plain(cell: Any) -> Value:
    """Whatever a library gives for a cell, as a value."""
    if type(cell) in _VALUE_TYPES:
        return cast(Value, cell)
    if isinstance(cell, bool | np.bool_):
        return "TRUE" if cell else "FALSE"
    if cell is None or cell is pd.NaT or cell is pd.NA:
        return ""
    if isinstance(cell, datetime):
        return cell.isoformat() if cell.tzinfo else cell.date()
    if isinstance(cell, date | BrokenCell):
        return cell
    if isinstance(cell, np.float32):
        return float(str(cell))  # 11.4, not the 11.399999618… that widening gives
    if isinstance(cell, int) and abs(cell) > 2**53:
        return str(cell)
    return float(cell) if isinstance(cell, Real | Decimal) else str(cell)
