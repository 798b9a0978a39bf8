"""Publishing a run: lock the output folder, build the run aside, and make it the latest.

Each publisher has a work folder of its own, in which it leaves a marker file before each change
to the output folder. After a failure or a kill, `_clear_up` reads the markers to undo the changes.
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
from hawse.pipeline.model.messages import Message
from hawse.pipeline.store import disk
from hawse.pipeline.store.folder import RUN_ID, OutputFolder
from hawse.pipeline.store.run import StoredRun, sha256_of

_LOCK, _WORK = ".hawse-lock", ".hawse-work"
# Starts the name of a file that is being written beside `latest`, which a kill may leave behind.
SCRAP = ".hawse-scrap-"
# In a work folder: the markers of the run and of each input that are being moved in, and the
# former `latest` while it is being replaced.
_PENDING, _BROUGHT, _SET_ASIDE = "pending", "brought", "former-latest"
_LONGEST_WAIT_SECONDS = 2 * 3600


class Publisher:
    """The one writer of an output folder, from `lock` until `close`."""

    def __init__(self, folder: OutputFolder) -> None:
        self.folder = folder
        self.work = folder.path / _WORK / uuid.uuid4().hex[:8]
        self.staging = self.work / "run"
        self.new_inputs = self.work / "inputs"
        self._lock = filelock.FileLock(folder.path / _LOCK)

    @property
    def is_locked(self) -> bool:
        return self._lock.is_locked

    def lock(self) -> None:
        """Wait for any other run, lock the folder, and clear up after runs that were killed.

        The system frees the lock when this process ends, however it ends.
        """
        self._acquire()
        try:
            with writing_to(self.folder):
                self._clear_up()
                self._refuse_foreign_latest()
                for path in (self.folder.runs_path, self.new_inputs, self.staging):
                    path.mkdir(parents=True, exist_ok=True)
        except HawseError:
            self.close()
            raise

    def close(self) -> None:
        """Remove unfinished work and unlock the folder, if this publisher has locked it."""
        if self.is_locked:
            with suppress(OSError, InputError):
                self._clear_up()
            self._lock.release()

    def empty_staging(self) -> Path:
        """Return the folder in which to build the run, emptied of what an earlier try left."""
        shutil.rmtree(self.staging)
        self.staging.mkdir()
        return self.staging

    def _acquire(self) -> None:
        path = self.folder.path
        try:
            path.mkdir(parents=True, exist_ok=True)
            try:
                self._lock.acquire(timeout=0)
            except filelock.Timeout:
                progress.note(Message("waiting_for_other_run", path=path))
                self._lock.acquire(timeout=_LONGEST_WAIT_SECONDS)
        except filelock.Timeout as error:
            raise HawseError("output_locked_for_hours", path=path) from error
        except (NotADirectoryError, FileExistsError) as error:
            raise InputError("output_not_a_folder", path=path) from error
        except OSError as error:
            if platform.may_pass(error) and not isinstance(error, PermissionError):
                raise InputBusyError("output_folder_unusable", path=path, reason=error) from error
            raise InputError("output_folder_unusable", path=path, reason=error) from error

    def _clear_up(self) -> None:
        """Undo every unfinished publication, and delete all work folders and temporary files."""
        for work in list(self.folder.path.glob(f"{_WORK}/*")):
            self._roll_back(work)
        for scrap in list(self.folder.path.glob(f"{SCRAP}*")):
            with suppress(OSError):
                scrap.unlink()
        # A file that some program has open may have to stay until a later run.
        shutil.rmtree(self.folder.path / _WORK, ignore_errors=True)

    def _roll_back(self, work: Path) -> None:
        """Undo a publication that did not get as far as replacing `latest`."""
        latest = self.folder.latest_path
        for pending in list(work.glob(f"{_PENDING}-*")):
            run_id = pending.name.removeprefix(f"{_PENDING}-")
            if os.path.lexists(work / _SET_ASIDE) and not os.path.lexists(latest):
                platform.move(work / _SET_ASIDE, latest)
            arrived = (latest / MANIFEST).is_file() and StoredRun(latest).manifest.run_id == run_id
            if not arrived and RUN_ID.fullmatch(run_id):
                for moved, place in self._moved_in(work, run_id):
                    if moved.exists():
                        platform.move(moved, place)
            pending.unlink()

    def _moved_in(self, work: Path, run_id: str) -> Iterator[tuple[Path, Path]]:
        """Yield each path that a publication has added, with the path that it came from."""
        yield self.folder.runs_path / run_id, work / self.staging.name
        for mark in list(work.glob(f"{_BROUGHT}-*")):
            name = mark.name.removeprefix(f"{_BROUGHT}-")
            yield self.folder.inputs_path / name, work / self.new_inputs.name / name

    def _refuse_foreign_latest(self) -> None:
        latest = self.folder.latest_path
        if latest.exists() and not latest.is_symlink() and not (latest / MANIFEST).is_file():
            raise InputError("latest_is_foreign", path=latest)

    def publish(self, run_id: str) -> StoredRun:
        """Move the staged run in and make it the latest. It may be retried after a busy error."""
        target, pending = self.folder.runs_path / run_id, self.work / f"{_PENDING}-{run_id}"
        try:
            self._move_in(target, pending)
        except OSError as error:
            if not platform.is_in_use(error):
                raise
            self._roll_back(self.work)
            raise OutputBusyError("latest_in_use", path=self.folder.latest_path) from error
        with suppress(OSError):  # the run is published, and nothing may say otherwise
            disk.flush([self.folder.path])
            pending.unlink()
        return StoredRun(target)

    def flush(self) -> None:
        """Wait until the staged run would survive a power cut."""
        # Not the drafts: thousands of flushes take minutes, and `hawse draft` makes any one again.
        tables = [*self.staging.iterdir(), *self.staging.glob("workings/*")]
        disk.flush([*tables, self.staging, *self.new_inputs.iterdir()])

    def _move_in(self, target: Path, pending: Path) -> None:
        new_latest = self._prepare_latest()
        pending.touch()
        self._move_inputs_in()
        platform.move(self.staging, target)
        disk.flush([self.folder.inputs_path, self.folder.runs_path])
        self._rescue_edits()
        self._make_latest(new_latest)

    def _move_inputs_in(self) -> None:
        """Move new inputs in. One that replaces a damaged copy gets no marker, so it stays."""
        self.folder.inputs_path.mkdir(exist_ok=True)
        for new in list(self.new_inputs.iterdir()):
            kept = self.folder.inputs_path / new.name
            if not kept.exists():
                (self.work / f"{_BROUGHT}-{new.name}").touch()
            platform.move(new, kept)

    def _prepare_latest(self) -> Path:
        """Make the next `latest`, a plain folder with a copy of each file of the run.

        Through a link of either kind, an edit in `latest` would alter stored runs. Nor does
        Windows follow a symbolic link that lies on a share.
        """
        new_latest = self.work / "latest"
        if new_latest.exists():
            shutil.rmtree(new_latest)
        shutil.copytree(self.staging, new_latest)
        disk.flush([*new_latest.iterdir(), new_latest])
        return new_latest

    def _rescue_edits(self) -> None:
        """Save the files that somebody has edited in `latest` to `edited/`."""
        copy = StoredRun(self.folder.latest_path)
        if not self.folder.has_copy():
            return
        for name in copy.users_files():
            place = self.folder.edited_path / copy.manifest.run_id / name
            place.parent.mkdir(parents=True, exist_ok=True)
            rescued = _unused_name(place, sha256_of(copy.path / name))
            if not rescued.exists():
                shutil.copyfile(copy.path / name, self.work / "rescued")
                disk.flush([self.work / "rescued"])
                platform.move(self.work / "rescued", rescued)
                disk.flush([rescued.parent])
            progress.note(Message("edited_file_kept", file=copy.path / name, copy=rescued))

    def _make_latest(self, new_latest: Path) -> None:
        latest = self.folder.latest_path
        if os.path.lexists(latest):
            # A folder cannot be replaced in one step. `_roll_back` mends a kill between the two.
            platform.move(latest, self.work / _SET_ASIDE)
        platform.move(new_latest, latest)


def _unused_name(place: Path, sha256: str) -> Path:
    """Return `place`, or "name (2)" and so on if another version of the file is there already."""
    others = (place.with_stem(f"{place.stem} ({number})") for number in count(2))
    free = (it for it in chain([place], others) if not it.exists() or sha256_of(it) == sha256)
    return next(free)


@contextmanager
def writing_to(folder: OutputFolder) -> Iterator[None]:
    """Turn an `OSError` into an error that names the output folder, not some temporary file."""
    try:
        yield
    except OSError as error:
        # Copying a tree gathers an error for each file, as text.
        reason = error.args[0][0][2] if isinstance(error, shutil.Error) else error
        if error.errno and not getattr(error, "winerror", None):
            reason = OSError(error.errno, os.strerror(error.errno))
        if platform.may_pass(error):
            raise OutputBusyError("run_not_written", path=folder.path, reason=reason) from error
        raise HawseError("run_not_written", path=folder.path, reason=reason) from error
