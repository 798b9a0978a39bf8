"""status.html, beside `latest`: the last good run, and how the last attempt went.

It says "under way" before anything is tried, so that it is still true after a kill.
"""

import uuid
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from pathlib import Path

from hawse import templates
from hawse.pipeline.describe.fleet.changes import change_counts
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.describe.wording.warnings import warnings
from hawse.pipeline.model import platform, progress
from hawse.pipeline.model.errors import BusyError, InputError, describe
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.model.messages import Message
from hawse.pipeline.setup.job import Job
from hawse.pipeline.setup.settings import Settings, time_zone
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.publish import SCRAP
from hawse.validators.vocabulary import LANGUAGES

PAGE = "status.html"
_MADE_BY_HAWSE = b'<meta name="generator" content="Hawse">'
# The page is padded to this size, so that a full disk still has room for the next one.
_RESERVED_BYTES = 16_384
_LONGEST_CAUSE = 2000
_LINKED_FILES = ("report.html", "upgrades.xlsx")


def under_way(job: Job) -> None:
    """Record that an attempt has begun."""
    _write(job, "under_way")


def published(job: Job) -> None:
    """Record that the attempt has succeeded and is now the latest run."""
    _write(job, "good")


def failed(job: Job, error: BaseException) -> None:
    """Record a failure. Make the output folder if need be, but no folder above it."""
    with suppress(OSError):
        job.out.mkdir(exist_ok=True)
    if not isinstance(error, Exception):
        _write(job, "failed", "stopped")
        return
    kind = "input" if isinstance(error, InputError) else "fault"
    _write(
        job,
        "failed",
        "busy" if isinstance(error, BusyError) else kind,
        describe(error, job.language),
    )


def _write(job: Job, state: str, kind: str = "", cause: str = "") -> None:
    """Write the page. A failure gives a warning, and never fails the run."""
    path = job.out / PAGE
    try:
        if not job.out.is_dir():
            return
        if (
            path.exists()
            and (page := path.read_bytes().strip(b"\0"))
            and _MADE_BY_HAWSE not in page
        ):
            progress.note(Message("status_page_foreign", path=path))
        else:
            _replace_page(_render(job, state, kind, cause).encode().ljust(_RESERVED_BYTES), path)
    except OSError as error:
        progress.note(Message("status_page_not_written", path=path, reason=error))


def _replace_page(page: bytes, path: Path) -> None:
    """Replace the page in one step or, failing that, overwrite it in place."""
    temporary = path.with_name(f"{SCRAP}{uuid.uuid4().hex[:8]}")
    try:
        temporary.write_bytes(page)
        platform.move(temporary, path)
    except OSError:
        # The disk is full, or a reader holds the page. Its own blocks can still be written over.
        with path.open("r+b", buffering=0) as stream:
            stream.write(page.ljust(path.stat().st_size))
    finally:
        temporary.unlink(missing_ok=True)


def _render(job: Job, state: str, kind: str, cause: str) -> str:
    """Render the page. `kind` is the kind of failure, and chooses the advice that it gives."""
    say = Wording.of(job.language if job.language in LANGUAGES else LANGUAGES[0])
    run = _last_good(OutputFolder(job.out))
    zone, now = _zone(job, run), datetime.now(UTC).replace(microsecond=0)

    def moment(when: datetime) -> str:
        local = when.astimezone(zone)
        return f"{say.format(local, 'date')} {local:%H:%M %Z}"

    stale = [say("summary.stale", since=run.inputs_since)] if run and run.stale else []
    linked = run.files if run and (job.out / "latest").is_dir() else {}
    return templates.template("status.html.j2").render(
        say=say,
        state=state,
        kind=kind,
        cause=visible(cause.encode(errors="replace").decode())[:_LONGEST_CAUSE],
        now=now,
        moment=moment,
        run=run,
        changes=change_counts(run.changes, say) if run and run.changes is not None else "",
        warnings=[*stale, *warnings(run, say, most=20)] if run else [],
        links=[name for name in _LINKED_FILES if name in linked],
    )


def _last_good(folder: OutputFolder) -> Manifest | None:
    """Return the manifest of the newest run that can be read. The latest may be damaged."""
    with suppress(InputError):
        return latest.manifest if (latest := folder.latest()) else None
    for run in reversed(folder.runs()):
        with suppress(InputError):
            return run.manifest
    return None


def _zone(job: Job, run: Manifest | None) -> tzinfo:
    """Return the job's time zone, else that of the last good run: tonight's settings may be bad."""
    with suppress(InputError):
        stored = run.settings.get("time_zone") if run else None
        return time_zone(job.time_zone or stored or Settings().time_zone)
    return UTC
