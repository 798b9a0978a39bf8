"""What a run records of itself: its manifest and its inputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd

import hawse
from hawse.pipeline.describe.fleet import statistics, summary
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.columns import as_arrow
from hawse.pipeline.model.manifest import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    Problem,
    RunWarning,
    StoredInput,
)
from hawse.pipeline.model.results import count_changes
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.grid import encodable
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.store.causes import Conditions
from hawse.pipeline.store.census import InputRowIndex
from hawse.pipeline.store.changes import FINDING_COLUMNS, Snapshot
from hawse.pipeline.store.publish import Publisher
from hawse.pipeline.store.run import StoredRun, file_names, sha256_of
from hawse.pipeline.write.tables import PackedTables
from hawse.validators.fields import field

_PROBLEMS_KEPT = 5


@dataclass(frozen=True)
class Recheck:
    """A run that is computed and not yet stored."""

    plan: Plan
    files: list[InputFile]
    skipped: list[str]
    results: Results
    census: InputRowIndex
    packed: PackedTables

    @property
    def input_hashes(self) -> frozenset[str]:
        return frozenset(file.sha256 for file in self.files)

    def snapshot(self) -> Snapshot:
        """What is compared with the last run."""
        plan, results = self.plan, self.results
        return Snapshot(
            Conditions(
                self.input_hashes,
                plan.rulebook,
                (hawse.__version__, FORMAT_VERSION),
                plan.settings,
                plan.as_of,
            ),
            results.public("vessels"),
            results.public("formations"),
            as_arrow(results.wordless_findings(FINDING_COLUMNS)),
            results.arrow("inputs")["fingerprint"],
            results.public("left_out"),
        )


@dataclass(frozen=True)
class SinceLast:
    """A run beside the one before it. A first run has none."""

    previous: StoredRun | None = None
    changes: pd.DataFrame | None = None
    warnings: tuple[RunWarning, ...] = ()


def keep_inputs(recheck: Recheck, publisher: Publisher) -> None:
    """Each content is kept once, under its hash. A copy that was damaged is made good."""
    for file in recheck.files:
        kept = publisher.folder.inputs_path / file.sha256
        if not kept.is_file() or sha256_of(kept) != file.sha256:
            (publisher.new_inputs / file.sha256).write_bytes(file.content)


def write_manifest(
    recheck: Recheck, last: SinceLast, publisher: Publisher, known: Mapping[str, str]
) -> Manifest:
    """`known` has the hashes that the writers took, of files that need not be read again."""
    previous, changes = last.previous, last.changes
    plan, results, staging = recheck.plan, recheck.results, publisher.staging
    now, since = datetime.now(UTC).replace(microsecond=0), _unchanged_since(recheck, previous)
    recheck.census.write(staging)
    given = (*plan.job.inputs, *([plan.job.config] if plan.job.config else []))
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
        inputs=[StoredInput(f.name, f.sha256, len(f.content), f.required) for f in recheck.files],
        skipped=recheck.skipped,
        inputs_since=since,
        stale=0 < plan.settings.nightly.stale_days <= (plan.as_of - since).days,
        previous_run=previous.manifest.run_id if previous else None,
        **tally(results),
        problems=_commonest_problems(results),
        pressing=summary.pressing(results),
        changes=None if changes is None else count_changes(changes),
        warnings=last.warnings,
        files=_hashes(staging, known),
    )
    (staging / MANIFEST).write_bytes(msgspec.json.format(msgspec.json.encode(manifest)) + b"\n")
    return manifest


def _hashes(run: Path, known: Mapping[str, str]) -> dict[str, str]:
    return {name: known.get(name) or sha256_of(run / name) for name in file_names(run)}


def tally(results: Results) -> dict[str, Any]:
    """The manifest's counts."""
    return {
        "rows": vars(results.rows),
        "statuses": _counts(results.vessels, "status"),
        "severities": _counts(results.workings["findings"], "severity"),
        "with_required_mass": int(results.vessels["required_bow_kg"].count()),
        "decided": int(results.vessels["decided_until"].count()),
        "left_out": len(results.left_out),
    }


def _counts(table: pd.DataFrame, name: str) -> dict[str, int]:
    counts = table[name].value_counts()
    return {term: int(counts.get(term, 0)) for term in field(name).terms}


def _unchanged_since(recheck: Recheck, previous: StoredRun | None) -> date:
    if previous and {kept.sha256 for kept in previous.manifest.inputs} == recheck.input_hashes:
        return min(recheck.plan.as_of, previous.manifest.inputs_since)
    return recheck.plan.as_of


def _commonest_problems(results: Results) -> list[Problem]:
    problems = statistics.data_problems(results.data_findings()).head(_PROBLEMS_KEPT)
    return [
        Problem(code, None if pd.isna(name) else name, count)
        for code, name, count in problems[["code", "field", "count"]].itertuples(index=False)
    ]
