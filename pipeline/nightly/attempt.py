"""Checking that a run's input is there, and telling people when an attempt has failed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import InputBusyError, InputError
from hawse.pipeline.model.messages import Message
from hawse.pipeline.nightly import notice, status
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.folder import OutputFolder

_REPORTED = f"This is in {status.PAGE}, and was sent to any address in {notice.ADDRESSES}."


def report_failure(job: Job, error: BaseException) -> None:
    """Write the status page and send a notice, once for each error. Ctrl-C sends no notice."""
    if _REPORTED not in getattr(error, "__notes__", ()):
        error.add_note(_REPORTED)
        status.failed(job, error)
        if isinstance(error, Exception):
            notice.of_failure(error, job)


@contextmanager
def reported(job: Job, kind: type[BaseException] = BaseException) -> Iterator[None]:
    """Report any exception of this `kind` that the block raises, and raise it again."""
    try:
        yield
    except kind as error:
        report_failure(job, error)
        raise


def has_published(job: Job, since: datetime | None) -> bool:
    """Say whether the latest run was made after `since`, so that no night has been lost."""
    with suppress(OSError, InputError):
        latest = OutputFolder(job.out).latest()
        return bool(since and latest and latest.manifest.created > since)
    return False


def refuse_mistyped(job: Job) -> bool:
    """Refuse an absent path that the last run did not read. Return whether all paths are there."""
    absent = _absent_paths(job)
    for path, reason in absent.items():
        if not _was_there(path, job):
            raise InputError("input_absent", path=path, reason=reason)
    return not absent


def require_inputs(job: Job) -> None:
    """Raise for an absent path. It is worth a retry unless it is plainly a mistyped file name."""
    for path, reason in _absent_paths(job).items():
        mistyped = path.suffix and _holds_anything(path.parent) and not _was_there(path, job)
        if mistyped:
            raise InputError("input_absent", path=path, reason=reason)
        raise InputBusyError("input_absent", path=path, reason=reason)


def _absent_paths(job: Job) -> dict[Path, Message]:
    """Return each input or settings file that cannot be reached, with the reason."""
    absent = {}
    for path in (*job.inputs, *([job.config] if job.config else [])):
        try:
            path.stat()
        except (FileNotFoundError, NotADirectoryError):
            absent[path] = Message("absent_no_such_path")
        except OSError as error:
            if platform.may_pass(error):
                absent[path] = Message("absent_unreadable", reason=error)
        else:
            # A share that is not mounted leaves an empty folder.
            if path.is_dir() and not _holds_anything(path) and _was_there(path, job):
                absent[path] = Message("absent_folder_empty")
    return absent


def _holds_anything(folder: Path) -> bool:
    with suppress(OSError):
        return any(folder.iterdir())
    return False


def _was_there(path: Path, job: Job) -> bool:
    """Say whether the last run read this path. If its whole drive is away, assume that it did."""
    with suppress(OSError, InputError):
        latest = OutputFolder(job.out).latest()
        if latest and path.absolute().name in latest.manifest.given:
            return True
    return not _holds_anything(Path(path.absolute().anchor))
