"""summary.xlsx, for analysts: the fleet in tables and charts, flat to pivot, and a calculator."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Border, Side
from openpyxl.worksheet.worksheet import Worksheet

from hawse.pipeline.describe import statistics
from hawse.pipeline.describe.results import Results
from hawse.pipeline.write import sheets
from hawse.pipeline.write.book import BOLD, NAVY, Book, put_text
from hawse.pipeline.write.calculator import add_calculator, calculator_inputs
from hawse.pipeline.write.sheet_rows import Column
from hawse.validators.outputs import COLUMNS

# Distinct in lightness too, so that they survive grey print and colour blindness.
_COLOURS = {
    "upgrade": "B3261E", "unknown": "F2C14E", "amend": "5B8DB8", "compliant": "1B4D3E",
    "exempt": "CCCCCC", "certain": "B3261E", "likely": "F2C14E",
}  # fmt: skip


def write_summary(results: Results, path: Path) -> None:
    book, say, vessels = sheets.new_book(results), results.wording, results.vessels
    terms = {status: say.format(status, "term") for status in statistics.STATUSES}
    counts = statistics.status_counts(vessels).rename(terms).to_frame()
    title = say("sheet.status")
    _add_chart_sheet(book, title, title, counts, {"count": say("label.vessels")})
    groups = statistics.groups(vessels, say)
    for name, group in groups.items():
        title = say(f"sheet.{name}")
        _add_chart_sheet(book, title, title, statistics.by_status(vessels, group), terms)
    kinds = {name: say(f"report.{name}") for name in ("certain", "likely")}
    classes = statistics.shortfall_classes(vessels)
    _add_chart_sheet(book, say("sheet.shortfall"), say("label.shortfall_class"), classes, kinds)

    table = results.public("vessels")
    flat = {name: sheets.column(name, table[name], say) for name in COLUMNS["vessels"]}
    for name in ("decade", "country", "due"):
        flat[name] = Column(say(f"sheet.{name}"), pa.array(groups[name]).dictionary_decode())
    flat |= calculator_inputs(results)
    book.table(say("sheet.pivot"), list(flat.values()), frozen=1)
    add_calculator(book, results, list(flat))
    sheets.add_codes(book)
    sheets.add_about(book, results)
    book.save(path)


def _add_chart_sheet(
    book: Book, title: str, what: str, counts: pd.DataFrame, series: dict[str, str]
) -> None:
    say, sheet, several = book.wording, book.sheet(title), len(series) > 1
    titles = [what, *series.values(), *[say("label.total")] * several]
    book.header(sheet, titles, [26, *[12] * (len(titles) - 1)])
    rows = [*counts.iterrows(), (say("label.total"), counts.sum())]
    for row, (label, numbers) in enumerate(rows, 2):
        put_text(sheet, row, 1, str(label))
        for index, number in enumerate([*numbers, *[numbers.sum()] * several], 2):
            sheet.cell(row, index, int(number)).alignment = Alignment("right", indent=1)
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
    for name, bars in zip(series, chart.series, strict=True):
        bars.graphicalProperties.solidFill = _COLOURS.get(name, NAVY)
    chart.legend = chart.legend if len(series) > 1 else None
    chart.width, chart.height = 22, 11
    return chart
