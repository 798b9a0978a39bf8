"""`hawse run` as a script sees it: files, streams and exit codes."""

import csv
import io
import os
import re
import subprocess
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from hawse.pipeline import recheck
from support import COMMAND, environment, hawse
from support.nightly.office import (
    DAY,
    ENIS,
    SHORT,
    SOUND,
    contents,
    fleet,
    sha256,
    vessel,
    whole_run,
)


def test_a_run_publishes_every_file_of_the_contract(office, run):
    run(whole=True)
    manifest = office.manifest()
    assert {name for name in manifest["files"] if not name.startswith(("workings/", "links/"))} == {
        "discrepancies.xlsx", "upgrades.xlsx", "summary.xlsx", "report.html",
        f"drafts/{SHORT}.html", "vessels.parquet", "formations.parquet", "findings.parquet",
        "changes.parquet", "cures.parquet", "items.parquet", "left_out.parquet",
        "development.parquet",
    }  # fmt: skip
    assert [run.name for run in office.runs()] == [whole_run(office.latest, office.out)]
    assert (manifest["format_version"], manifest["as_of"]) == (3, DAY)
    assert manifest["rows"] == dict(read=5, used=5, merged=0, rejected=0, past=0)
    assert [kept["sha256"] for kept in manifest["inputs"]] == [sha256(office.raw / "fleet.csv")]
    assert office.by_vessel("required_bow_kg") == dict.fromkeys(ENIS, 1750)
    assert office.rows("changes") == []


def test_the_summary_gives_statuses_problems_and_the_place(office, run):
    office.export(fleet({SOUND: dict(draught_m="deep")}))
    done = run(whole=True)
    lines = done.stderr.splitlines()
    assert done.stdout == ""
    assert lines[0].startswith("5 vessels rechecked under rosr-1995")
    assert "upgrade 1, unknown 1, amend 0, compliant 3, exempt 0" in lines[1]
    assert "      1  A cell could not be read (Draught)." in lines
    assert lines[-1] == f"Files: data/out/latest (run {office.runs()[0].name}, drafts: 1)"


def test_direct_never_imports_prefect(office):
    done = hawse("run", "--direct", cwd=office.path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = set(re.findall(r"^import time:.*\| +(\w+)", done.stderr, re.MULTILINE))
    assert "pandas" in imported
    assert "prefect" not in imported


def test_print_writes_the_table_and_nothing_else(office, run, first_night):
    office.export([dict(eni=SOUND, formation="1", length_m=80, trial_section_m2=20)], "item15.csv")
    for table in ("vessels", "formations", "findings", "changes", "items"):
        office.export(fleet({SOUND: dict(name=f'Één, "{table}"')}))
        printed = list(csv.DictReader(io.StringIO(run("--print", table).stdout)))
        stored = office.rows(table)
        assert list(printed[0]) == list(stored[0])
        assert [row["vessel_id"] for row in printed] == [row["vessel_id"] or "" for row in stored]
        if table == "vessels":
            assert printed[0]["name"] == 'Één, "vessels"'


def test_a_reader_that_stops_early_is_no_failure(office):
    """As in `hawse run --print vessels | head`."""
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as unread:
        for command in ("run --direct --parquet-only --print vessels", "diff --csv", "verify"):
            done = subprocess.run(
                [*COMMAND, *command.split()],
                env=environment(),
                stdout=unread,
                stderr=subprocess.PIPE,
                text=True,
            )
            assert done.returncode == 0, (command, done.stderr)
            assert "pipe" not in done.stderr


@pytest.mark.parametrize(
    ("changes", "matching"),
    [
        ({}, []),
        (dict(bow_anchor_kg=1749), ["upgrade", "error"]),
        (dict(bow_anchor_kg=""), ["unknown"]),
    ],
)
def test_fail_on_exits_1_and_still_publishes(office, run, changes, matching):
    office.export([vessel(SOUND, **changes)])
    others = [f"--fail-on={it}" for it in ("upgrade", "unknown", "error") if it not in matching]
    assert run(*others).stderr.startswith("1 vessel rechecked")
    for condition in matching:
        run("--fail-on", condition, *others, expect=1)
    assert len(office.runs()) == 1 + len(matching)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "absent.csv: there is no such file"),
        (["empty.csv"], "empty.csv: it is empty"),
        (["--edition", "rosr-1994"], "Did you mean `rosr-1995`?"),
        (["--config", "absent.toml"], "absent.toml"),
        (["--as-of", "2026-02-30"], "is not a date"),
        (["--out", "empty.csv"], "empty.csv: is not a folder"),
        (["--out", "empty.csv/out"], "is not a folder"),
    ],
)
def test_a_wrong_call_exits_2_and_makes_no_run(office, run, arguments, cause):
    office.settings("nightly.settle_seconds = 0")
    (office.path / "empty.csv").touch()
    assert cause in run(*arguments, expect=2).stderr
    assert not office.out.exists() or list(office.out.iterdir()) == [office.out / "status.html"]


def test_results_that_fail_their_validation_are_not_published(
    office, run, monkeypatch, first_night
):
    before, assess = contents(office.out), recheck.assess

    def passing_everyone(*arguments):
        results = assess(*arguments)
        status = results.vessels["status"].replace("upgrade", "compliant")
        return replace(results, vessels=results.vessels.assign(status=status))

    monkeypatch.setattr(recheck, "assess", passing_everyone)
    assert "The results failed their own validation" in run(expect=3).stderr
    assert contents(office.out) == before


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_today_is_that_of_the_time_zone(office, command, zone):
    """These zones are 25 hours apart, so no one date fits both."""
    office.settings(f'time_zone = "{zone}"')
    start = datetime.now(ZoneInfo(zone)).date()
    command("run", "--direct", "--parquet-only")
    assert office.manifest()["as_of"] in {str(start), str(datetime.now(ZoneInfo(zone)).date())}


def test_a_terminal_shows_each_step_and_then_the_summary(office):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    variables = environment(TERM="xterm", COLUMNS="100")
    with subprocess.Popen([*COMMAND, "run", "--direct"], env=variables, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"Files:" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert process.returncode == 0
    labels = [b"Read", b"Assess", b"Write", b"Drafts", b"Publish", b"5 vessels rechecked"]
    assert sorted(labels, key=shown.index) == labels
