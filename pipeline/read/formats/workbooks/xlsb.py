"""The scan of a binary workbook, whose parts are series of records."""

import struct
from collections.abc import Iterator
from enum import IntEnum

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats.formatting.cell import (
    PLAIN,
    Look,
    Run,
    Scan,
    Shown,
    ShownSheet,
    runs_of,
)
from hawse.pipeline.read.formats.formatting.number_formats import BUILT_IN
from hawse.pipeline.read.formats.workbooks.drawings import pictures_on
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.grid import BrokenCell
from hawse.pipeline.read.marks import Merge


class _Record(IntEnum):
    ROW = 0
    ERROR = 3
    SHARED_TEXT = 7
    FIRST_FORMULA = 8
    FORMULA_ERROR = 11
    TEXT = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    RICH_TEXT = 62
    END_OF_CELLS = 146
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    CELL_STYLES = 617


_CELLS = {*range(2, _Record.FORMULA_ERROR + 1), _Record.RICH_TEXT}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_SHIFTS = {1: 1, 2: -1}


def scan_xlsb(package: Package) -> Scan:
    """Return what the sheets show beyond their stored values."""
    book = list(_records(package.read(package.book)))
    settings = dict(book)
    from_1904 = _flag(settings.get(_Record.PROPERTIES, b""), 0)
    scan = _SheetScan(package, stale=_flag(settings.get(_Record.CALCULATION, b""), 24))
    links, sheets = package.relations(package.book), {}
    for body in (body for kind, body in book if kind == _Record.SHEET):
        key, end = _text(body, 8)
        if key in links:
            sheet = sheets[_text(body, end)[0]] = scan.of(links[key].part, links[key].kind)
            sheet.marks.pictures = pictures_on(links[key].part, package)
    return Scan(sheets, from_1904)


class _SheetScan:
    def __init__(self, package: Package, stale: bool) -> None:
        self.package, self.stale = package, stale
        self.fonts: dict[int, Look] = {}
        self.styles: dict[int, Shown] = {}
        formats, of_cells = dict(BUILT_IN), False
        for kind, body in _records(package.read(package.of_book("styles"))):
            of_cells |= kind == _Record.CELL_STYLES
            if kind == _Record.FORMAT:
                formats[int.from_bytes(body[:2], "little")] = _text(body, 2)[0]
            elif kind == _Record.FONT:
                self.fonts[len(self.fonts)] = _look(body)
            elif kind == _Record.STYLE and of_cells:
                number, font = struct.unpack_from("<2xHH", body)
                look = self.fonts.get(font, Look.PLAIN)
                self.styles[len(self.styles)] = Shown(look, formats.get(number, ""))
        self.meaningful = {at for at, style in self.styles.items() if style.changes_meaning}
        shared = _records(package.read(package.of_book("sharedStrings")))
        texts = (body for kind, body in shared if kind == _Record.TEXT)
        self.rich_texts = {at: body for at, body in enumerate(texts) if _flag(body, 0)}

    def of(self, part: str, kind_of_sheet: str) -> ShownSheet:
        sheet, row, height, width, whole = ShownSheet(), 0, 0, 0, False
        for kind, body in _records(self.package.read(part)):
            if kind in _CELLS:
                column, style = struct.unpack_from("<II", body)
                height, width = max(height, row + 1), max(width, column + 1)
                if shown := self._shown(kind, body, style & 0xFFFFFF):
                    sheet.cells[row, column] = shown
            elif kind == _Record.ROW:
                [row] = struct.unpack_from("<I", body)
            elif kind == _Record.MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                sheet.marks.merges.append(Merge(top, left, bottom, right))
            whole |= kind == _Record.END_OF_CELLS
        if kind_of_sheet == "worksheet" and not whole:
            raise EOFError
        limits.check_span(height, width)
        return sheet

    def _shown(self, kind: int, body: bytes, number: int) -> Shown | None:
        style = self.styles.get(number, PLAIN)
        if kind in (_Record.ERROR, _Record.FORMULA_ERROR):
            return style._replace(broken=BrokenCell(_ERRORS.get(body[8], "#N/A")))
        if self.stale and _Record.FIRST_FORMULA <= kind < _Record.FORMULA_ERROR:
            return style._replace(broken=BrokenCell("=…"))
        rich = body[8:] if kind == _Record.RICH_TEXT else None
        if kind == _Record.SHARED_TEXT:
            rich = self.rich_texts.get(int.from_bytes(body[8:12], "little"))
        if rich:
            return style._replace(runs=self._runs(rich, style.look))
        return style if number in self.meaningful else None

    def _runs(self, body: bytes, look: Look) -> list[Run]:
        text, end = _text(body, 1)
        [count] = struct.unpack_from("<I", body, end) if _flag(body, 0) else [0]
        changes = struct.iter_unpack("<HH", body[end + 4 : end + 4 + 4 * count])
        return runs_of(text, look, [(at, self.fonts.get(font, look)) for at, font in changes])


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield each record's type and body. Type and length are written in groups of seven bits."""
    at = 0
    while at < len(part):
        kind, at = _number(part, at)
        length, at = _number(part, at)
        yield kind, part[at : at + length]
        at += length


def _number(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[at] & 0x7F) << shift
        at += 1
        if part[at - 1] < 0x80:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    """Return the text at `at`, and the offset of its end. A length of -1 means no text."""
    [length] = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _flag(body: bytes, at: int) -> bool:
    return len(body) > at and bool(body[at] & 1)


def _look(font: bytes) -> Look:
    flags, shift, colour = struct.unpack_from("<2xH2xH8x3s", font)
    return Look.of(
        bool(flags & 8), _SHIFTS.get(shift, 0), colour == b"\xff" * 3, _text(font, 21)[0]
    )
