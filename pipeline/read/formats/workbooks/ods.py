"""Scans an OpenDocument workbook. In this format one cell or row may be repeated many times."""

import io
import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from lxml import etree

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import Run, Scan, Shown, ShownSheet
from hawse.pipeline.read.formats.workbooks.ods_styles import Styles
from hawse.pipeline.read.formats.xml import local, parsed
from hawse.pipeline.read.grid import BrokenCell
from hawse.pipeline.read.marks import Merge

_SPACES = {
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "text": "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
    "draw": "urn:oasis:names:tc:opendocument:xmlns:drawing:1.0",
    "calc": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}
_TABLE, _OFFICE, _TEXT, _DRAW, _CALC = (f"{{{space}}}" for space in _SPACES.values())
_SHEET, _ROW, _COLUMN = (f"{_TABLE}table{part}" for part in ("", "-row", "-column"))
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_STYLES = (f"{_OFFICE}styles", f"{_OFFICE}automatic-styles")
_STYLE, _DEFAULT_STYLE = f"{_TABLE}style-name", f"{_TABLE}default-cell-style-name"
_TYPE, _FORMULA, _REPEATED = (
    f"{_OFFICE}value-type",
    f"{_TABLE}formula",
    f"{_TABLE}number-columns-repeated",
)
_SPACING = {"s": " ", "tab": " ", "line-break": "\n"}


def _query(path: str) -> Any:
    return etree.XPath(path, namespaces=_SPACES, smart_strings=False)


_LAST_FILLED = _query(
    "*[@office:value-type or @calc:value-type or @table:formula or text:p][last()]"
)
_STYLE_NAMES = _query("*/@table:style-name")
_ODD = _query(
    "*/text:p/* | */draw:* | */@calc:value-type[. = 'error']"
    " | *[not(@office:value-type)][@table:formula or text:p]"
    " | */@table:number-rows-spanned | */@table:number-columns-spanned"
)
_COLUMNS_BEFORE = _query(
    "count(preceding-sibling::*[not(@table:number-columns-repeated)])"
    " + sum(preceding-sibling::*/@table:number-columns-repeated)"
)


def scan_ods(xml: bytes, named_styles: bytes) -> Scan:
    """Return what the sheets show beyond their stored values."""
    styles, sheets = Styles(), {}
    for collection in parsed(named_styles).iterchildren(*_STYLES):
        styles.add(collection)
    scan = _SheetScan(styles)
    tags = (_ROW, _COLUMN, _SHEET, *_STYLES)
    for _, element in etree.iterparse(io.BytesIO(xml), tag=tags, resolve_entities=False):
        if element.tag in _STYLES:
            styles.add(element)
            scan = _SheetScan(styles)
        elif element.tag == _COLUMN:
            scan.add_column(element)
        elif element.tag == _ROW:
            scan.add_row(element)
            element.clear()
        else:
            sheets[element.get(f"{_TABLE}name", "")] = scan.sheet
            scan = _SheetScan(styles)
    return Scan(sheets, re.search(rb'null-date [^>]*date-value="1904', xml) is not None)


class _SheetScan:
    def __init__(self, styles: Styles) -> None:
        self.styles, self.sheet = styles, ShownSheet()
        self.meaningful = {name for name in styles.own if styles.shown(name).changes_meaning}
        self.striking = set(filter(styles.may_strike, styles.own))
        self.noted = self.meaningful | self.striking
        self.column_styles: list[str] = []
        self.height = self.width = 0

    def add_column(self, column: Any) -> None:
        room = limits.LIMITS["columns"] - len(self.column_styles)
        count = min(_count(column, _REPEATED), room)
        self.column_styles += [column.get(_DEFAULT_STYLE, "Default")] * count

    def add_row(self, row: Any) -> None:
        rows = range(self.height, self.height + _count(row, f"{_TABLE}number-rows-repeated"))
        self.height = rows.stop
        for last in _LAST_FILLED(row):
            end = int(_COLUMNS_BEFORE(last)) + _count(last, _REPEATED)
            self.width = max(self.width, end)
            limits.check_span(rows.stop, self.width)
            if self._has_noted_style(row, end) or _ODD(row):
                self._add_cells(row, rows)

    def _has_noted_style(self, row: Any, width: int) -> bool:
        if not self.noted:
            return False
        names = [row.get(_DEFAULT_STYLE), *self.column_styles[:width], *_STYLE_NAMES(row)]
        return not self.noted.isdisjoint(names)

    def _add_cells(self, row: Any, rows: range) -> None:
        marks, row_style, at = self.sheet.marks, row.get(_DEFAULT_STYLE), 0
        for cell in row.iterchildren(*_CELLS):
            columns = range(at, at := at + _count(cell, _REPEATED))
            place = top, left = rows.start, columns.start
            down, across = (
                _count(cell, f"{_TABLE}number-{n}-spanned") for n in ("rows", "columns")
            )
            if down * across > 1:
                marks.merges.append(Merge(top, left, top + down - 1, left + across - 1))
            if next(cell.iterchildren(f"{_DRAW}*"), None) is not None:
                marks.pictures.add(place)
            if at > self.width or not (len(cell) or cell.get(_TYPE) or cell.get(_FORMULA)):
                continue
            for column in columns:
                of_column = self.column_styles[column] if column < len(self.column_styles) else ""
                style = cell.get(_STYLE) or row_style or of_column
                if style in self.striking:
                    marks.strike_rules.add(Merge(top, column, rows.stop - 1, column))
                if shown := self._shown(cell, style):
                    self.sheet.cells |= dict.fromkeys(product(rows, [column]), shown)

    def _shown(self, cell: Any, style: str) -> Shown | None:
        """Return how a cell is shown, or None if it shows the value that calamine reads."""
        kind, shown, lines = cell.get(_TYPE), self.styles.shown(style), cell.findall(f"{_TEXT}p")
        if cell.get(f"{_CALC}value-type") == "error" or (
            cell.get(_FORMULA) and not (kind or lines)
        ):
            text = "".join(cell.itertext()).strip() or cell.get(_FORMULA, "#N/A").removeprefix(
                "of:"
            )
            return shown._replace(broken=BrokenCell(text))
        if lines and (not kind or (kind == "string" and any(map(len, lines)))):
            ends = [Run("\n", shown.look)]
            runs = [run for line in lines for run in (*self._runs(line, (style,)), *ends)]
            # The paragraphs hold the text as it is shown, with what its format adds.
            return Shown(shown.look, runs=runs[:-1])
        if kind == "string" and cell.get(f"{_OFFICE}string-value") is None:
            shown = Shown(shown.look)
        return shown if style in self.meaningful else None

    def _runs(self, element: Any, styles: tuple[str, ...]) -> Iterator[Run]:
        look = self.styles.shown(*styles).look
        yield Run(_SPACING.get(local(element)) or element.text or "", look)
        for child in element:
            if str(child.tag).startswith(_TEXT):
                yield from self._runs(child, (*styles, child.get(f"{_TEXT}style-name", "")))
            yield Run(child.tail or "", look)


def _count(element: Any, name: str) -> int:
    count = int(element.get(name, 1))
    if count < 0:
        raise ValueError(name)
    return count
