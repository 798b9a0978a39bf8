"""Small tables of figures on a sheet, and their bar charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter.chart import Chart as ExcelChart
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.fleet.exhibits import Chart, Table
from hawse.pipeline.write.workbooks.book import FONT, NAVY, Book, reference
from hawse.pipeline.write.workbooks.columns import width_for_header

_LABEL_WIDTH, _FIGURE_WIDTH = 26, 12
_CHART_PIXELS, _CHART_ROWS = {"width": 830, "height": 380}, 19
_SMALL_FONT = {"name": FONT, "size": 8}


@dataclass(frozen=True)
class Placed:
    """Where a table stands: the row of its first figures, and the first row below the table."""

    sheet: Worksheet
    first_row: int
    end_row: int


def add_chart_sheet(book: Book, table: Table, notes: Sequence[str]) -> None:
    """Add a one-page sheet with a table of counts, its chart, and notes below the chart."""
    sheet = book.add_sheet(table.title)
    sheet.fit_to_pages(1, 1)
    placed = write_table(book, sheet, 0, table, column_widths([table]))
    series = [name for name in table.values.columns if name != "total"]
    chart = bar_chart(book, Chart(notes[0], table, series), placed)
    chart.set_size(_CHART_PIXELS)
    sheet.insert_chart(placed.end_row + 1, 0, chart)
    for row, note in enumerate(notes[1:], placed.end_row + 1 + _CHART_ROWS):
        sheet.write_string(row, 0, note)


def column_widths(tables: Sequence[Table]) -> list[float]:
    """Return widths that fit all these tables, which are to stand one below the other."""
    labels = (len(str(label)) + 1 for table in tables for label in table.values.index)
    headings = (it for table in tables for it in (*table.headings, *dict(table.spans)))
    width = max(width_for_header(heading, _FIGURE_WIDTH) for heading in headings)
    count = max(len(table.headings) for table in tables)
    return [min(max([_LABEL_WIDTH, *labels]), 60), *[width] * count]


def write_table(
    book: Book, sheet: Worksheet, top: int, table: Table, widths: Sequence[float]
) -> Placed:
    """Write the table's headings and rows, from row `top` down. An unknown figure stays empty."""
    if table.spans:
        _write_spans(book, sheet, top, table)
        top += 1
    headings = [str(table.values.index.name or ""), *table.headings]
    book.write_header(sheet, top, headings, widths[: len(headings)])
    rows = table.rows(book.wording)
    for at, (label, figures) in enumerate(rows):
        look = {"bold": True, "top": 1} if at == len(table.values) else {}
        sheet.write_string(top + 1 + at, 0, label, book.style(**look))
        for column, (name, figure) in enumerate(zip(table.values, figures, strict=True), 1):
            digits = "#,##0.0" if name in table.in_tonnes or figure % 1 else "#,##0"
            # "_W" leaves a margin. LibreOffice loses an indent between cells of different formats.
            style = book.style(num_format=f"{digits}_W", **look)
            sheet.write(top + 1 + at, column, None if math.isnan(figure) else figure, style)
    return Placed(sheet, top + 1, top + 1 + len(rows))


def _write_spans(book: Book, sheet: Worksheet, row: int, table: Table) -> None:
    look = {"bold": True, "font_color": NAVY, "bg_color": "#DCE4EE", "text_wrap": True}
    style = book.style(align="center", valign="vcenter", left=5, left_color="#FFFFFF", **look)
    sheet.set_row(row, 28)
    left = 1
    for title, count in table.spans:
        if count > 1:
            sheet.merge_range(row, left, row, left + count - 1, title, style)
        else:
            sheet.write_string(row, left, title, style)
        left += count


def bar_chart(book: Book, chart: Chart, placed: Placed) -> ExcelChart:
    """Return the chart of a table that `write_table` has placed. It can go on any sheet."""
    values = chart.table.values
    kind = {"subtype": "stacked"} if chart.stacked else {}
    drawn = book.workbook.add_chart({"type": "column", **kind})
    first, last = placed.first_row, placed.first_row + len(values) - 1
    for name, label, colour in chart.series():
        column = list(values.columns).index(name) + 1
        drawn.add_series(
            {
                "name": label,
                "categories": f"={reference(placed.sheet, first, 0, last, 0)}",
                "values": f"={reference(placed.sheet, first, column, last, column)}",
                # Previews and Excel's protected view draw a chart from these stored copies.
                "categories_data": list(map(str, values.index)),
                "values_data": values.iloc[:, column - 1].fillna(0).tolist(),
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    drawn.set_title({"name": chart.title, "name_font": {"name": FONT, "size": 10}})
    drawn.set_x_axis({"num_font": _SMALL_FONT})
    grid = {"visible": True, "line": {"color": "#E3E3E3"}}
    drawn.set_y_axis({"num_font": _SMALL_FONT, "num_format": "General", "major_gridlines": grid})
    drawn.set_legend({"position": "bottom", "font": _SMALL_FONT, "none": len(chart.columns) == 1})
    drawn.set_chartarea({"border": {"none": True}})
    return drawn
