"""summary.xlsx, for analysts: an overview with charts, a row for each vessel, and a calculator."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.fleet import development, statistics
from hawse.pipeline.describe.fleet.flat_gear import gear_figures, remedy_figures
from hawse.pipeline.describe.fleet.offices import offices
from hawse.pipeline.describe.fleet.overview import fleet_overview
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.setup.settings import Prices
from hawse.pipeline.write.overview.sheets import add_overview
from hawse.pipeline.write.workbooks.book import Book, new_book, reference
from hawse.pipeline.write.workbooks.calculator import add_calculator, calculator_inputs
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

# Each cell takes time to write. These columns mostly repeat another one, or serve no pivot table,
# and are left to vessels.parquet.
_LEFT_OUT = (
    "eni", "edition", "due_now", "certificate_number", "certificate_issued", "first_certified",
)  # fmt: skip
_VESSEL_COLUMNS = [name for name in columns_of("vessels") if name not in _LEFT_OUT]
_PRINTED_ROWS, _PRINTED_COLUMNS = 25, 16


def write_summary(
    results: Results, path: Path, runs: pd.DataFrame | None = None, prices: Prices | None = None
) -> None:
    """Write summary.xlsx. `runs` has the counts of each run so far, as `development` gives them."""
    say, vessels = results.wording, results.vessels
    if runs is None:
        runs = development.counts_of(1, results.as_of, vessels)
    with new_book(path, say, results.basis.imprint(say)) as book:
        add_overview(book, fleet_overview(vessels, runs, results.basis, prices, say))
        first_reference = len(book.workbook.worksheets())
        data_columns = _add_data(book, results)
        add_calculator(book, results, data_columns)
        _add_all_runs(book, runs)
        add_deadlines(book, results)
        add_codes(book)
        add_about(book, results)
        for sheet in book.workbook.worksheets()[first_reference:]:
            if last_cell := book.table_ends.get(sheet.get_name()):
                _print_an_extract(sheet, last_cell, say)


def _print_an_extract(sheet: Worksheet, last_cell: tuple[int, int], say: Wording) -> None:
    """Print only the top left of a long table, and say so on the page.

    Otherwise "Print entire workbook" would give hundreds of pages of data.
    """
    printed = min(last_cell[0], _PRINTED_ROWS), min(last_cell[1], _PRINTED_COLUMNS - 1)
    if printed != last_cell:
        sheet.print_area(0, 0, *printed)
        sheet.fit_to_pages(1, 1)
        sheet.set_header(f"&L&A&R{say('overview.extract')}")


def _add_data(book: Book, results: Results) -> list[str]:
    """Add the sheet Data, and return the keys of its columns."""
    for_readers, for_formulas = _data_columns(results), calculator_inputs(results)
    data = for_readers | for_formulas
    sheet = book.add_table(book.wording("sheet.pivot"), list(data.values()), frozen=1)
    sheet.set_column(len(for_readers), len(data) - 1, options={"hidden": True})
    book.define_name("vessels", reference(sheet, 0, 0, len(results.vessels), len(for_readers) - 1))
    return list(data)


def _add_all_runs(book: Book, runs: pd.DataFrame) -> None:
    say = book.wording
    statuses = development.by_run(runs, "status")
    columns = [
        Column(say("label.run"), statuses.index.to_frame()["run"], "number", 8),
        Column(say("label.as_of"), statuses.index.to_frame()["as_of"], "date", 12),
    ]
    for name in development.COUNTED:
        columns += [
            Column(say.labelled(say.label(name), say.value(name, term)), counts, "number", 12)
            for term, counts in development.by_run(runs, name).items()
        ]
    book.add_table(say("overview.all_runs"), columns, frozen=2)


def _data_columns(results: Results) -> dict[str, Column]:
    """Return the columns of the sheet Data, by the keys under which the calculator finds them."""
    say, vessels = results.wording, results.vessels
    data = {name: field_column(name, vessels[name], say) for name in _VESSEL_COLUMNS}
    for end, bound in product(ENDS, ("min", "max")):
        # The bounds of a mass that is known would only repeat it.
        name, is_open = f"required_{end}_{bound}_kg", vessels[f"required_{end}_kg"].isna()
        data[name] = field_column(name, vessels[name].where(is_open), say)
    data |= {f"kept {column.header}": column for column in kept_columns(vessels)}
    groups = pd.DataFrame(statistics.groups(vessels, say))
    groups["due"] = groups["due"].where(statistics.in_wave(vessels))
    data["office"] = field_column("office", offices(vessels), say)
    for name in ("decade", "country", "due"):
        data[name] = Column(say(f"sheet.{name}"), groups[name])
    for column in (*_gear_columns(results), *_remedy_columns(results)):
        data[f"gear {column.header}"] = column
    return data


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
