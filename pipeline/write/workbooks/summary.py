"""summary.xlsx, for analysts: the fleet in tables and charts, flat to pivot, and a calculator."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.flat_gear import gear_figures, remedy_figures
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.columns import each_distinct
from hawse.pipeline.write.workbooks import sheets
from hawse.pipeline.write.workbooks.calculator import add_calculator, calculator_inputs
from hawse.pipeline.write.workbooks.charts import add_chart_sheet
from hawse.pipeline.write.workbooks.renewal_sheets import add_deadlines
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.validators.outputs import COLUMNS
from hawse.validators.vocabulary import ENDS


def write_summary(results: Results, path: Path) -> None:
    """Writes the workbook, whose calculator fetches from its flat sheet."""
    book, say, vessels = sheets.new_book(results), results.wording, results.vessels
    terms = {status: say.format(status, "term") for status in statistics.STATUSES}
    counts = statistics.status_counts(vessels).rename(terms).to_frame()
    title = say("sheet.status")
    add_chart_sheet(book, title, title, counts, {"count": say("label.vessels")})
    groups = statistics.groups(vessels, say)
    for name, group in groups.items():
        title = say(f"sheet.{name}")
        add_chart_sheet(book, title, title, statistics.by_status(vessels, group), terms)
    kinds = {name: say(f"report.{name}") for name in ("certain", "likely")}
    classes = statistics.shortfall_classes(vessels)
    add_chart_sheet(book, say("sheet.shortfall"), say("label.shortfall_class"), classes, kinds)

    add_deadlines(book, results)
    flat = _flat(results, groups)
    book.excel_table(say("sheet.pivot"), "vessels", list(flat.values()), frozen=1)
    add_calculator(book, results, list(flat))
    sheets.add_codes(book)
    sheets.add_about(book, results)
    book.save(path)


def _flat(results: Results, groups: dict[str, statistics.Group]) -> dict[str, Column]:
    """A row a vessel. The calculator finds its columns by these keys."""
    say, table = results.wording, results.public("vessels")
    flat = {name: sheets.column(name, table[name], say) for name in COLUMNS["vessels"]}
    flat |= {f"kept {column.header}": column for column in sheets.kept_columns(table)}
    for name in ("decade", "country", "due"):
        flat[name] = Column(say(f"sheet.{name}"), pa.array(groups[name]).dictionary_decode())
    flat |= {f"gear {column.header}": column for column in _gear(results)}
    return flat | calculator_inputs(results)


def _gear(results: Results) -> Iterator[Column]:
    say = results.wording

    def remedy(option: str | None) -> str | None:
        return option and say(f"remedy.{option}")

    for end in ENDS:
        for name, values in gear_figures(results, end).items():
            column = sheets.column(name, pa.array(values), say)
            on_board = say("label.on_board", what=column.header)
            yield column if name.startswith("cert_") else replace(column, header=on_board)
    for end, table in remedy_figures(results, ENDS).items():
        title = say("label.remedy_at", end=end)
        yield Column(title, each_distinct(table["option"], remedy), width=28)
        for column in sheets.columns(table, table.column_names[1:], say):
            yield replace(column, header=say.labelled(title, column.header))
