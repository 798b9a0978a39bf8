"""Writes an overview as sheets: a titled page with findings and charts, and then the tables."""

import textwrap
from pathlib import Path

from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.fleet.exhibits import Overview, Section, Table
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks.book import NAVY, Book, new_book
from hawse.pipeline.write.workbooks.charts import Placed, bar_chart, column_widths, write_table

_PAGE_PIXELS, _CHART_PIXELS_HIGH = 760, 240
_CHARACTERS_IN_LINE, _LINE_POINTS = 115, 13
# A sheet with more columns prints in landscape.
_MOST_PORTRAIT_COLUMNS = 8
_PORTRAIT_ROWS, _LANDSCAPE_ROWS = 52, 40


def write_overview(overview: Overview, say: Wording, path: Path) -> None:
    """Write a workbook that holds the overview alone."""
    with new_book(path, say, overview.subtitle) as book:
        add_overview(book, overview)


def add_overview(book: Book, overview: Overview) -> None:
    """Add the overview's first page, and a sheet for each of its sections."""
    book.workbook.set_properties({"author": "Hawse", "title": overview.title})
    sheet = book.add_sheet(book.wording("overview.sheet"))
    sheet.set_portrait()
    sheet.fit_to_pages(1, 1)
    sheet.hide_gridlines(2)
    sheet.set_column_pixels(0, 0, _PAGE_PIXELS)
    places: dict[Table, Placed] = {}
    for section in overview.sections:
        places |= _add_section(book, section)

    _write_text(book, sheet, 0, overview.title, size=16, bold=True, font_color=NAVY)
    _write_text(book, sheet, 1, overview.subtitle, font_color="#555555")
    for row, finding in enumerate(overview.findings, 2):
        _write_text(book, sheet, row, finding)

    charts = [chart for chart in overview.charts if len(chart.table.values)]
    across = 2 if len(charts) > 1 else 1
    width = _PAGE_PIXELS // across
    for at, chart in enumerate(charts):
        drawn = bar_chart(book, chart, places[chart.table])
        drawn.set_size({"width": width - 2, "height": _CHART_PIXELS_HIGH - 2})
        row = 3 + len(overview.findings) + at // across
        sheet.set_row_pixels(row, _CHART_PIXELS_HIGH)
        # A row that has no cell is not written, and would lose its height.
        sheet.write_blank(row, 0, None, book.style())
        sheet.insert_chart(row, 0, drawn, {"x_offset": at % across * width})


def _write_text(
    book: Book, sheet: Worksheet, row: int, text: str, size: int = 10, **look: object
) -> None:
    """Write wrapped text, in a row that is high enough for it."""
    lines = len(textwrap.wrap(text, _CHARACTERS_IN_LINE * 10 // size))
    sheet.set_row(row, lines * _LINE_POINTS * size / 10 + 5)
    style = book.style(font_size=size, text_wrap=True, valign="top", **look)
    sheet.write_string(row, 0, text, style)


def _add_section(book: Book, section: Section) -> dict[Table, Placed]:
    """Add a sheet with the tables one below the other. A page breaks before a table."""
    sheet, widths = book.add_sheet(section.title), column_widths(section.tables)
    sheet.hide_gridlines(2)
    page_rows = _LANDSCAPE_ROWS
    if len(widths) <= _MOST_PORTRAIT_COLUMNS:
        sheet.set_portrait()
        page_rows = _PORTRAIT_ROWS
    row = 0
    if section.note:
        lines = len(textwrap.wrap(section.note, int(sum(widths))))
        sheet.set_row(0, lines * _LINE_POINTS + 8)
        style = book.style(text_wrap=True, valign="top", font_color="#555555")
        sheet.merge_range(0, 0, 0, len(widths) - 1, section.note, style)
        row = 1

    places, breaks = {}, [0]
    for table in section.tables:
        sheet.write_string(
            row, 0, table.title, book.style(bold=True, font_size=11, font_color=NAVY)
        )
        places[table] = write_table(book, sheet, row + 1, table, widths)
        if len(places) > 1 and places[table].end_row - breaks[-1] > page_rows:
            breaks.append(row)
        row = places[table].end_row + 1
    sheet.set_h_pagebreaks(breaks[1:])
    return places
