"""Exports that must not pass for a good night's: shrunken, stale, or still being written."""

import os

import pytest

from hawse.pipeline import steps
from hawse.pipeline.model.errors import InputBusyError
from hawse.pipeline.read import files
from hawse.pipeline.setup.job import Job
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
    """Each time that the run pauses, the export grows by a row. Its time stays years ago."""
    path = office.raw / "fleet.csv"
    header, *rows = path.read_text().splitlines(keepends=True)
    path.write_text(header)
    os.utime(path, (1e9, 1e9))

    def sleep(seconds):
        if rows and seconds >= 2:
            with path.open("a") as file:
                file.write(rows.pop(0))
            os.utime(path, (1e9, 1e9))

    monkeypatch.setattr(files, "sleep", sleep)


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
    ("name", "content"),
    [
        ("fleet.csv", b"eni,length_m,breadth_m\n02300001,80,10\n02300002,8"),
        ("fleet.csv", b'eni,name\n02300001,"Te'),
        ("more.json", b'[{"eni": "02300009", "length_m": 8'),
        ("more.xlsx", b"PK\3\4" + bytes(40)),
    ],
)
def test_an_export_that_is_cut_off_is_worth_a_retry(office, name, content):
    (office.raw / name).write_bytes(content)
    with pytest.raises(InputBusyError, match="cut off"):
        steps.run(Job((office.raw,), office.out))


def test_so_is_one_that_stops_in_its_last_cell_or_before_its_first(office, run, first_night):
    path = office.raw / "fleet.csv"
    whole = path.read_bytes()
    for content, cause in ((b"", "it is empty"), (whole.rstrip()[:-3], "it seems cut off")):
        path.write_bytes(content)
        with pytest.raises(InputBusyError, match=cause):
            steps.run(Job((office.raw,), office.out))
    # Somebody adds a row in an editor, and presses no Enter.
    path.write_bytes(whole + whole.splitlines()[-1].replace(b"02300005", b"02300006"))
    run()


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
