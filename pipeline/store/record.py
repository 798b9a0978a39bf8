"""What a run records of itself: its manifest and its inputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import msgspec
import pandas as pd
import pyarrow as pa

import hawse
from hawse.pipeline.describe.fleet import post, statistics, summary
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.manifest import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    Problem,
    RunWarning,
    StoredInput,
)
from hawse.pipeline.model.results import count_changes, to_arrow
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.store.causes import Conditions
from hawse.pipeline.store.changes import FINDING_COLUMNS, Snapshot, plain_table
from hawse.pipeline.store.publish import Publisher
from hawse.pipeline.store.row_index import InputRowIndex
from hawse.pipeline.store.run import StoredRun, file_names, sha256_of
from hawse.validators.fields import field

_PROBLEMS_KEPT = 5


@dataclass(frozen=True)
class Inputs:
    """What a run has read: its plan, the files that it used, and the names of those it skipped."""

    plan: Plan
    files: list[InputFile]
    skipped: list[str]

    @property
    def hashes(self) -> frozenset[str]:
        return frozenset(file.sha256 for file in self.files)


@dataclass(frozen=True)
class NewRun:
    """A run that is computed and not yet stored."""

    inputs: Inputs
    row_index: InputRowIndex
    results: Results

    def snapshot(self) -> Snapshot:
        """Return what is compared with the last run."""
        plan, results = self.inputs.plan, self.results
        return Snapshot(
            Conditions(
                self.inputs.hashes,
                plan.rulebook,
                (hawse.__version__, FORMAT_VERSION),
                plan.settings,
                plan.as_of,
            ),
            plain_table(to_arrow(results.vessels)),
            plain_table(to_arrow(results.formations)),
            plain_table(to_arrow(results.findings[FINDING_COLUMNS])),
            pa.array(results.workings["inputs"]["fingerprint"]),
            plain_table(to_arrow(results.left_out)),
        )


@dataclass(frozen=True)
class SinceLast:
    """How a run differs from the previous one. All is empty for a first run."""

    previous: StoredRun | None = None
    changes: pd.DataFrame | None = None
    warnings: tuple[RunWarning, ...] = ()


def keep_inputs(inputs: Inputs, publisher: Publisher) -> None:
    """Stage a copy of each input file under its hash, unless an intact one is kept already."""
    for file in inputs.files:
        kept = publisher.folder.inputs_path / file.sha256
        if not kept.is_file() or sha256_of(kept) != file.sha256:
            (publisher.new_inputs / file.sha256).write_bytes(file.content)


def write_manifest(
    run: NewRun, last: SinceLast, publisher: Publisher, known_hashes: Mapping[str, str]
) -> Manifest:
    """Write manifest.json. The files in `known_hashes` are not read again to be hashed."""
    previous, changes = last.previous, last.changes
    inputs, plan, results, staging = run.inputs, run.inputs.plan, run.results, publisher.staging
    now, since = datetime.now(UTC).replace(microsecond=0), _unchanged_since(inputs, previous)
    given = (*plan.job.inputs, *([plan.job.config] if plan.job.config else []))
    has_letters = plan.job.letters and not plan.job.parquet_only
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        run_id=publisher.folder.next_run_id(now),
        created=now,
        as_of=plan.as_of,
        version=hawse.__version__,
        edition=plan.rulebook.asked,
        editions=sorted(results.vessels["edition"].unique()),
        verified=results.basis.verified,
        language=results.language,
        drafts=plan.drafts,
        settings=msgspec.to_builtins(plan.settings),
        rules_sha256=plan.rules_sha256,
        given=tuple(encodable(path.absolute().name) for path in given),
        input_paths=tuple(encodable(str(path.absolute())) for path in plan.job.inputs),
        inputs=[StoredInput(f.name, f.sha256, len(f.content), f.required) for f in inputs.files],
        skipped=inputs.skipped,
        inputs_since=since,
        stale=0 < plan.settings.nightly.stale_days <= (plan.as_of - since).days,
        previous_run=previous.manifest.run_id if previous else None,
        **tally(results),
        letters_held=post.count_held_letters(results) if has_letters else 0,
        problems=_commonest_problems(results),
        pressing=summary.pressing(results),
        changes=None if changes is None else count_changes(changes),
        warnings=last.warnings,
        files={
            name: known_hashes.get(name) or sha256_of(staging / name)
            for name in file_names(staging)
        },
    )
    (staging / MANIFEST).write_bytes(msgspec.json.format(msgspec.json.encode(manifest)) + b"\n")
    return manifest


def tally(results: Results) -> dict[str, Any]:
    """Return the counts that the manifest gives, by the name of their field."""
    return {
        "rows": vars(results.rows),
        "statuses": _counts(results.vessels, "status"),
        "cases": _counts(results.vessels, "case"),
        "severities": _counts(results.workings["findings"], "severity"),
        "with_required_mass": int(results.vessels["required_bow_kg"].count()),
        "decided": int(results.vessels["decided_until"].count()),
        "left_out": len(results.left_out),
    }


def _counts(table: pd.DataFrame, name: str) -> dict[str, int]:
    counts = table[name].value_counts()
    return {term: int(counts.get(term, 0)) for term in field(name).terms}


def _unchanged_since(inputs: Inputs, previous: StoredRun | None) -> date:
    """Return the first as-of date on which the input files were what they are now."""
    if previous and {kept.sha256 for kept in previous.manifest.inputs} == inputs.hashes:
        return min(inputs.plan.as_of, previous.manifest.inputs_since)
    return inputs.plan.as_of


def _commonest_problems(results: Results) -> list[Problem]:
    problems = statistics.data_problems(results.data_findings()).head(_PROBLEMS_KEPT)
    return [
        Problem(code, None if pd.isna(name) else name, count)
        for code, name, count in problems[["code", "field", "count"]].itertuples(index=False)
    ]
