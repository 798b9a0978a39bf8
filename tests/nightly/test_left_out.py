"""A run after some vessels have left the fleet, and another has renewed her certificate."""

import pytest
from openpyxl import load_workbook

from support.nightly.office import ENIS, SHORT, SOUND, fleet, vessel

GONE = ENIS[1:]
FIRST = dict(certificate_number="K-1", certificate_issued="2019-06-30")


def anchors(deleted=None):
    return [dict(eni=eni, position="stern", mass_kg=600, deleted=deleted) for eni in ENIS]


@pytest.fixture
def scrapped(office):
    renewed = vessel(SOUND, certificate_number="K-2", certificate_issued="2025-06-30")
    changes = {eni: dict(certificate_status="scrapped") for eni in GONE} | {SOUND: FIRST}
    return [*fleet(changes), renewed]


def test_vessels_that_are_left_out_are_listed_and_are_no_lost_export(
    office, run, command, scrapped
):
    office.export(anchors(), "anchors.csv")
    run()
    office.export(scrapped)
    summary = run("--letters", whole=True).stderr

    assert "9 past, 0 rejected" in summary
    assert "Vessels left out, as listed in discrepancies.xlsx: 4." in summary
    assert list(office.by_vessel("status")) == [SOUND]
    assert [name for name in office.manifest()["files"] if SHORT in name] == []
    assert (SHORT, "removed", None, "upgrade", "ended", "input") in office.changes()
    assert "Left out: Scrapped, struck off" in command("diff").stdout
    rows = list(load_workbook(office.latest / "discrepancies.xlsx")["Left out"].values)[1:]
    assert [(row[0], row[2][:8]) for row in rows] == [(eni, "Scrapped") for eni in GONE]

    assert "Tern 2 (02300002) is left out of this run" in command("explain", SHORT).stdout
    assert "gets no draft" in command("draft", SHORT, expect=2).stderr
    earlier = command("explain", SOUND).stdout.partition("Earlier and other certificates")[2]
    assert "Certificate number: K-1; Certificate issued: 2019-06-30" in " ".join(earlier.split())
    command("verify")


def test_anchors_that_are_marked_as_removed_are_no_lost_export(office, run):
    office.export(anchors(), "anchors.csv")
    run()
    office.export(anchors(deleted="yes"), "anchors.csv")
    assert "5 past" in run().stderr


def test_a_vessel_that_leaves_on_a_set_day_goes_by_the_date(office, run):
    office.export(fleet({SOUND: {"Deregistered on": "2026-03-03"}}))
    run()
    run(as_of="2026-03-03")
    assert office.changes() == {(SOUND, "removed", None, "compliant", "ended", "date")}


def test_inspect_counts_the_rows_and_names_the_columns(office, command, scrapped):
    shown = command("inspect", office.export(scrapped), "--as-of", "2026-03-02").stdout
    assert shown.splitlines()[1:4] == [
        "Rows as of 2026-03-02: 1 current, 1 past, 4 left out",
        "  1 past by certificate_issued",
        "  4 left out by certificate_status",
    ]
