"""Write report.html, one file that works offline. Its charts are plain HTML; the rest is script."""

import base64
import zlib
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.changes import changes_by_vessel
from hawse.pipeline.describe.fleet.deciding import deciding_columns
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.results import count_changes
from hawse.pipeline.write.report import data
from hawse.pipeline.write.report.vessels import is_shown, vessel_blocks

TEMPLATE = "report.html.j2"
_CHANGES_SHOWN = 50
_PROBLEMS_SHOWN = 12
_STYLES = ("fleet", "vessel", "survey", "renewal")
# The scripts are joined into one module in this order, so each can use the names of the others.
_SCRIPTS = (
    "data", "words", "elements", "workbook", "fleet", "survey_layout", "survey_record",
    "survey_paper", "survey", "renewal", "vessel", "start",
)  # fmt: skip


def write_report(
    results: Results, changes: pd.DataFrame | None, drafts: str, path: Path, letters: bool = False
) -> None:
    """Write the report of a run to `path`.

    `changes` is None on a first run. `drafts` and `letters` say which documents it can link to.
    """
    say, vessels = results.wording, results.vessels
    groups = statistics.groups(vessels, say)
    wave = statistics.by_status(vessels, groups["due"])[["upgrade", "unknown"]]
    problems = results.data_findings()
    problems = statistics.data_problems(problems[is_shown(problems)])
    page = templates.template(TEMPLATE).stream(
        say=say,
        basis=results.basis.imprint(say),
        verified=results.basis.verified,
        total=len(vessels),
        counts=statistics.status_counts(vessels).to_dict(),
        deciding=deciding_columns(results),
        due_now=int(vessels["due_now"].sum()),
        wave=_bar_chart(wave[wave.sum(axis=1) > 0]),
        shortfalls=_bar_chart(statistics.shortfall_classes(vessels)),
        rows=vars(results.rows),
        problems=problems.head(_PROBLEMS_SHOWN).to_dict("records"),
        changes=None if changes is None else _changes(changes, say),
        fleet=_inline_json(data.fleet_table(results, groups)),
        common=_inline_json(data.common(results, drafts)),
        renewal=_deflated_json(data.renewal_checklists(results)),
        blocks=map(_deflated_json, vessel_blocks(results, drafts, letters)),
        style=_joined_files(_STYLES, "css"),
        script=_joined_files(_SCRIPTS, "js"),
    )
    page.dump(str(path), encoding="utf-8")


def _changes(changes: pd.DataFrame, say: Wording) -> dict[str, Any]:
    """Return the counts of changes, a line for the first vessels, and whether there are more."""
    shown = changes_by_vessel(changes, say, _CHANGES_SHOWN).to_dict("records")
    more = changes["vessel_id"].nunique() > len(shown)
    return {"counts": count_changes(changes), "shown": shown, "more": more}


def _bar_chart(counts: pd.DataFrame) -> dict[str, Any]:
    """Describe a chart with a stacked bar for each row, and a colour for each column."""
    longest = int(counts.sum(axis=1).max()) if len(counts) else 0
    return {"longest": longest, "series": list(counts.columns), "rows": counts.to_dict("index")}


def _inline_json(content: Any) -> Markup:
    """Return JSON in which no text can close the script element around it."""
    return Markup(msgspec.json.encode(content).decode().replace("<", "\\u003c"))


def _deflated_json(content: Any) -> str:
    """Return JSON, deflated and in base64. NaN and infinity both become null."""
    return base64.b64encode(zlib.compress(msgspec.json.encode(content))).decode()


def _joined_files(names: tuple[str, ...], suffix: str) -> Markup:
    return Markup("\n".join(templates.text(f"report/{name}.{suffix}") for name in names))
