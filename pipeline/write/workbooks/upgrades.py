"""upgrades.xlsx, for inspectors: the vessels that need work, and those to survey."""

from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.work_list import fleet_order, join_by_vessel
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import visible
from hawse.pipeline.write.workbooks.book import Book, new_book
from hawse.pipeline.write.workbooks.columns import (
    Column,
    drop_down_values,
    empty_column,
    field_column,
    field_columns,
    text_column,
)
from hawse.pipeline.write.workbooks.reference_sheets import add_about, add_codes
from hawse.pipeline.write.workbooks.work_sheets import add_amendments, add_work_list
from hawse.validators.fields import table_kinds
from hawse.validators.findings import codes_with_effect
from hawse.validators.vocabulary import ENDS

_GEAR_FIELDS = (
    "anchor_count", "anchor_kg", "anchor_type", "chain_m", "chain_kn", "chain_mm", "chain_grade",
)  # fmt: skip
_ALWAYS_ASKED = ("surveyed_on", *(f"{end}_{name}" for end in ENDS for name in _GEAR_FIELDS))


def write_upgrades(results: Results, path: Path) -> None:
    """Write upgrades.xlsx, which opens at the first list that has any vessel."""
    say = results.wording
    vessels = results.vessels.iloc[fleet_order(results.vessels)]
    decided = vessels["decided_until"].notna()
    to_upgrade, to_amend, unknown = (
        vessels[(vessels["status"] == status) & ~decided]
        for status in ("upgrade", "amend", "unknown")
    )
    # Failing vessels report their new gear on the survey sheet, even those with a decision.
    to_survey = pd.concat([unknown, vessels[vessels["status"] == "upgrade"]])
    with new_book(path, say, results.basis.imprint(say)) as book:
        add_work_list(book, say("sheet.work"), results, to_upgrade)
        add_amendments(book, say("sheet.amend"), results, to_amend)
        _add_survey(book, results, to_survey)
        # An empty first sheet would suggest that all is well.
        if to_upgrade.empty and (len(to_amend) or len(unknown)):
            first = say("sheet.amend" if len(to_amend) else "sheet.survey")
            book.workbook.get_worksheet_by_name(first).activate()
        _add_decided(book, results, vessels[decided].sort_index())
        _add_special_anchors(book, results.special_anchors)
        add_codes(book)
        add_about(book, results, say("label.survey_help", sheet=say("sheet.survey")))


def _messages(results: Results, chosen: "pd.Series[bool]") -> "pd.Series[str]":
    """Return the messages of the chosen findings, as one text for each vessel that has any."""
    rows = chosen.to_numpy()
    vessel = results.workings["findings"]["vessel"][rows]
    return join_by_vessel(results.findings["message"][rows], vessel, "\n")


def _add_survey(book: Book, results: Results, vessels: pd.DataFrame) -> None:
    """Add the list of vessels to survey, with empty columns for the answers.

    Only the ids and the empty columns have headers that Hawse reads, so the filled-in sheet is
    valid input.
    """
    say, findings = book.wording, results.findings
    is_question = findings["code"].isin(codes_with_effect("unknown"))
    asked = {*findings.loc[is_question, "field"].dropna().unique(), *_ALWAYS_ASKED}
    answers = [name for name in table_kinds()["vessels"].columns if name in asked]
    tasks = _messages(results, is_question).reindex(vessels.index)
    tasks = tasks.mask(vessels["status"] == "upgrade", say("label.report_gear"))
    known = [
        Column(say("label.rank"), pd.Series(range(1, len(vessels) + 1)), "number", 7),
        field_column("eni", vessels["eni"], say),
        Column(say("label.vessel"), vessels["name"], "wrapped", 18),
        *field_columns(vessels, ("likely_shortfall_kg", "due_date"), say),
        Column(say("label.find_out"), tasks, "lines", 60),
    ]
    blanks = [empty_column(name, len(vessels), say) for name in answers]
    ids_without_eni = vessels["vessel_id"].where(vessels["eni"].isna())
    last = Column(say.heading("vessel_id"), ids_without_eni, "code", 28)
    sheet = book.add_table(say("sheet.survey"), [*known, *blanks, last], frozen=3)
    anchor_types = [name for names in results.special_anchors.values() for name in names]
    for index, name in enumerate(answers, len(known)):
        book.add_drop_down(sheet, index, drop_down_values(name, anchor_types, say))


def _add_decided(book: Book, results: Results, vessels: pd.DataFrame) -> None:
    """Add the vessels that a decision keeps off the work list, with its grounds."""
    say, decisions = book.wording, results.workings["decisions"]
    problems = _messages(results, results.findings["decided_until"].notna())
    reference, reason = (decisions[it].astype("str").fillna("") for it in ("reference", "reason"))
    texts = (reference + ": " + reason).map(visible)
    grounds = join_by_vessel(texts, decisions["vessel"], "\n")
    columns = [
        field_column("vessel_id", vessels["vessel_id"], say),
        Column(say.label("name"), vessels["name"], "wrapped", 18),
        *field_columns(vessels, ("status", "decided_until"), say),
        Column(say("label.problem"), problems.reindex(vessels.index), "lines", 60),
        Column(say("label.grounds"), grounds.reindex(vessels.index), "lines", 60),
    ]
    book.add_table(say("sheet.decided"), columns)


def _add_special_anchors(book: Book, types_by_reduction: dict[float, list[str]]) -> None:
    say = book.wording
    columns = [
        Column(say("label.reduction"), pd.Series(list(types_by_reduction)), "number"),
        text_column(say("label.types"), map(", ".join, types_by_reduction.values()), 80),
    ]
    book.add_table(say("sheet.special"), columns)
