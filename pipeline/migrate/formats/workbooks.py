"""Changes cells in an xlsx or xlsm workbook.

Only the rows with a changed cell are written anew. Loading and saving the workbook with openpyxl
would drop what that library does not know, such as charts, slicers and formulas' results.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from lxml import etree
from openpyxl.utils import coordinate_to_tuple, get_column_letter

from hawse.pipeline.migrate.edits import CannotRewriteError, Edit, FileEdits, SheetEdits
from hawse.pipeline.read.formats.workbooks.package import Package
from hawse.pipeline.read.formats.workbooks.xlsx_styles import Styles
from hawse.pipeline.read.formats.xml import parsed

_ROOT = re.compile(rb"<((?:\w+:)?worksheet)\b[^>]*>")
_ROW = re.compile(rb'<(\w+:|)row\b[^>]*?\br="(?P<number>\d+)"[^>]*?(?<!/)>.*?</\1row>', re.DOTALL)
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def open_workbook(content: bytes) -> Package | None:
    """None for any file but an xlsx or xlsm workbook."""
    if not content.startswith(b"PK\x03\x04"):
        return None
    package = Package(zipfile.ZipFile(io.BytesIO(content)))
    return package if package.book.endswith(".xml") else None


def worksheet_parts(package: Package) -> dict[str, str]:
    """The name of each worksheet's part in the package, by the worksheet's name."""
    relations = package.relations(package.book)
    return {
        sheet.get("name"): relations[value].part
        for sheet in parsed(package.read(package.book)).iterfind("{*}sheets/{*}sheet")
        for attribute, value in sheet.items()
        if attribute.endswith("}id") and value in relations
    }


def rewrite_workbook(
    package: Package, edits: FileEdits, outdated: Collection[tuple[str, int, int]]
) -> bytes:
    """`outdated` has the sheet, row and column of each formula whose stored result is now wrong.

    Those results are removed, so that a spreadsheet calculates them when it opens the file.
    """
    archive, parts = package.archive, worksheet_parts(package)
    if any(name.startswith("_xmlsignatures/") for name in archive.namelist()):
        raise CannotRewriteError("signed")
    if not edits.keys() <= parts.keys():
        raise CannotRewriteError("format")

    styles, new_parts = Styles(package), {}
    for name, part in parts.items():
        formulas = [(row, column) for sheet, row, column in outdated if sheet == name]
        if name in edits or formulas:
            worksheet = _Worksheet(package.read(part), styles)
            new_parts[part] = worksheet.rewritten(edits.get(name, {}), formulas)

    with zipfile.ZipFile(written := io.BytesIO(), "w") as new_archive:
        for entry in archive.infolist():
            content = new_parts.get(entry.filename) or archive.read(entry)
            new_archive.writestr(entry, content, compresslevel=1)
    return written.getvalue()


class _Worksheet:
    """A worksheet's XML, parsed one row at a time: a whole register would take gigabytes."""

    def __init__(self, xml: bytes, styles: Styles) -> None:
        self._xml = xml
        self._styles = styles
        self._spans = {int(row["number"]): row.span() for row in _ROW.finditer(xml)}
        if (root := _ROOT.search(xml)) is None:
            raise CannotRewriteError("format")
        # The root's tags declare the namespaces that a row uses.
        self._root_tags = (root[0], b"</%b>" % root[1])

    def rewritten(self, edits: SheetEdits, outdated: list[tuple[int, int]]) -> bytes:
        """The XML with the edits made, and without the results of the `outdated` formulas."""
        by_row: dict[int, dict[int, Edit | None]] = defaultdict(dict)
        for (number, column), edit in {**dict.fromkeys(outdated), **edits}.items():
            by_row[number][column] = edit

        pieces, copied_to = [], 0
        for number in sorted(by_row):
            row = self._row(number)
            for column, edit in by_row[number].items():
                if edit is None:
                    _remove_result(_cell(row, column))
                else:
                    is_own_model = edit.model_row == number
                    model = _cell(row if is_own_model else self._row(edit.model_row), column)
                    self._write(_cell(row, column), edit, model)
            start, end = self._spans[number]
            wrapped = etree.tostring(row.getparent(), encoding="utf-8")
            without_root = wrapped[wrapped.index(b">") + 1 : wrapped.rindex(b"<")]
            pieces += [self._xml[copied_to:start], without_root]
            copied_to = end
        return b"".join([*pieces, self._xml[copied_to:]])

    def _row(self, number: int) -> Any:
        if number not in self._spans:
            raise CannotRewriteError("layout")
        start, end = self._spans[number]
        return parsed(self._xml[start:end].join(self._root_tags))[0]

    def _write(self, cell: Any, edit: Edit, model: Any) -> None:
        """Gives the cell its new content, with the `model` cell's type and number format."""
        if cell.find("{*}f") is not None:
            raise CannotRewriteError("formula")
        stored_type = model.get("t", "n") if len(model) else "n"
        if self._number_format(cell) != self._number_format(model):
            cell.set("s", model.get("s", "0"))
        del cell[:]
        cell.attrib.pop("t", None)
        if not edit.text:
            return
        if edit.number is not None and stored_type in ("n", "b"):
            cell.set("t", stored_type)
            _add_child(cell, "v").text = f"{edit.number:.15g}"
        else:
            cell.set("t", "inlineStr")
            text = _add_child(_add_child(cell, "is"), "t")
            text.set(_XML_SPACE, "preserve")
            text.text = edit.text

    def _number_format(self, cell: Any) -> str:
        style = self._styles.cells.get(cell.get("s", "0"))
        return style.number_format if style else ""


def _cell(row: Any, column: int) -> Any:
    """A cell of the row. A file may leave out an empty cell, which is then added."""
    address = f"{get_column_letter(column)}{row.get('r')}"
    cells = {cell.get("r"): cell for cell in row.iterfind("{*}c")}
    if None in cells:
        raise CannotRewriteError("layout")
    if address not in cells:
        cells_before = sum(coordinate_to_tuple(other)[1] < column for other in cells)
        cells[address] = _add_child(row, "c")
        cells[address].set("r", address)
        row.insert(cells_before, cells[address])
    return cells[address]


def _remove_result(cell: Any) -> None:
    if (formula := cell.find("{*}f")) is not None:
        etree.strip_elements(cell, "{*}v")
        formula.set("ca", "1")  # asks Excel to calculate the cell


def _add_child(parent: Any, name: str) -> Any:
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name).text)
