"""The columns of a worksheet's table, with headers and formats from the catalogue of fields."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.validators.checks import check_names
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, field
from hawse.validators.schemas import columns_of
from hawse.validators.vocabulary import choice_values

# A `code`, such as an ENI, stays text when the user edits the cell. `wrapped` text breaks at the
# column's edge. `lines` does too, and also keeps the line breaks that Hawse put into the text.
Kind = Literal["text", "code", "wrapped", "lines", "number", "decimal", "date"]

_CODE_FIELDS = ("eni", "vessel_id", "name", "formation", "certificate_number")
_DEFAULT_WIDTH, _MAX_FITTED_WIDTH = 12, 60
_WIDTHS = {
    "eni": 11, "vessel_id": 12, "name": 22, "vessel_type": 19, "code": 27, "field": 24, "unit": 6,
    "provision": 42, "source": 34, "message": 120, "formation": 11, "assumed": 60,
    "decided_until": 20,
}  # fmt: skip


@dataclass(frozen=True)
class Column:
    """One column of a table. Its values are written by position; their index is ignored."""

    header: str
    values: "pd.Series[Any]"
    kind: Kind = "text"
    # In digits, as Excel measures it.
    min_width: float = 14
    # For each row, the path of a file that its cell links to, relative to the workbook.
    links: "pd.Series[str] | None" = None

    @property
    def width(self) -> float:
        """The width on the sheet, which is enough for the longest word of the header."""
        return width_for_header(self.header, self.min_width)

    def rows(self, rows: slice | NDArray[np.bool_]) -> Self:
        """Return the same column with only these rows."""
        links = None if self.links is None else self.links.iloc[rows]
        return replace(self, values=self.values.iloc[rows], links=links)


def width_for_header(header: str, min_width: float) -> float:
    """Return `min_width`, or more if a word of the header would break at that width."""
    longest_word = max(map(len, header.split()), default=0)
    return max(min_width, longest_word * 1.05 + 2)


def map_distinct(values: "pd.Series[Any]", word: Callable[[Any], str]) -> "pd.Series[str]":
    """Turn each distinct value into text once. Missing values stay missing."""
    codes, distinct = pd.factorize(values)
    texts = pd.array([word(value) for value in distinct.tolist()], dtype="str")
    return pd.Series(texts.take(codes, allow_fill=True), values.index)


def field_column(name: str, values: ArrayLike, say: Wording) -> Column:
    """Return a field's column under its label and unit, with coded values translated."""
    spec, width = field(name), _WIDTHS.get(name, _DEFAULT_WIDTH)
    header = say("label.id") if name == "vessel_id" else say.heading(name)
    cells: pd.Series[Any] = pd.Series(values)
    if spec.kind in DATE_KINDS:
        return Column(header, cells, "date", width)
    if spec.kind in NUMERIC_KINDS:
        return Column(header, cells, "decimal" if spec.unit in ("m", "m²") else "number", width)
    if name == "assumed":
        cells = map_distinct(cells, lambda names: names and say.format(names, "fields"))
    elif spec.kind == "flag" or spec.terms or spec.choices:
        cells = map_distinct(cells, lambda value: say.value(name, value))
        width = max(width, _longest_text(cells) + 1)
    elif name in (*_CODE_FIELDS, "source"):
        width = max(width, min(_longest_text(cells) + 1, _MAX_FITTED_WIDTH))
    return Column(header, cells, "code" if name in _CODE_FIELDS else "text", width)


def _longest_text(texts: "pd.Series[Any]") -> int:
    return max(map(len, texts.dropna().unique().tolist()), default=0)


def field_columns(table: pd.DataFrame, names: Iterable[str], say: Wording) -> list[Column]:
    """Return the `field_column` of each of these fields of a table."""
    return [field_column(name, table[name], say) for name in names]


def empty_column(name: str, row_count: int, say: Wording) -> Column:
    """Return a field's column with empty cells, for the user to fill in."""
    return field_column(name, pd.Series(index=range(row_count), dtype="str"), say)


def text_column(header: str, texts: Iterable[str | None], width: float) -> Column:
    """Return a column of wrapped text."""
    return Column(header, pd.Series(list(texts), dtype="str"), "wrapped", width)


def kept_columns(vessels: pd.DataFrame) -> list[Column]:
    """Return the register's own columns that the setting `keep` names, under their headers."""
    kept = vessels.columns.drop(columns_of("vessels"))
    return [Column(visible(name), vessels[name], "code", 18) for name in kept]


def drop_down_values(name: str, anchor_types: Iterable[str], say: Wording) -> tuple[str, ...]:
    """Return what a drop-down list offers for an input field; nothing if it takes free input."""
    spec = field(name)
    if spec.choices:
        return tuple(say.format(value, spec.choices) for value in choice_values(spec.choices))
    if name == "check":
        return tuple(check_names())
    if spec.kind == "anchor_type":
        return (say("label.ordinary"), *map(visible, anchor_types))
    return (say("format.yes"), say("format.no")) if spec.kind == "flag" else ()
