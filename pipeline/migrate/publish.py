"""Writes a migrated register, which appears in one step or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

import pandas as pd
from filelock import FileLock

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.migrate import Migration
from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import HawseError, InputError
from hawse.pipeline.store import disk

_LISTS_FOLDER = "migration"
_LOCK = "lock"
# A spreadsheet would run a text that starts with one of these as a formula.
_FORMULA_START = r"^(?=[=+\-@\t\r])"


def refuse_unless_empty(to: Path) -> None:
    """The migration never writes over a user's file."""
    if os.path.lexists(to) and (not to.is_dir() or any(to.iterdir())):
        raise InputError("migration_folder_not_empty", path=to)


def publish(migration: Migration, to: Path, say: Wording) -> None:
    """The folder is written under another name beside its place, and then renamed."""
    to = to.resolve()
    try:
        to.parent.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(to.parent)
        with _work_folder(to) as work:
            _write(migration, work / "register", say)
            refuse_unless_empty(to)
            if to.exists():
                to.rmdir()
            platform.move(work / "register", to)
    except OSError as error:
        raise HawseError("migration_not_written", path=to, reason=error) from error


@contextmanager
def _work_folder(to: Path) -> Iterator[Path]:
    """The lock shows other migrations that the folder is in use. A killed process releases it."""
    work = to.with_name(f".{to.name}.unfinished-{uuid.uuid4().hex[:8]}")
    work.mkdir()
    try:
        with FileLock(work / _LOCK):
            yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _clear_leftovers(parent: Path) -> None:
    """Removes the work folders of killed migrations, which hold part of a register."""
    for work in parent.glob(".*.unfinished-" + "[0-9a-f]" * 8):
        with suppress(OSError):  # the lock is held, or the folder is another user's
            with FileLock(work / _LOCK, timeout=0):
                pass
            shutil.rmtree(work)


def _write(migration: Migration, folder: Path, say: Wording) -> None:
    codes = migration.held_back["reason"]
    reasons = {code: say(f"held_back.{code}") for code in codes.unique()}
    held_back = migration.held_back.assign(reason=codes.map(reasons), code=codes)
    contents = {
        **{file.name: file.content for file in migration.files},
        f"{_LISTS_FOLDER}/changes.csv": _as_csv(migration.changes),
        f"{_LISTS_FOLDER}/held_back.csv": _as_csv(held_back),
    }
    for name, content in contents.items():
        parts = (part for part in PurePosixPath(name).parts if part not in ("/", ".."))
        path = folder.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    disk.flush([*folder.rglob("*"), folder])


def _as_csv(table: pd.DataFrame) -> bytes:
    texts = table.select_dtypes(exclude=["number", "datetime"]).astype("str")
    safe = {
        name: texts[name].str.replace(_FORMULA_START, "'", regex=True) for name in texts.columns
    }
    csv = table.assign(**safe).to_csv(index=False, lineterminator="\r\n")
    return csv.encode()


def summary(migration: Migration, to: Path, say: Wording) -> str:
    """What was changed, and what is left for the user to enter."""
    held = migration.held_back["vessel_id"].nunique()
    listed = {"vessels": migration.vessels_listed, "changes": migration.entries_listed}
    # With a database, the list is the whole result.
    only_listed = migration.vessels_listed and not migration.vessels_migrated
    if only_listed:
        others = held - migration.vessels_listed
        lines = [say("migration.only_listed", **listed, held=others, folder=str(to))]
    else:
        changed = {"vessels": migration.vessels_migrated, "changes": migration.entries_changed}
        lines = [say("migration.done", **changed, held=held, folder=str(to))]
    for name, obstacle in migration.obstacles.items():
        if obstacle == "database":
            lines.append(say("migration.database", file=name))
        else:
            lines.append(say("migration.copied", file=name, cause=say(f"migration.{obstacle}")))
    if migration.vessels_listed and not only_listed:
        lines.append(say("migration.listed", **listed))
    if unsigned := (migration.held_back["reason"] == "unsigned").sum():
        lines.append(say("migration.unsigned", vessels=int(unsigned)))
    return "\n".join(lines)
