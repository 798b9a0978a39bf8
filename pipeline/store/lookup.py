"""Looking things up in stored runs: a vessel by its id or name, and changes with their names."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd
import pyarrow.compute as pc

from hawse.pipeline.describe.fleet.changes import CAUSES, NAMES, with_names
from hawse.pipeline.describe.vessel.explanation import left_out_explanation
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import DamagedRunError, InputError, closest
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.model.messages import Message
from hawse.pipeline.model.workings import Row
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun
from hawse.validators.vocabulary import fold


class NoSuchVesselError(InputError):
    """The run has no vessel with this id or name."""


class LeftOutError(NoSuchVesselError):
    """The register has the vessel, but the run left it out. `row` is its row of `left_out`."""

    row: Row
    language: str


def _left_out_error(row: Row, language: str) -> LeftOutError:
    explanation = left_out_explanation(row, Wording.of(language))
    error = LeftOutError("vessel_left_out", explanation=explanation)
    error.row, error.language = row, language
    return error


def find_vessel(run: StoredRun, query: str) -> int:
    """Return the vessel's position. An id wins over a name, and a shared name is refused."""
    table, word = run.table("vessels", ["vessel_id", "name"]), fold(query)
    ids_meant = (query, word.removeprefix("eni").zfill(8))
    for candidate in ids_meant:
        if (place := pc.index(table["vessel_id"], candidate).as_py()) >= 0:
            return int(place)
    names = [name or "" for name in table["name"].to_pylist()]
    found = [at for at, name in enumerate(names) if name == query]
    found = found or [at for at, name in enumerate(names) if word and fold(name) == word]
    if len(found) == 1:
        return found[0]
    if found:
        ids = table["vessel_id"].take(found[:10]).to_pylist()
        raise InputError("vessel_name_ambiguous", count=len(found), name=visible(query), ids=ids)
    for row in run.left_out().to_pylist():
        if row["vessel_id"] in ids_meant or (word and fold(row["name"] or "") == word):
            raise _left_out_error(row, run.manifest.language)
    near = closest(query, names, cutoff=70)
    run_id, name = run.manifest.run_id, visible(query)
    if near:
        raise NoSuchVesselError("vessel_mistyped", run=run_id, name=name, guess=visible(near))
    raise NoSuchVesselError("vessel_not_in_run", run=run_id, name=name)


def vessel_over_runs(
    folder: OutputFolder, query: str
) -> Iterator[tuple[Manifest, Row | None, list[str]]]:
    """Yield for each run the vessel's row, if it has one, and the causes of its changes."""
    runs = folder.runs() or [folder.find(None)]
    vessel_id = _last_known_id(runs, query)
    for run in runs:
        try:
            tables = run.table("vessels"), run.table("changes", ["vessel_id", "cause"])
        except DamagedRunError as damage:
            progress.note(Message("run_skipped", damage=damage))
            continue
        vessels, changes = (each.filter(pc.equal(each["vessel_id"], vessel_id)) for each in tables)
        causes = {part for cause in changes["cause"].to_pylist() for part in cause.split("+")}
        yield run.manifest, next(iter(vessels.to_pylist()), None), sorted(causes, key=CAUSES.index)


def _last_known_id(runs: list[StoredRun], query: str) -> str:
    """Return the vessel's id from the newest run that has the vessel."""
    refusals = []
    for run in reversed(runs):
        try:
            ids = run.table("vessels", ["vessel_id"])["vessel_id"]
            return str(ids[find_vessel(run, query)].as_py())
        except (NoSuchVesselError, DamagedRunError) as refusal:
            refusals.append(refusal)
    raise refusals[0]


def named_changes(run: StoredRun) -> pd.DataFrame:
    """Return the run's changes with vessel names. A removed vessel's is from the previous run."""
    fleets = [run.table("vessels", NAMES)]
    if before := run.manifest.previous_run:
        with suppress(InputError):
            fleets.append(OutputFolder.around(run).find(before).table("vessels", NAMES))
    return with_names(run.table("changes").to_pandas(), *fleets)
