"""The scan of an xlsx file. Only the rows in which a search finds something are parsed.

A search for fixed text is many times faster than a look at every cell.
"""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import PLAIN, Run, Scan, Shown, ShownSheet
from hawse.pipeline.read.formats.workbooks.byte_search import holds, may_reach_far
from hawse.pipeline.read.formats.workbooks.drawings import pictures_on
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.workbooks.xlsx_styles import Styles, rich_text
from hawse.pipeline.read.formats.xml import parsed
from hawse.pipeline.read.grid import BrokenCell
from hawse.pipeline.read.marks import Merge, Place

_TRUE = ("1", "true")
_ROOT = re.compile(rb"<((\w+:)?worksheet)\b[^>]*>")
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,10})")
_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
# Short of row 40,000 and column AAA, no sheet is much beyond the limits.
_FAR = re.compile(rb"""r=["'](?<=\sr=.)(?:[A-Za-z]{3}|[A-Za-z]{0,2}+(?:[4-9]|\d\d)\d{4})""")
_FILLED = rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*+(?<!/)>\s*+<[^/]"""
_SHARED_TEXT = re.compile(rb't="s"[^<>]*+>\s*+<[\w:]*v>(\d+)')
_RULE = re.compile(rb'conditionalFormatting [^<>]*?sqref="([^"]*)"|cfRule [^<>]*?dxfId="(\d+)"')


def scan_xlsx(package: Package) -> Scan:
    """What the sheets show beyond their stored values."""
    book, styles = parsed(package.read(package.book)), Styles(package)
    # A writer that cannot calculate stores a dummy, and asks for the results when the file opens.
    stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    links, sheets = package.relations(package.book), {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        key = next((v for name, v in sheet.items() if re.search("(^|[}:])id$", name)), None)
        if key in links:
            shown = _SheetScan(package.read(links[key].part), styles, stale).result()
            shown.marks.pictures = pictures_on(links[key].part, package)
            sheets[sheet.get("name", "")] = shown
    from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
    return Scan(sheets, from_1904)


class _SheetScan:
    def __init__(self, xml: bytes, styles: Styles, stale: bool) -> None:
        self.xml, self.styles, self.stale = xml, styles, stale
        root = _ROOT.search(xml)
        self.prefix = (root and root[2]) or b""
        self.around = (root[0], b"</%b>" % root[1]) if root else (b"<a>", b"</a>")

    def result(self) -> ShownSheet:
        if may_reach_far(self.xml) and _FAR.search(self.xml):
            self._check_span()
        sheet = ShownSheet()
        for row, xml in self._suspect_rows():
            sheet.cells.update(self._cells(row, xml))
        if self.styles.striking_rules:
            sheet.marks.strike_rules = set(self._struck_by_rule())
        return sheet

    def _rows(self) -> Iterator[tuple[int, int, int]]:
        """Each row's number, and where its XML starts and ends. A row need not state its number."""
        starts = list(re.finditer(rb"<%brow\b[^<>]*>" % self.prefix, self.xml))
        ends = [*(start.start() for start in starts[1:]), self.xml.rfind(b"row>") + 4]
        row = -1
        for start, end in zip(starts, ends, strict=False):
            stated = _NUMBER.search(start[0])
            row = int(stated[1]) - 1 if stated else row + 1
            yield row, start.start(), end

    def _check_span(self) -> None:
        """Empty cells do not count, however far off they are formatted."""
        rows, letters = 0, set()
        for address in re.finditer(_FILLED, self.xml):
            letters.add(address[1])
            rows = max(rows, int(address[2]))
        columns = max((_column(each.decode()) + 1 for each in letters), default=0)
        value = re.compile(rb"<%b(?:v|is)\b" % self.prefix)
        for row, start, end in self._rows():
            if value.search(self.xml, start, end):
                rows = max(rows, row + 1)
                columns = columns or self.xml.count(b"<%bc" % self.prefix, start, end)
        limits.check_span(rows, columns)

    def _suspect_rows(self) -> Iterator[tuple[int, bytes]]:
        # The searches know double quotes only, and a cell need not name the first style.
        single = b"'" in self.xml and (b" t='" in self.xml or b" s='" in self.xml)
        every = single or "0" in self.styles.telling
        hits = [] if every else sorted(self._hits())
        for row, start, end in self._rows() if every or hits else ():
            if every or bisect_right(hits, start) < bisect_right(hits, end - 1):
                yield row, self.xml[start:end]

    def _hits(self) -> Iterator[int]:
        formula = rb"<%bf\b[^<>]*+>" % self.prefix
        if not self.stale:
            formula += rb"(?![^<]*+(?:</%bf>)?<%bv>[^<])" % (self.prefix, self.prefix)
        searches = {b'"e"': b'"e"', b"rPr": b"rPr", b"<%bf" % self.prefix: formula}
        if self.styles.telling:
            searches[b's="'] = b's="(?:%b)"' % "|".join(self.styles.telling).encode()
        for start, pattern in searches.items():
            if holds(self.xml, start):
                yield from (hit.start() for hit in re.finditer(pattern, self.xml))
        texts = self.styles.rich_texts
        if telling := {at.encode() for at in texts if any(look for _, look in texts[at])}:
            yield from (hit.start() for hit in _SHARED_TEXT.finditer(self.xml) if hit[1] in telling)

    def _cells(self, row: int, xml: bytes) -> Iterator[tuple[Place, Shown]]:
        address, since = None, 0
        for cell in parsed(xml.join(self.around)).iter("{*}c"):
            stated = cell.get("r")
            address, since = (stated, 0) if stated else (address, since + 1)
            if shown := self._shown(cell):
                at, column = _place(address or "") or (row, -1)
                if at >= 0:
                    yield (at, column + since), shown

    def _shown(self, cell: Any) -> Shown | None:
        """None for a cell that shows what calamine reads in it."""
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
        return style if number in self.styles.telling else None

    def _broken(self, cell: Any) -> BrokenCell | None:
        stored, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            return BrokenCell(stored or "#N/A")
        has_result = stored or (stored == "" and cell.get("t") == "str")
        if formula is not None and (self.stale or not has_result):
            return BrokenCell(f"={formula}")
        return None

    def _struck_by_rule(self) -> Iterator[Merge]:
        ranges: list[str] = []
        for found in _RULE.finditer(self.xml, self.xml.rfind(b"sheetData>") + 1):
            if found[1] is not None:
                ranges = found[1].decode(errors="replace").split()
            elif found[2].decode() in self.styles.striking_rules:
                yield from map(_corners, ranges)


def _corners(cells: str) -> Merge:
    """A range without two full addresses, such as `A:C`, is taken for the whole sheet."""
    first, last = _place(cells), _place(cells.rpartition(":")[2])
    return Merge(*first, *last) if first and last else Merge(0, 0, sys.maxsize, sys.maxsize)


def _place(address: str) -> Place | None:
    found = _ADDRESS.match(address)
    return (int(found[2]) - 1, _column(found[1])) if found else None


def _column(letters: str) -> int:
    places = enumerate(reversed(letters.upper().encode()))
    return sum((letter - 64) * 26**power for power, letter in places) - 1
