"""A sheet with a small table of counts, and its chart."""

from itertools import cycle

import pandas as pd
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Border, Side
from openpyxl.worksheet.worksheet import Worksheet

from hawse.pipeline.write.workbooks.book import BOLD, NAVY, Book, put_text

# Distinct in lightness too, so that they survive grey print and colour blindness.
_COLOURS = {
    "upgrade": "B3261E", "unknown": "F2C14E", "amend": "5B8DB8", "compliant": "1B4D3E",
    "exempt": "CCCCCC", "certain": "B3261E", "likely": "F2C14E",
}  # fmt: skip
_OTHERS = (
    NAVY, "F2C14E", "5B8DB8", "B3261E", "CCCCCC", "1B4D3E", "E08E45", "7A5195", "8FC9A3", "555555",
)  # fmt: skip


def add_chart_sheet(
    book: Book, title: str, what: str, counts: pd.DataFrame, series: dict[str, str]
) -> None:
    """`what` names the rows of `counts`, and `series` gives each of its columns a label."""
    say, sheet, several = book.wording, book.sheet(title), len(series) > 1
    titles = [what, *series.values(), *[say("label.total")] * several]
    book.header(sheet, titles, [26, *[12] * (len(titles) - 1)])
    rows = [*counts.iterrows(), (say("label.total"), counts.sum())]
    for row, (label, numbers) in enumerate(rows, 2):
        put_text(sheet, row, 1, str(label))
        for index, number in enumerate([*numbers, *[numbers.sum()] * several], 2):
            sheet.cell(row, index, int(number))
    for cell in sheet[len(rows) + 1]:
        cell.font, cell.border = BOLD, Border(top=Side("thin"))
    sheet.freeze_panes = "A2"
    sheet.page_setup.fitToHeight = 1

    chart = _chart(sheet, list(series), len(counts))
    chart.x_axis.title, chart.y_axis.title = what, say("label.vessels")
    for axis in (chart.x_axis, chart.y_axis):
        assert axis.title is not None
        # openpyxl leaves these unset, which Excel takes for a title over the bars and no axis.
        axis.title.overlay = axis.delete = False
    sheet.add_chart(chart, f"A{len(rows) + 4}")


def _chart(sheet: Worksheet, series: list[str], groups: int) -> BarChart:
    """Stacked bars of the table at the top of the sheet."""
    chart = BarChart()
    chart.grouping, chart.overlap, chart.gapWidth, chart.varyColors = "stacked", 100, 50, False
    chart.add_data(Reference(sheet, 2, 1, len(series) + 1, groups + 1), titles_from_data=True)
    chart.set_categories(Reference(sheet, 1, 2, 1, groups + 1))
    for name, bars, other in zip(series, chart.series, cycle(_OTHERS)):
        bars.graphicalProperties.solidFill = _COLOURS.get(name, other)
    chart.legend = chart.legend if len(series) > 1 else None
    chart.width, chart.height = 22, 11
    return chart
