"""The rows of a worksheet as XML, made a column at a time. openpyxl takes ten times as long."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.wording.sentences import all_visible
from hawse.pipeline.model.columns import bytes_of, coded, joined

# `code` stays text when edited. `lines` is Hawse's own text, and keeps its line breaks.
Kind = Literal["text", "code", "wrapped", "lines", "number", "decimal", "date"]
WRAPPING: tuple[Kind, ...] = ("wrapped", "lines")

# Each row's place among some distinct pieces of XML, and those.
_Coded = tuple[NDArray[np.int32], pa.Array]

_ROWS_AT_ONCE, _CELLS_AT_ONCE = 20_000, 200_000
_MOST_CHARACTERS, _MOST_POINTS, _LINE_POINTS = 32_767, 409, 13
# A column's width is in digits, and running text is narrower.
_CHARACTERS_A_DIGIT, _LOST_AT_A_BREAK = 1.08, 3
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
    # For the first column of a table: the address that each cell leads to.
    links: pa.Array | None = None

    def part(self, start: int, count: int) -> "Column":
        """Some of its rows."""
        rows = slice(start, start + count)
        links = None if self.links is None else self.links[rows]
        return replace(self, values=self.values[rows], links=links)


class SharedTexts:
    """The texts that a workbook's cells refer to by number, as pieces of XML."""

    def __init__(self) -> None:
        self.pieces: list[memoryview] = []
        self._count = 0

    def numbers(self, texts: pa.Array) -> pa.Array:
        """Takes escaped texts in, and gives the number of each."""
        self.pieces.append(bytes_of(joined("<si><t>", texts, "</t></si>")))
        self._count += len(texts)
        return pa.array(np.arange(self._count - len(texts), self._count))


def rows_as_xml(
    columns: Sequence[Column], styles: Sequence[int], shared: SharedTexts
) -> Iterator[Iterator[memoryview]]:
    """The rows under the header, in runs. Reading a run takes hardly any of the interpreter."""
    openings = [f'<c s="{style}"' if style else "<c" for style in styles]
    for start in range(0, len(columns[0].values), _ROWS_AT_ONCE):
        piece = [column.part(start, _ROWS_AT_ONCE) for column in columns]
        rows = np.arange(len(piece[0].values), dtype=np.int32)
        parts = [
            (rows, joined('<row r="', pa.array(rows + start + 2), *_heights(piece), '">')),
            *(_cells(*each, shared) for each in zip(piece, openings, strict=True)),
            (np.zeros_like(rows), pa.array(["</row>"], pa.large_string())),
        ]
        yield _row_by_row(parts)


def _row_by_row(parts: Sequence[_Coded]) -> Iterator[memoryview]:
    """Arrow lays the texts that it takes one after the other, which is the XML."""
    texts, picks, start = pa.concat_arrays([it for _, it in parts]), [], 0
    for codes, own in parts:
        picks.append(codes + start)
        start += len(own)
    step = max(_CELLS_AT_ONCE // len(parts), 1)
    for first in range(0, len(picks[0]), step):
        some = np.column_stack([it[first : first + step] for it in picks])
        yield bytes_of(texts.take(some.ravel()))


def _heights(columns: Sequence[Column]) -> tuple[str | pa.Array, ...]:
    """Not every program fits a row to its wrapped text on opening the file."""
    lines = [_lines(column) for column in columns if column.kind in WRAPPING]
    if not lines:
        return ()
    return '" ht="', pa.array(np.minimum(np.max(lines, axis=0) * _LINE_POINTS + 4, _MOST_POINTS))


def _lines(column: Column) -> NDArray[np.int64]:
    codes, distinct = coded(column.values)
    texts = pc.split_pattern(distinct.cast(pa.large_string()).fill_null(""), "\n")
    lengths = pc.utf8_length(texts.values).to_numpy()
    room = column.width * _CHARACTERS_A_DIGIT
    lines = np.where(lengths <= room, 1, np.ceil(lengths / (room - _LOST_AT_A_BREAK)))
    return np.add.reduceat(lines.astype(np.int64), texts.offsets.to_numpy()[:-1])[codes]


def _cells(column: Column, opening: str, shared: SharedTexts) -> _Coded:
    """`opening` is a cell's tag as far as its style."""
    (codes, distinct), kind, empty = coded(column.values), column.kind, f"{opening}/>"
    if distinct.null_count == len(distinct):
        return codes, pa.array([empty] * len(distinct), pa.large_string())
    if kind == "date":
        cells = _date_cells(distinct.cast(pa.date32()), column.open_ended, opening)
    elif kind in ("number", "decimal"):
        distinct = pc.if_else(pc.is_finite(distinct), distinct, None)
        cells = joined(f"{opening}><v>", distinct, "</v></c>")
    else:
        texts = _as_content(distinct if kind == "lines" else all_visible(distinct))
        if len(distinct) * 2 <= len(codes):
            cells = joined(f'{opening} t="s"><v>', shared.numbers(texts), "</v></c>")
        else:
            cells = _inline(texts, opening)
    return codes, pc.if_else(distinct.is_valid(), cells, empty) if distinct.null_count else cells


def _date_cells(days: pa.Array, open_ended: str, opening: str) -> pa.Array:
    serials = pc.add(days.cast(pa.int32()), _SERIAL_OF_1970)
    as_date = joined(f"{opening}><v>", serials, "</v></c>")
    # Excel has no dates before March 1900.
    cells = pc.if_else(pc.less(serials, _FIRST_SOUND_SERIAL), _inline(days, opening), as_date)
    if not open_ended:
        return cells
    never = _inline(_as_content(pa.array([open_ended])), opening)
    return pc.if_else(pc.equal(serials, _LAST_SERIAL), never[0], cells)


def _inline(texts: pa.Array, opening: str) -> pa.Array:
    """Inline or shared, a text is never a formula, whatever it starts with."""
    return joined(f'{opening} t="inlineStr"><is><t>', texts, "</t></is></c>")


def _as_content(texts: pa.Array) -> pa.Array:
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > _MOST_CHARACTERS:
        texts = pc.utf8_slice_codeunits(texts, 0, _MOST_CHARACTERS)
    content = bytes(bytes_of(texts))
    if b"_" in content and b"_x" in content:  # Excel's own escape, as in _x000D_
        texts = pc.replace_substring_regex(texts, "_(x[0-9A-Fa-f]{4}_)", r"_x005F_\1")
    return escaped(texts)


def escaped(texts: pa.Array) -> pa.Array:
    """As XML, for an element or an attribute."""
    # Most columns hold none of these, and one look at the bytes is cheaper than four passes.
    content = bytes(bytes_of(texts))
    for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;")):
        if character.encode() in content:
            texts = pc.replace_substring(texts, character, entity)
    return texts
