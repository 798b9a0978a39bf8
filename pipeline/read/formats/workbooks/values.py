"""Reads xlsx, xlsm, xlsb and ods: calamine gives the values, and a scan adds what it omits.

calamine returns an error value as an empty cell, and ignores formatting. It also allocates a
sheet's whole range, so the scan must refuse a far-off cell before calamine starts.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import python_calamine as calamine

from hawse.pipeline.read import limits
from hawse.pipeline.read.formats import archives
from hawse.pipeline.read.formats.formatting.cell import Scan, ShownSheet
from hawse.pipeline.read.formats.workbooks.ods import scan_ods
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.workbooks.xlsb import scan_xlsb
from hawse.pipeline.read.formats.workbooks.xlsx import scan_xlsx
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.marks import Merge
from hawse.pipeline.read.refusals import NotATableError, UnusableError

# What the scan raises on a damaged part. lxml raises a kind of SyntaxError.
_DAMAGE = (*archives.DAMAGE, SyntaxError, struct.error)
# calamine's other subclasses of CalamineError say that it was asked the wrong thing.
_CALAMINE_DAMAGE = (
    calamine.CalamineError, calamine.XmlError, calamine.ZipError, calamine.WorksheetNotFound,
)  # fmt: skip
_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"
_MANIFEST = "META-INF/manifest.xml"


def read_workbook(content: bytes) -> list[Grid]:
    """Return a grid for each sheet, with each cell as it is shown."""
    try:
        with archives.open_zip(content) as archive:
            package = Package(archive)
            scan, repacked = _scan(package)
    except _DAMAGE as error:
        raise UnusableError("file_damaged") from error
    with _refusing_damage():
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(repacked or content))
        kinds = {sheet.name: sheet.typ for sheet in book.sheets_metadata}
        names = [name for name, kind in kinds.items() if kind == calamine.SheetTypeEnum.WorkSheet]
        if not scan.sheets.keys() >= set(names):
            raise UnusableError(
                "file_damaged"
            )  # a sheet that the scan has not seen is not safe to lay out
        is_xlsx = bool(package.book) and not package.book.endswith(".bin")
        return [
            _grid(scan.sheets[name], book.get_sheet_by_name(name), scan, is_xlsx) for name in names
        ]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Turn calamine's parsing errors into refusals of the file. Other errors pass through."""
    try:
        yield
    except calamine.PasswordError as error:
        raise UnusableError("file_locked") from error
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if type(error) in _CALAMINE_DAMAGE or type(error).__name__ == "PanicException":
            raise UnusableError("file_damaged") from error
        raise


def read_flat_ods(xml: bytes) -> list[Grid]:
    """Read an OpenDocument workbook that was saved as one XML file."""
    return read_workbook(_as_ods(xml))


def _scan(package: Package) -> tuple[Scan, bytes | None]:
    """Return the scan, and a repacked copy of the file if calamine cannot open the original."""
    if package.book.startswith(("word/", "ppt/", "visio/")):
        raise NotATableError("file_is_other_document")
    if package.book:
        scan = scan_xlsb if package.book.endswith(".bin") else scan_xlsx
        return scan(package), package.with_usual_names()
    if "encrypted-package" in package or b"encryption-data" in package.read(_MANIFEST):
        raise UnusableError("file_locked")
    kind, xml = package.read("mimetype"), package.read("content.xml")
    if kind.startswith(b"application/") and not kind.startswith(_SPREADSHEET):
        raise NotATableError("file_is_other_document")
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


def _grid(shown: ShownSheet, sheet: calamine.CalamineSheet, scan: Scan, is_xlsx: bool) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    limits.check_span(last_row + 1, last_column + 1)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    if is_xlsx:  # calamine knows no merged cells in ods and xlsb, so the scan has found those
        shown.marks.merges = [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    return shown.grid(sheet.name, rows, scan.from_1904)
