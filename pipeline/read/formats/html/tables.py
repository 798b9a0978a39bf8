"""The tables of a web page, repaired and laid out as the HTML standard tells a browser to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser, LexborNode

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import Look, ShownSheet
from hawse.pipeline.read.formats.html.cells import Attributes, is_hidden, look_of, shown_in
from hawse.pipeline.read.formats.html.css import Cascade, Style
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.marks import Merge
from hawse.pipeline.read.refusals import NotATableError, UnusableError

_TABLE_TAGS = re.compile(
    r"<!--.*?(?:-->|$)|<script\b.*?(?:</script|$)|<(/?table|/body|/html)\b", re.I | re.DOTALL
)
# Any tag but those that need no end.
_NESTING = re.compile(
    r"<(/?)(?!(?:t[dh]|br|p|li|d[dt]|img|input|option|hr|col|meta|link|area|wbr)\b)([a-z]\w*)", re.I
)
_DEEPEST = 5000
_SPAN = re.compile(r"\s*\+?(\d{1,9})")
_WIDEST_SPAN = 1000  # as the standard has it
_ORDER = {"thead": 0, "tbody": 1, "tfoot": 2}


class _Cell(NamedTuple):
    node: LexborNode
    attrs: Attributes
    style: Style


def read_html(pages: Sequence[str], style_sheets: Sequence[str] = ()) -> list[Grid]:
    """Return the tables of all `pages`. If there are several, they are numbered."""
    grids = []
    try:
        for text in pages:
            _check_whole(text)
            _check_depth(text)
            page = LexborHTMLParser(text)
            cascade = Cascade(page, style_sheets)
            grids += [_Table(cascade).grid(table) for table in page.css("table")]
    except RecursionError as error:
        raise UnusableError("file_nested_too_deep") from error
    if not grids:
        raise NotATableError("page_without_table")
    named = [replace(grid, name=f"table {number}") for number, grid in enumerate(grids, 1)]
    return named if len(grids) > 1 else grids


def _check_whole(text: str) -> None:
    """Refuse a page that stops inside a table. A browser would show it without a warning."""
    tags = [tag.lower() for tag in _TABLE_TAGS.findall(text) if tag]
    if tags.count("table") > tags.count("/table") and tags[-1].endswith("table"):
        raise UnusableError("page_cut_off")


def _check_depth(text: str) -> None:
    """Refuse very deep nesting, since the parser's time grows with the square of the depth."""
    depths = [0]
    for closes, tag in _NESTING.findall(text):
        if tag.lower() == "table":
            depths = (depths[:-1] or [0]) if closes else [*depths, 0]
        elif tag.lower() == "tr":
            depths[-1] = 0
        else:
            depths[-1] = max(depths[-1] + (-1 if closes else 1), 0)
        if depths[-1] > _DEEPEST or len(depths) > _DEEPEST:
            raise UnusableError("file_nested_too_deep")


class _Table:
    def __init__(self, cascade: Cascade) -> None:
        self.cascade, self.shown = cascade, ShownSheet()
        self.rows: list[list[str]] = []
        self.width = 0

    def grid(self, table: LexborNode) -> Grid:
        parts = sorted(_children(table, *_ORDER), key=lambda part: _ORDER[part.tag or ""])
        groups = [list(_children(part, "tr")) for part in parts]
        keeps_hidden = self._hides_whole_columns(groups)
        for part, lines in zip(parts, groups, strict=True):
            around = self._struck_around(part)
            covered_until: dict[int, int] = {}
            end = len(self.rows) + len(lines)
            for line in lines:
                cells = self._cells(line)
                seen = [c for c in cells if keeps_hidden or not is_hidden(c.attrs, c.style)]
                self._add_row(seen, around | self._struck(line), covered_until, end)
        return self.shown.grid("", self.rows)

    def _cells(self, line: LexborNode) -> list[_Cell]:
        nodes = ((node, node.attributes) for node in _children(line, "td", "th"))
        return [
            _Cell(node, attrs, self.cascade.of(node, attrs.get("style"))) for node, attrs in nodes
        ]

    def _hides_whole_columns(self, groups: list[list[LexborNode]]) -> bool:
        """Return whether every row hides the same cells.

        A hidden column is read, as in a workbook. A single hidden cell is dropped, because it would
        shift the cells after it.
        """
        patterns = set()
        for line in (line for lines in groups for line in lines):
            cells = self._cells(line)
            if len(cells) > 1:
                patterns.add(tuple(at for at, c in enumerate(cells) if is_hidden(c.attrs, c.style)))
            if len(patterns) > 1 or () in patterns:
                return False
        return True

    def _struck(self, node: LexborNode) -> Look:
        attrs = node.attributes
        return look_of(node.tag, attrs, self.cascade.of(node, attrs.get("style"))) & Look.STRUCK

    def _struck_around(self, part: LexborNode) -> Look:
        look, node = Look.PLAIN, part
        while node.parent is not None:
            look, node = look | self._struck(node), node.parent
        return look

    def _add_row(self, cells: list[_Cell], look: Look, covered: dict[int, int], end: int) -> None:
        """Add one row. `covered` maps a column to the first row that no cell above spans into."""
        at, column = len(self.rows), 0
        row: list[str] = []
        for cell in cells:
            while covered.get(column, 0) > at:
                column += 1
            if text := self._text(cell, look, (at, column)):
                limits.check("columns", column + 1)
                row += [*[""] * (column - len(row)), text]
            across = 1
            if "colspan" in cell.attrs or "rowspan" in cell.attrs:
                across = min(_span(cell.attrs.get("colspan")) or 1, _WIDEST_SPAN)
                below = min(at + (_span(cell.attrs.get("rowspan")) or end), end)
                if below > at + 1 and column < limits.LIMITS["columns"]:
                    covered |= dict.fromkeys(range(column, column + across), below)
                # Excel writes a text that runs over its empty neighbours as a span, and says so.
                if "mso-ignore" not in cell.style:
                    self.shown.marks.merges.append(
                        Merge(at, column, below - 1, column + across - 1)
                    )
            column += across
        self.width = max(self.width, len(row))
        limits.check_span(at + 1, self.width)
        self.rows.append(row)

    def _text(self, cell: _Cell, look: Look, place: tuple[int, int]) -> str:
        node, first = cell.node, cell.node.first_child
        if not (look or cell.style) and (first is None or (first.is_text_node and not first.next)):
            text = " ".join(node.text().split())
            if text.isprintable():  # the glyph of an icon font is not
                return text
        shown = shown_in(
            node, cell.style, look | look_of(node.tag, cell.attrs, cell.style), self.cascade
        )
        text = shown.broken.shown if shown.broken else "".join(run.text for run in shown.runs)
        if shown.broken or any(run.look for run in shown.runs):
            self.shown.cells[place] = shown
        return text


def _children(node: LexborNode, *tags: str) -> Iterator[LexborNode]:
    return (child for child in node.iter() if child.tag in tags)


def _span(text: str | None) -> int:
    digits = _SPAN.match(text or "")
    return int(digits[1]) if digits else 1
