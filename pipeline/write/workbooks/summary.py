"""summary.xlsx, for analysts: counts with charts, a row for each vessel, and a calculator."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.flat_gear import gear_figures, remedy_figures
from hawse.pipeline.describe.results import Results
from hawse.pipeline.write.workbooks.book import Book, new_book, reference
from hawse.pipeline.write.workbooks.calculator import add_calculator, calculator_inputs
from hawse.pipeline.write.workbooks.charts import add_chart_sheet
from hawse.pipeline.write.workbooks.columns import (
    Column,
    field_column,
    field_columns,
    kept_columns,
    map_distinct,
)
from hawse.pipeline.write.workbooks.reference_sheets import add_about, add_codes
from hawse.pipeline.write.workbooks.renewal_sheets import add_deadlines
from hawse.validators.schemas import columns_of
from hawse.validators.vocabulary import ENDS

# The bounds of a required mass mostly repeat that mass, and are left to vessels.parquet.
_VESSEL_COLUMNS = [it for it in columns_of("vessels") if not it.endswith(("_min_kg", "_max_kg"))]


def write_summary(results: Results, path: Path) -> None:
    """Write summary.xlsx."""
    say = results.wording
    groups = statistics.groups(results.vessels, say)
    with new_book(path, say, results.basis.imprint(say)) as book:
        _add_count_sheets(book, results.vessels, groups)
        add_deadlines(book, results)
        data = _data_columns(results, groups)
        sheet = book.add_table(say("sheet.pivot"), list(data.values()), frozen=1)
        book.define_name("vessels", reference(sheet, 0, 0, len(results.vessels), len(data) - 1))
        add_calculator(book, results, list(data))
        add_codes(book)
        add_about(book, results)


def _add_count_sheets(
    book: Book, vessels: pd.DataFrame, groups: dict[str, statistics.Group]
) -> None:
    """Add a sheet with a chart for the statuses, for each grouping, and for the shortfalls."""
    say = book.wording
    statuses = {status: say.format(status, "term") for status in statistics.STATUSES}
    title = say("sheet.status")
    counts = statistics.status_counts(vessels).rename(statuses).rename_axis(title).to_frame("count")
    add_chart_sheet(book, title, counts, {"count": say("label.vessels")})
    for name, group in groups.items():
        title = say(f"sheet.{name}")
        counts = statistics.by_status(vessels, group).rename_axis(title)
        add_chart_sheet(book, title, counts, statuses)
    counts = statistics.shortfall_classes(vessels).rename_axis(say("label.shortfall_class"))
    labels = {name: say(f"report.{name}") for name in counts.columns}
    add_chart_sheet(book, say("sheet.shortfall"), counts, labels)


def _data_columns(results: Results, groups: dict[str, statistics.Group]) -> dict[str, Column]:
    """Return the columns of the sheet Data, by the keys under which the calculator finds them."""
    say, vessels = results.wording, results.vessels
    data = {name: field_column(name, vessels[name], say) for name in _VESSEL_COLUMNS}
    data |= {f"kept {column.header}": column for column in kept_columns(vessels)}
    for name in ("decade", "country", "due"):
        data[name] = Column(say(f"sheet.{name}"), pd.Series(groups[name]))
    for column in (*_gear_columns(results), *_remedy_columns(results)):
        data[f"gear {column.header}"] = column
    return data | calculator_inputs(results)


def _gear_columns(results: Results) -> Iterator[Column]:
    say = results.wording
    for end in ENDS:
        for name, values in gear_figures(results, end).items():
            column = field_column(str(name), values, say)
            if not str(name).startswith("cert_"):
                column = replace(column, header=say("label.on_board", what=column.header))
            yield column


def _remedy_columns(results: Results) -> Iterator[Column]:
    say = results.wording
    for end, remedies in remedy_figures(results).items():
        title = say("label.remedy_at", end=end)
        options = map_distinct(remedies["option"], lambda option: say(f"remedy.{option}"))
        yield Column(title, options, min_width=28)
        for column in field_columns(remedies, remedies.columns.drop("option"), say):
            yield replace(column, header=say.labelled(title, column.header))
