"""Workbooks that are ready to work in.

openpyxl makes the workbook: sheets, styles, filters, charts, formulas. The rows of a large table
would take it seconds, so they are turned into XML a column at a time and put into its file.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table, TableColumn, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks import package
from hawse.pipeline.write.workbooks.chart_values import store_chart_values
from hawse.pipeline.write.workbooks.sheet_rows import WRAPPING, Column, Kind

MOST_ROWS = 1_048_575  # under the header
NAVY = "1F3A5F"
# Widths go by the workbook's font. Every system has Arial or a font of its measures, so a page
# prints at the same size everywhere.
FONT = "Arial"
_PLAIN = Font(name=FONT, size=10)
BOLD = Font(name=FONT, size=10, bold=True)
_HEADER = Font(name=FONT, size=10, bold=True, color="FFFFFF")
_LINK = Font(name=FONT, size=10, underline="single", color="0B57A4")
_A4, _FILTER_BUTTON_POINTS = 9, 12
# A wider table would be too small to read on one page, and is printed across several.
_WIDEST_PAGE = 230
# In digits. Shrunk to the width of A4, the type of such a table is still 9 points.
READABLE_PAGE = 152
_LONGEST_HEADER = 240
_FIGURES: tuple[Kind, ...] = ("number", "decimal")


class Book:
    """`imprint`, the edition and the date, is printed on every page."""

    def __init__(self, wording: Wording, imprint: str) -> None:
        self.wording, self._imprint = wording, imprint
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.creator = "Hawse"
        # openpyxl has no public way to set the font that widths go by.
        self.workbook._fonts = IndexedList([_PLAIN])  # type: ignore[attr-defined]
        self.workbook._named_styles["Normal"].font = _PLAIN  # type: ignore[attr-defined]
        self._styles: dict[tuple[Kind, str], StyleArray] = {}
        self._tables: dict[Worksheet, package.Rows] = {}

    def sheet(self, title: str) -> Worksheet:
        """A new sheet, set up to print a page wide."""
        sheet: Worksheet = self.workbook.create_sheet(title)
        sheet.page_setup.paperSize, sheet.page_setup.orientation = _A4, "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.page_margins.top = sheet.page_margins.bottom = 0.75
        assert sheet.oddHeader is not None
        assert sheet.oddFooter is not None
        sheet.oddHeader.left.text = "&A"
        sheet.oddFooter.left.text = self._imprint.replace("&", "&&")[:180]
        sheet.oddFooter.right.text = self.wording.texts["label.page"]
        return sheet

    def table(
        self, title: str, columns: Sequence[Column], frozen: int = 0, printed: int | None = None
    ) -> Worksheet:
        """A sheet with a frozen header and filters. `printed` keeps later columns off the paper."""
        sheets = []
        for name, part in _parts(title, columns):
            sheet = self._headed(name, part, frozen, printed)
            rows = package.Rows(part, [self._style(sheet, column) for column in part])
            self._tables[sheet], sheet.auto_filter.ref = rows, rows.extent
            sheets.append(sheet)
        return sheets[0]

    def excel_table(self, title: str, name: str, columns: Sequence[Column], frozen: int) -> None:
        """As `table`, but a table to Excel too, which pivots and formulas know by its `name`."""
        if not len(columns[0].values):  # Excel knows no table without rows
            self.table(title, columns, frozen)
            return
        for number, (own_title, part) in enumerate(_parts(title, _told_apart(columns)), 1):
            sheet = self._headed(own_title, part, frozen, None)
            # The table's style draws the lines, so most cells need no style of their own.
            plain = [column.kind in ("text", "number") for column in part]
            styles = [
                0 if bare else self._style(sheet, it) for it, bare in zip(part, plain, strict=True)
            ]
            rows = self._tables[sheet] = package.Rows(part, styles)
            table = Table(displayName=name if number == 1 else f"{name}_{number}", ref=rows.extent)
            table.tableColumns = [
                TableColumn(id=at, name=it.header) for at, it in enumerate(part, 1)
            ]
            table.autoFilter = AutoFilter(rows.extent)
            table.tableStyleInfo = TableStyleInfo("TableStyleLight1", showRowStripes=True)
            sheet.add_table(table)

    def _headed(
        self, title: str, columns: list[Column], frozen: int, printed: int | None
    ) -> Worksheet:
        sheet = self.sheet(title)
        widths = self.header(sheet, [c.header for c in columns], [c.width for c in columns])
        for index, column in enumerate(columns, 1):
            self._dress(sheet.cell(1, index), column.kind, "header")
        sheet.row_dimensions[1].height += _FILTER_BUTTON_POINTS
        sheet.freeze_panes = f"{get_column_letter(frozen + 1)}2"
        sheet.print_title_rows = "1:1"
        if printed:
            sheet.print_area = f"A1:{get_column_letter(printed)}{len(columns[0].values) + 1}"
        sheet.page_setup.fitToWidth = math.ceil(sum(widths[:printed]) / _WIDEST_PAGE)
        if frozen and sheet.page_setup.fitToWidth > 1:
            sheet.print_title_cols = f"A:{get_column_letter(frozen)}"
        return sheet

    def header(
        self,
        sheet: Worksheet,
        titles: Sequence[str],
        least: Sequence[float],
        row: int = 1,
        figures_from: int = 2,
    ) -> list[float]:
        """Returns the widths of the columns."""
        lines, widths = 1, []
        for index, title in enumerate(titles, 1):
            kind: Kind = "text" if index < figures_from else "number"
            self._dress(put_text(sheet, row, index, title), kind, "header")
            widths.append(width_under(title, least[index - 1]))
            sheet.column_dimensions[get_column_letter(index)].width = widths[-1]
            lines = max(lines, len(textwrap.wrap(title, int((widths[-1] - 1) / 1.05))))
        sheet.row_dimensions[row].height = 13 * lines + 5
        return widths

    def open_at(self, title: str) -> None:
        """Chooses the sheet that its reader sees first."""
        self.workbook.active = self.workbook.sheetnames.index(title)
        # openpyxl leaves the first tab selected too, and Excel would then edit both at once.
        for sheet in self.workbook.worksheets:
            sheet.sheet_view.tabSelected = sheet.title == title

    def name(self, name: str, refers_to: str) -> None:
        """Defines a name for formulas."""
        self.workbook.defined_names[name] = DefinedName(name, attr_text=refers_to)

    def _style(self, sheet: Worksheet, column: Column) -> int:
        cell = Cell(sheet, row=2, column=1)
        self._dress(cell, column.kind, "row" if column.links is None else "link")
        return int(cell.style_id)

    def _dress(self, cell: Any, kind: Kind, role: Literal["header", "row", "link"]) -> None:
        """Each style is made once: openpyxl is slow to find one that it already has."""
        if (kind, role) in self._styles:
            cell._style = copy(self._styles[kind, role])
            return
        wraps = role == "header" or kind in WRAPPING
        figures = kind in _FIGURES
        cell.alignment = Alignment(
            "right" if figures else "left", "top", wrap_text=wraps, indent=int(figures)
        )
        if role == "header":
            cell.font, cell.fill = _HEADER, PatternFill("solid", fgColor=NAVY)
        else:
            formats = {"code": "@", "decimal": "0.00", "date": self.wording("format.excel_date")}
            cell.number_format = formats.get(kind, "General")
            cell.font = _LINK if role == "link" else _PLAIN
            cell.border = Border(bottom=Side("hair", color="999999"))
        self._styles[kind, role] = copy(cell._style)

    def save(self, path: Path) -> None:
        """Writes the file. With a background, it is whole once that ends."""
        store_chart_values(self.workbook)
        package.save(self.workbook, self._tables, path)


def width_under(title: str, least: float) -> float:
    """The width of a column: no word of its title may break."""
    return max(least, max(map(len, title.split()), default=0) * 1.05 + 2)


def put_text(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    """openpyxl would take a text that starts with = for a formula."""
    cell = sheet.cell(row, column, text)
    assert isinstance(cell, Cell)
    cell.data_type = "s"
    return cell


def _parts(title: str, columns: Sequence[Column]) -> Iterator[tuple[str, list[Column]]]:
    """Past Excel's last row, another sheet follows."""
    for number, start in enumerate(range(0, max(len(columns[0].values), 1), MOST_ROWS), 1):
        own_title = title if number == 1 else f"{title[:25]} ({number})"
        yield own_title, [column.part(start, MOST_ROWS) for column in columns]


def _told_apart(columns: Sequence[Column]) -> list[Column]:
    """Excel calls a workbook damaged if a table has a header twice, or a very long one."""
    by_header: dict[str, Column] = {}
    for column in columns:
        header = column.header[:_LONGEST_HEADER]
        while header.casefold() in by_header:
            header += "′"
        by_header[header.casefold()] = replace(column, header=header)
    return list(by_header.values())
