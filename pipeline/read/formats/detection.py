"""Detects a file's format from its content, since its name is often wrong, and reads it.

Each format's library is imported when a file needs it.
"""

import json
import re
from codecs import BOM_UTF8
from dataclasses import replace

from hawse.pipeline.read import limits
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.formats import dataframes as records
from hawse.pipeline.read.formats import delimited, sqlite_files
from hawse.pipeline.read.formats.archives import ZIP
from hawse.pipeline.read.formats.encodings import decode
from hawse.pipeline.read.formats.json import tables as json_tables
from hawse.pipeline.read.formats.survey_form import with_time_of_saving
from hawse.pipeline.read.grid import Column, Grid
from hawse.pipeline.read.layout.headers.matching import recognised
from hawse.pipeline.read.refusals import NotATableError, UnusableError

_OLE, _PARQUET, _PDF = b"\xd0\xcf\x11\xe0", b"PAR1", b"%PDF-"
_OTHER_ARCHIVES = {
    b"7z\xbc\xaf": "7-Zip", b"Rar!\x1a": "RAR", b"\xfd7zXZ": "xz", b"BZh91AY": "bzip2",
    b"\x28\xb5\x2f\xfd": "Zstandard",
}  # fmt: skip
_WEB_ARCHIVE = re.compile(
    rb"(?:[\w-]+:.*\n|[ \t].*\n){0,40}?Content-Type:\s*(?:multipart/related|text/html)", re.I
)
_PAGE = re.compile(r"<(?:[!?]|html|table)", re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 20_000, 30
_GAP = re.compile(r" {2,}")


def grids_in(file: InputFile, encoding: str | None) -> tuple[list[Grid], str | None]:
    """Return the file's sheets, and the code page that had to be guessed, if any."""
    grids, assumed = _binary(file.content), None
    if grids is None and _WEB_ARCHIVE.match(file.content[:4000].removeprefix(BOM_UTF8).lstrip()):
        from hawse.pipeline.read.formats.html.web_archive import read_web_archive

        limits.check("document_size", len(file.content))
        grids, assumed = read_web_archive(file.content.removeprefix(BOM_UTF8).lstrip(), encoding)
    elif grids is None:
        text, assumed = decode(file.content, encoding)
        grids = _textual(text, file)
    return [_without_nulls(delimited.split_single_column(grid)) for grid in grids], assumed


def _without_nulls(grid: Grid) -> Grid:
    """Empty the cells that hold a database's NULL marker, whatever the file's format."""

    def emptied(column: Column) -> Column:
        if delimited.NULL not in column.distinct:
            return column
        return column.mapped(["" if cell == delimited.NULL else cell for cell in column.distinct])

    if not any(delimited.NULL in column.distinct for column in grid.columns):
        return grid
    return replace(grid, columns=[emptied(column) for column in grid.columns])


def _binary(content: bytes) -> list[Grid] | None:
    """Read a file in a binary format. Return None if it has no known signature."""
    if content.startswith(ZIP):
        from hawse.pipeline.read.formats.workbooks.values import read_workbook

        return with_time_of_saving(read_workbook(content), content)
    if content.startswith(_OLE):
        from hawse.pipeline.read.formats.workbooks.xls import read_xls

        return read_xls(content)
    if content.startswith(sqlite_files.SQLITE):
        return sqlite_files.read_sqlite(content)
    if content.startswith(_PDF):
        raise NotATableError("file_is_pdf")
    for start, kind in _OTHER_ARCHIVES.items():
        if content.startswith(start):
            raise NotATableError("file_in_other_archive", program=kind)
    return [records.read_parquet(content)] if content.startswith(_PARQUET) else None


def _textual(text: str, file: InputFile) -> list[Grid]:
    """Read a text as JSON, markup or delimited text."""
    if json_tables.is_json(text, file.name):
        limits.check("document_size", len(file.content))
        return json_tables.read_json(text)
    if not text or text.isspace():
        raise NotATableError("file_empty")
    start = text[:1000].lstrip()
    if _PAGE.match(start) or (re.match("<.*>", start) and not file.name.lower().endswith(".csv")):
        limits.check("document_size", len(file.content))
        return _markup(text, file.name)
    if not delimited.has_header(text) and _is_fixed_width(text):
        raise UnusableError("file_fixed_width")
    try:
        return [delimited.read_delimited(text)]
    except UnusableError:
        # Prose need not balance its quotation marks.
        if not file.required and not delimited.has_header(text):
            raise NotATableError("file_not_a_table") from None
        raise


def _is_fixed_width(text: str) -> bool:
    """Return whether a text has headers above padded rows, or only padded rows of one length."""
    lines = [line for line in text[:_SAMPLE_CHARACTERS].splitlines() if line.strip()]
    lines = lines[:_SAMPLE_LINES]
    rows = [line for line in lines if _GAP.search(line.strip()) and re.search(r"\d", line)]
    if len(rows) * 3 < len(lines):
        return False
    unseparated = [line for line in lines if not set(line) & set(delimited.SEPARATORS)]
    has_headers = any(
        max(recognised(_GAP.split(line)), recognised(line.split())) > 2 for line in unseparated[:5]
    )
    one_length = len(rows) == len(unseparated) > 2 and len(set(map(len, lines))) == 1
    return has_headers or one_length


def _markup(text: str, file_name: str) -> list[Grid]:
    """Read a text as Excel 2003 XML, flat OpenDocument, XML records or a web page."""
    from hawse.pipeline.read.formats import xml_records

    is_xml = xml_records.is_xml(text, file_name)
    text = re.sub(r"^\s*<\?xml [^>]*>", "", text)
    # The first element that is not within a comment.
    tags = re.finditer(r"<!--.*?-->|<(?:\w+:)?(\w+)", text[:20_000], re.DOTALL)
    root = next((tag[1] for tag in tags if tag[1]), "")
    if root == "Workbook":
        from hawse.pipeline.read.formats.excel_xml import read_excel_xml

        return read_excel_xml(text)
    if root == "document" and "opendocument.spreadsheet" in text[:20_000]:
        from hawse.pipeline.read.formats.workbooks.values import read_flat_ods

        return read_flat_ods(text.strip().encode())
    if is_xml:
        return json_tables.read_json(json.dumps(xml_records.xml_as_json(text)))
    from hawse.pipeline.read.formats.html.tables import read_html

    return read_html([text])
