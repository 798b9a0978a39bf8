"""Write report.html, one file that works offline. Its charts are plain HTML; the rest is script."""

import base64
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.changes import changes_by_vessel
from hawse.pipeline.describe.fleet.deciding import deciding_columns
from hawse.pipeline.describe.fleet.post import Bundle
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.results import count_changes
from hawse.pipeline.write.report import data
from hawse.pipeline.write.report.post import post_data
from hawse.pipeline.write.report.vessels import vessel_blocks

TEMPLATE = "report.html.j2"
_CHANGES_SHOWN = 50
_STYLES = ("fleet", "vessel", "survey", "renewal", "case")
# The scripts are joined into one module in this order, so each can use the names of the others.
_SCRIPTS = (
    "data", "words", "elements", "workbook", "search", "fleet", "fleet_export", "quality",
    "survey_layout", "survey_record",
    "survey_paper", "survey", "renewal", "events", "post", "case", "vessel", "start",
)  # fmt: skip


def write_report(
    results: Results,
    changes: pd.DataFrame | None,
    drafts: str,
    path: Path,
    letters: bool = False,
    post: Sequence[Bundle] = (),
) -> None:
    """Write the report of a run to `path`.

    `changes` is None on a first run. `drafts` and `letters` say which documents it can link to.
    `post` holds the letters that are still to be sent.
    """
    say, vessels = results.wording, results.vessels
    problems, cases_of_problems = data.data_problems(results)
    decided = vessels["decided_until"].notna()
    page = templates.template(TEMPLATE).stream(
        say=say,
        basis=results.basis.imprint(say),
        verified=results.basis.verified,
        total=len(vessels),
        counts=statistics.status_counts(vessels[~decided]).to_dict(),
        deciding=deciding_columns(results),
        due_now=statistics.due_now_count(vessels),
        decided=statistics.status_counts(vessels[decided]).to_dict(),
        wave=_bar_chart(statistics.wave(vessels, say)),
        shortfalls=_bar_chart(statistics.shortfall_classes(vessels)),
        rows=vars(results.rows),
        problems=problems,
        cases_of_problems=_deflated_json(cases_of_problems),
        changes=None if changes is None else _changes(changes, say),
        fleet=_inline_json(data.fleet_table(results)),
        post=_inline_json(post_data(post)),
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
    removed = set(changes.loc[changes["change"] == "removed", "vessel_id"])
    return {"counts": count_changes(changes), "shown": shown, "more": more, "removed": removed}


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
