"""Whatever goes wrong, and whenever, the last run stays whole and the next one clears up."""

import errno
import os
import shutil
import stat
import subprocess
import sys
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

from hawse.pipeline import steps
from hawse.pipeline.model.errors import HawseError, OutputBusyError
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.folder import OutputFolder
from support import COMMAND, environment
from support.nightly.office import (
    AT_REST,
    LOCK,
    SOUND,
    contents,
    fleet,
    holding,
    manifest_of,
    whole_run,
)

_CHANGING = {"os.mkdir", "os.rename", "os.remove", "os.rmdir"}
_watchers = []


def _on_event(event, arguments):
    if not _watchers:
        return
    if event in _CHANGING or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        watcher = _watchers.pop()  # what it does itself is not watched
        try:
            watcher()
        finally:
            _watchers.append(watcher)


sys.addaudithook(_on_event)


@contextmanager
def before_each_change_on_disk(watcher):
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.clear()


def at_rest(out):
    return {path.name for path in out.iterdir()} - {LOCK} == AT_REST


@pytest.fixture
def last_night(office, run):
    """The output folder's contents after one run. Tonight's export differs."""
    run()
    office.export(fleet({SOUND: dict(draught_m=3)}))
    return contents(office.out)


def test_a_fault_in_any_step_publishes_nothing(office, run, last_night, monkeypatch):
    def fault(*_):
        raise RuntimeError("injected")

    for step in (
        "steps.read_files", "recheck.assess", "store.guards.compare", "steps.write_manifest",
        "steps.Publisher._make_latest",
    ):  # fmt: skip
        with monkeypatch.context() as patch:
            patch.setattr(f"hawse.pipeline.{step}", fault)
            message = run(expect=3).stderr
        assert message == "hawse: An unexpected fault: RuntimeError: injected\n"
        assert "RuntimeError: injected" in office.status()[1]
        assert contents(office.out) == last_night
        assert at_rest(office.out)


def test_a_kill_at_any_point_leaves_a_whole_run(office, run, tmp_path_factory):
    """A kill leaves the disk as it is, so each state on the way is copied and judged."""
    office.settings("nightly.keep_runs = 1")
    run()
    office.export(fleet({SOUND: dict(draught_m=3)}))
    states = []

    def copy():
        states.append(tmp_path_factory.mktemp("killed") / "out")
        shutil.copytree(office.out, states[-1])

    def watched(step, *arguments):
        if step is not steps.publish:
            return step(*arguments)
        with before_each_change_on_disk(copy):
            return step(*arguments)

    steps.run(Job((office.raw,), office.out, parquet_only=True), watched)
    copy()
    assert any(len(list(out.glob("runs/*"))) == 2 for out in states)
    numbers = []
    for out in states:
        if (out / "latest").exists():
            whole_run(out / "latest", out)
        whole_run(OutputFolder(out).latest().path, out)
        with holding(out):  # as the next run starts
            pass
        runs = sorted((whole_run(each, out) for each in out.glob("runs/*")), key=lambda it: it[-1])
        assert whole_run(out / "latest", out) == runs[-1]
        assert at_rest(out)
        numbers.append(runs[-1][-1])
    assert numbers == sorted(numbers)
    assert set(numbers) == {"1", "2"}


def test_a_disk_that_fills_at_any_point_of_publishing(office, run, tmp_path_factory):
    """The run fails with the folder as it was, or it is published whole."""
    run()
    office.export(fleet({SOUND: dict(draught_m=3)}))
    before, ready = contents(office.out), tmp_path_factory.mktemp("ready")

    def keep_the_written_run(step, *arguments):
        if step is steps.publish:
            shutil.copytree(next(office.out.glob(".hawse-work/*")), ready, dirs_exist_ok=True)
            raise KeyboardInterrupt
        return step(*arguments)

    with pytest.raises(KeyboardInterrupt):
        steps.run(Job((office.raw,), office.out, parquet_only=True), keep_the_written_run)
    run_id = manifest_of(ready / "run")["run_id"]

    untouched = shutil.copytree(office.out, office.path / "untouched")
    refusals = 0

    for failing in count():
        changes = count()

        def fill(changes=changes, failing=failing):
            if next(changes) == failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        try:
            with holding(office.out) as publisher:
                shutil.copytree(ready, publisher.work, dirs_exist_ok=True)
                with before_each_change_on_disk(fill):
                    publisher.publish(run_id)
        except OSError:
            assert contents(office.out) == before
            refusals += 1
            continue
        assert whole_run(office.latest, office.out) == run_id
        assert at_rest(office.out)
        if next(changes) <= failing:  # every change has had its turn to fail
            break
        # This failure did no harm, as when a marker cannot be removed.
        shutil.rmtree(office.out)
        shutil.copytree(untouched, office.out)
    assert refusals >= 5  # two markers, and the moves of the input, the run and `latest`


def test_a_write_that_the_disk_reports_only_once_fails_the_run(
    office, run, monkeypatch, first_night
):
    before, calls, sync = contents(office.out), count(), os.fsync

    def failing_once(descriptor):
        is_file = stat.S_ISREG(os.fstat(descriptor).st_mode)
        if is_file and os.fstat(descriptor).st_size > 5000 and not next(calls):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", failing_once)
    assert "could not be written: No space left" in run(expect=3).stderr
    assert contents(office.out) == before


def test_a_run_needs_no_room_among_the_temporary_files(office, run, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(office.path / "no such folder"))
    run(whole=True)
    assert (office.latest / "summary.xlsx").is_file()


def test_a_real_full_disk(office, tmp_path_factory):
    """A small file system of the test's own, on which one run fits and a second does not."""
    disk, after = tmp_path_factory.mktemp("disk"), office.path / "after"
    script = """
        mount -t tmpfs -o size=4m none "$DISK" || exit 99
        "$@" || exit
        free=$(df -k --output=avail "$DISK" | tail -1)
        head -c $((free - 150))K /dev/zero > "$DISK/filler"
        cp -a "$DISK/out" before
        "$@"; code=$?
        cp -a "$DISK/out" after
        # With no block left, the page is still rewritten.
        cat /dev/zero >> "$DISK/filler" 2>/dev/null
        "$@" --lang de 2>/dev/null; cp "$DISK/out/status.html" data/out; exit $code
    """
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("this system gives a test no file system of its own")
    office.out.mkdir()
    shell = ["unshare", "-rm", "sh", "-c", script, "sh"]
    call = [*shell, *COMMAND, "run", "--direct", "--out", disk / "out"]
    done = subprocess.run(call, env=environment(DISK=str(disk)), capture_output=True, text=True)
    if done.returncode == 99:
        pytest.skip("this system gives a test no file system of its own")
    assert done.returncode == 3, done.stderr
    cause = f"hawse: {disk / 'out'}: the run could not be written: No space left on device.\n"
    assert done.stderr.endswith(f"drafts: 1)\n{cause}")
    assert contents(after) == contents(office.path / "before")
    whole_run(after / "latest", after)
    assert office.status()[1].startswith("Der letzte Versuch ist fehlgeschlagen")


def started():
    call = [*COMMAND, "run", "--direct", "--parquet-only"]
    return subprocess.Popen(call, env=environment(), stderr=subprocess.PIPE, text=True)


def test_two_runs_at_once_take_turns(office, last_night):
    with holding(office.out):
        both = [started(), started()]
        for process in both:
            assert process.stderr.readline().startswith("Waiting for another run")
        assert len(office.runs()) == 1
    for process in both:
        _, messages = process.communicate()
        assert process.returncode == 0, messages
    ids = [whole_run(each, office.out) for each in office.runs()]
    manifests = [manifest_of(each) for each in office.runs()]
    assert [each["previous_run"] for each in manifests] == [None, *ids[:2]]
    assert [each["changes"]["changed"] for each in manifests[1:]] == [1, 0]
    assert whole_run(office.latest, office.out) == ids[2]


def test_two_first_runs_at_once_take_turns(office, run):
    """Neither finds a folder to hold, and the second to come must still compare with the first."""

    def overtaken(step, *arguments):
        if step is steps.validate_results:
            run()
        return step(*arguments)

    steps.run(Job((office.raw,), office.out, parquet_only=True), overtaken)
    assert office.manifest()["previous_run"] == whole_run(office.runs()[0], office.out)


@pytest.fixture
def open_in_excel(office, monkeypatch):
    """Windows refuses to move a folder while a file in it is open. Clearing the list closes it."""
    opened, rename = [office.latest], Path.replace

    def unless_open(path, target):
        if path.absolute() in opened:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", unless_open)
    return opened


def test_publishing_can_be_tried_again_once_it_is_closed(office, open_in_excel, last_night):
    refusals = []

    def with_retry(step, *arguments):
        try:
            return step(*arguments)
        except OutputBusyError as error:
            refusals.append(str(error))
            left = {name: it for name, it in contents(office.out).items() if "-work/" not in name}
            assert left == last_night
            open_in_excel.clear()
            return step(*arguments)

    published = steps.run(Job((office.raw,), office.out, parquet_only=True), with_retry)
    assert ["Close any workbook that is open" in each for each in refusals] == [True]
    assert whole_run(office.latest, office.out) == whole_run(published.path, office.out)


def test_somebody_elses_folder_called_latest_is_left_alone(office):
    office.latest.mkdir(parents=True)
    (office.latest / "thesis.docx").touch()
    with pytest.raises(HawseError, match="is not a run that Hawse made"):
        steps.run(Job((office.raw,), office.out))
    assert (office.latest / "thesis.docx").exists()
