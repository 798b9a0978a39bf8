"""Around each attempt at a run: whether its input is there, and telling people how it ended."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import InputBusyError, InputError, describe
from hawse.pipeline.nightly import notice, status
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.folder import OutputFolder

_REPORTED = f"This is in {status.PAGE}, and was sent to any address in {notice.ADDRESSES}."


def report_failure(job: Job, error: BaseException) -> None:
    """Once for each failure. Whoever stops a run needs no notice of it."""
    if _REPORTED not in getattr(error, "__notes__", ()):
        error.add_note(_REPORTED)
        status.failed(job, error)
        if isinstance(error, Exception):
            notice.of_failure(describe(error), job)


@contextmanager
def reported(job: Job, kind: type[BaseException] = BaseException) -> Iterator[None]:
    """Reports any failure of that `kind` that passes through."""
    try:
        yield
    except kind as error:
        report_failure(job, error)
        raise


def refuse_mistyped(job: Job) -> bool:
    """For a command, which must not wait for a path that never was. Says whether all are there."""
    absent = _absent(job)
    for path, cause in absent.items():
        if not _was_there(path, job):
            raise InputError(f"{path}: {cause}.")
    return not absent


def require_inputs(job: Job) -> None:
    """What is absent may be on a share that comes back, unless it is plainly a mistyped file."""
    for path, cause in _absent(job).items():
        mistyped = path.suffix and _holds_anything(path.parent) and not _was_there(path, job)
        raise (InputError if mistyped else InputBusyError)(f"{path}: {cause}.")


def _absent(job: Job) -> dict[Path, str]:
    absent = {}
    for path in (*job.inputs, *([job.config] if job.config else [])):
        try:
            path.stat()
        except (FileNotFoundError, NotADirectoryError):
            absent[path] = "there is no such file or folder"
        except OSError as error:
            if platform.may_pass(error):
                absent[path] = f"cannot be read: {error.strerror}"
        else:
            # As the place where a share was mounted looks without it.
            if path.is_dir() and not _holds_anything(path) and _was_there(path, job):
                absent[path] = "the folder is empty, or cannot be listed"
    return absent


def _holds_anything(folder: Path) -> bool:
    with suppress(OSError):
        return any(folder.iterdir())
    return False


def _was_there(path: Path, job: Job) -> bool:
    """Whether the last run read it. With its whole drive away, that run may be out of reach too."""
    with suppress(OSError, InputError):
        latest = OutputFolder(job.out).latest()
        if latest and path.absolute().name in latest.manifest.given:
            return True
    return not _holds_anything(Path(path.absolute().anchor))
