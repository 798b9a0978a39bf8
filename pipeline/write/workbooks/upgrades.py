"""upgrades.xlsx and each office's part of it: the work, the surveys, the renewals and the cases."""

from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.offices import file_stems, offices
from hawse.pipeline.describe.fleet.work_list import (
    URGENT_MONTHS,
    expires_within,
    fleet_order,
    join_by_vessel,
)
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.write.report.links import write_links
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
from hawse.pipeline.write.workbooks.work_sheets import (
    VesselList,
    amendment_list,
    case_list,
    renewal_list,
    work_list,
)
from hawse.validators.fields import field, table_kinds
from hawse.validators.findings import codes_with_effect
from hawse.validators.vocabulary import ENDS

_OFFICES = "offices"
_RENEWAL_MONTHS = 6
# The stages between the first letter and the register's new entries, the most pressing first.
_UNDER_WAY = ("overdue", "to_sign", "to_complete", "signed", "waiting")
_GEAR_FIELDS = (
    "anchor_count", "anchor_kg", "anchor_type", "chain_m", "chain_kn", "chain_mm", "chain_grade",
)  # fmt: skip
_ALWAYS_ASKED = ("surveyed_on", *(f"{end}_{name}" for end in ENDS for name in _GEAR_FIELDS))


def write_upgrades(results: Results, path: Path, previous: StoredRun | None = None) -> None:
    """Write upgrades.xlsx, and beside it the pages that it links to and each office's workbook.

    Every list goes office by office. Link pages are shared with the `previous` run.
    """
    say = results.wording
    fleet = results.vessels.assign(office=offices(results.vessels))
    lists = _lists(results, fleet)
    with new_book(path, say, results.basis.imprint(say)) as book:
        _add_lists(book, lists, fleet)
        _add_decided(book, results, fleet[fleet["decided_until"].notna()])
        _add_special_anchors(book, results.special_anchors)
        add_codes(book)
        add_about(book, results, *_remarks(say))
    linked = pd.concat([it.vessels["vessel_id"] for it in lists if it.columns[0].links is not None])
    write_links(linked.drop_duplicates(), path.parent, previous)
    if fleet["office"].nunique(dropna=False) > 1:
        _write_offices(results, fleet, lists, path.parent / _OFFICES)


def _lists(results: Results, fleet: pd.DataFrame) -> list[VesselList]:
    """Return the lists of vessels in the order of the sheets."""

    def by_office(vessels: pd.DataFrame, *then_by: str) -> pd.DataFrame:
        return vessels.sort_values(["office", *then_by], kind="stable")

    vessels = fleet.iloc[fleet_order(fleet, results.as_of)]
    to_upgrade, to_amend, unknown = (
        vessels[(vessels["status"] == status) & vessels["decided_until"].isna()]
        for status in ("upgrade", "amend", "unknown")
    )
    # Failing vessels report their new gear on the survey sheet, even those with a decision.
    to_survey = pd.concat([unknown, vessels[vessels["status"] == "upgrade"]])
    expiring = vessels[expires_within(vessels, results.as_of, _RENEWAL_MONTHS)]
    under_way = pd.concat([vessels[vessels["case"] == case] for case in _UNDER_WAY])
    return [
        work_list(results, by_office(to_upgrade)),
        amendment_list(results, by_office(to_amend)),
        _survey_list(results, by_office(to_survey)),
        renewal_list(results, by_office(expiring, "certificate_expires")),
        case_list(results, by_office(under_way)),
    ]


def _write_offices(
    results: Results, fleet: pd.DataFrame, lists: list[VesselList], folder: Path
) -> None:
    """Write a workbook for each office with its own rows, and one for vessels without an office."""
    say, names = results.wording, fleet["office"].astype("str").fillna("")
    stems = file_stems([*fleet["office"].cat.categories, ""])
    folder.mkdir(exist_ok=True)
    for name in names.unique():
        footer = f"{name or say('label.not_given')} · {results.basis.imprint(say)}"
        with new_book(folder / f"{stems[name]}.xlsx", say, footer) as book:
            _add_lists(book, [it.of_office(name, "../") for it in lists], fleet[names == name])
            add_about(book, results, *_remarks(say))


def _add_lists(book: Book, lists: list[VesselList], fleet: pd.DataFrame) -> None:
    """Add the lists and the count of cases. The workbook opens at the first list with any row."""
    sheets = [it.add_to(book) for it in lists]
    # An empty first sheet would suggest that all is well.
    filled = [sheet for sheet, it in zip(sheets, lists, strict=True) if len(it.vessels)]
    (filled or sheets)[0].activate()
    _add_stages(book, fleet)


def _add_stages(book: Book, vessels: pd.DataFrame) -> None:
    """Add the number of cases at each stage, in all and for each office."""
    say, stages = book.wording, pd.Series(field("case").terms)

    def count_column(header: str, cases: "pd.Series[str]") -> Column:
        counts = cases.astype("str").value_counts().reindex(stages, fill_value=0)
        return Column(header, counts, "number", 10)

    by_office = vessels.groupby("office", dropna=False)["case"]
    columns = [
        field_column("case", stages, say),
        text_column(say("label.next_step"), (say(f"next_step.{it}") for it in stages), 70),
        count_column(say("label.total"), vessels["case"]),
    ]
    if by_office.ngroups > 1:
        columns += [
            count_column(name if isinstance(name, str) else say("label.not_given"), cases)
            for name, cases in by_office
        ]
    book.add_table(say("sheet.stages"), columns, frozen=1)


def _remarks(say: Wording) -> list[str]:
    return [
        say("label.order_help", months=URGENT_MONTHS),
        say("label.renewals_help", sheet=say("sheet.renewals"), months=_RENEWAL_MONTHS),
        say("label.survey_help", sheet=say("sheet.survey")),
    ]


def _messages(results: Results, chosen: "pd.Series[bool]") -> "pd.Series[str]":
    """Return the messages of the chosen findings, as one text for each vessel that has any."""
    rows = chosen.to_numpy()
    vessel = results.workings["findings"]["vessel"][rows]
    return join_by_vessel(results.findings["message"][rows], vessel, "\n")


def _survey_list(results: Results, vessels: pd.DataFrame) -> VesselList:
    """List the vessels to survey, with empty columns for the answers.

    Only the ids and the empty columns have headers that Hawse reads, so the filled-in sheet is
    valid input.
    """
    say, findings = results.wording, results.findings
    is_question = findings["code"].isin(codes_with_effect("unknown"))
    asked = {*findings.loc[is_question, "field"].dropna().unique(), *_ALWAYS_ASKED}
    answers = [name for name in table_kinds()["vessels"].columns if name in asked]
    tasks = _messages(results, is_question).reindex(vessels.index)
    tasks = tasks.mask(vessels["status"] == "upgrade", say("label.report_gear"))
    ranks = vessels.groupby("office", dropna=False).cumcount() + 1
    office = Column(say("label.in_charge"), vessels["office"], "wrapped", 14)
    known = [
        Column(say("label.rank"), ranks, "number", 7),
        field_column("eni", vessels["eni"], say),
        Column(say("label.vessel"), vessels["name"], "wrapped", 18),
        *([] if vessels["office"].cat.categories.empty else [office]),
        *field_columns(vessels, ("likely_shortfall_kg", "due_date"), say),
        Column(say("label.find_out"), tasks, "lines", 60),
    ]
    blanks = [empty_column(name, len(vessels), say) for name in answers]
    ids_without_eni = vessels["vessel_id"].where(vessels["eni"].isna())
    last = Column(say.heading("vessel_id"), ids_without_eni, "code", 28)
    anchor_types = [name for names in results.special_anchors.values() for name in names]
    drop_downs = {
        index: drop_down_values(name, anchor_types, say)
        for index, name in enumerate(answers, len(known))
    }
    columns = [*known, *blanks, last]
    return VesselList(say("sheet.survey"), vessels, columns, len(known), 3, drop_downs)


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
        *field_columns(vessels, ("status", "case", "decided_until"), say),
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
