"""Scans an xlsx file for what calamine does not report: errors, formatting and missing results."""

import io
import re
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

from lxml import etree

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import PLAIN, Run, Scan, Shown, ShownSheet
from hawse.pipeline.read.formats.workbooks.drawings import pictures_on
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.workbooks.xlsx_styles import Styles, rich_text
from hawse.pipeline.read.formats.xml import local, parsed
from hawse.pipeline.read.grid import BrokenCell
from hawse.pipeline.read.marks import Merge, Place

_TRUE = ("1", "true")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,10})")


def scan_xlsx(package: Package) -> Scan:
    """Return what the sheets show beyond their stored values."""
    book, styles = parsed(package.read(package.book)), Styles(package)
    # A writer that cannot calculate stores a dummy, and asks for the results when the file opens.
    stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    links, sheets = package.relations(package.book), {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        key = next((v for name, v in sheet.items() if re.search("(^|[}:])id$", name)), None)
        if key in links:
            shown = _SheetScan(styles, stale).scan(package.read(links[key].part))
            shown.marks.pictures = pictures_on(links[key].part, package)
            sheets[sheet.get("name", "")] = shown
    from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
    return Scan(sheets, from_1904)


class _SheetScan:
    """Scans one sheet. With `stale`, the stored results of its formulas cannot be trusted."""

    def __init__(self, styles: Styles, stale: bool) -> None:
        self.styles, self.stale = styles, stale
        self.sheet = ShownSheet()
        self.height = self.width = 0

    def scan(self, xml: bytes) -> ShownSheet:
        """Return the cells that show something other than their stored value."""
        elements = etree.iterparse(
            io.BytesIO(xml.lstrip()),
            tag=("{*}row", "{*}conditionalFormatting"),
            recover=True,  # calamine decides whether damaged XML refuses the file
            resolve_entities=False,
            huge_tree=True,
        )
        row = -1
        for _, element in elements:
            if local(element) == "row":
                row = int(element.get("r", row + 2)) - 1  # a row need not state its number
                self._add_row(element, row)
            else:
                self.sheet.marks.strike_rules.update(self._struck_by_rule(element))
            element.clear()
        limits.check_span(self.height, self.width)
        return self.sheet

    def _add_row(self, element: Any, row: int) -> None:
        """Note the row's unusual cells, and how far its filled cells reach."""
        column = -1
        for cell in element.iterchildren("{*}c"):
            # A cell need not state its address either.
            at, column = _place(cell.get("r", "")) or (row, column + 1)
            if len(cell):
                self.height, self.width = max(self.height, at + 1), max(self.width, column + 1)
            if at >= 0 and (shown := self._shown(cell)):
                self.sheet.cells[at, column] = shown

    def _shown(self, cell: Any) -> Shown | None:
        """Return how a cell is shown, or None if it shows the value that calamine reads."""
        kind, number, parts = cell.get("t"), cell.get("s", "0"), len(cell)
        if not parts and kind != "e":
            return None
        style, rich = self.styles.cells.get(number, PLAIN), None
        if kind == "e" or parts > 1 or str(cell[0].tag).endswith("f"):
            if broken := self._broken(cell):
                return style._replace(broken=broken)
        elif kind == "s":
            rich = self.styles.rich_texts.get((cell[0].text or "").strip())
        elif kind == "inlineStr":
            rich = rich_text(cell[0])
        if rich:
            runs = [Run(text, style.look if look is None else look) for text, look in rich]
            return style._replace(runs=runs)
        return style if number in self.styles.meaningful else None

    def _broken(self, cell: Any) -> BrokenCell | None:
        """Return a broken cell for an error value, or for a formula without a reliable result."""
        stored, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            return BrokenCell(stored or "#N/A")
        has_result = stored or (stored == "" and cell.get("t") == "str")
        if formula is not None and (self.stale or not has_result):
            return BrokenCell(f"={formula}")
        return None

    def _struck_by_rule(self, formatting: Any) -> Iterator[Merge]:
        """Yield the ranges of a conditional format, if one of its rules strikes text out."""
        rules = formatting.iterchildren("{*}cfRule")
        if any(rule.get("dxfId") in self.styles.striking_rules for rule in rules):
            yield from map(_corners, formatting.get("sqref", "").split())


def _corners(cells: str) -> Merge:
    """Return the corners of a range. One such as `A:C` is taken to be the whole sheet."""
    first, last = _place(cells), _place(cells.rpartition(":")[2])
    return Merge(*first, *last) if first and last else Merge(0, 0, sys.maxsize, sys.maxsize)


def _place(address: str) -> Place | None:
    """Return the row and column of an address such as `B7`, counted from 0."""
    found = _ADDRESS.match(address)
    return (int(found[2]) - 1, _column(found[1])) if found else None


@cache
def _column(letters: str) -> int:
    places = enumerate(reversed(letters.upper().encode()))
    return sum((letter - 64) * 26**power for power, letter in places) - 1
