"""The few lines with which a run ends, on the terminal, in Prefect and in a notice."""

from pathlib import Path

from hawse.pipeline.describe.fleet.changes import change_counts
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.describe.wording.warnings import warnings
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.model.translation import translated
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import LANGUAGES

_SHOWN = 5
# Each of these leaves unused something that could change a verdict.
_PRESSING = ("survey_without_vessel", "column_could_matter", "unit_suggested")


def headline(run: Manifest) -> str:
    """The subject of a notice."""
    counts = run.changes or {}
    changed = sum(counts.get(kind, 0) for kind in ("added", "removed", "changed"))
    key = "summary.notice_stale" if run.stale else "summary.notice"
    say = Wording.of(run.language)
    said = say(key, upgrade=run.statuses["upgrade"], changed=changed)
    return say("warning.subject", headline=said) if run.warnings else said


def failure(cause: str, out: Path, language: str) -> tuple[str, str]:
    """The subject and the text. The cause may be the language itself."""
    say = Wording.of(language if language in LANGUAGES else LANGUAGES[0])
    cause = translated(cause, language)
    return say("summary.notice_failed"), f"{cause}\n{say('summary.untouched', path=str(out))}"


def pressing(results: Results) -> tuple[str, ...]:
    """The findings that a summary spells out, each with its cell."""
    say, spelt_out = results.wording, results.workings["findings"]["code"].isin(_PRESSING)
    rows = results.findings_where(spelt_out)[["source", "message"]]
    lines = [
        say.labelled(visible(cell), said) for cell, said in rows[:_SHOWN].fillna("").to_numpy()
    ]
    rest = len(rows) - len(lines)
    return (*lines, say("summary.more_pressing", count=rest)) if rest else tuple(lines)


def summary(run: Manifest, out: Path) -> str:
    """What a run says when it ends, on the terminal and in its notice."""
    say = Wording.of(run.language)
    edition = " / ".join(run.editions) + ("" if run.verified else f" ({say('explain.unverified')})")
    counts = (
        f"{say.format(status, 'term')} {say.format(n, 'n')}" for status, n in run.statuses.items()
    )
    fleet = sum(run.statuses.values())
    opening = "summary.headline_one" if fleet == 1 else "summary.headline"
    rows = say("label.row_counts", **run.row_counts)
    lines = [
        say(opening, count=fleet, edition=edition, as_of=run.as_of),
        f"  {', '.join(counts)}. {say('summary.masses', count=run.with_required_mass)}",
        *([f"  {say('summary.decided', count=run.decided)}"] if run.decided else []),
        say.labelled(say("label.rows"), f"{rows}."),
        *([say("records.left_out_count", count=run.left_out)] if run.left_out else []),
        *(say("finding.file_skipped", source=name) for name in run.skipped[:_SHOWN]),
    ]
    if len(run.skipped) > _SHOWN:
        lines.append(say("summary.more_skipped", count=len(run.skipped) - _SHOWN))
    if run.problems:
        lines.append(say("summary.problems"))
    for problem in run.problems:
        about = f" ({say.format(problem.field, 'field')})" if problem.field else ""
        meaning = say(f"meaning.{finding_kinds()[problem.code].key}").rstrip(".")
        lines.append(f"  {problem.count:>5}  {meaning}{about}.")
    if run.changes is not None:
        lines.append(say.labelled(say("report.changes"), change_counts(run.changes, say)))
    if run.stale:
        lines.append(say("summary.stale", since=run.inputs_since))
    lines += [*run.pressing, *warnings(run, say, _SHOWN)]
    details = [say("summary.run", run=run.run_id)]
    if drafts := sum(name.startswith("drafts/") for name in run.files):
        details.append(say("summary.drafts", count=drafts))
    lines.append(f"{say('summary.files', path=str(out / 'latest'))} ({', '.join(details)})")
    return "\n".join(lines)
