"""How a file would be read, column by column, with settings for what was not understood."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.row_counts import row_counts
from hawse.pipeline.describe.wording.sentences import Wording, toml_escaped, visible
from hawse.pipeline.model.cells import NO_CELL, addresses, column_letters, row_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.records.columns import with_record_columns
from hawse.pipeline.normalise.screen import screen
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.normalise.sheet.rows import data_rows
from hawse.pipeline.normalise.sheet.unused import unused_columns
from hawse.pipeline.read import Reading, Sheet, read
from hawse.pipeline.read.files import gather
from hawse.pipeline.read.grid import as_text
from hawse.pipeline.read.layout.layout import Heading
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.setup.settings import Settings, today
from hawse.validators.fields import dimensions_in, field
from hawse.validators.plausibility import cross_limits, range_limits
from hawse.validators.vocabulary import choice_values

_SAMPLES, _MAX_VALUES = 3, 40
# These findings are not listed, because the table of columns already shows them.
_COLUMN_FINDINGS = ("column_unused", "column_near_miss")
_PLACEHOLDER = "…"


@dataclass(frozen=True)
class SheetView:
    """What `hawse inspect` shows of one sheet. `columns` is a table whose first row is a header."""

    title: str
    # How many rows count on the as-of date, and why the others do not.
    row_counts: list[str]
    columns: list[list[str]]
    file: str
    # The headers that were not understood, each with the field that it may mean, or None.
    to_map: dict[str, str | None]


@dataclass(frozen=True)
class Inspection:
    """All that `hawse inspect` shows. `settings` is TOML for the user to start from."""

    sheets: list[SheetView]
    # One line for each kind of finding in each field, under a header; empty if there is none.
    remarks: list[list[str]]
    settings: str


def inspect_input(
    path: Path | None, settings: Settings, as_of: date | None = None, language: str = "en"
) -> Inspection:
    """Read the input as a run would, and describe how it was read.

    A single file is shown alone. With a folder or without a path, the databases are read too.
    """
    say = Wording.of(language)
    if path and path.is_file():
        files, skipped = gather([path], settle_seconds=0)
    else:
        files, skipped = take_in([path] if path else [], settings)
    reading = read(files, settings, skipped, headerless=True)
    known = replace(reading, sheets=[sheet for sheet in reading.sheets if sheet.layout.used])
    counts, history = row_counts(known, settings, as_of or today(settings.time_zone), say)
    views = [
        _sheet_view(sheet, counts.get(sheet.index, []), settings, reading.log, say)
        for sheet in reading.sheets
    ]
    findings = reading.log.frame()
    # A run reports no findings on the rows of past certificates, so neither does this.
    findings = findings[~np.isin(row_of(findings["cell"].to_numpy()), history.past["row"])]
    suggested = "\n".join(_suggested_settings(views, findings, say))
    return Inspection(views, _finding_rows(findings, reading, say), suggested)


def _sheet_view(
    sheet: Sheet, counts: list[str], settings: Settings, log: FindingLog, say: Wording
) -> SheetView:
    layout = sheet.layout
    below = np.arange(layout.header_rows[-1] + 1, sheet.grid.height)
    rows = data_rows(sheet, log)[0] if layout.used else below
    own = FindingLog()
    table = parse_sheet(sheet, rows, settings, own)
    table = with_record_columns(table, sheet, rows, settings, own)
    log.extend(own)
    targets = {each.heading: each.target for each in unused_columns(sheet, rows, table)}
    units = own.frame().query("code == 'unit_suggested'")
    for limits in (range_limits, cross_limits):
        table = screen(table, limits(layout.kind), log)
    lines = [
        [
            str(heading.column + 1) if layout.is_turned else column_letters(heading.column + 1),
            visible(heading.text),
            _describe_use(heading, targets.get(heading), say),
            " | ".join(_samples(sheet, heading, rows, table, say)),
        ]
        for heading in _headings(sheet)
    ]
    to_map = {h.text: targets.get(h) for h in _headings(sheet) if not h.is_read}
    to_map |= dict(zip(units["typed"], units["other"], strict=True))
    keys = ("row" if layout.is_turned else "column", "header", "field", "samples")
    names = [say(f"inspect.{key}") for key in keys]
    return SheetView(_title(sheet, len(rows), say), counts, [names, *lines], sheet.file, to_map)


def _title(sheet: Sheet, count: int, say: Wording) -> str:
    """Say which table the sheet holds, where its header is, and that it has `count` records."""
    layout, name = sheet.layout, sheet.grid.name
    place = say("inspect.sheet", file=sheet.file, sheet=name) if name else sheet.file
    kind = layout.kind.name.replace("_", " ") if layout.used else say("inspect.no_header")
    header = say("inspect.and").join(str(row + 1) for row in layout.header_rows)
    key = "inspect.title_turned" if layout.is_turned else "inspect.title"
    return say(key, place=place, kind=kind, header=header, count=count)


def _headings(sheet: Sheet) -> list[Heading]:
    """Return the heading of every column that has a header or any content."""
    below = np.arange(sheet.layout.header_rows[-1] + 1, sheet.grid.height)
    every = {*sheet.layout.headings, *sheet.layout.unused(sheet.grid, below)}
    return sorted(every, key=lambda heading: heading.column)


def _describe_use(heading: Heading, near: str | None, say: Wording) -> str:
    if heading.meaning:
        return heading.meaning.field
    if companion := heading.companion:
        return say(f"inspect.{companion.role}_of", fields=", ".join(companion.serves))
    if meaning := heading.of_formation:
        return say("inspect.of_formation", field=meaning.field, formation=meaning.formation)
    return say("inspect.closest", field=near) if near else say("inspect.not_used")


def _samples(
    sheet: Sheet, heading: Heading, rows: NDArray[np.intp], table: Table, say: Wording
) -> Iterator[str]:
    """Yield the column's first distinct cells, each with its parsed value if that differs."""
    column = sheet.grid.columns[heading.column].take(rows)
    name = heading.meaning.field if heading.meaning else None
    # The parsed table has no columns `deleted` and `record_id`, so those cells are shown as typed.
    is_parsed = name not in ("deleted", "record_id")
    names = (dimensions_in(name) or (name,)) if name and is_parsed else ()
    for at in pd.Series(column.codes)[column.filled].drop_duplicates().index[:_SAMPLES]:
        typed = say.format(as_text(column[at]), "quote")
        value = " × ".join(say.value(each, table.column(each)[at]) for each in names)
        yield f"{typed} → {value}" if value and value != typed else typed


def _finding_rows(findings: pd.DataFrame, reading: Reading, say: Wording) -> list[list[str]]:
    findings = findings[~findings["code"].isin(_COLUMN_FINDINGS)].sort_values("cell")
    in_cells = findings[findings["cell"] != NO_CELL]
    unused = findings[findings["code"] == "setting_unused"]
    kinds = in_cells.fillna({"field": ""}).groupby(["code", "field"], sort=False)["cell"]
    firsts = addresses(kinds.first().to_numpy(), reading.places).to_pylist()
    counted = kinds.size().reset_index().to_numpy().tolist()
    lines = [
        [str(count), name, visible(first), say(f"meaning.{code}")]
        for (code, name, count), first in zip(counted, firsts, strict=True)
    ]
    lines += [
        ["1", "", say("inspect.settings"), say("finding.setting_unused", typed=typed)]
        for typed in unused["typed"]
    ]
    names = [say(f"inspect.{key}") for key in ("times", "field", "first_in", "finding")]
    return [names, *lines] if lines else []


def _suggested_settings(
    views: list[SheetView], findings: pd.DataFrame, say: Wording
) -> Iterator[str]:
    yield f"# {say('inspect.suggested')}"
    yield f'[read]\n# decimal_mark = ","\n# date_order = "day_first"\n# sheet = "{_PLACEHOLDER}"\n'
    yield '[defaults]\n# regime = "rhine"\n# vessel_type = "cargo"'
    for file, headers in _unmapped_headers_by_file(views).items():
        yield f"\n[files.{_quoted(file)}.columns]"
        yield from (
            f'# {_quoted(text)} = "{near or _PLACEHOLDER}"' for text, near in headers.items()
        )
    for name, rows in findings[findings["code"] == "value_unmapped"].groupby("field"):
        choices = ", ".join(choice_values(field(str(name)).choices))
        yield f"\n[values.{name}]\n# {say('inspect.one_of', choices=choices)}"
        for typed, count in rows["typed"].value_counts().head(_MAX_VALUES).items():
            times = say("inspect.in_rows", count=count)
            yield f'# {_quoted(str(typed))} = "{_PLACEHOLDER}"  # {times}'


def _unmapped_headers_by_file(views: list[SheetView]) -> dict[str, dict[str, str | None]]:
    headers: dict[str, dict[str, str | None]] = {}
    for view in (each for each in views if each.to_map):
        headers.setdefault(view.file, {}).update(view.to_map)
    return headers


def _quoted(text: str) -> str:
    return f'"{toml_escaped(text)}"'
