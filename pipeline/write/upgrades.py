"""upgrades.xlsx, for inspectors: the vessels that need work, and those to survey."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import all_visible, flat, joined, joined_by_owner
from hawse.pipeline.write import sheets
from hawse.pipeline.write.book import Book
from hawse.pipeline.write.sheet_rows import Column
from hawse.validators.fields import table_kinds
from hawse.validators.findings import codes_with_effect

_OF_AN_END = (
    "anchor_count", "anchor_kg", "anchor_type", "chain_m", "chain_kn", "chain_mm", "chain_grade",
)  # fmt: skip
_SURVEYED = ["surveyed_on", *(f"{end}_{name}" for end in ("bow", "stern") for name in _OF_AN_END)]


def write_upgrades(results: Results, path: Path) -> None:
    book, say, vessels = sheets.new_book(results), results.wording, results.vessels
    offers = results.special_anchors
    drop_downs = sheets.DropDowns(book, (name for names in offers.values() for name in names))
    listed = vessels["decided_until"].isna()
    to_upgrade, to_survey = (
        vessels[listed & (vessels["status"] == status)] for status in ("upgrade", "unknown")
    )
    _add_work_list(book, results, _in_order(to_upgrade))
    _add_survey(book, results, to_survey, drop_downs)
    if to_upgrade.empty and len(to_survey):
        book.open_at(say("sheet.survey"))  # an empty first sheet would say that all is well
    _add_decided(book, results, np.flatnonzero(~listed))
    types = sheets.texts(say("label.types"), [", ".join(names) for names in offers.values()], 80)
    percents = Column(say("label.reduction"), pa.array(list(offers), pa.float64()), "number")
    book.table(say("sheet.special"), [percents, types])
    sheets.add_codes(book)
    sheets.add_about(book, results, say("label.survey_help", sheet=say("sheet.survey")))
    drop_downs.finish()
    book.save(path)


def _in_order(vessels: pd.DataFrame) -> NDArray[np.int64]:
    """What is due now comes first, the largest shortfall at the top; then the rest by due date."""
    keys = pd.DataFrame(
        {
            "later": ~vessels["due_now"],
            "deferred": vessels["transition"] == "deferred",
            "due": vessels["due_date"].mask(vessels["due_now"]),
            "short": -vessels[["bow_shortfall_kg", "stern_shortfall_kg"]].sum(axis=1),
            "id": vessels["vessel_id"],
        }
    )
    return keys.sort_values(list(keys.columns)).index.to_numpy()


def _messages(results: Results, where: "pd.Series[bool]") -> pa.Array:
    """For each vessel, the messages of these findings, a line each."""
    owners = results.workings["findings"]["vessel"].to_numpy()
    rows = np.flatnonzero(where.to_numpy() & (owners >= 0))
    said = flat(pa.array(results.findings["message"])).take(rows)
    return joined_by_owner(said, owners[rows], len(results.vessels), "\n")


def _add_work_list(book: Book, results: Results, order: NDArray[np.int64]) -> None:
    say, table = book.wording, results.public("vessels").take(order)
    stage = say.formatted(table["transition"], "term")
    when = pc.if_else(table["due_now"], say("label.now"), stage)
    ids = sheets.column("vessel_id", table["vessel_id"], say)
    book.table(
        say("sheet.work"),
        [
            # The long id of a vessel without an ENI would push the list off the page.
            replace(ids, kind="wrapped", width=12) if table["eni"].null_count else ids,
            Column(say.label("name"), table["name"], "wrapped", 15),
            Column(say("label.when"), when, "wrapped", 11),
            *sheets.columns(table, ("due_date", "evidence"), say),
            *sheets.columns(table, ("bow_shortfall_kg", "stern_shortfall_kg"), say),
            Column(say("label.problem"), _faults(results).take(order), "lines", 56),
            Column(say.label("cure"), results.cure_texts.take(order), "lines", 82),
        ],
        frozen=2,
    )


def _faults(results: Results) -> pa.Array:
    """For each vessel, what is wrong with its gear. That it is not surveyed is said just once."""
    say, findings, count = results.wording, results.findings, len(results.vessels)
    faults = (findings["category"] == "gear") & (findings["severity"] == "error")
    said = pc.replace_substring(
        _messages(results, faults), f" {say('finding_end.certificate')}", ""
    )
    noted = results.workings["findings"]
    on_paper = np.isin(
        np.arange(count), noted["vessel"][faults & (noted["evidence"] == "certificate")]
    )
    return joined(said, pc.if_else(on_paper, f"\n{say('label.survey_first')}", ""))


def _add_survey(
    book: Book, results: Results, unknown: pd.DataFrame, drop_downs: sheets.DropDowns
) -> None:
    """Only the ids and the empty columns have headers that Hawse reads, so it is valid input."""
    say, findings = book.wording, results.findings
    keys = ["likely_shortfall_kg", "due_date", "vessel_id"]
    order = unknown.sort_values(keys, ascending=[False, True, True]).index.to_numpy()
    table = results.public("vessels").take(order)
    open_points = findings["code"].isin(codes_with_effect("unknown"))
    asked = set(findings.loc[open_points, "field"].dropna().unique())
    wanted = [
        name for name in table_kinds()["vessels"].columns if name in asked or name in _SURVEYED
    ]
    own_ids = unknown["vessel_id"].where(unknown["eni"].isna()).loc[order]
    known = [
        Column(say("label.rank"), pa.array(np.arange(len(order)) + 1), "number", 7),
        sheets.column("eni", table["eni"], say),
        Column(say("label.vessel"), table["name"], "wrapped", 18),
        *sheets.columns(table, ("likely_shortfall_kg", "due_date"), say),
        Column(say("label.find_out"), _messages(results, open_points).take(order), "lines", 60),
    ]
    blanks = [sheets.column(name, pa.nulls(len(order)), say) for name in wanted]
    last = Column(say.heading("vessel_id"), pa.array(own_ids, pa.large_string()), "code", 28)
    sheet = book.table(say("sheet.survey"), [*known, *blanks, last], frozen=3)
    for index, name in enumerate(wanted, len(known) + 1):
        drop_downs.offer(sheet, index, name)


def _add_decided(book: Book, results: Results, places: NDArray[np.intp]) -> None:
    say, decisions = book.wording, results.arrow("decisions")
    table = results.public("vessels").take(places)
    covered = _messages(results, results.findings["decided_until"].notna())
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
