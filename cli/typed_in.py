"""Reads figures from the command line or one small file by the same rules as a register."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec
import numpy as np
import pandas as pd

from hawse.pipeline.describe.wording.findings import finding_messages
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.pipeline.facts import settle
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.messages import Message, command_language
from hawse.pipeline.model.table import RowCount, Table
from hawse.pipeline.normalise.join.register import Join
from hawse.pipeline.normalise.screen import apply_limit
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.normalise.sheet.rows import data_rows
from hawse.pipeline.read import Reading, read
from hawse.pipeline.read.files import gather
from hawse.pipeline.setup.settings import ReadOptions, Settings
from hawse.validators import plausibility
from hawse.validators.fields import field, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import choice_values

_ID = "no-eni-typed-in"


def fleet_of(rows: Mapping[str, Sequence[Mapping[str, str]]], settings: Settings) -> Fleet:
    """Build a fleet of one vessel from values by table and field. Refuse an unusable value."""
    frames = []
    for kind, listed in rows.items():
        known = table_kinds()[kind].fields
        for name in (name for row in listed for name in row if name not in known):
            raise InputError("no_such_field", name=name, advice=suggestion(name, known))
        if listed:
            frame = pd.DataFrame(listed).assign(vessel_id=_ID)
            frames.append((kind, frame.drop(columns="eni", errors="ignore")))
    own = msgspec.structs.replace(settings, read=ReadOptions(), files={}).with_tables(rows)
    reading, log = read(frames, own), FindingLog()
    parsed = {kind: _table(kind, reading, own, log) for kind in table_kinds()}
    if problems := _problems(log, reading, with_cells=False):
        raise InputError("values_unusable", problems="\n".join(problems))
    return settle(Join(parsed, {}, log).register(reading.places, RowCount(), {}), settings)


def table_in(
    path: Path, kind: str, settings: Settings
) -> tuple[Facts, list[tuple[str, str]], list[str]]:
    """Return a file's rows of one kind, its sheets' names, and a message for each unusable cell."""
    files, skipped = gather([path], settle_seconds=0)
    reading, log = read(files, settings, skipped), FindingLog()
    table = Facts.of(_table(kind, reading, settings, log))
    if not len(table):
        wanted = ", ".join(name for name in table_kinds()[kind].columns if name != "vessel_id")
        raise InputError(
            "file_lacks_table", path=path.name, table=kind.replace("_", " "), columns=wanted
        )
    return table, reading.places, _problems(log, reading, with_cells=True)


def _table(kind: str, reading: Reading, settings: Settings, log: FindingLog) -> Table:
    """Parse the sheets of one kind, and apply the limits on plausible values."""
    sheets = (sheet for sheet in reading.sheets if sheet.layout.kind.name == kind)
    table = Table.stack(kind, [parse_sheet(s, data_rows(s, log)[0], settings, log) for s in sheets])
    spec = table_kinds()[kind]
    for limit in (*plausibility.range_limits(spec), *plausibility.cross_limits(spec)):
        if limit.of[0] in table:
            table = apply_limit(table, limit, ~limit.holds(*map(table.column, limit.of)), log)
    return table


def _problems(log: FindingLog, reading: Reading, with_cells: bool) -> list[str]:
    """Return a sentence for each unusable value. With `with_cells`, it starts with the address."""
    noted = log.frame()
    refused = [kind.code for kind in finding_kinds().values() if kind.severity == "error"]
    noted = noted[noted["code"].isin([*refused, "value_unmapped"])]
    if noted.empty:
        return []
    for name, cells in (("source", "cell"), ("other_source", "other_cell")):
        places = addresses(np.asarray(noted[cells]), reading.places)
        noted = noted.assign(**{name: np.asarray(places, dtype=object)})
    said = finding_messages(noted, Wording.of(command_language.get())).tolist()
    if with_cells:
        return [f"{visible(at)}: {text}" for at, text in zip(noted["source"], said, strict=True)]
    listed = zip(noted["code"], noted["field"], noted["typed"], said, strict=True)
    return [
        _not_a_choice(name, typed) if code == "value_unmapped" else text
        for code, name, typed, text in listed
    ]


def _not_a_choice(name: str, typed: str) -> str:
    known = choice_values(field(name).choices)
    problem = Message("not_a_value_of", word=typed, name=name)
    return Message("problem_with_advice", problem=problem, advice=suggestion(typed, known)).worded()
