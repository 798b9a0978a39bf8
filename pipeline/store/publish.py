"""Whole runs only: one writer at a time, a run built aside, and one step that makes it the latest.

Each writer has a folder of its own for unfinished work. However far it got, `_clear_up` can tell
from that folder alone how to put everything back as it was.
"""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

import filelock

from hawse.pipeline.model import platform, progress
from hawse.pipeline.model.errors import HawseError, InputBusyError, InputError, OutputBusyError
from hawse.pipeline.model.manifest import MANIFEST
from hawse.pipeline.store import disk
from hawse.pipeline.store.folder import RUN_ID, OutputFolder
from hawse.pipeline.store.run import StoredRun, sha256_of

_LOCK, _WORK = ".hawse-lock", ".hawse-work"
# Starts the name of a file that is being written beside `latest`, which a kill may leave behind.
SCRAP = ".hawse-scrap-"
# In a writer's folder: the names of the run and the inputs on their way in, and the copy that is
# on its way out.
_PENDING, _BROUGHT, _SET_ASIDE = "pending", "brought", "former-latest"
_LONGEST_WAIT_SECONDS = 2 * 3600


class Publisher:
    def __init__(self, folder: OutputFolder) -> None:
        self.folder = folder
        self.work = folder.path / _WORK / uuid.uuid4().hex[:8]
        self.staging = self.work / "run"
        self.new_inputs = self.work / "inputs"
        self.is_holding = False

    @contextmanager
    def holding(self) -> Iterator[None]:
        """The system frees the lock when its process ends, however it ends."""
        lock = self._acquire()
        try:
            with writing_to(self.folder):
                self._clear_up()
                self._refuse_foreign_latest()
                for path in (self.folder.runs_path, self.new_inputs, self.staging):
                    path.mkdir(parents=True, exist_ok=True)
            self.is_holding = True
            yield
        finally:
            self.is_holding = False
            with suppress(OSError, InputError):
                self._clear_up()
            lock.release()

    def empty_staging(self) -> Path:
        """The folder in which to build the run, without what an earlier try left there."""
        shutil.rmtree(self.staging)
        self.staging.mkdir()
        return self.staging

    def _acquire(self) -> filelock.BaseFileLock:
        lock = filelock.FileLock(self.folder.path / _LOCK)
        try:
            self.folder.path.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except filelock.Timeout:
                progress.note(f"Waiting for another run that is writing to {self.folder.path}.")
                lock.acquire(timeout=_LONGEST_WAIT_SECONDS)
        except filelock.Timeout as error:
            raise HawseError(f"{self.folder.path}: another run has held it for hours.") from error
        except (NotADirectoryError, FileExistsError) as error:
            raise InputError(f"{self.folder.path}: is not a folder. Name another --out.") from error
        except OSError as error:
            away = platform.may_pass(error) and not isinstance(error, PermissionError)
            raise (InputBusyError if away else InputError)(
                f"{self.folder.path}: cannot hold the output: {error.strerror}."
            ) from error
        return lock

    def _clear_up(self) -> None:
        for work in list(self.folder.path.glob(f"{_WORK}/*")):
            self._take_back(work)
        for scrap in list(self.folder.path.glob(f"{SCRAP}*")):
            with suppress(OSError):
                scrap.unlink()
        # A file that some program has open may have to stay until a later run.
        shutil.rmtree(self.folder.path / _WORK, ignore_errors=True)

    def _take_back(self, work: Path) -> None:
        """Undoes a publication that did not get as far as `latest`."""
        latest = self.folder.latest_path
        for pending in list(work.glob(f"{_PENDING}-*")):
            run_id = pending.name.removeprefix(f"{_PENDING}-")
            if os.path.lexists(work / _SET_ASIDE) and not os.path.lexists(latest):
                platform.move(work / _SET_ASIDE, latest)
            arrived = (latest / MANIFEST).is_file() and StoredRun(latest).manifest.run_id == run_id
            if not arrived and RUN_ID.fullmatch(run_id):
                for brought, place in self._brought_in(work, run_id):
                    if brought.exists():
                        platform.move(brought, place)
            pending.unlink()

    def _brought_in(self, work: Path, run_id: str) -> Iterator[tuple[Path, Path]]:
        """What a publication adds to the folder, each with the place that it came from."""
        yield self.folder.runs_path / run_id, work / self.staging.name
        for mark in list(work.glob(f"{_BROUGHT}-*")):
            name = mark.name.removeprefix(f"{_BROUGHT}-")
            yield self.folder.inputs_path / name, work / self.new_inputs.name / name

    def _refuse_foreign_latest(self) -> None:
        latest = self.folder.latest_path
        if latest.exists() and not latest.is_symlink() and not (latest / MANIFEST).is_file():
            raise InputError(
                f"{latest}: is not a run that Hawse made. Move it, or name another --out."
            )

    def publish(self, run_id: str) -> StoredRun:
        """May be called again after `OutputBusyError`: the run is then still waiting."""
        target, pending = self.folder.runs_path / run_id, self.work / f"{_PENDING}-{run_id}"
        try:
            self._bring_in(target, pending)
        except OSError as error:
            if not platform.is_in_use(error):
                raise
            self._take_back(self.work)
            cause = "cannot be replaced. Close any workbook that is open from it"
            raise OutputBusyError(f"{self.folder.latest_path}: {cause}.") from error
        with suppress(OSError):  # the run is published, and nothing may say otherwise
            disk.flush([self.folder.path])
            pending.unlink()
        return StoredRun(target)

    def flush(self) -> None:
        """Waits until what has been written of the run is on the disk."""
        # Not the drafts: thousands of flushes take minutes, and `hawse draft` makes any one again.
        tables = [*self.staging.iterdir(), *self.staging.glob("workings/*")]
        disk.flush([*tables, self.staging, *self.new_inputs.iterdir()])

    def _bring_in(self, target: Path, pending: Path) -> None:
        self.flush()
        pointer = self._pointer(target.name)
        pending.touch()
        self._move_inputs_in()
        platform.move(self.staging, target)
        disk.flush([self.folder.inputs_path, self.folder.runs_path])
        self._rescue_edits()
        self._make_latest(pointer)

    def _move_inputs_in(self) -> None:
        """One that makes a damaged copy good stays, whatever becomes of this run."""
        self.folder.inputs_path.mkdir(exist_ok=True)
        for new in list(self.new_inputs.iterdir()):
            kept = self.folder.inputs_path / new.name
            if not kept.exists():
                (self.work / f"{_BROUGHT}-{new.name}").touch()
            platform.move(new, kept)

    def _pointer(self, run_id: str) -> Path:
        """What is to become `latest`: a link or, where links are not allowed, a copy."""
        pointer = self.work / "latest"
        if pointer.is_symlink():
            pointer.unlink()
        elif pointer.exists():
            shutil.rmtree(pointer)
        try:
            pointer.symlink_to(Path(self.folder.runs_path.name, run_id), target_is_directory=True)
        except (OSError, NotImplementedError):
            disk.copy_run(self.staging, pointer)
            disk.flush([*pointer.iterdir(), pointer])
        return pointer

    def _rescue_edits(self) -> None:
        """Where `latest` is a copy, it is about to go, and somebody may have worked in it."""
        copy = StoredRun(self.folder.latest_path)
        if copy.path.is_symlink() or not copy.path.is_dir():
            return
        for name in copy.users_files():
            place = self.folder.edited_path / copy.manifest.run_id / name
            place.parent.mkdir(parents=True, exist_ok=True)
            rescued = _beside_other_work(place, sha256_of(copy.path / name))
            if not rescued.exists():
                shutil.copyfile(copy.path / name, self.work / "rescued")
                disk.flush([self.work / "rescued"])
                platform.move(self.work / "rescued", rescued)
                disk.flush([rescued.parent])
            progress.note(f"{copy.path / name} was changed or added, and is kept as {rescued}.")

    def _make_latest(self, pointer: Path) -> None:
        latest = self.folder.latest_path
        if not os.path.lexists(latest):
            platform.move(pointer, latest)
        elif not platform.replace_folder(pointer, latest):
            # No system call does it in one here. `_take_back` mends a kill between the two.
            platform.move(latest, self.work / _SET_ASIDE)
            platform.move(pointer, latest)


def _beside_other_work(place: Path, sha256: str) -> Path:
    """A night that failed may have rescued an earlier state, in which somebody has worked since."""
    others = (place.with_stem(f"{place.stem} ({number})") for number in count(2))
    free = (it for it in chain([place], others) if not it.exists() or sha256_of(it) == sha256)
    return next(free)


@contextmanager
def writing_to(folder: OutputFolder) -> Iterator[None]:
    """Names the user's folder in a failure, not some file in the unfinished work."""
    try:
        yield
    except OSError as error:
        cause = error.strerror if getattr(error, "winerror", None) else None
        cause = cause or (os.strerror(error.errno) if error.errno else _first_cause(error))
        problem = OutputBusyError if platform.may_pass(error) else HawseError
        raise problem(f"{folder.path}: the run could not be written: {cause}.") from error


def _first_cause(error: OSError) -> str:
    """Copying a tree gathers a cause for each file."""
    return str(error.args[0][0][2] if isinstance(error, shutil.Error) else error)
