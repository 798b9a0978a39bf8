"""upgrades.xlsx, for inspectors: the vessels that need work, and those to survey."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.work_list import fleet_order
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import all_visible
from hawse.pipeline.model.columns import joined, joined_by_owner
from hawse.pipeline.write.workbooks import sheets, work_sheets
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.validators.fields import table_kinds
from hawse.validators.findings import codes_with_effect

_OF_AN_END = (
    "anchor_count", "anchor_kg", "anchor_type", "chain_m", "chain_kn", "chain_mm", "chain_grade",
)  # fmt: skip
_SURVEYED = ["surveyed_on", *(f"{end}_{name}" for end in ("bow", "stern") for name in _OF_AN_END)]


def write_upgrades(results: Results, path: Path) -> None:
    """Writes the workbook, which opens at the first list that has any vessel."""
    book, say, vessels = sheets.new_book(results), results.wording, results.vessels
    offers = results.special_anchors
    drop_downs = sheets.DropDowns(book, (name for names in offers.values() for name in names))
    order = fleet_order(vessels)
    decided, status = vessels["decided_until"].notna().to_numpy(), vessels["status"].to_numpy()
    to_upgrade, unknown, to_amend = (
        order[((status == name) & ~decided)[order]] for name in ("upgrade", "unknown", "amend")
    )
    work_sheets.add_work_list(book, results, to_upgrade)
    work_sheets.add_amendments(book, results, to_amend)
    # A vessel with a decision may get its new anchors all the same.
    failing = order[(status == "upgrade")[order]]
    _add_survey(book, results, np.concatenate([unknown, failing]), drop_downs)
    # An empty first sheet would say that all is well.
    if not len(to_upgrade) and (len(to_amend) or len(unknown)):
        book.open_at(say("sheet.amend" if len(to_amend) else "sheet.survey"))
    _add_decided(book, results, np.flatnonzero(decided))
    types = sheets.texts(say("label.types"), [", ".join(names) for names in offers.values()], 80)
    percents = Column(say("label.reduction"), pa.array(list(offers), pa.float64()), "number")
    book.table(say("sheet.special"), [percents, types])
    sheets.add_codes(book)
    sheets.add_about(book, results, say("label.survey_help", sheet=say("sheet.survey")))
    drop_downs.finish()
    book.save(path)


def _messages(results: Results, where: "pd.Series[bool]") -> pa.Array:
    """For each vessel, the messages of these findings, a line each."""
    owners = results.workings["findings"]["vessel"].to_numpy()
    rows = np.flatnonzero(where.to_numpy() & (owners >= 0))
    said = results.messages.take(rows)
    return joined_by_owner(said, owners[rows], len(results.vessels), "\n")


def _add_survey(
    book: Book, results: Results, order: NDArray[np.int64], drop_downs: sheets.DropDowns
) -> None:
    """Only the ids and the empty columns have headers that Hawse reads, so it is valid input."""
    say, findings = book.wording, results.workings["findings"]
    table = results.public("vessels").take(order)
    open_points = findings["code"].isin(codes_with_effect("unknown"))
    asked = set(findings.loc[open_points, "field"].dropna().unique())
    wanted = [
        name for name in table_kinds()["vessels"].columns if name in asked or name in _SURVEYED
    ]
    own_ids = pc.if_else(table["eni"].is_null(), table["vessel_id"], None)
    fails = pc.equal(table["status"], "upgrade")
    tasks = pc.if_else(fails, say("label.report_gear"), _messages(results, open_points).take(order))
    known = [
        Column(say("label.rank"), pa.array(np.arange(len(order)) + 1), "number", 7),
        sheets.column("eni", table["eni"], say),
        Column(say("label.vessel"), table["name"], "wrapped", 18),
        *sheets.columns(table, ("likely_shortfall_kg", "due_date"), say),
        Column(say("label.find_out"), tasks, "lines", 60),
    ]
    blanks = [sheets.column(name, pa.nulls(len(order)), say) for name in wanted]
    last = Column(say.heading("vessel_id"), own_ids, "code", 28)
    sheet = book.table(say("sheet.survey"), [*known, *blanks, last], frozen=3)
    for index, name in enumerate(wanted, len(known) + 1):
        drop_downs.offer(sheet, index, name)


def _add_decided(book: Book, results: Results, places: NDArray[np.intp]) -> None:
    say, decisions = book.wording, results.arrow("decisions")
    table = results.public("vessels").take(places)
    covered = _messages(results, results.workings["findings"]["decided_until"].notna())
    grounds = all_visible(joined(decisions["reference"], decisions["reason"], separator=": "))
    by_vessel = joined_by_owner(grounds, decisions["vessel"].to_numpy(), len(results.vessels), "\n")
    book.table(
        say("sheet.decided"),
        [
            sheets.column("vessel_id", table["vessel_id"], say),
            Column(say.label("name"), table["name"], "wrapped", 18),
            *sheets.columns(table, ("status", "decided_until"), say),
            Column(say("label.problem"), covered.take(places), "lines", 60),
            Column(say("label.grounds"), by_vessel.take(places), "lines", 60),
        ],
    )
