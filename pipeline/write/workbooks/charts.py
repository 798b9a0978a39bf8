"""Small tables of vessel counts, and their bar charts."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import pandas as pd
from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.write.workbooks.book import NAVY, Book, reference

# The colours differ in lightness too, so that they work in grey print and for the colour-blind.
_SERIES_COLOURS = {
    "upgrade": "#B3261E", "unknown": "#F2C14E", "amend": "#5B8DB8", "compliant": "#1B4D3E",
    "exempt": "#CCCCCC", "certain": "#B3261E", "likely": "#F2C14E",
}  # fmt: skip
_OTHER_COLOURS = (
    NAVY, "#F2C14E", "#5B8DB8", "#B3261E", "#CCCCCC", "#1B4D3E", "#E08E45", "#7A5195", "#8FC9A3",
    "#555555",
)  # fmt: skip
_CHART_PIXELS, _CHART_ROWS = {"width": 830, "height": 380}, 24


def add_chart_sheet(
    book: Book,
    title: str,
    counts: pd.DataFrame,
    labels: Mapping[str, str],
    notes: Sequence[str] = (),
) -> None:
    """Add a one-page sheet with the table of counts, its chart, and notes below the chart.

    `counts` has a row for each group of vessels, and the name of its index says what the groups
    are. `labels` gives the words for each of its columns.
    """
    sheet = book.add_sheet(title)
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 1)
    chart_row = write_counts(book, sheet, 0, counts, labels) + 2
    sheet.insert_chart(chart_row, 0, bar_chart(book, sheet, 0, counts, labels))
    for row, note in enumerate(notes, chart_row + _CHART_ROWS):
        sheet.write_string(row, 0, note)


def write_counts(
    book: Book, sheet: Worksheet, top: int, counts: pd.DataFrame, labels: Mapping[str, str]
) -> int:
    """Write the counts with their totals, from row `top` down. Return the first row below them."""
    total = book.wording("label.total")
    titles = [str(counts.index.name), *(labels[name] for name in counts.columns)]
    if len(counts.columns) > 1:
        titles.append(total)
        counts = counts.assign(total=counts.sum(axis="columns"))
    book.write_header(sheet, top, titles, [26] + [12] * len(counts.columns))
    for row, (group, *numbers) in enumerate(counts.itertuples(), top + 1):
        sheet.write_string(row, 0, str(group))
        sheet.write_row(row, 1, numbers)
    last_row = top + len(counts) + 1
    sheet.write_row(last_row, 0, [total, *counts.sum().tolist()], book.style(bold=True, top=1))
    return last_row + 1


def bar_chart(
    book: Book, source: Worksheet, top: int, counts: pd.DataFrame, labels: Mapping[str, str]
) -> Chart:
    """Return stacked bars of the table that `write_counts` put on `source`, for any sheet."""
    chart = book.workbook.add_chart({"type": "column", "subtype": "stacked"})
    first, last = top + 1, top + len(counts)
    for column, (name, colour) in enumerate(zip(counts.columns, cycle(_OTHER_COLOURS)), 1):
        chart.add_series(
            {
                "name": labels[name],
                "categories": f"={reference(source, first, 0, last, 0)}",
                "values": f"={reference(source, first, column, last, column)}",
                # Previews and Excel's protected view draw a chart from these stored copies.
                "categories_data": list(map(str, counts.index)),
                "values_data": counts[name].tolist(),
                "fill": {"color": _SERIES_COLOURS.get(name, colour)},
                "gap": 50,
            }
        )
    chart.set_x_axis({"name": counts.index.name})
    chart.set_y_axis({"name": book.wording("label.vessels")})
    chart.set_legend({"none": len(counts.columns) == 1})
    chart.set_size(_CHART_PIXELS)
    return chart
