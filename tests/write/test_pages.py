"""Pages that worker processes make, and pages that keep their date from night to night."""

import shutil
import subprocess
import sys
from datetime import date

import pytest

from hawse import recheck
from hawse.pipeline import steps
from hawse.pipeline.setup.job import Job, plan
from hawse.pipeline.write.documents import pages, render
from support import EXAMPLE, environment

# It has no `if __name__ == "__main__"`, like the scripts in the manual.
SCRIPT = """
import datetime, pathlib, sys
import hawse
from hawse.pipeline.setup.job import Job, plan
from hawse.pipeline.write.documents import pages

print("started")
pages._worker_count = lambda folders: 2
register, good = map(pathlib.Path, sys.argv[1:])
planned = plan(Job((register,), good, datetime.date(2026, 12, 22)))
results = hawse.recheck(register, as_of=planned.as_of)
pages.write_pages(results, planned, good, None)
"""


def job(out, day, register=EXAMPLE):
    return Job((register,), out, date(2026, 12, day))


def empty_run(path):
    (path / "workings").mkdir(parents=True)
    return path


def pages_of(run):
    return {
        f"{folder}/{path.name}": path.read_text("utf-8")
        for folder in ("drafts", "final")
        for path in (run / folder).iterdir()
    }


def dated(run, day):
    """The names of the pages that have this day in their footer."""
    footer = f"2026-12-{day}</p></footer>"
    return {name for name, page in pages_of(run).items() if footer in page}


def pages_after(previous, day, folder):
    planned = plan(job(folder, day))
    pages.write_pages(recheck(EXAMPLE, as_of=planned.as_of), planned, empty_run(folder), previous)


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    return steps.run(job(tmp_path_factory.mktemp("first"), 22))


def test_workers_give_the_same_pages_and_do_not_rerun_the_script(first_night, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    good = empty_run(tmp_path / "good")
    command = [sys.executable, script, EXAMPLE, good]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, check=True)
    assert done.stdout == "started\n"
    assert pages_of(good) == pages_of(first_night.path)


def test_only_changed_or_edited_pages_get_the_new_date(first_night, tmp_path):
    out = shutil.copytree(first_night.path.parents[1], tmp_path / "out", symlinks=True)
    first = out / "runs" / first_night.path.name
    edited = min((first / "drafts").iterdir())
    edited.write_text("changed by hand")
    register = shutil.copytree(EXAMPLE, tmp_path / "register")
    vessels = register / "invented_vessels.csv"
    vessels.write_bytes(vessels.read_bytes().replace(b"02400293,Godwit 3,", b"02400293,Renamed,"))

    second = steps.run(job(out, 23, register))

    assert dated(second.path, 23) == {f"drafts/{edited.name}", "drafts/02400293.html"}
    kept = dated(second.path, 22)
    assert {name.partition("/")[0] for name in kept} == {"drafts", "final"}
    assert all((first / name).samefile(second.path / name) for name in kept)
    shutil.rmtree(first)
    assert second.altered_files() == []


def test_no_page_is_dated_later_than_its_run(first_night, tmp_path):
    pages_after(first_night, 21, tmp_path)
    assert dated(tmp_path, 21) == pages_of(first_night.path).keys()


def test_a_new_layout_replaces_every_page(first_night, tmp_path, monkeypatch):
    monkeypatch.setattr(render, "_templates_hash", lambda: b"another layout")
    pages_after(first_night, 23, tmp_path)
    assert dated(tmp_path, 23) == pages_of(first_night.path).keys()
