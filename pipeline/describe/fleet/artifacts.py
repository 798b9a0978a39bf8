"""A run's summary and changes as Markdown, for Prefect's own pages."""

import re
from pathlib import Path

import pandas as pd

from hawse.pipeline.describe.fleet.changes import change_counts, change_rows
from hawse.pipeline.describe.fleet.summary import summary
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import Manifest

_CHANGES_SHOWN = 200


def artifacts(manifest: Manifest, changes: pd.DataFrame, out: Path) -> dict[str, str]:
    """Return the Markdown of the artifacts `summary` and `changes`."""
    lines = "\n".join(f"    {line}" for line in summary(manifest, out).split("\n"))
    return {"summary": lines, "changes": _changes_table(manifest, changes)}


def _changes_table(manifest: Manifest, changes: pd.DataFrame) -> str:
    say = Wording.of(manifest.language)
    counts = change_counts(manifest.changes, say)
    if changes.empty:
        return counts
    header, *rows = change_rows(changes, say, _CHANGES_SHOWN)
    lines = [header, ["---"] * len(header), *([*map(_escape_markdown, row)] for row in rows)]
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    more = [say("report.more_changes")] if changes["vessel_id"].nunique() > len(rows) else []
    return "\n\n".join([counts, table, *more])


def _escape_markdown(cell: str) -> str:
    return re.sub(r"([\\`*\[\]<>|&!~]|(?<!\w)_)", r"\\\1", cell)
