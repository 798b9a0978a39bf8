"""The migration: a stored run's register, with its certificate entries brought up to date."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.migrate import files, places
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.errors import InputError, ResultError
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Flags
from hawse.validators.migration import change_list_schema
from hawse.validators.results import schema_faults

Recheck = Callable[[list[InputFile]], Results]

_DONE = ("compliant", "exempt")
_OF_STATUS = "cert_(bow|stern|section|load)_|downstream"


@dataclass(frozen=True)
class Migration:
    """The new register, not yet written. `held_back` gives each reason as a key of the wording."""

    files: list[InputFile]
    changes: pd.DataFrame
    held_back: pd.DataFrame
    # Each file that has changes and is as it was, with the key of the reason.
    copied: dict[str, str]
    migrated: int


def migrate(run: StoredRun, due_by: date | None, recheck: Recheck) -> Migration:
    """Changes a vessel's entries all or not at all, and proves the result by a recheck."""
    inputs, vessels = _kept_inputs(run), run.table("vessels").to_pandas(date_as_object=False)
    listed = _amendments(run, vessels, due_by)
    reading = read(inputs, run.settings, run.manifest.skipped)
    register = normalise(reading, run.settings)
    cells = places.cells_of(listed, register, run.basis.sheets)
    _hold(listed, ~listed.index.isin(cells["amendment"]), "no_column")
    entries = cells.join(listed[["vessel", "field", "after"]], on="amendment")
    entries["file"] = files.file_of(entries["cell"], reading, inputs)
    partners, by_hand = places.sharing_a_cell(register.tables["vessels"]), listed.index[:0]
    copied: dict[str, str] = {}

    # Each round holds back at least one more vessel, and a second is seldom needed.
    while True:
        wanted = entries[listed["held_back"].isna()[entries["amendment"]].to_numpy()]
        new = files.rewritten(inputs, reading, wanted, partners)
        if new.refused:
            copied |= new.refused
            stuck = listed["vessel"].isin(wanted.loc[wanted["file"].isin(new.refused), "vessel"])
            by_hand = by_hand.union(listed.index[stuck & listed["held_back"].isna()])
            _hold(listed, stuck, "file_copied", all_or_none=True)
            continue
        changed = np.isin(np.arange(len(vessels)), wanted["vessel"])
        after = recheck(new.files).vessels if changed.any() else vessels
        _refuse_other_changes(vessels, after, changed)
        worse = changed & ~after["status"].isin(_DONE).to_numpy()
        if not worse.any():
            break
        _hold(listed, worse[listed["vessel"]], "needs_survey", all_or_none=True)

    made = listed["held_back"].isna() | listed.index.isin(by_hand)
    sources = entries.assign(
        source=addresses(entries["cell"].to_numpy(), reading.places).to_pylist()
    )
    changes = _change_list(listed[made], sources, vessels)
    return Migration(new.files, changes, _held_back(listed, vessels), copied, int(changed.sum()))


def _kept_inputs(run: StoredRun) -> list[InputFile]:
    folder, kept = OutputFolder.around(run), []
    for each in run.manifest.inputs:
        path = folder.inputs_path / each.sha256
        file = InputFile(each.name, path.read_bytes() if path.is_file() else b"", each.required)
        if file.sha256 != each.sha256:
            raise InputError(f"{path}: the run's copy of {each.name} is missing or altered.")
        kept.append(file)
    return kept


def _amendments(run: StoredRun, vessels: pd.DataFrame, due_by: date | None) -> pd.DataFrame:
    if run.manifest.format_version < 2:
        raise InputError(
            f"Run {run.manifest.run_id} was made by Hawse {run.manifest.version}, whose entries "
            "rest on assumptions. Run the register again, and migrate from that run."
        )
    listed: pd.DataFrame = run.table("workings/amendments").to_pandas()
    listed = listed.astype({"held_back": object, "field": "str", "formation": "str"})
    _hold(listed, listed["held_back"].notna().to_numpy(), None)
    if due_by is not None:
        due = (vessels["due_date"] <= pd.Timestamp(due_by)) | (vessels["transition"] == "in_force")
        _hold(listed, ~due.to_numpy()[listed["vessel"]], "not_due", all_or_none=True)
    return listed


def _hold(
    listed: pd.DataFrame, where: object, reason: str | None, all_or_none: bool = False
) -> None:
    """Items 15, 37 and 38 hang together, so one of those that is held back holds back all."""
    own = np.asarray(where, dtype=bool)
    if reason is not None:
        listed.loc[own & listed["held_back"].isna(), "held_back"] = reason
    binding = listed[own & (listed["field"].str.match(_OF_STATUS) | all_or_none)]
    reasons = listed["vessel"].map(binding.groupby("vessel")["held_back"].first())
    listed["held_back"] = listed["held_back"].where(listed["held_back"].notna(), reasons)


def _refuse_other_changes(before: pd.DataFrame, after: pd.DataFrame, changed: Flags) -> None:
    if len(before) != len(after):
        raise ResultError(f"The new register has {len(after)} vessels, and not {len(before)}.")
    for name in before.columns.intersection(after.columns):
        old, new = before[name], after[name].astype(before[name].dtype)
        same = (old == new).fillna(False) | (old.isna() & new.isna())
        if (moved := ~same.to_numpy(dtype=bool) & ~changed).any():
            raise ResultError(
                f"The new register would change {name} of vessel "
                f"{before['vessel_id'][moved].iloc[0]}, which was not migrated. If another version "
                "of Hawse made the run, run the register again."
            )


def _change_list(made: pd.DataFrame, cells: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    twice = cells.duplicated("amendment", keep=False)
    several = cells[twice].groupby("amendment")["source"].agg("; ".join)
    source = pd.concat([cells[~twice].set_index("amendment")["source"], several])
    changes = pd.DataFrame(
        {
            "vessel_id": vessels["vessel_id"].array.take(made["vessel"].to_numpy()),
            **{name: made[name].array for name in ("formation", "field", "before", "after")},
            "provision": made["provision"].astype("str").array,
            "source": source.reindex(made.index).astype("str").array,
        }
    )
    if faults := list(schema_faults(change_list_schema(vessels), changes)):
        raise ResultError(f"The list of changes failed its own validation: {'; '.join(faults)}.")
    return changes


def _held_back(listed: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    held = listed[listed["held_back"].notna()]
    grouped = held.groupby(["vessel", "held_back"])["field"]
    table = grouped.agg(lambda names: ", ".join(dict.fromkeys(names))).reset_index()
    whose = vessels[["vessel_id", "name", "status"]].iloc[table["vessel"]].reset_index(drop=True)
    return whose.assign(reason=table["held_back"], fields=table["field"])
