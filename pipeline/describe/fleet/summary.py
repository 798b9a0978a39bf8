"""The few lines with which a run ends, on the terminal, in Prefect and in a notice."""

from pathlib import Path

from hawse.pipeline.describe.fleet.changes import change_counts
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.describe.wording.warnings import warnings
from hawse.pipeline.model.manifest import Manifest
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import LANGUAGES

_SHOWN = 5
# Each of these findings means that input which could change a verdict was not used.
_PRESSING = ("survey_without_vessel", "column_could_matter", "unit_suggested")


def headline(run: Manifest) -> str:
    """Return the subject line of the notice about a finished run."""
    counts = run.changes or {}
    changed = sum(counts.get(kind, 0) for kind in ("added", "removed", "changed"))
    key = "summary.notice_stale" if run.stale else "summary.notice"
    say = Wording.of(run.language)
    said = say(key, upgrade=run.statuses["upgrade"], changed=changed)
    return say("warning.subject", headline=said) if run.warnings else said


def failure(cause: str, out: Path, language: str) -> tuple[str, str]:
    """Return the subject and text of a failure notice; in English if the language is not known."""
    say = Wording.of(language if language in LANGUAGES else LANGUAGES[0])
    return say("summary.notice_failed"), f"{cause}\n{say('summary.untouched', path=str(out))}"


def pressing(results: Results) -> tuple[str, ...]:
    """Return the findings on unused input that the summary quotes in full, each with its cell."""
    say, findings = results.wording, results.findings
    rows = findings.loc[findings["code"].isin(_PRESSING), ["source", "message"]].astype("str")
    lines = [
        say.labelled(visible(cell), said) for cell, said in rows[:_SHOWN].fillna("").to_numpy()
    ]
    rest = len(rows) - len(lines)
    return (*lines, say("summary.more_pressing", count=rest)) if rest else tuple(lines)


def _case_counts(run: Manifest, say: Wording) -> list[str]:
    """Return a line that counts the vessels at each stage of a case, unless none has a case."""
    counts = [
        f"{say.format(case, 'term')} {say.format(count, 'n')}"
        for case, count in run.cases.items()
        if count and case != "none"
    ]
    return [say.labelled(say("summary.cases"), f"{', '.join(counts)}.")] if counts else []


def summary(run: Manifest, out: Path) -> str:
    """Return the text that a run prints when it ends, and sends in its notice."""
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
        *_case_counts(run, say),
        *([say("summary.letters_held", count=run.letters_held)] if run.letters_held else []),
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
