"""A month on a changing register, with bad nights. Each morning the folder must tell the truth.

    python benchmarks/nights.py

It runs on Linux, with `latest` as a copy and two renames, as on Windows.
"""

import multiprocessing
import os
import resource
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext
from datetime import date, timedelta
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from hawse.pipeline import reruns, steps
from hawse.pipeline.model.errors import HawseError
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.folder import OutputFolder
from support.nightly.office import AT_REST, ENIS, LOCK, Office, fleet, locked, whole_run


@contextmanager
def full_disk(_: Office, largest: int) -> Iterator[None]:
    """The system refuses to let any file grow past `largest` bytes."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@contextmanager
def moved_away(office: Office, name: str) -> Iterator[None]:
    (office.path / name).rename(office.path / "away")
    yield
    (office.path / "away").rename(office.path / name)


@contextmanager
def invalid(office: Office, name: str) -> Iterator[None]:
    whole = (office.path / name).read_bytes()
    (office.path / name).write_bytes(b"" if name.endswith(".csv") else b"not TOML")
    yield
    (office.path / name).write_bytes(whole)


def locked_input(office: Office, name: str) -> AbstractContextManager[None]:
    return locked(office.path / name)


def killed_in(function: str, job: Job) -> None:
    """Runs the job in a process of its own, which the system kills on reaching `function`."""

    def night() -> None:
        setattr(steps, function, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
        steps.run(job)

    process = multiprocessing.get_context("fork").Process(target=night)
    process.start()
    process.join(600)
    process.kill()
    assert process.exitcode == -signal.SIGKILL


KILLS = {4: "write_manifest", 19: "read"}
# The trouble, what it strikes, the exit code, and the cause that the page must give.
BAD_NIGHTS = {
    7: (full_disk, 2000, 3, "File too large"),
    10: (locked_input, "data/raw/fleet.csv", 2, "fleet.csv: cannot be read"),
    13: (moved_away, "data/raw", 2, "there is no such file or folder"),
    14: (moved_away, "data/raw", 2, "there is no such file or folder"),
    18: (moved_away, "data/raw/formations.csv", 2, "5 of the 5 rows of formations"),
    20: (invalid, "hawse.toml", 2, "hawse.toml"),
    23: (invalid, "data/raw/fleet.csv", 2, "it is empty"),
    27: (locked_input, "data/raw/formations.csv", 2, "formations.csv: cannot be read"),
}


def exit_code(job: Job) -> int:
    """As `hawse run --direct` would end."""
    try:
        steps.run(job)
    except HawseError as error:
        return error.exit_code
    return 0


def thirty_nights(office: Office) -> None:
    """Each morning, holds status.html and `latest` against what was exported."""
    office.settings("nightly.keep_runs = 3\nnightly.settle_seconds = 0")
    size = {"length_m": 80, "breadth_m": 10, "draught_m": 2.5, "deadweight_t": 1200}
    office.export([dict(eni=eni, formation="A", **size) for eni in ENIS], "formations.csv")
    masses, shown, good = dict.fromkeys(ENIS, 1800), {}, None
    for night in range(30):
        day = date(2026, 3, 1) + timedelta(night)
        job = Job((office.raw,), office.out, day)
        # One vessel a day crosses the 1750 kg that it needs.
        masses[ENIS[night % 5]] = 1600 + night if night % 10 < 5 else 1800 + night
        office.export(fleet({eni: {"bow_anchor_kg": kg} for eni, kg in masses.items()}))
        trouble, what, code, cause = BAD_NIGHTS.get(night, (None, None, 0, ""))
        if night in KILLS:
            killed_in(KILLS[night], job)
        else:
            with trouble(office, what) if trouble else nullcontext():
                assert exit_code(job) == code, night

        state, page = office.status()
        assert state == ("under_way" if night in KILLS else "failed" if trouble else "good"), night
        assert cause in page
        if state == "good":
            assert {path.name for path in office.out.iterdir()} - {LOCK} == AT_REST
            changed = {row["vessel_id"] for row in office.rows("changes")}
            assert changed == {eni for eni in shown if shown[eni] != masses[eni]}, night
            shown, good = dict(masses), day
        assert f"as of {good} (run {whole_run(office.latest, office.out)})" in page
        short = {eni for eni, status in office.by_vessel("status").items() if status == "upgrade"}
        assert short == {eni for eni, kg in shown.items() if kg < 1750}, night
        assert f"upgrade {len(short)}," in page
        assert {path.stem for path in office.latest.glob("drafts/*")} >= short
        print(f"{day}  {state:9}  last good: {good}  {cause}", flush=True)
    assert [whole_run(each, office.out)[-2:] for each in office.runs()] == ["18", "19", "20"]
    for run in OutputFolder(office.out).runs():
        found = reruns.verify(run)
        assert not found.altered + found.recomputed


if __name__ == "__main__":
    os.environ.pop("HAWSE_NOTIFY", None)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        thirty_nights(Office(Path(folder)))
    print("Each morning the output folder told the truth.")
