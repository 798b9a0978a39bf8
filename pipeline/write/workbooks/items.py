"""The sheets on the certificate's other figures. The whole table is in items.parquet."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.columns import as_arrow, decoded, each_distinct
from hawse.pipeline.model.items import published
from hawse.pipeline.write.workbooks import sheets
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.sheet_rows import Column

# What an inspector copies into a certificate.
_FIGURES = (
    "mooring_1_m", "mooring_2_m", "mooring_3_m", "mooring_kn", "tow_m", "tow_kn", "pumps",
    "pump_1_lmin", "pump_2_lmin", "lifebuoys", "extinguishers", "plate_mm",
)  # fmt: skip
_JUDGED = (
    "part",
    "verdict",
    "limit",
    "required",
    "found",
    "unit",
    "evidence",
    "provision",
    "source",
)


def add_items(book: Book, results: Results) -> None:
    """What was entered or measured, with its verdict; and each vessel's required figures."""
    if len(results.workings["items"]):
        _add_judged(book, results)
        _add_required(book, results)


def _owners(results: Results, places: NDArray[np.intp]) -> list[Column]:
    names = ["vessel_id", "name"]
    vessels = as_arrow(results.vessels[names])
    return sheets.columns(vessels.take(places), names, results.wording)


def _add_judged(book: Book, results: Results) -> None:
    """A term that is in order is left out: nearly every vessel has one."""
    say, worked = results.wording, results.workings["items"]
    routine = (worked["field"] == "validity_years") & (worked["verdict"] == "pass")
    at = np.flatnonzero(worked["found"].notna() & ~routine)
    if not len(at):
        return
    rows = decoded(
        as_arrow(published(worked.take(at), results.vessels["vessel_id"], results.sheets))
    )
    lacks = each_distinct(rows["lacks"], lambda names: names and say.format(names, "fields"))
    columns = [
        *_owners(results, worked["vessel"].to_numpy()[at]),
        Column(say.label("item"), rows["item"], "code", 9),
        Column(say.label("field"), each_distinct(rows["field"], say.label), width=44),
        *sheets.columns(rows, _JUDGED, say),
        Column(say.label("lacks"), lacks, width=50),
    ]
    book.table(say("sheet.items"), columns, frozen=2)


def _add_required(book: Book, results: Results) -> None:
    """A row a vessel. A figure that is not required, or not known, is empty."""
    say, worked, count = results.wording, results.workings["items"], len(results.vessels)
    vessel, least, most = (worked[it].to_numpy() for it in ("vessel", "required", "required_high"))
    columns = _owners(results, np.arange(count))
    for name in _FIGURES:
        at, figures = np.flatnonzero(worked["field"] == name), np.full(count, np.nan)
        figures[vessel[at]] = np.where(least[at] == most[at], least[at], np.nan)
        if (known := (figures > 0) & np.isfinite(figures)).any():
            columns.append(sheets.column(name, pa.array(figures, mask=~known), say))
    book.table(say("sheet.item_figures"), columns, frozen=2)
