"""Turns sheets of raw cells into a register: typed tables in which each row has its vessel.

`sheet/` parses each sheet with the parsers in `values/`, `records/` decides which rows count,
`screen.py` checks the values, and `join/` finds each row's vessel and formation.
"""

from dataclasses import replace
from datetime import date

import numpy as np

from hawse.pipeline.model.cells import cell
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.pipeline.model.messages import Message
from hawse.pipeline.model.table import Register, RowCount, Table
from hawse.pipeline.normalise.join.identity import in_register
from hawse.pipeline.normalise.join.lost_rows import enis_of_unparsed_rows
from hawse.pipeline.normalise.join.register import Join
from hawse.pipeline.normalise.kept_columns import kept_columns
from hawse.pipeline.normalise.privacy import rejected_rows, withhold_owners
from hawse.pipeline.normalise.records import current_tables
from hawse.pipeline.normalise.screen import check_schemas, screen, without_future_dates
from hawse.pipeline.normalise.sheet.rows import data_rows
from hawse.pipeline.read import Reading
from hawse.pipeline.read.layout.layout import Layout
from hawse.pipeline.setup.settings import Settings, today
from hawse.rules.bounds import RowIndex
from hawse.validators import plausibility
from hawse.validators.fields import table_kinds


def normalise(reading: Reading, settings: Settings, as_of: date | None = None) -> Register:
    """Parse, check and join the rows that count on the as-of date, and account for all others."""
    log, as_of = FindingLog(), as_of or today(settings.time_zone)
    log.extend(reading.log)
    rows, set_aside = _data_rows(reading, log)
    parsed, history = current_tables(reading, rows, settings, as_of, log)
    for name, kind in table_kinds().items():
        screened = screen(parsed[name], plausibility.range_limits(kind), log)
        parsed[name] = without_future_dates(screened, as_of, log)
    if not in_register(parsed["vessels"]).any():
        raise _no_vessels_error(reading, parsed, bool(set_aside), history)
    files = [file for file, _ in reading.places]
    join = Join(
        parsed, enis_of_unparsed_rows(set_aside, reading.sheets), log, files, reading.sheets
    )
    withhold_owners(log, reading.sheets)
    rejected = np.concatenate([np.array(set_aside, dtype=np.int64), *join.rejected])
    read, past = sum(map(len, rows.values())) + len(set_aside), len(history.past)
    register = join.register(
        reading.places,
        RowCount(read=read, used=read - len(rejected) - past, rejected=len(rejected), past=past),
        rejected_rows(rejected, reading.sheets),
    )
    check_schemas(register)
    kept = kept_columns(settings.keep, reading, register, log)
    return replace(register, kept=kept, history=history)


def _data_rows(reading: Reading, log: FindingLog) -> tuple[dict[int, RowIndex], list[int]]:
    """Return the data rows of each sheet, and the addresses of the rows that are set aside."""
    rows, set_aside, of_layout = {}, [], dict[Layout, RowIndex]()
    empty_files = {sheet.file: sheet.index for sheet in reading.sheets}
    for sheet in reading.sheets:
        rows[sheet.index], others = data_rows(sheet, log)
        if sheet.layout.formation_number and (outer := sheet.layout.outer):
            # Wide columns are part of the vessel's row, and are set aside with it.
            rows[sheet.index] = np.intersect1d(rows[sheet.index], of_layout[outer.layout])
            others = np.intersect1d(others, of_layout[outer.layout])
        of_layout[sheet.layout] = rows[sheet.index]
        set_aside += sheet.layout.cell(sheet.index, others + 1).tolist()
        if len(rows[sheet.index]):
            empty_files.pop(sheet.file, None)
    # A template has empty sheets, but a file with a header alone is an export that failed.
    for index in empty_files.values():
        log.add("file_without_rows", cell=cell(index))
    return rows, set_aside


def _no_vessels_error(
    reading: Reading, parsed: dict[str, Table], rows_set_aside: bool, history: History
) -> InputError:
    """Return the error that explains why the input has no vessel to assess."""
    files = list(dict.fromkeys(file for file, _ in reading.places)) or Message("the_input_folder")
    if len(history.left_out):
        return InputError("no_vessel_counts", files=files)
    if rows_set_aside:
        return InputError("no_usable_vessel", files=files)
    if len(parsed["vessels"]):
        return InputError("only_surveys", files=files)
    if kinds := [kind.replace("_", " ") for kind, table in parsed.items() if len(table)]:
        return InputError("only_other_tables", files=files, kinds=kinds)
    return InputError("input_without_vessels", files=files)
