"""The authority's decisions, from their table to the work list and item 52."""

import openpyxl
import pytest
from lxml import html

from support.nightly.office import SHORT, SOUND, fleet

HARDSHIP = dict(
    eni=SHORT,
    decision="hardship",
    code="bow_mass_short",
    reason="To be scrapped in the spring",
    reference="D-17",
    until="2026-04-30",
)


def listed(office, sheet):
    rows = openpyxl.load_workbook(office.latest / "upgrades.xlsx")[sheet].iter_rows(
        values_only=True
    )
    return [row[0] for row in rows if row[0] in (SHORT, SOUND)]


def draft(office):
    return html.parse(office.latest / f"drafts/{SHORT}.html").getroot().text_content()


def codes(office):
    return {row["code"] for row in office.rows("findings") if row["vessel_id"] == SHORT}


def test_a_decision_holds_to_its_last_day_and_changes_no_verdict(office, run):
    office.export([HARDSHIP], "decisions.csv")
    done = run(as_of="2026-04-30", whole=True)
    assert (listed(office, "Work list"), listed(office, "Decided")) == ([], [SHORT])
    assert office.by_vessel("status")[SHORT] == "upgrade"
    assert codes(office) >= {"bow_mass_short", "decision_applied"}
    assert "until 2026-04-30, reference D-17" in draft(office)
    assert "To be scrapped in the spring" in draft(office)
    assert "Off the work list by a decision of the inspection body: 1." in done.stderr

    office.export(fleet({SHORT: dict(bow_anchor_kg=1600, name="Renamed")}))
    run(as_of="2026-05-01", whole=True)
    assert (listed(office, "Work list"), listed(office, "Decided")) == ([SHORT], [])
    assert "To be scrapped in the spring" not in draft(office)
    assert office.changes() == {
        (SHORT, "changed", "name", "Tern 2", "Renamed", "input"),
        (SHORT, "changed", "decided_until", "2026-04-30", None, "date"),
        (SHORT, "changed", "case", "to_complete", "to_write", "date"),
        (SHORT, "changed", "finding:decision_applied", "present", None, "date"),
        (SHORT, "changed", "finding:decision_ended", None, "present", "date"),
    }


def test_a_decision_that_is_made_or_extended_is_a_change_of_the_input(office, run):
    run()
    office.export([HARDSHIP], "decisions.csv")
    run(as_of="2026-03-03")
    assert (SHORT, "changed", "decided_until", None, "2026-04-30", "input") in office.changes()
    office.export([HARDSHIP | dict(until="2026-12-31")], "decisions.csv")
    run(as_of="2026-05-01")
    extended = (SHORT, "changed", "decided_until", "2026-04-30", "2026-12-31", "input")
    assert office.changes() == {extended}


@pytest.mark.parametrize(
    ("changes", "off_the_list"),
    [({}, False), (dict(code=""), True), (dict(code="", decision="accepted"), False)],
)
def test_a_vessel_stays_on_the_list_while_one_fault_is_not_covered(
    office, run, changes, off_the_list
):
    office.export(fleet({SHORT: dict(bow_anchor_kg=1600, bow_chain_m=30)}))
    office.export([HARDSHIP | changes], "decisions.csv")
    run()
    assert bool(office.by_vessel("decided_until")[SHORT]) == off_the_list


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (dict(code="stern_mass_short"), "decision_unused"),
        (dict(code="bow_mas_short"), "row_incomplete"),
        (dict(until="soon"), "row_incomplete"),
    ],
)
def test_a_decision_that_cannot_apply_is_reported(office, run, changes, code):
    office.export([HARDSHIP | changes], "decisions.csv")
    run()
    assert office.by_vessel("decided_until")[SHORT] is None
    assert code in {row["code"] for row in office.rows("findings")}


def test_a_decision_without_an_end_stands_and_is_shown_so(office, run, command):
    run()
    office.export([HARDSHIP | dict(until="")], "decisions.csv")
    run(whole=True)
    assert (SHORT, "changed", "decided_until", None, "9999-12-31", "input") in office.changes()
    for shown in (command("diff"), command("history", SHORT)):
        assert "9999" not in shown.stdout
    run(as_of="2026-03-03")
    assert office.changes() == set()
    command("verify")
