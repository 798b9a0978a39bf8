"""Excel 97 to 2003, read by xlrd: calamine would show its error values as empty cells."""

import io
import struct
from typing import Any

import xlrd
from xlrd.biffh import XLRDError
from xlrd.book import Book
from xlrd.compdoc import CompDocError
from xlrd.sheet import Sheet

from hawse.pipeline.read.formats.formatting.cell import PLAIN, Look, Shown, ShownSheet, runs_of
from hawse.pipeline.read.formats.workbooks.xls_records import marks_by_sheet
from hawse.pipeline.read.grid import BrokenCell, Grid
from hawse.pipeline.read.marks import Marks, Merge
from hawse.pipeline.read.refusals import NotATableError, UnusableError

# A protected xlsx is wrapped in the same container as an xls.
_WRAPPED = "EncryptedPackage".encode("utf-16-le")
# xlrd checks little, so damage surfaces wherever a wrong number is first used.
_DAMAGE = (
    XLRDError, CompDocError, struct.error, ArithmeticError, AssertionError, LookupError,
    RecursionError, ValueError,
)  # fmt: skip
_LAST_SERIAL = 2_900_000  # a little before the year 10,000
_SHIFTS = {1: 1, 2: -1}
_WHITE = (255, 255, 255)


def read_xls(content: bytes) -> list[Grid]:
    """Return a grid for each sheet, with each cell as it is shown."""
    if _WRAPPED in content:
        raise UnusableError("file_locked")
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        styles, marks = _Styles(book), marks_by_sheet(content)
        return [
            _grid(sheet, styles, marks.get(at, Marks()), from_1904=book.datemode == 1)
            for at, sheet in enumerate(book.sheets())
        ]
    except _DAMAGE as error:
        if "Can't find workbook" in str(error):
            raise NotATableError("file_is_office_document") from error
        if "encrypted" in str(error):
            raise UnusableError("file_locked") from error
        raise UnusableError("file_damaged") from error


class _Styles:
    def __init__(self, book: Book) -> None:
        self.fonts = {
            at: Look.of(
                struck=bool(font.struck_out),
                shift=_SHIFTS.get(font.escapement, 0),
                white=book.colour_map.get(font.colour_index) == _WHITE,
                font=font.name,
            )
            for at, font in enumerate(book.font_list)
        }
        codes = {key: each.format_str or "" for key, each in book.format_map.items()}
        self.cells = {
            at: Shown(self.fonts.get(style.font_index, Look.PLAIN), codes.get(style.format_key, ""))
            for at, style in enumerate(book.xf_list)
            if not style.is_style
        }
        self.meaningful = {at for at, style in self.cells.items() if style.changes_meaning}


def _grid(sheet: Sheet, styles: _Styles, marks: Marks, from_1904: bool) -> Grid:
    def value(kind: int, stored: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return BrokenCell(xlrd.error_text_from_code.get(stored, "#N/A"))
        if kind == xlrd.XL_CELL_DATE and 0 < stored < _LAST_SERIAL:
            moment = xlrd.xldate_as_datetime(stored, 1 if from_1904 else 0)
            return moment if stored >= 1 else moment.time()
        return bool(stored) if kind == xlrd.XL_CELL_BOOLEAN else stored

    rows = [
        list(map(value, sheet.row_types(at), sheet.row_values(at))) for at in range(sheet.nrows)
    ]
    shown = ShownSheet(marks=marks)
    for at, row in enumerate(rows) if styles.meaningful else ():
        for column in (column for column, stored in enumerate(row) if stored != ""):
            if (style := sheet.cell_xf_index(at, column)) in styles.meaningful:
                shown.cells[at, column] = styles.cells[style]
    for (at, column), changes in sheet.rich_text_runlist_map.items():
        whole = styles.cells.get(sheet.cell_xf_index(at, column), PLAIN)
        looks = [(start, styles.fonts.get(font, whole.look)) for start, font in changes]
        shown.cells[at, column] = whole._replace(runs=runs_of(rows[at][column], whole.look, looks))
    shown.marks.merges = [
        Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells
    ]
    return shown.grid(sheet.name, rows, from_1904)
