"""Writes the manual's pages that come from the catalogues.

python docs/generate.py
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks.template import note_on
from hawse.rules import editions
from hawse.rules.editions.instructions import Limit
from hawse.validators.checks import check_names, figure_names
from hawse.validators.fields import TableKind, field, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import choice_values

SAY = Wording.of("en")
STAMP = "<!-- Written by docs/generate.py. Edit that script or the catalogue, not this page. -->"

COLUMNS = """\
# Input columns

Hawse tells the tables below apart by their headers, and every column is optional. A column may be
headed by its name, or by [a usual header](registers.md#headers) in the four languages:
`hawse template FILE.xlsx --lang nl` shows each under its label.

An empty cell is unknown, unless the table says what it means. A number outside its range is not
used, and gives a finding. A `cert_` column holds what the certificate says now, and the column
without that prefix what is on board. Each `bow_` column has a `stern_` twin. The table of
anchors has such columns too, for one anchor."""
TABLES = {
    "vessels": "One row a vessel. [checks.md](checks.md) has the entries of the other items.",
    "anchors": "One row an anchor, from a survey. It overrides the vessel's on-board columns.",
    "formations": "One row a formation of certificate item 15.",
    "stopping_trials": "One row a stopping test. See [trials.md](trials.md).",
    "evasion_trials": "One row a manoeuvre of an evasion test. See [trials.md](trials.md).",
    "couplings": "One row a coupling. See [trials.md](trials.md).",
    "decisions": "One row a decision of the authority. See [history.md](history.md#decisions).",
    "events": "One row a letter, reply or signature. See [cases.md](cases.md#events).",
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
SMALL_WORDS = {"the", "and", "for", "with", "from", "has", "are", "one", "each", "number", "its"}

CHECKS = """\
# Checks

The values of `check` in the table of measurements; [items.md](items.md) says how they are
judged. A check may also be named by its label in any of the four languages.

## The certificate's figures

Their limits follow from the vessel. The certificate's entry is in the column `cert_<check>`."""

FINDINGS = """\
# Findings

Every finding has one of these codes. A code keeps its meaning in all later releases; its message
may be reworded. A code marked * has a twin that starts with `stern_`. A vessel gets the first of
the statuses `upgrade`, `unknown` and `amend` that one of its findings brings about."""
CATEGORIES = {
    "gear": "anchors, chains, couplings and other gear",
    "certificate": "the certificate, trials and decisions",
    "data": "the input",
}


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    drawn = [f"| {' | '.join(line)} |" for line in lines]
    return "\n".join([drawn[0], "|---" * len(header) + "|", *drawn[1:]])


def values_of(name: str, kind: TableKind) -> str:
    spec, limits = field(name), kind.range(name)
    if name == "value":
        return "a figure with or without its unit, or yes or no"
    if spec.choices:
        values = ", ".join(f"`{value}`" for value in choice_values(spec.choices))
    elif limits:
        values = f"{limits[0]:g} to {limits[1]:g} {spec.unit}".strip()
    else:
        values = KINDS.get(spec.kind, "text")
    if spec.empty is None:
        return values
    return f"{values}; empty is {({True: 'yes', False: 'no'}).get(spec.empty, f'`{spec.empty}`')}"


def label(name: str) -> str:
    """Nothing where the name says as much."""
    parts = [part for part in name.split("_") if len(part) > 2]
    words = set(re.findall("[a-z]{3,}", SAY.label(name).lower())) - SMALL_WORDS
    is_plain = all(any(word.startswith(part[:5]) for part in parts) for word in words)
    return "" if is_plain else SAY.label(name)


def note(name: str) -> str:
    """Without what the page's head or the column's values say already."""
    said = note_on(name, SAY) or (label(name) and f"{label(name)}.")
    return re.sub(r" ?Empty means (unknown|yes|a chain)\.", "", said)


def columns() -> Iterator[str]:
    """A column that an earlier table has, with the same values, is only named."""
    yield COLUMNS
    entries = {f"cert_{name}" for name in figure_names()}
    described: dict[str, str] = {}

    def is_noted(column: str) -> bool:
        twin = column.removeprefix("cert_")
        return column in described or f"bow_{column}" in described or column != twin in own

    for name, kind in table_kinds().items():
        own = {it: values_of(it, kind) for it in kind.fields if "stern_" not in it}
        again = [it for it in own if described.get(it) == own[it]]
        also = f" As above: {', '.join(f'`{it}`' for it in again)}." if again else ""
        yield f"## {name.replace('_', ' ').capitalize()}\n\n{TABLES[name]}{also}"
        rows = (
            [f"`{it}`", values, "" if is_noted(it) else note(it)]
            for it, values in own.items()
            if it not in again and it not in entries
        )
        yield table(["Column", "Values", "Note"], rows)
        described |= own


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
        yield f"## `{category}`: {title}"
        yield table(["Code", "Severity", "Status", "Meaning"], rows)


def limit_of(name: str, limit: Limit) -> str:
    unit = f" {field(name).unit}".rstrip()
    ends = {"at least": limit.least, "above": limit.above, "at most": limit.most}
    said = [f"{word} {figure:g}{unit}" for word, figure in ends.items() if figure is not None]
    if limit.formula:
        bases = " and ".join(f"`{it}`" for it in FORMULAS[limit.formula].bases or ["power_kw"])
        said = [f"from {bases}" + (unit and f", in{unit}")]
    said = (said or ["yes"]) + ["advice only"] * limit.advice
    unless = " or ".join(f"`{each}`" for each in limit.unless)
    return ", ".join(said + [f"unless {unless}"] * bool(unless))


def checks() -> Iterator[str]:
    def described(name: str, values: str) -> list[str]:
        return [f"`{name}`", label(name), values]

    yield CHECKS
    vessels = table_kinds()["vessels"]
    figures = (described(it, values_of(f"cert_{it}", vessels)) for it in figure_names())
    yield table(["Check", "What", "Values"], figures)
    surveys = editions.instructions().surveys
    for key, survey in surveys.items():
        listed = ", ".join(f"`{name}`" for name in survey.craft or survey.without)
        longer = f", if over {survey.longer_than_m:g} m" if survey.longer_than_m else ""
        reach = f"For {'' if survey.craft else 'all but '}{listed}{longer}."
        yield f"## {SAY(f'survey_of.{key}')}\n\n{survey.provision}. {reach}"
        rows = (described(name, limit_of(name, limit)) for name, limit in survey.checks.items())
        yield table(["Check", "What", "Limit"], rows)
    judged = {*figure_names(), *(name for each in surveys.values() for name in each.checks)}
    yield "## Readings that other checks draw on\n\nThey have no verdict of their own."
    others = (
        described(name, KINDS["flag"] if field(name).kind == "flag" else field(name).unit)
        for name in check_names()
        if name not in judged
    )
    yield table(["Check", "What", "Unit"], others)


def pages() -> dict[str, str]:
    return {
        f"{page.__name__}.md": "\n\n".join([*page(), STAMP]) + "\n"
        for page in (checks, columns, findings)
    }


if __name__ == "__main__":
    for file, text in pages().items():
        Path(__file__).with_name(file).write_text(text, encoding="utf-8")
