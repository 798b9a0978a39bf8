"""The sheets on the certificate's other figures. The whole table is in items.parquet."""

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.columns import Column, field_columns, map_distinct

# The figures that an inspector copies into a certificate.
_CERTIFICATE_FIGURES = (
    "mooring_1_m", "mooring_2_m", "mooring_3_m", "mooring_kn", "tow_m", "tow_kn", "pumps",
    "pump_1_lmin", "pump_2_lmin", "lifebuoys", "extinguishers", "plate_mm",
)  # fmt: skip
_VERDICT_COLUMNS = (
    "part", "verdict", "limit", "required", "found", "unit", "evidence", "provision", "source",
)  # fmt: skip


def add_items(book: Book, results: Results) -> None:
    """Add a sheet of the verdicts on recorded figures, and a sheet of the required figures."""
    if len(results.items):
        _add_verdicts(book, results)
        _add_required_figures(book, results)


def _add_verdicts(book: Book, results: Results) -> None:
    """A certificate's term of validity is left out if it passes: nearly every vessel has one."""
    say, workings = results.wording, results.workings["items"]
    valid_term = (workings["field"] == "validity_years") & (workings["verdict"] == "pass")
    listed = (workings["found"].notna() & ~valid_term).to_numpy()
    if not listed.any():
        return
    items, vessels = results.items[listed], results.vessels.iloc[workings["vessel"][listed]]
    missing = map_distinct(items["lacks"], lambda names: names and say.format(names, "fields"))
    columns = [
        *field_columns(vessels, ("vessel_id", "name"), say),
        Column(say.label("item"), items["item"], "code", 9),
        Column(say.label("field"), map_distinct(items["field"], say.label), min_width=44),
        *field_columns(items, _VERDICT_COLUMNS, say),
        Column(say.label("lacks"), missing, min_width=50),
    ]
    book.add_table(say("sheet.items"), columns, frozen=2)


def _add_required_figures(book: Book, results: Results) -> None:
    """Each vessel has a row. A figure is empty if it is not required or not known."""
    items = results.items.assign(vessel=results.workings["items"]["vessel"].to_numpy())
    figures = results.vessels[["vessel_id", "name"]]
    for name in _CERTIFICATE_FIGURES:
        rows = items.loc[items["field"] == name, ["vessel", "required"]]
        required: pd.Series[float] = rows.groupby("vessel")["required"].last(skipna=False)
        if (required > 0).any():
            figures[name] = required[required > 0]
    columns = field_columns(figures, figures.columns, results.wording)
    book.add_table(results.wording("sheet.item_figures"), columns, frozen=2)
