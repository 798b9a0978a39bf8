"""Writes the manual's pages that come from the catalogues.

python docs/generate.py
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.write.template import note_on
from hawse.rules import editions
from hawse.rules.editions.instructions import Limit
from hawse.validators.checks import check_names, figure_names
from hawse.validators.fields import TableKind, field, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import LANGUAGES, choice_values

SAY = Wording.of("en")
STAMP = "<!-- Written by docs/generate.py. Edit that script or the catalogue, not this page. -->"

COLUMNS = """\
# Input columns

An input holds tables of the kinds below, in any number of files or sheets. Hawse tells them apart
by their headers and joins them on the ENI. Every column is optional. A column may be headed by its
name, by one of its labels, or by another common header in the four languages.
[registers.md](registers.md) says how, and `hawse inspect FILE` shows what was understood.

An empty cell is unknown, unless the table says what it means. A number outside its range is not
used, and gives a finding. Each `bow_` column has a `stern_` twin. A `cert_` column holds what the
certificate says now, and the column without that prefix what is on board."""
TABLES = {
    "vessels": "One row a vessel.",
    "anchors": "One row an anchor, from a survey. It overrides the vessel's on-board columns.",
    "formations": "One row a formation of certificate item 15.",
    "stopping_trials": "One row a stopping test. See [trials.md](trials.md).",
    "evasion_trials": "One row a manoeuvre of an evasion test. See [trials.md](trials.md).",
    "couplings": "One row a coupling. See [trials.md](trials.md).",
    "decisions": "One row a decision of the authority. See [history.md](history.md#decisions).",
    "measurements": "One row a reading or an answer. See [items.md](items.md).",
    "superstructures": "One row a superstructure or hatch, for the freeboard.",
    "anchor_tests": "One row a measurement, for `hawse approve-anchor` only.",
}
KINDS = {
    "flag": "yes or no",
    "date": "date",
    "end_date": "date",
    "count": "whole number",
    "year": "year",
}

CHECKS = """\
# Checks

The values of `check` in the table of measurements; [items.md](items.md) says how they are
judged. A check may also be named by its label in any of the four languages.

## The certificate's figures

Their limits follow from the vessel."""

FINDINGS = """\
# Findings

Every finding has one of these codes. A code keeps its meaning in all later releases; its message
may be reworded. A code marked * has a twin that starts with `stern_`. A vessel gets the first of
the statuses `upgrade`, `unknown` and `amend` that one of its findings brings about."""
CATEGORIES = {
    "gear": "Anchors, chains, couplings and other gear",
    "certificate": "The certificate, trials and decisions",
    "data": "The input",
}


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    drawn = [f"| {' | '.join(line)} |" for line in lines]
    return "\n".join([drawn[0], "|---" * len(header) + "|", *drawn[1:]])


def values_of(name: str, kind: TableKind) -> str:
    spec, limits = field(name), kind.range(name)
    if spec.choices:
        values = ", ".join(f"`{value}`" for value in choice_values(spec.choices))
    elif limits:
        values = f"{limits[0]:g} to {limits[1]:g} {spec.unit}".strip()
    else:
        values = KINDS.get(spec.kind, "text")
    if spec.empty is None:
        return values
    return f"{values}; empty is {({True: 'yes', False: 'no'}).get(spec.empty, f'`{spec.empty}`')}"


def columns() -> Iterator[str]:
    yield COLUMNS
    for name, kind in table_kinds().items():
        yield f"## {name.replace('_', ' ').capitalize()}\n\n{TABLES[name]}"
        rows = (
            [
                f"`{each}`",
                " · ".join(dict.fromkeys(field(each).labels[language] for language in LANGUAGES)),
                values_of(each, kind),
                note_on(each, SAY),
            ]
            for each in kind.fields
            if "stern_" not in each
        )
        yield table(["Column", "Labels", "Values", "Note"], rows)


def findings() -> Iterator[str]:
    yield FINDINGS
    for category, title in CATEGORIES.items():
        rows = (
            [
                f"`{kind.code}`" + "*" * (kind.code != kind.key),
                kind.severity,
                f"`{kind.effect}`" if kind.effect else "",
                SAY(f"meaning.{kind.key}") + " The row is rejected." * kind.rejects,
            ]
            for kind in finding_kinds().values()
            if kind.category == category and kind.code != f"stern_{kind.key}"
        )
        yield f"## {title}\n\nCategory `{category}`."
        yield table(["Code", "Severity", "Status", "Meaning"], rows)


def limit_of(limit: Limit) -> str:
    ends = {"at least": limit.least, "above": limit.above, "at most": limit.most}
    said = [f"{word} {figure:g}" for word, figure in ends.items() if figure is not None]
    if limit.formula:
        bases = FORMULAS[limit.formula].bases or ["power_kw"]
        said = ["from " + " and ".join(f"`{base}`" for base in bases)]
    said = (said or ["yes"]) + ["advice only"] * limit.advice
    unless = " or ".join(f"`{each}`" for each in limit.unless)
    return ", ".join(said + [f"unless {unless}"] * bool(unless))


def checks() -> Iterator[str]:
    def described(name: str) -> list[str]:
        unit = "yes or no" if field(name).kind == "flag" else field(name).unit
        return [f"`{name}`", SAY.label(name), unit]

    yield CHECKS
    yield table(["Check", "What", "Unit"], map(described, figure_names()))
    surveys = editions.instructions().surveys
    for key, survey in surveys.items():
        listed = ", ".join(f"`{name}`" for name in survey.craft or survey.without)
        longer = f", if over {survey.longer_than_m:g} m" if survey.longer_than_m else ""
        reach = f"For {'' if survey.craft else 'all but '}{listed}{longer}."
        yield f"## {SAY(f'survey_of.{key}')}\n\n{survey.provision}. {reach}"
        rows = ([*described(name), limit_of(limit)] for name, limit in survey.checks.items())
        yield table(["Check", "What", "Unit", "Limit"], rows)
    judged = {*figure_names(), *(name for each in surveys.values() for name in each.checks)}
    yield "## Readings that other checks draw on\n\nThey have no verdict of their own."
    others = (name for name in check_names() if name not in judged)
    yield table(["Check", "What", "Unit"], map(described, others))


def pages() -> dict[str, str]:
    return {
        f"{page.__name__}.md": "\n\n".join([*page(), STAMP]) + "\n"
        for page in (checks, columns, findings)
    }


if __name__ == "__main__":
    for file, text in pages().items():
        Path(__file__).with_name(file).write_text(text, encoding="utf-8")
