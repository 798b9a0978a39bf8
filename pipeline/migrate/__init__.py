"""The migration: a run's register, with its certificate entries brought up to date.

It finds the cells of each entry on the signed pages, rewrites the files, and rechecks the result.
A vessel whose changes do not stand up is held back, and the files are rewritten without it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.migrate.amendments import Amendments
from hawse.pipeline.migrate.change_list import change_list
from hawse.pipeline.migrate.editor import RegisterEditor
from hawse.pipeline.migrate.edits import Obstacle
from hawse.pipeline.migrate.inputs import unchanged_inputs
from hawse.pipeline.migrate.item_52 import misread_item_52
from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.read import Reading
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Flags

# Gives the results of some sheets under the run's own settings, rules and date.
Recheck = Callable[[Reading], Results]


@dataclass(frozen=True)
class Migration:
    """The new register, not yet written. `held_back` gives each reason as a key of the wording."""

    files: list[InputFile]
    changes: pd.DataFrame
    held_back: pd.DataFrame
    # The inputs that have changes but could not be rewritten.
    obstacles: dict[str, Obstacle]
    # The vessels whose entries were changed in the files, and those that are only in the list.
    vessels_migrated: int
    vessels_listed: int
    entries_changed: int
    entries_listed: int


def migrate(run: StoredRun, due_by: date | None, unsigned: bool, recheck: Recheck) -> Migration:
    """Changes all of a vessel's entries or none, and proves the result by a recheck.

    Only the entries of signed pages change, unless `unsigned` is set.
    """
    files, reading = unchanged_inputs(run)
    amendments = Amendments(run, lambda: recheck(reading))
    if not unsigned:
        amendments.hold_back_unsigned()
    if due_by is not None:
        amendments.hold_back_not_due(due_by)
    editor = RegisterEditor(run, files, reading, amendments)
    editor.hold_back_unwritable()

    # Each round holds back at least one more vessel. A second round is seldom needed.
    while True:
        new_files, new_reading = editor.rewrite()
        if amendments.to_make.empty or not _hold_back_unproven(amendments, recheck(new_reading)):
            break

    changes = change_list(amendments, editor, reading)
    listed_only = editor.listed_only()
    obstacles = {
        name: it for name, it in editor.obstacles.items() if name in set(listed_only["file"])
    }
    in_database = listed_only["file"].map(obstacles) == "database"
    amendments.hold_back_vessels(listed_only["vessel"][in_database], "in_database")
    amendments.hold_back_vessels(listed_only["vessel"], "file_copied")
    return Migration(
        # A database server is only read. Its snapshot is no file of the register.
        files=[file for file in new_files if file.name not in run.settings.databases],
        changes=changes,
        held_back=amendments.held_back_list(),
        obstacles=obstacles,
        vessels_migrated=amendments.to_make["vessel"].nunique(),
        vessels_listed=listed_only["vessel"].nunique(),
        entries_changed=len(amendments.to_make),
        entries_listed=listed_only["amendment"].nunique(),
    )


def _hold_back_unproven(amendments: Amendments, after: Results) -> bool:
    """Holds back each changed vessel that the recheck does not pass, and says if there was one."""
    is_changed = np.isin(np.arange(len(amendments.vessels)), amendments.to_make["vessel"])
    _refuse_other_changes(amendments.vessels, after.vessels, is_changed)
    count_before, status = len(amendments.to_make), after.vessels["status"]
    gear_unproven = is_changed & status.isin(("upgrade", "unknown")).to_numpy()
    gear_unproven &= ~amendments.is_decided
    amendments.hold_back_vessels(np.flatnonzero(gear_unproven), "needs_survey")
    misread = amendments.still_wanted_by(after.workings["amendments"])
    amendments.hold_back_vessels(misread, "not_read_back")
    amendments.hold_back_vessels(misread_item_52(amendments.to_make, after), "not_read_back")
    # An entry that is too high only on an assumption stays on the page, and its vessel `amend`.
    later = after.workings["amendments"]
    keeps_an_entry = status.index.isin(later["vessel"][later["stays"].fillna(False)])
    still_wrong = is_changed & (status == "amend") & ~keeps_an_entry
    amendments.hold_back_vessels(np.flatnonzero(still_wrong), "not_read_back")
    return len(amendments.to_make) < count_before


def _refuse_other_changes(before: pd.DataFrame, after: pd.DataFrame, is_changed: Flags) -> None:
    """A vessel that was not migrated must keep every one of its results."""
    if len(before) != len(after):
        raise ResultError("migration_vessel_count", found=len(after), wanted=len(before))
    for name in before.columns.intersection(after.columns):
        old, new = before[name], after[name].astype(before[name].dtype)
        same = (old == new).fillna(False) | (old.isna() & new.isna())
        if (differs := ~same.to_numpy(dtype=bool) & ~is_changed).any():
            raise ResultError(
                "migration_changes_other", name=name, vessel=before["vessel_id"][differs].iloc[0]
            )
