"""report.html: one file that works offline. Charts are plain HTML; the table needs a script."""

import base64
import json
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from markupsafe import Markup

from hawse import templates
from hawse.pipeline.describe import statistics
from hawse.pipeline.describe.changes import changes_in_words, most_important
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import (
    Wording,
    all_visible,
    each_distinct,
    flat,
    joined,
    joined_by_owner,
)
from hawse.pipeline.model.results import count_changes
from hawse.pipeline.write.drafts import DRAFTED

# Findings and cures are packed in blocks, and a block is unpacked when a vessel in it is opened.
_BLOCK = 500
_CHANGES_SHOWN, _PROBLEMS_SHOWN = 50, 12
_FACTS = (
    "status", "evidence", "edition", "vessel_type", "transition", "due_date", "length_m",
    "breadth_m", "draught_m", "required_bow_kg", "required_bow_chain_m", "required_bow_chain_kn",
    "required_stern_kg", "required_stern_chain_m", "required_stern_chain_kn",
)  # fmt: skip
_WORDS = ("label.now", "format.colon", "format.unknown", "report.shown", "report.likely")
FIELD, LINE, PART, VESSEL = "\x1f", "\x1e", "\x1d", "\x1c"


def write_report(results: Results, changes: pd.DataFrame | None, drafts: str, path: Path) -> None:
    """`changes` is None on a first run."""
    say, vessels = results.wording, results.vessels
    groups = statistics.groups(vessels, say)
    wave = statistics.by_status(vessels, groups["due"])[["upgrade", "unknown"]]
    problems = statistics.data_problems(results.findings).head(_PROBLEMS_SHOWN)
    page = templates.environment().get_template("report.html.j2")
    pieces = page.generate(
        say=say,
        basis=results.basis.imprint(say),
        verified=results.basis.verified,
        total=len(vessels),
        counts=statistics.status_counts(vessels).to_dict(),
        due_now=int(vessels["due_now"].sum()),
        wave=_bars(wave[wave.sum(axis=1) > 0]),
        shortfalls=_bars(statistics.shortfall_classes(vessels)),
        rows=vars(results.rows),
        problems=problems.to_dict("records"),
        changes=None if changes is None else _changes(changes, say),
        fleet=_as_script(_fleet(results, groups, drafts)),
        details=_details(results),
    )
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(pieces)


def _changes(changes: pd.DataFrame, say: Wording) -> dict[str, Any]:
    shown = changes_in_words(most_important(changes, _CHANGES_SHOWN), say).to_pylist()
    return {"counts": count_changes(changes), "shown": shown, "more": len(changes) > len(shown)}


def _bars(counts: pd.DataFrame) -> dict[str, Any]:
    longest = int(counts.sum(axis=1).max()) if len(counts) else 0
    return {"longest": longest, "series": list(counts.columns), "rows": counts.to_dict("index")}


def _as_script(data: Any) -> Markup:
    """JSON in which nothing can end the script element."""
    return Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def _fleet(results: Results, groups: dict[str, statistics.Group], drafts: str) -> dict[str, Any]:
    say, vessels = results.wording, results.vessels

    def listed(values: "pd.Series[Any]") -> list[Any]:
        return list(pa.array(values, from_pandas=True).cast(pa.int64()).to_pylist())

    dates = vessels["due_date"].dt
    due = dates.year * 10_000 + dates.month * 100 + dates.day
    due = due.mask(groups["due"].codes == 0, 0)
    likely = statistics.likely_shortfall(vessels)
    return {
        "id": vessels["vessel_id"].tolist(),
        "name": all_visible(flat(pa.array(vessels["name"].fillna("")))).to_pylist(),
        "type": groups["vessel_type"].codes.tolist(),
        "status": pd.Categorical(vessels["status"], statistics.STATUSES).codes.tolist(),
        "due": listed(due.mask(vessels["status"].isin(["compliant", "exempt"]))),
        "bow": listed(vessels["required_bow_kg"]),
        "stern": listed(vessels["required_stern_kg"]),
        "short": listed(statistics.shortfall(vessels)),
        "likely": listed(likely.where(likely > 0)),
        "types": list(groups["vessel_type"].categories),
        "statuses": statistics.STATUSES,
        "statusLabels": [say.format(status, "term") for status in statistics.STATUSES],
        "drafted": () if drafts == "none" else DRAFTED,
        "draftSuffix": drafts,
        "block": _BLOCK,
        "facts": [say.label(name) for name in _FACTS],
        "dateFormat": say.texts["format.date"],
        "words": {key: say(key) for key in _WORDS},
    }


def _fact(name: str, say: Wording, value: Any) -> str:
    return "–" if name == "due_date" and value is None else say.value(name, value)


def _details(results: Results) -> Iterator[str]:
    say, table, findings = results.wording, results.public("vessels"), results.public("findings")
    owners = results.workings["findings"]["vessel"].to_numpy()
    owners = owners[owners >= 0]
    facts = [each_distinct(table[name], partial(_fact, name, say)) for name in _FACTS]
    for start in range(0, len(table), _BLOCK):
        count = min(_BLOCK, len(table) - start)
        first, last = owners.searchsorted([start, start + count])
        part = findings[first:last]
        references = all_visible(joined(part["provision"], "  ", part["source"]))
        lines = joined(
            say.formatted(part["severity"], "term"), part["message"], references, separator=FIELD
        )
        block = joined(
            joined(*(fact[start : start + count] for fact in facts), separator=FIELD),
            joined_by_owner(lines, owners[first:last] - start, count, LINE),
            results.cure_texts[start : start + count],
            separator=PART,
        )
        yield base64.b64encode(zlib.compress(VESSEL.join(block.to_pylist()).encode(), 1)).decode()
