"""The rows of a worksheet as XML, made a column at a time. openpyxl takes ten times as long."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.wording import all_visible, flat, joined

# `code` stays text when edited. `lines` is Hawse's own text, and keeps its line breaks.
Kind = Literal["text", "code", "wrapped", "lines", "number", "decimal", "date"]
WRAPPING: tuple[Kind, ...] = ("wrapped", "lines")

_ROWS_AT_ONCE = 10_000
_MOST_CHARACTERS, _MOST_POINTS, _LINE_POINTS = 32_767, 409, 15
# A column's width is in digits, and running text is narrower.
_CHARACTERS_A_DIGIT = 1.05
_SERIAL_OF_1970, _FIRST_SOUND_SERIAL = 25_569, 61
_LAST_SERIAL = 2_958_465


@dataclass(frozen=True)
class Column:
    header: str
    values: pa.Array
    kind: Kind = "text"
    width: float = 14
    # What a column of dates shows for one that never comes.
    open_ended: str = ""

    def part(self, start: int, count: int) -> "Column":
        return replace(self, values=self.values[start : start + count])


def rows_as_xml(columns: Sequence[Column], styles: Sequence[int]) -> Iterator[memoryview]:
    """The rows under the header, in pieces."""
    for start in range(0, len(columns[0].values), _ROWS_AT_ONCE):
        piece = [column.part(start, _ROWS_AT_ONCE) for column in columns]
        cells = [_cells(column, style) for column, style in zip(piece, styles, strict=True)]
        numbers = pa.array(np.arange(len(cells[0])) + start + 2)
        rows = joined('<row r="', numbers, *_heights(piece), '">', *cells, "</row>")
        yield memoryview(rows.buffers()[2])[: pc.sum(pc.binary_length(rows)).as_py()]


def _heights(columns: Sequence[Column]) -> tuple[str | pa.Array, ...]:
    """Not every program fits a row to its wrapped text on opening the file."""
    lines = [_lines(column) for column in columns if column.kind in WRAPPING]
    if not lines:
        return ()
    return '" ht="', pa.array(np.minimum(np.max(lines, axis=0) * _LINE_POINTS + 2, _MOST_POINTS))


def _lines(column: Column) -> NDArray[np.int64]:
    texts = pc.split_pattern(flat(column.values).cast(pa.large_string()).fill_null(""), "\n")
    lengths = pc.utf8_length(texts.values).to_numpy()
    lines = np.maximum(np.ceil(lengths / (column.width * _CHARACTERS_A_DIGIT)), 1).astype(np.int64)
    return np.add.reduceat(lines, texts.offsets.to_numpy()[:-1])


def _cells(column: Column, style: int) -> pa.Array:
    values, kind = flat(column.values), column.kind
    if pa.types.is_null(values.type):
        return pa.repeat(f'<c s="{style}"/>', len(values))
    encoded = values.dictionary_encode(null_encoding="encode")
    distinct = encoded.dictionary
    if kind == "date":
        serials = pc.add(distinct.cast(pa.date32()).cast(pa.int32()), _SERIAL_OF_1970)
        # Excel has no dates before March 1900.
        as_text = _text_cells(distinct.cast(pa.date32()).cast(pa.string()), "text", style)
        as_date = joined(f'<c s="{style}"><v>', serials, "</v></c>")
        cells = pc.if_else(pc.less(serials, _FIRST_SOUND_SERIAL), as_text, as_date)
        if column.open_ended:
            never = _text_cells(pa.array([column.open_ended], pa.large_string()), "text", style)
            cells = pc.if_else(pc.equal(serials, _LAST_SERIAL), never[0], cells)
    elif kind in ("number", "decimal"):
        distinct = pc.if_else(pc.is_finite(distinct), distinct, None)
        cells = joined(f'<c s="{style}"><v>', distinct, "</v></c>")
    else:
        cells = _text_cells(distinct, kind, style)
    return pc.if_else(distinct.is_valid(), cells, f'<c s="{style}"/>').take(encoded.indices)


def _text_cells(texts: pa.Array, kind: Kind, style: int) -> pa.Array:
    """An inline string is never a formula, whatever it starts with."""
    texts = texts if kind == "lines" else all_visible(texts)
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > _MOST_CHARACTERS:
        texts = pc.utf8_slice_codeunits(texts, 0, _MOST_CHARACTERS)
    # Most columns hold none of these, and one look at the bytes is cheaper than four passes.
    content = texts.buffers()[2].to_pybytes()
    for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        if character.encode() in content:
            texts = pc.replace_substring(texts, character, entity)
    if b"_x" in content:  # Excel's own escape, as in _x000D_
        texts = pc.replace_substring_regex(texts, "_(x[0-9A-Fa-f]{4}_)", r"_x005F_\1")
    return joined(f'<c s="{style}" t="inlineStr"><is><t>', texts, "</t></is></c>")
