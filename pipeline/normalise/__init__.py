"""From sheets to one register: typed, screened, and joined on the ENI."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.model.cells import cell, row_number, sheet_of
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register, RowCount, Table
from hawse.pipeline.normalise.enis import read_eni
from hawse.pipeline.normalise.identity import in_register
from hawse.pipeline.normalise.inheritance import inherit
from hawse.pipeline.normalise.join import Join
from hawse.pipeline.normalise.kept import kept_columns
from hawse.pipeline.normalise.rows import data_rows
from hawse.pipeline.normalise.screen import screen
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.read import Reading
from hawse.pipeline.read.layout import Layout
from hawse.pipeline.setup.settings import Settings
from hawse.validators import plausibility
from hawse.validators.fields import table_kinds


def parse_tables(
    reading: Reading, settings: Settings, log: FindingLog
) -> tuple[dict[str, Table], list[int]]:
    """Each kind of table, from all sheets, with implausible values out; and the rows set aside."""
    parts: dict[str, list[Table]] = {name: [] for name in table_kinds()}
    set_aside: list[int] = []
    empty_files = {sheet.file: sheet.index for sheet in reading.sheets}
    outer: dict[Layout, Table] = {}
    for sheet in reading.sheets:
        rows, others = data_rows(sheet, log)
        set_aside += sheet.layout.cell(sheet.index, others + 1).tolist()
        if len(rows):
            empty_files.pop(sheet.file, None)
            table = parse_sheet(sheet, rows, settings, log)
            if (within := sheet.layout.outer) and within.layout in outer:
                table = inherit(table, outer[within.layout], within.rows[rows])
            outer[sheet.layout] = table
            parts[table.kind].append(table)
    # A template has empty sheets, but a file with a header alone is an export that failed.
    for index in empty_files.values():
        log.add("file_without_rows", cell=cell(index))
    return {
        name: screen(Table.stack(name, parts[name]), plausibility.range_limits(kind), log)
        for name, kind in table_kinds().items()
    }, set_aside


def normalise(reading: Reading, settings: Settings) -> Register:
    """Every row of every sheet, typed and with its vessel, or rejected with its reason."""
    log = FindingLog()
    log.extend(reading.log)
    parsed, set_aside = parse_tables(reading, settings, log)
    if not in_register(parsed["vessels"]).any():
        raise InputError(_no_vessels(reading, parsed, bool(set_aside)))
    join = Join(parsed, _enis_in(set_aside, reading), log, [file for file, _ in reading.places])
    rejected = np.concatenate([np.array(set_aside, dtype=np.int64), *join.rejected])
    grids = {sheet.index: sheet.grid for sheet in reading.sheets}
    read = sum(map(len, parsed.values())) + len(set_aside)
    register = join.register(
        reading.places,
        RowCount(read=read, used=read - len(rejected), rejected=len(rejected)),
        {int(at): grids[int(sheet_of(at))].row(row_number(at) - 1) for at in rejected},
    )
    return replace(register, kept=kept_columns(settings.keep, reading, register, log))


def _enis_in(set_aside: list[int], reading: Reading) -> dict[str, list[str]]:
    """By kind of table, the ENIs in the rows that were set aside."""
    sheets = {sheet.index: sheet for sheet in reading.sheets if "eni" in sheet.layout.used}
    rows = np.array(set_aside, dtype=np.int64)
    enis: dict[str, list[str]] = {kind: [] for kind in table_kinds()}
    for index, row in zip(sheet_of(rows).tolist(), row_number(rows).tolist(), strict=True):
        # A row that was struck out is surely gone, and leaves nothing in doubt.
        if (sheet := sheets.get(index)) and row - 1 not in sheet.struck_rows:
            outcome = read_eni(sheet.grid.columns[sheet.layout.used["eni"].column][row - 1])
            enis[sheet.layout.kind.name] += [outcome.value] if outcome and outcome.value else []
    return enis


def _no_vessels(reading: Reading, parsed: dict[str, Table], rows_set_aside: bool) -> str:
    files = ", ".join(dict.fromkeys(file for file, _ in reading.places)) or "The input folder"
    if rows_set_aside:
        return (
            f"{files}: has no usable vessel. Its rows are totals or notes, or have more cells than "
            "the header, as when decimal commas stand unquoted between commas."
        )
    if len(parsed["vessels"]):
        return f"{files}: has only surveys. Add the register that lists their vessels."
    kinds = [kind for kind, table in parsed.items() if len(table)]
    only = f", only {' and '.join(kinds)}".replace("_", " ") if kinds else ""
    return f"{files}: has no vessels{only}."
