"""xlsx, xlsm, xlsb and ods. calamine reads their values, after a scan for what it does not tell.

It shows an error as an empty cell and knows no formatting. It also lays out a sheet's whole span,
so one far-off cell must be caught before it starts.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import python_calamine as calamine

from hawse.pipeline.model import meanwhile
from hawse.pipeline.read import limits
from hawse.pipeline.read.formats import archives
from hawse.pipeline.read.formats.formatting.cell import Scan, ShownSheet
from hawse.pipeline.read.formats.workbooks.ods import scan_ods
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.workbooks.xlsb import scan_xlsb
from hawse.pipeline.read.formats.workbooks.xlsx import scan_xlsx
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.marks import Merge
from hawse.pipeline.read.refusals import DamagedError, LockedError, NotATableError

# What the scan raises on a damaged part. lxml raises a kind of SyntaxError.
_DAMAGE = (*archives.DAMAGE, SyntaxError, struct.error)
# calamine's other subclasses of CalamineError say that it was asked the wrong thing.
_CALAMINE_DAMAGE = (
    calamine.CalamineError, calamine.XmlError, calamine.ZipError, calamine.WorksheetNotFound,
)  # fmt: skip
_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"
_MANIFEST = "META-INF/manifest.xml"
_NO_WORKBOOK = "it is a text, a drawing or a presentation, and not a workbook"


def read_workbook(content: bytes) -> list[Grid]:
    """A grid for each sheet, with each cell as it is shown."""
    try:
        with archives.open_zip(content) as archive:
            package = Package(archive)
            scan, repacked = _scan(package)
    except _DAMAGE as error:
        raise DamagedError from error
    with _refusing_damage():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(repacked or content))
        kinds = {sheet.name: sheet.typ for sheet in book.sheets_metadata}
        names = [name for name, kind in kinds.items() if kind == calamine.SheetTypeEnum.WorkSheet]
        if not scan.sheets.keys() >= set(names):
            raise DamagedError  # a sheet that the scan has not seen is not safe to lay out
        is_xlsx = bool(package.book) and not package.book.endswith(".bin")
        return [_grid(scan.sheets[name], _parsed(book, name), scan, is_xlsx) for name in names]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Blames the file for what calamine cannot parse, and for no other error."""
    try:
        yield
    except calamine.PasswordError as error:
        raise LockedError from error
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if type(error) in _CALAMINE_DAMAGE or type(error).__name__ == "PanicException":
            raise DamagedError from error
        raise


def read_flat_ods(xml: bytes) -> list[Grid]:
    """An OpenDocument workbook that was saved as one XML file."""
    return read_workbook(_as_ods(xml))


def _scan(package: Package) -> tuple[Scan, bytes | None]:
    """The scan, and the file in a form that calamine opens, if it is not in one."""
    if package.book.startswith(("word/", "ppt/", "visio/")):
        raise NotATableError(_NO_WORKBOOK)
    if package.book:
        scan = scan_xlsb if package.book.endswith(".bin") else scan_xlsx
        return scan(package), package.with_usual_names()
    if "encrypted-package" in package or b"encryption-data" in package.read(_MANIFEST):
        raise LockedError
    kind, xml = package.read("mimetype"), package.read("content.xml")
    if kind.startswith(b"application/") and not kind.startswith(_SPREADSHEET):
        raise NotATableError(_NO_WORKBOOK)
    usual = kind == _SPREADSHEET and _MANIFEST in package
    return scan_ods(xml, package.read("styles.xml")), None if usual else _as_ods(xml)


def _as_ods(xml: bytes) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in {
            "mimetype": _SPREADSHEET,
            _MANIFEST: b"<a/>",
            "content.xml": xml,
        }.items():
            archive.writestr(name, part)
    return content.getvalue()


def _parsed(book: calamine.CalamineWorkbook, name: str) -> calamine.CalamineSheet:
    with meanwhile.waiting():
        return book.get_sheet_by_name(name)


def _grid(shown: ShownSheet, sheet: calamine.CalamineSheet, scan: Scan, is_xlsx: bool) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    limits.check_span(last_row + 1, last_column + 1)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    if is_xlsx:  # calamine knows no merged cells in ods and xlsb, so the scan has found those
        shown.marks.merges = [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    return shown.grid(sheet.name, rows, scan.from_1904)
