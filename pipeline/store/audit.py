"""Verifying that a stored run is unaltered, and that its inputs still give its results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.manifest import MANIFEST
from hawse.pipeline.model.messages import Message
from hawse.pipeline.model.results import to_arrow
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.store.changes import plain_table
from hawse.pipeline.store.folder import OutputFolder
from hawse.pipeline.store.record import tally
from hawse.pipeline.store.run import StoredRun, sha256_of


@dataclass(frozen=True)
class Discrepancies:
    """The files that were altered, and the results that differ when they are recomputed."""

    altered: list[Message]
    recomputed: list[Message]


def discrepancies(
    run: StoredRun, folder: OutputFolder, recompute: Callable[[list[InputFile]], Results]
) -> Discrepancies:
    """Check the run's files and, only if they are all intact, recompute its results."""
    altered = [*_altered_files(run), *_altered_inputs(run, folder)]
    if altered:
        return Discrepancies(altered, [])
    return Discrepancies([], list(_differences(run, recompute(folder.kept_inputs(run)))))


def edits_in_latest(run: StoredRun, folder: OutputFolder) -> list[Message]:
    """List how `latest` differs from the stored run, if it is a copy of that run."""
    if (copy := folder.copy_of(run)) is None or copy == run:
        return []
    edits = list(_altered_files(copy))
    if copy.manifest != run.manifest:
        edits.append(Message("verify_file_altered", file=f"{copy.path.name}/{MANIFEST}"))
    return edits


def _altered_files(run: StoredRun) -> Iterator[Message]:
    folder = run.path.name
    for name in run.manifest.files:
        if not (run.path / name).is_file():
            yield Message("verify_file_missing", file=f"{folder}/{name}")
    for name in run.altered_files():
        yield Message("verify_file_altered", file=f"{folder}/{name}")
    for name in run.added_files():
        yield Message("verify_file_added", file=f"{folder}/{name}")


def _altered_inputs(run: StoredRun, folder: OutputFolder) -> Iterator[Message]:
    for kept in run.manifest.inputs:
        path = folder.inputs_path / kept.sha256
        if not path.is_file():
            yield Message("verify_input_missing", file=kept.name)
        elif sha256_of(path) != kept.sha256:
            yield Message("verify_input_altered", file=kept.name)


def _differences(run: StoredRun, results: Results) -> Iterator[Message]:
    """Describe each count and column in which the stored run differs from fresh results."""
    if run.manifest.as_of != run.basis.as_of:
        yield Message("verify_date_differs", file=MANIFEST)
    for name, counts in tally(results).items():
        stored_counts = getattr(run.manifest, name)
        if name == "rows":
            stored_counts = run.manifest.row_counts
        is_newer = name == "cases" and run.manifest.format_version < 3
        if counts != stored_counts and not is_newer:
            yield Message(
                "verify_count_differs", file=MANIFEST, name=name, was=stored_counts, now=counts
            )
    added_in = {"items": 2, "left_out": 3}
    newer = [name for name, version in added_in.items() if run.manifest.format_version >= version]
    for name in ("vessels", "formations", "findings", "cures", *newer):
        # A later version may word a message otherwise, or add a column.
        stored, fresh = plain_table(run.table(name)), plain_table(to_arrow(getattr(results, name)))
        columns = [n for n in stored.column_names if n in fresh.column_names and n != "message"]
        stored, fresh = stored.select(columns), fresh.select(columns)
        if len(stored) != len(fresh):
            yield Message("verify_rows_differ", table=name, was=len(stored), now=len(fresh))
        elif not stored.equals(fresh):
            # A file that proved to be no table was not kept, so its finding comes earlier now.
            order = [(column, "ascending") for column in columns]
            yield from _first_differences(name, stored.sort_by(order), fresh.sort_by(order))


def _first_differences(name: str, stored: pa.Table, fresh: pa.Table) -> Iterator[Message]:
    for column in stored.column_names:
        if stored[column].equals(fresh[column]):
            continue
        sides = (stored["vessel_id"], stored[column], fresh[column])
        for vessel, was, now in zip(*(side.to_pylist() for side in sides), strict=True):
            if was != now:
                yield Message(
                    "verify_value_differs",
                    table=name,
                    column=column,
                    vessel=vessel,
                    was=was,
                    now=now,
                )
                break
