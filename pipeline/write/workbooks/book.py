"""A workbook in Hawse's style: tables with filters and a frozen header, set up to print on A4.

XlsxWriter sends each row to disk as soon as a later row is begun, so that a large fleet needs no
more memory than a small one. Therefore write every sheet from top to bottom: a cell that is
written above the current row is lost.
"""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_range_abs
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.write.workbooks.columns import Column, Kind, width_for_header

NAVY = "#1F3A5F"
# Every system has Arial or a font of the same measures, so pages print alike everywhere.
FONT = "Arial"
A4 = 9

# Excel's limits. The rows are counted without the header.
MAX_ROWS = 1_048_575
_MAX_LINKS = 65_530
_MAX_ROW_POINTS = 409
_MAX_FOOTER_CHARACTERS = 180
_FIRST_DATE = date(1900, 3, 1)

# A table that is wider, in digits, would be too small to read on one page and prints on several.
_MAX_PAGE_WIDTH = 230
_DIGIT_PIXELS, _LINE_POINTS, _FILTER_BUTTON_POINTS = 7, 13, 12
# These estimate where text wraps: letters are narrower than digits, and a line ends ragged.
_CHARACTERS_PER_DIGIT, _CHARACTERS_LOST_PER_LINE = 1.08, 3

_NUMBER_KINDS: tuple[Kind, ...] = ("number", "decimal")
_WRAPPED_KINDS: tuple[Kind, ...] = ("wrapped", "lines")
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
_LINK = {"underline": 1, "font_color": "#0B57A4"}


@contextmanager
def new_book(path: Path, wording: Wording, footer: str) -> Iterator["Book"]:
    """Yield an empty workbook, and save it when the block ends. `footer` goes on every page.

    Raises OSError if the file cannot be written.
    """
    content = io.BytesIO()
    # The rows wait beside the workbook, so that only one disk needs to have room.
    with TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as folder:
        options = {
            "constant_memory": True,
            "tmpdir": folder,
            "strings_to_formulas": False,
            "strings_to_urls": False,
            "default_format_properties": {"font_name": FONT, "font_size": 10},
            "default_row_height": 17,
        }
        book = Book(Workbook(content, options), wording, footer)
        yield book
        book.close()
    path.write_bytes(content.getbuffer())


def reference(sheet: Worksheet, top: int, left: int, bottom: int, right: int) -> str:
    """Return a range as a formula names it, such as `'Rule data'!$A$2:$C$9`. Counts from 0."""
    return f"{quote_sheetname(sheet.get_name())}!{xl_range_abs(top, left, bottom, right)}"


class Book:
    """A workbook that is being written; see `new_book`. Rows and columns count from 0.

    Write a user's text with `write_string`, which never takes it for a formula or a number.
    """

    def __init__(self, workbook: Workbook, wording: Wording, footer: str) -> None:
        self.workbook, self.wording, self._footer = workbook, wording, footer
        # Each drop-down list, with the row at which it starts on the hidden sheet of lists.
        self._lists: dict[tuple[str, ...], int] = {}
        # The last row and column of each table, by the name of its sheet.
        self.table_ends: dict[str, tuple[int, int]] = {}
        workbook.set_properties({"author": "Hawse"})

    def style(self, **properties: Any) -> Format:
        """Return a cell format with these XlsxWriter properties."""
        return self.workbook.add_format(properties)

    def add_sheet(self, title: str) -> Worksheet:
        """Add an empty sheet that prints in landscape, one page wide."""
        sheet = self.workbook.add_worksheet(title)
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.4, right=0.4, top=0.75, bottom=0.75)
        sheet.set_header("&L&A")
        footer = self._footer[:_MAX_FOOTER_CHARACTERS].replace("&", "&&")
        sheet.set_footer(f"&L{footer}&R{self.wording.texts['label.page']}")
        return sheet

    def add_table(
        self, title: str, columns: Sequence[Column], frozen: int = 0, printed: int | None = None
    ) -> Worksheet:
        """Add a sheet with a table, and return it. Rows that do not fit go on further sheets.

        The first `frozen` columns stay in view. If `printed` is given, only so many are printed.
        """
        sheets: list[Worksheet] = []
        for start in range(0, max(len(columns[0].values), 1), MAX_ROWS):
            sheet = self.add_sheet(f"{title[:25]} ({len(sheets) + 1})" if sheets else title)
            part = [column.rows(slice(start, start + MAX_ROWS)) for column in columns]
            self._write_table(sheet, part)
            _set_up_table(sheet, part, frozen, printed or len(part))
            self.table_ends[sheet.get_name()] = len(part[0].values), len(part) - 1
            sheets.append(sheet)
        return sheets[0]

    def write_header(
        self,
        sheet: Worksheet,
        row: int,
        titles: Sequence[str],
        min_widths: Sequence[float],
        text_columns: int = 1,
    ) -> None:
        """Write the header of a small table, whose first `text_columns` are followed by numbers."""
        widths = list(map(width_for_header, titles, min_widths))
        sheet.set_row(row, _header_height(titles, widths))
        for index, (title, width) in enumerate(zip(titles, widths, strict=True)):
            kind: Kind = "text" if index < text_columns else "number"
            sheet.set_column_pixels(index, index, round(width * _DIGIT_PIXELS))
            sheet.write_string(row, index, title, self.style(**_alignment(kind), **_HEADER))

    def add_drop_down(self, sheet: Worksheet, column: int, values: tuple[str, ...]) -> None:
        """Offer these values, if there are any, in a table's column. Others can still be typed."""
        if not values:
            return
        first = self._lists.setdefault(values, sum(map(len, self._lists)))
        cells = xl_range_abs(first, 0, first + len(values) - 1, 0)
        source = f"={quote_sheetname(self.wording('sheet.lists'))}!{cells}"
        rule = {"validate": "list", "source": source, "show_error": False}
        sheet.data_validation(1, column, MAX_ROWS, column, rule)

    def define_name(self, name: str, formula: str) -> None:
        """Define a name that formulas can use."""
        self.workbook.define_name(name, f"={formula}")

    def close(self) -> None:
        """Add the hidden sheet of drop-down lists, and finish the workbook."""
        if self._lists:
            # All lists share one column, so that Hawse never reads this sheet as a table.
            sheet = self.add_sheet(self.wording("sheet.lists"))
            sheet.hide()
            for row, value in enumerate(value for values in self._lists for value in values):
                sheet.write_string(row, 0, value)
        try:
            self.workbook.close()
        except FileCreateError as error:
            # XlsxWriter wraps the OSError that says why, such as a full disk.
            raise OSError(*error.args[0].args) from error

    def _write_table(self, sheet: Worksheet, columns: Sequence[Column]) -> None:
        """Write the header and the rows. An empty cell gets its format from its column."""
        styles = [self._cell_style(column) for column in columns]
        height = _header_height([it.header for it in columns], [it.width for it in columns])
        sheet.set_row(0, height + _FILTER_BUTTON_POINTS)
        for index, column in enumerate(columns):
            sheet.set_column_pixels(
                index, index, round(column.width * _DIGIT_PIXELS), styles[index]
            )
            header_style = self.style(**_alignment(column.kind), **_HEADER)
            sheet.write_string(0, index, column.header, header_style)

        by_kind = {"number": sheet.write_number, "decimal": sheet.write_number, "date": sheet.write}
        writers = [by_kind.get(column.kind, sheet.write_string) for column in columns]
        cells = [_cell_values(column, self.wording) for column in columns]
        links = {at: it.links.tolist() for at, it in enumerate(columns) if it.links is not None}
        heights = _row_heights(columns)
        for row, values in enumerate(zip(*cells, strict=True), 1):
            if heights:
                sheet.set_row(row, heights[row - 1])
            for index, value in enumerate(values):
                if value is not None:
                    writers[index](row, index, value, styles[index])
            for index, paths in links.items():
                if row * len(links) <= _MAX_LINKS:
                    link = f"external:{paths[row - 1]}"
                    sheet.write_url(row, index, link, styles[index], values[index])

    def _cell_style(self, column: Column) -> Format:
        formats = {"code": "@", "decimal": "0.00", "date": self.wording("format.excel_date")}
        return self.style(
            num_format=formats.get(column.kind, "General"),
            text_wrap=column.kind in _WRAPPED_KINDS,
            **_alignment(column.kind),
            **({} if column.links is None else _LINK),
        )


def _alignment(kind: Kind) -> dict[str, Any]:
    if kind in _NUMBER_KINDS:
        return {"align": "right", "valign": "top", "indent": 1}
    return {"align": "left", "valign": "top"}


def _set_up_table(sheet: Worksheet, columns: Sequence[Column], frozen: int, printed: int) -> None:
    """Add the filters, freeze the header, and say how the table is printed."""
    last_row = len(columns[0].values)
    sheet.autofilter(0, 0, last_row, len(columns) - 1)
    sheet.freeze_panes(1, frozen)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)  # 0 shows them, on paper too
    if printed < len(columns):
        sheet.print_area(0, 0, last_row, printed - 1)
    pages_across = math.ceil(sum(column.width for column in columns[:printed]) / _MAX_PAGE_WIDTH)
    sheet.fit_to_pages(pages_across, 0)
    if frozen and pages_across > 1:
        sheet.repeat_columns(0, frozen - 1)


def _cell_values(column: Column, say: Wording) -> list[Any]:
    """Return the column's values as XlsxWriter takes them, with None for an empty cell."""
    codes, distinct = pd.factorize(column.values)
    cells: list[Any] = distinct.tolist()
    if column.kind in _NUMBER_KINDS:
        cells = [number if math.isfinite(number) else None for number in cells]
    elif column.kind == "date":
        cells = [_date_cell(moment, say) for moment in cells]
    elif column.kind != "lines":
        cells = [visible(str(text)) or None for text in cells]
    # A missing value has the code -1, which picks the None at the end.
    return list(np.array([*cells, None], dtype=object)[codes])


def _date_cell(moment: pd.Timestamp, say: Wording) -> date | str:
    """Return the date, or text for "no end" and for a date too early for Excel."""
    day = moment.date()
    if day == date.max:
        return say("format.open_ended")
    return day if day >= _FIRST_DATE else day.isoformat()


def _header_height(titles: Sequence[str], widths: Sequence[float]) -> float:
    lines = (
        len(textwrap.wrap(title, int((width - 1) / 1.05)))
        for title, width in zip(titles, widths, strict=True)
    )
    return _LINE_POINTS * max(1, *lines) + 5


def _row_heights(columns: Sequence[Column]) -> list[int]:
    """Return each row's height in points, or nothing if no column wraps.

    Not every program fits a row to its wrapped text when it opens the file.
    """
    line_counts = [_line_counts(column) for column in columns if column.kind in _WRAPPED_KINDS]
    return [
        min(max(lines) * _LINE_POINTS + 4, _MAX_ROW_POINTS)
        for lines in zip(*line_counts, strict=True)
    ]


def _line_counts(column: Column) -> list[int]:
    """Estimate how many lines each cell's text takes."""
    room = column.width * _CHARACTERS_PER_DIGIT

    def wrapped(line: str) -> int:
        return 1 if len(line) <= room else math.ceil(len(line) / (room - _CHARACTERS_LOST_PER_LINE))

    texts = column.values.astype("str").fillna("").tolist()
    return [sum(map(wrapped, text.split("\n"))) for text in texts]
