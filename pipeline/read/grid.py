"""The cells of one sheet. A column stores each distinct value once, so it is parsed once."""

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
    """A column as its distinct values, and for each row the index (`codes`) of that row's value."""

    codes: NDArray[Any]
    distinct: list[Value]

    @classmethod
    def of(cls, cells: Sequence[Any]) -> "Column":
        """Build a column from the Python objects that a library returns for its cells."""
        if not set(map(type, cells)) <= _VALUE_TYPES:
            cells = [plain(cell) for cell in cells]
        codes, distinct = pd.factorize(np.fromiter(cells, object, len(cells)))
        # NaN, which factorize leaves out, gets code -1: the empty text at the end.
        return cls(codes, [*distinct, ""])

    @classmethod
    def of_arrow(cls, texts: pa.ChunkedArray) -> "Column":
        """Build a column from dictionary-encoded Arrow texts."""
        encoded = texts.combine_chunks()
        distinct = encoded.dictionary.to_numpy(zero_copy_only=False).tolist()
        return cls(encoded.indices.to_numpy(), distinct)

    def __getitem__(self, row: int) -> Value:
        return self.distinct[int(self.codes[row])]

    def take(self, rows: NDArray[Any]) -> "Column":
        """Return a column with only these rows, and only the values that they hold."""
        codes = self.codes[rows]
        used = np.zeros(len(self.distinct), dtype=bool)
        used[codes] = True
        kept = list(compress(self.distinct, used.tolist()))
        return Column((np.cumsum(used, dtype=np.int32) - 1)[codes], kept)

    def blanked(self, where: NDArray[np.bool_]) -> "Column":
        """Return a column in which the rows marked in `where` are empty."""
        codes = np.where(where, len(self.distinct), self.codes)
        return Column(codes, [*self.distinct, ""]).take(np.arange(len(codes)))

    def mapped(self, values: Sequence[Value]) -> "Column":
        """Return a column in which `values[i]` replaces the distinct value `i`."""
        others = Column.of(values)
        return Column(others.codes[self.codes], others.distinct)

    def with_cells(self, cells: Mapping[int, Value]) -> "Column":
        """Return a column with new values in some rows. `cells` maps a row to its value."""
        codes = self.codes.astype(np.intp)
        codes[codes < 0] = len(self.distinct) - 1
        codes[list(cells)] = len(self.distinct) + np.arange(len(cells))
        values = [*self.distinct, *cells.values()]
        return Column(codes, values).mapped(values)

    def spread(self, per_value: Sequence[Any] | pa.Array, dtype: Any) -> NDArray[Any]:
        """Expand one result for each distinct value into one result for each row."""
        return np.array(per_value, dtype=dtype).take(self.codes)

    @cached_property
    def texts(self) -> pa.Array:
        """Each distinct value as the text that a user sees."""
        shown = [
            each if type(each) is str else f"{each:.15g}" if type(each) is float else as_text(each)
            for each in self.distinct
        ]
        return pc.utf8_trim_whitespace(pa.array(shown, pa.string()))

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        """For each row, whether its cell holds anything."""
        return self.spread(pc.not_equal(self.texts, ""), bool)

    def typed(self, where: NDArray[np.bool_]) -> NDArray[np.object_]:
        """Return each row's text where `where` is true, and None elsewhere."""
        texts = np.full(len(self.codes), None)
        texts[where] = np.array(self.texts, dtype=object)[self.codes[where]]
        return texts


@dataclass(frozen=True)
class Grid:
    """A sheet's cells by column, with its header rows still among them."""

    name: str
    columns: list[Column]
    # The number of cells on each line of a text file. Lines of a workbook have no end.
    widths: NDArray[np.intp] | None = None
    dates_from_1904: bool = False
    marks: Marks = field(default_factory=Marks)
    # For the survey form: when its workbook was last saved, in ISO 8601.
    saved_at: str = ""

    def __post_init__(self) -> None:
        limits.check_shape(self.height, len(self.columns))
        most = limits.LIMITS["cell_length"]
        for at, column in enumerate(self.columns):
            if (pc.max(pc.utf8_length(column.texts)).as_py() or 0) > most:
                self.columns[at] = column.mapped(
                    [_within_length_limit(most, it) for it in column.distinct]
                )

    @classmethod
    def of_rows(
        cls,
        name: str,
        rows: Iterable[Sequence[Any]],
        from_1904: bool = False,
        marks: Marks | None = None,
    ) -> "Grid":
        """Build a grid from rows. Short rows are padded with empty cells."""
        rows = list(rows)
        limits.check_shape(len(rows), max(map(len, rows), default=0))
        columns = [Column.of(cells) for cells in zip_longest(*rows, fillvalue="")]
        return cls(name, columns, dates_from_1904=from_1904, marks=marks or Marks())

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def row(self, index: int) -> list[str]:
        """Return the cells of one row as the texts that a user sees."""
        return [as_text(column[index]) for column in self.columns]


def _within_length_limit(most: int, value: Value) -> Value:
    """Return the value, or a broken cell if it is longer than `most` characters.

    An overlong cell with line breaks refuses the whole file: it may be many rows that a stray
    quotation mark has swallowed.
    """
    text = as_text(value)
    if "\n" in text or "\r" in text:
        limits.check("cell_length", len(text))
    return BrokenCell(text[:_QUOTED], "cell_unreadable") if len(text) > most else value


def as_text(value: Value) -> str:
    """Return a cell as the text that a user sees."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.shown if isinstance(value, BrokenCell) else value.isoformat()


def encodable(cell: Any) -> Any:
    """Replace lone surrogates, which JSON and file names can hold but UTF-8 output cannot."""
    return cell.encode(errors="replace").decode() if isinstance(cell, str) else cell


def plain(cell: Any) -> Value:
    """Convert any object that a library returns for a cell to a `Value`."""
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
