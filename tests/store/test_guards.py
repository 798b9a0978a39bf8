"""Exports that must not pass for a good night's: shrunken, stale, or still being written."""

import time

import pytest

from hawse.pipeline.read import files
from support.nightly.office import ENIS, SOUND, contents, fleet, vessel


def test_a_loss_of_over_a_fifth_is_refused_until_it_is_accepted(office, run, first_night):
    before = contents(office.out)
    office.export(fleet(without=ENIS[:2]))
    refusal = run(expect=2).stderr
    assert "lacks 2 of the 5 vessels" in refusal
    assert "--accept-loss" in refusal
    office.export([vessel(eni.replace("023", "040")) for eni in ENIS])
    assert "another --out" in run(expect=2).stderr
    assert contents(office.out) == before
    office.export(fleet(without=ENIS[:1]))
    run()
    office.export(fleet(without=ENIS[:2]))
    run("--accept-loss")
    assert len(office.rows("vessels")) == 3


def test_the_loss_that_is_allowed_is_a_setting(office, run, first_night):
    for most, lost, code in ((0, 1, 2), (39.9, 2, 2), (40, 2, 0)):
        office.settings(f"nightly.max_loss_pct = {most}")
        office.export(fleet(without=ENIS[:lost]))
        run(expect=code)


def test_an_export_that_stands_still_for_three_days_is_a_warning(office, run):
    run(as_of="2026-03-02")
    assert "Warning" not in run(as_of="2026-03-04").stderr
    office.export(fleet())  # written anew, with the same content
    assert "Warning: the input has not changed since 2026-03-02" in run(as_of="2026-03-05").stderr
    office.export(fleet({SOUND: dict(name="Renamed")}))
    assert "Warning" not in run(as_of="2026-03-06").stderr
    office.settings("nightly.stale_days = 0")
    assert "Warning" not in run(as_of="2027-03-02").stderr


@pytest.fixture
def slow_export(office, monkeypatch):
    """Each time that the run pauses, the export has grown by a row."""
    path = office.raw / "fleet.csv"
    header, *rows = path.read_text().splitlines(keepends=True)
    path.write_text(header)

    class Clock:
        time, monotonic = time.time, time.monotonic

        @staticmethod
        def sleep(_):
            if rows:
                with path.open("a") as file:
                    file.write(rows.pop(0))

    monkeypatch.setattr(files, "time", Clock)


@pytest.mark.usefixtures("slow_export")
def test_an_export_that_is_still_being_written_is_waited_for(office, run):
    assert "Waiting for an input that is still being written" in run().stderr
    assert list(office.by_vessel("status")) == ENIS


@pytest.mark.usefixtures("slow_export")
def test_but_not_for_ever(office, run, monkeypatch):
    monkeypatch.setattr(files, "LONGEST_WAIT_SECONDS", -3)
    assert "is still being written" in run(expect=2).stderr
    assert not office.runs()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--time-zone", "Europe/Amsterdm"], "Did you mean `Europe/Amsterdam`?"),
        (["absent.csv"], "there is no such file"),
    ],
)
def test_a_schedule_that_could_never_work_is_refused_at_once(office, command, arguments, cause):
    assert cause in command("serve", *arguments, expect=2).stderr
    assert not office.out.exists()
