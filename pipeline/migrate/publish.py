"""A migrated register appears in one step, or not at all."""

import csv
import os
import shutil
import uuid
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.migrate import Migration
from hawse.pipeline.model.errors import HawseError, InputError
from hawse.pipeline.store import disk

LISTS = "migration"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def refuse_unless_empty(to: Path) -> None:
    """Nothing of the user's is ever written over."""
    if os.path.lexists(to) and (not to.is_dir() or any(to.iterdir())):
        raise InputError(f"{to}: is not empty. Name a new folder for the migrated register.")


def publish(migration: Migration, to: Path, say: Wording) -> None:
    """The folder is made under another name beside its place, and then renamed."""
    to = to.resolve()
    aside = to.with_name(f".{to.name}.unfinished-{uuid.uuid4().hex[:8]}")
    try:
        (aside / LISTS).mkdir(parents=True)
        written = [aside / LISTS / "changes.csv", aside / LISTS / "held_back.csv"]
        held = migration.held_back
        reasons = {key: say(f"held_back.{key}") for key in held["reason"].unique()}
        _write_list(migration.changes, written[0])
        _write_list(
            held.assign(code=held["reason"], reason=held["reason"].map(reasons)), written[1]
        )
        for file in migration.files:
            parts = [it for it in PurePosixPath(file.name).parts if it not in ("/", "..")]
            written.append(path := aside.joinpath(*parts))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(file.content)
        disk.flush([*written, aside / LISTS, aside])
        refuse_unless_empty(to)
        if to.exists():
            to.rmdir()
        aside.rename(to)
    except OSError as error:
        raise HawseError(f"{to}: the register could not be written: {error.strerror}.") from error
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _write_list(table: pd.DataFrame, path: Path) -> None:
    def shown(value: Any) -> str:
        if isinstance(value, str):  # a spreadsheet must not run a user's text
            return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
        return "" if pd.isna(value) else f"{value:.10g}"

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows(zip(*(map(shown, table[name].tolist()) for name in table), strict=True))


def summary(migration: Migration, to: Path, say: Wording) -> str:
    """What was done, and each file that was only copied."""
    counts = {"changes": len(migration.changes), "held": migration.held_back["vessel_id"].nunique()}
    lines = [say("migration.done", vessels=migration.migrated, folder=str(to), **counts)]
    lines += [
        say("migration.copied", file=name, cause=say(f"migration.{reason}"))
        for name, reason in migration.copied.items()
    ]
    return "\n".join(lines)
