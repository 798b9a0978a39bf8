"""report.html: one file that works offline. Charts are plain HTML; the rest needs a script."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import pandas as pd
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe.certificate.case import final_places
from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.changes import change_lines
from hawse.pipeline.describe.fleet.deciding import deciding_columns
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.results import count_changes
from hawse.pipeline.write.background import later
from hawse.pipeline.write.documents.pages import DRAFTED
from hawse.pipeline.write.report import data as report_data
from hawse.pipeline.write.report.packed import packed_blocks
from hawse.pipeline.write.report.renewal import renewal_script

TEMPLATE = "report.html.j2"
_CHANGES_SHOWN, _PROBLEMS_SHOWN = 50, 12
_STYLES = ("fleet", "vessel", "survey")
_SCRIPTS = (
    "data", "words", "elements", "workbook", "fleet", "masses", "gear", "survey_layout",
    "survey_record", "survey_paper", "survey", "vessel", "start",
)  # fmt: skip


def write_report(
    results: Results, changes: pd.DataFrame | None, drafts: str, path: Path, letters: bool = False
) -> None:
    """`changes` is None on a first run. `drafts` and `letters` say what there is to link to."""
    say, vessels = results.wording, results.vessels
    groups = statistics.groups(vessels, say)
    wave = statistics.by_status(vessels, groups["due"])[["upgrade", "unknown"]]
    problems = results.data_findings()
    problems = problems[report_data.is_shown(problems)]
    suffix = "pdf" if drafts == "pdf" else "html"
    blocks = list(_blocks(results, drafts, letters))
    pieces = templates.template(TEMPLATE).generate(
        say=say,
        basis=results.basis.imprint(say),
        verified=results.basis.verified,
        total=len(vessels),
        counts=statistics.status_counts(vessels).to_dict(),
        deciding=deciding_columns(results),
        due_now=int(vessels["due_now"].sum()),
        wave=_bars(wave[wave.sum(axis=1) > 0]),
        shortfalls=_bars(statistics.shortfall_classes(vessels)),
        rows=vars(results.rows),
        problems=statistics.data_problems(problems).head(_PROBLEMS_SHOWN).to_dict("records"),
        changes=None if changes is None else _changes(changes, say),
        fleet=_as_script(report_data.fleet_columns(results, groups)),
        common=_as_script(report_data.common(results) | {"suffix": suffix}),
        blocks=(Markup(block()) for block in blocks),
        renewal=renewal_script(results),
        style=_sources(_STYLES, "css"),
        script=_sources(_SCRIPTS, "js"),
    )
    later(partial(_write, pieces, path))


def _write(pieces: Iterator[str], path: Path) -> None:
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(pieces)


def _blocks(results: Results, drafts: str, letters: bool) -> Iterator[Callable[[], str]]:
    for part in results.in_parts():
        tables = report_data.vessel_tables(part, _papers(part, drafts, letters))
        yield from packed_blocks(tables, len(part.vessels))


def _papers(results: Results, drafts: str, letters: bool) -> dict[str, Any]:
    """For each vessel, whether the run holds its draft, its letter and its pages to sign."""
    status = results.vessels["status"]
    final = np.isin(np.arange(len(status)), final_places(results.workings))
    return {
        "has_draft": np.asarray(status.isin(DRAFTED)) & (drafts != "none"),
        "has_letter": np.asarray(status == "upgrade") & letters,
        "has_final": final,
    }


def _changes(changes: pd.DataFrame, say: Wording) -> dict[str, Any]:
    shown = change_lines(changes, say, _CHANGES_SHOWN).to_pylist()
    more = changes["vessel_id"].nunique() > len(shown)
    return {"counts": count_changes(changes), "shown": shown, "more": more}


def _bars(counts: pd.DataFrame) -> dict[str, Any]:
    longest = int(counts.sum(axis=1).max()) if len(counts) else 0
    return {"longest": longest, "series": list(counts.columns), "rows": counts.to_dict("index")}


def _as_script(data: Any) -> Markup:
    """JSON in which nothing can end the script element."""
    return Markup(msgspec.json.encode(data).decode().replace("<", "\\u003c"))


def _sources(names: tuple[str, ...], suffix: str) -> Markup:
    return Markup("\n".join(templates.text(f"report/{name}.{suffix}") for name in names))
