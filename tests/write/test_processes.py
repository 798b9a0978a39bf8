"""Files that other processes write, and files that nights share."""

import os
import shutil
import subprocess
import sys
import time
from datetime import date
from functools import partial

import psutil
import pytest

from hawse import HawseError
from hawse.pipeline import steps
from hawse.pipeline.recheck import quietly
from hawse.pipeline.setup.job import Job
from hawse.pipeline.write.documents import pages
from hawse.pipeline.write.documents.processes import Processes
from support import EXAMPLE, hawse


def written(out):
    run = steps.run(Job((EXAMPLE,), out, date(2026, 12, 22), language="de"), quietly)
    return {name: (run.path / name).read_bytes() for name in run.manifest.files}


def test_they_are_the_same_as_those_made_here(tmp_path, monkeypatch):
    here, call, calls = written(tmp_path / "here"), Processes.call, []
    monkeypatch.setattr(Processes, "call", lambda *given: calls.append(1) or call(*given))
    monkeypatch.setattr(pages, "_PAGES_A_PROCESS", 50)
    monkeypatch.setattr("hawse.pipeline.describe.vessel.dossier._VESSELS_AT_ONCE", 7)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    elsewhere = written(tmp_path / "elsewhere")
    assert len(calls) >= 2
    assert elsewhere.keys() == here.keys()
    # A workbook and the report hold the moment of their making.
    timeless = [name for name in here if name.startswith("drafts/") or name.endswith(".parquet")]
    assert [name for name in timeless if here[name] != elsewhere[name]] == []


def test_only_a_first_night_starts_them_before_it_knows_their_work(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "_PAGES_A_PROCESS", 50)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    before, running = set(psutil.Process().children()), []

    def watching(name, step):
        if name in ("assess", "publish"):
            running.append(len(set(psutil.Process().children()) - before))
        return step()

    for day in (22, 23):
        steps.run(Job((EXAMPLE,), tmp_path, date(2026, 12, day)), watching)
    assert running == [1, 0, 0, 0]


def test_a_quiet_night_shares_each_draft_but_one_that_was_altered(tmp_path):
    def night(day):
        return steps.run(Job((EXAMPLE,), tmp_path, date(2026, 12, day)), quietly).path

    first = night(22)
    altered, *others = sorted((first / "drafts").iterdir())
    altered.write_text("changed by hand")
    second = night(23)
    assert all(path.samefile(second / "drafts" / path.name) for path in others)
    to_sign = list((first / "final").iterdir())
    assert to_sign
    assert all(path.samefile(second / "final" / path.name) for path in to_sign)
    assert (first / "workings/hulls.parquet").samefile(second / "workings/hulls.parquet")
    assert "2026-12-23" in (second / "drafts" / altered.name).read_text("utf-8")
    shutil.rmtree(first)
    assert "is intact" in hawse("verify", "--out", tmp_path, cwd=tmp_path).stdout


def test_a_fault_there_is_raised_here_and_no_process_is_left(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 3)
    with Processes() as others:
        others.start(5)
        ids = {others.call(os.getpid) for _ in range(3)}
        with pytest.raises(FileNotFoundError):
            others.call(partial(os.stat, "no such file"))
        with pytest.raises(HawseError, match="ended with code 9"):
            others.call(partial(os._exit, 9))
    assert len(ids) == 2
    assert not any(map(psutil.pid_exists, ids))


def test_the_others_begin_on_shared_tasks_at_once_and_each_is_done_once(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    tasks = [partial(os.mkdir, tmp_path / str(number)) for number in range(30)]
    with Processes() as others:
        others.start(1)
        with others.sharing(tasks) as results:
            while not (tmp_path / "0").exists():
                time.sleep(0.01)
            assert len(list(results)) == 30
    assert len(list(tmp_path.iterdir())) == 30


def test_a_killed_run_takes_its_processes_with_it():
    program = (
        "import os, time; from hawse.pipeline.write.documents.processes import Processes\n"
        "os.cpu_count = lambda: 2; others = Processes(); others.start(1)\n"
        "print(others.call(os.getpid), flush=True); time.sleep(600)"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", program], stdout=pipe, stderr=pipe) as run:
        assert int(run.stdout.readline()) != run.pid
        run.kill()
        # The other process shares this pipe, which therefore ends only when it does.
        assert run.communicate(timeout=60)[1] == b""
