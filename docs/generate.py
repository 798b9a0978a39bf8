"""Writes the manual's pages that come from the catalogues and the command line.

python docs/generate.py
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer.main

from hawse.cli import app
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
STAMP = "<!-- Written by docs/generate.py. Edit that script or its source, not this page. -->"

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
    "decisions": "One row a decision. See [history.md](history.md#decisions).",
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


COMMANDS = """\
# Commands

From a checkout, put `python3 uvw run` before each command. `hawse` itself takes `--help`,
`--version`, `--install-completion` and `--show-completion`.

INPUT is a file or a folder. VESSEL is an ENI, a Hawse id or a name. RUN names
[a stored run](history.md#the-output-folder). DATE is `2026-12-22`, `22-12-2026` or `22.12.2026`.

## Exit codes and streams

| Exit | Meaning |
|---|---|
| 0 | Done, whatever the run found. |
| 1 | The run is published and `--fail-on` matched, or `verify` found a difference. |
| 2 | A wrong call or unusable input. Nothing is published. |
| 3 | The results failed their own validation, or another fault. Nothing is published. |

Standard output carries only the requested result; all else goes to standard error.
`HAWSE_DEBUG=1` adds the traceback to an error."""
EXAMPLES = {
    "hawse calc": """\
```sh
hawse calc --type cargo --length 80 --breadth 9.5 --draught 2.5 --deadweight 1350
hawse calc --type tanker --length 110 --breadth 11.4 --draught 2.9 --deadweight 2727 \\
    --bow-anchors 2x900 --bow-anchor-type HA-DU --set bow_chain_m=60 --json
hawse calc --type pusher --stern-anchors 2x1000 --formation 193x11.4x3.8x5400x43
```

`--json` gives the vessel's row of the [results](outputs.md), with `as_of`, `verified`,
`formations`, `findings`, `cures` and `items`."""
}
# An option that at least this many commands share is described once.
SHARED_BY = 4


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
    """Return a column's label, or an empty text if its name already says the same."""
    parts = [part for part in name.split("_") if len(part) > 2]
    words = set(re.findall("[a-z]{3,}", SAY.label(name).lower())) - SMALL_WORDS
    is_plain = all(any(word.startswith(part[:5]) for part in parts) for word in words)
    return "" if is_plain else SAY.label(name)


def note(name: str) -> str:
    """Return a column's note, without what the page already says about empty cells."""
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


def runnable_commands(command, name: str) -> Iterator[tuple]:
    """Yield each command that is not a group of others, with its full name."""
    if not hasattr(command, "commands"):
        yield name, command
    for word, each in getattr(command, "commands", {}).items():
        yield from runnable_commands(each, f"{name} {word}")


def argument_usage(argument) -> str:
    name = (argument.metavar or argument.name.upper()) + "…" * (argument.nargs == -1)
    return name if argument.required else f"[{name}]"


def option_row(option) -> tuple[str, str]:
    """Return how an option is typed, and its help with the default."""
    kind = option.type_descriptor.annotation
    literals = [each for each in (kind, *get_args(kind)) if get_origin(each) is Literal]
    choices = "|".join(value for each in literals for value in get_args(each))
    value = "" if option.is_flag else option.metavar or choices or option.name.upper()
    meaning = [
        option.help,
        option.required and "Required.",
        option.multiple and "May be repeated.",
        option.default and f"Default: `{option.default}`.",
    ]
    return f"`{' / '.join(option.opts)} {value}".rstrip() + "`", " ".join(filter(None, meaning))


def commands() -> Iterator[str]:
    found = dict(runnable_commands(typer.main.get_command(app), "hawse"))
    options = {
        name: [option_row(it) for it in command.params if it.param_type_name == "option"]
        for name, command in found.items()
    }
    uses = Counter(row for rows in options.values() for row in rows)
    # Where one option has several descriptions, the commonest comes last and wins.
    common = {row[0]: row for row in sorted(uses, key=uses.get) if uses[row] >= SHARED_BY}
    shared = sorted(common.values())
    yield COMMANDS
    yield "## Shared options"
    yield table(["Option", "Meaning"], map(list, shared))
    for name, command in found.items():
        arguments = [it for it in command.params if it.param_type_name == "argument"]
        yield f"## {name}"
        if arguments:
            yield f"`{' '.join([name, *map(argument_usage, arguments)])}`"
        yield command.help
        if also := [re.findall(r"--[\w-]+", row[0])[0] for row in options[name] if row in shared]:
            yield f"Shared options: {', '.join(f'`{it}`' for it in also)}."
        own = [[f"`{argument_usage(it)}`", it.help] for it in arguments if it.name != "vessel"]
        own += [list(row) for row in options[name] if row not in shared]
        if own:
            yield table(["Argument or option", "Meaning"], own)
        if name in EXAMPLES:
            yield EXAMPLES[name]


def pages() -> dict[str, str]:
    return {
        f"{page.__name__}.md": "\n\n".join([*page(), STAMP]) + "\n"
        for page in (checks, columns, commands, findings)
    }


if __name__ == "__main__":
    for file, text in pages().items():
        Path(__file__).with_name(file).write_text(text, encoding="utf-8")
