"""Finding one vessel in a run, by whatever its user calls it."""

from collections.abc import Iterator

import pyarrow.compute as pc

from hawse.pipeline.describe.fleet.changes import CAUSES
from hawse.pipeline.describe.rows import Row
from hawse.pipeline.describe.vessel.explanation import left_out_explanation
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import DamagedRunError, InputError, closest
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.run import StoredRun
from hawse.validators.vocabulary import fold


class NoSuchVesselError(InputError):
    pass


class LeftOutError(NoSuchVesselError):
    """The register has the vessel, but the run left her out. `row` is her row of `left_out`."""

    def __init__(self, run: StoredRun, row: Row) -> None:
        say = Wording.of(run.manifest.language)
        super().__init__(left_out_explanation(row, say))
        self.row, self.language = row, say.language


def find_vessel(run: StoredRun, query: str) -> int:
    """The vessel's place. An id wins over a name; a name that several have is refused."""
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
        ids = ", ".join(table["vessel_id"][at].as_py() for at in found[:10])
        raise InputError(
            f"{len(found)} vessels are called `{visible(query)}`. Name one by its id: {ids}."
        )
    for row in run.left_out().to_pylist():
        if row["vessel_id"] in ids_meant or (word and fold(row["name"] or "") == word):
            raise LeftOutError(run, row)
    near = closest(query, names, cutoff=70)
    hint = f" Did you mean `{visible(near)}`?" if near else ""
    raise NoSuchVesselError(f"Run {run.manifest.run_id} has no vessel `{visible(query)}`.{hint}")


def vessel_over_runs(
    folder: OutputFolder, query: str
) -> Iterator[tuple[Manifest, Row | None, list[str]]]:
    """For each run, the vessel's row if it has one, and the causes of what changed in it."""
    runs = folder.runs() or [folder.find(None)]
    vessel_id = _last_known_id(runs, query)
    for run in runs:
        try:
            tables = run.table("vessels"), run.table("changes", ["vessel_id", "cause"])
        except DamagedRunError as damage:
            progress.note(f"Warning: {damage}")
            continue
        vessels, changes = (each.filter(pc.equal(each["vessel_id"], vessel_id)) for each in tables)
        causes = {part for cause in changes["cause"].to_pylist() for part in cause.split("+")}
        yield run.manifest, next(iter(vessels.to_pylist()), None), sorted(causes, key=CAUSES.index)


def _last_known_id(runs: list[StoredRun], query: str) -> str:
    """A vessel that has left the register is found in the last run that had it."""
    refusals = []
    for run in reversed(runs):
        try:
            ids = run.table("vessels", ["vessel_id"])["vessel_id"]
            return str(ids[find_vessel(run, query)].as_py())
        except (NoSuchVesselError, DamagedRunError) as refusal:
            refusals.append(refusal)
    raise refusals[0]
