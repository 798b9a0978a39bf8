"""The one step that decides which rows of a register count on the as-of date."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.links import inherit, link_rows
from hawse.pipeline.normalise.records.columns import is_uncertain, with_record_columns
from hawse.pipeline.normalise.records.current import as_current
from hawse.pipeline.normalise.records.repeats import addresses_of, repeated_rows
from hawse.pipeline.normalise.records.selection import select_rows
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.read import Reading
from hawse.pipeline.read.layout.layout import Layout
from hawse.pipeline.read.layout.shared_keys import parent_rows
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import RowIndex
from hawse.validators.fields import table_kinds


def current_tables(
    reading: Reading, rows: Mapping[int, RowIndex], settings: Settings, as_of: date, log: FindingLog
) -> tuple[dict[str, Table], History]:
    """Each kind of table with the rows that count, and the account of the other rows.

    `rows` has the data rows of each sheet. They are parsed once to decide, and those that count are
    then parsed again by themselves. So a past row gives no finding, and has no say in how a column
    is read, such as in its decimal mark.
    """
    repeats, noted = repeated_rows(reading.sheets, rows), FindingLog()
    rows = _without(repeats.index.to_numpy(), rows, reading)
    tables = parse_tables(reading, rows, settings, noted)
    selection = select_rows(tables, parent_rows(reading.sheets), reading, settings, as_of)
    past = selection.past
    if len(past):
        rows = _without(past["row"].to_numpy(), rows, reading)
        tables = parse_tables(reading, rows, settings, log)
    else:
        log.extend(noted)
    uncertain = tables["vessels"].rows[is_uncertain(tables["vessels"])]
    current = {name: as_current(it, selection.hull_only, log) for name, it in tables.items()}
    return current, History(past, selection.left_out, repeats, uncertain)


def _without(dropped: Cells, rows: Mapping[int, RowIndex], reading: Reading) -> dict[int, RowIndex]:
    return {
        sheet.index: own[~np.isin(addresses_of(sheet, own), dropped)]
        for sheet in reading.sheets
        for own in [rows[sheet.index]]
    }


def parse_tables(
    reading: Reading, rows: Mapping[int, RowIndex], settings: Settings, log: FindingLog
) -> dict[str, Table]:
    """`rows` has the rows to parse, by the index of their sheet."""
    parts: dict[str, list[Table]] = {name: [] for name in table_kinds()}
    outer: dict[Layout, Table] = {}
    for sheet in reading.sheets:
        if len(own := rows[sheet.index]):
            table = parse_sheet(sheet, own, settings, log)
            table = with_record_columns(table, sheet, own, settings, log)
            if (within := sheet.layout.outer) and within.layout in outer:
                table = inherit(table, outer[within.layout], within.rows[own])
            outer[sheet.layout] = table
            parts[table.kind].append(table)
    tables = {name: Table.stack(name, tables) for name, tables in parts.items()}
    return link_rows(tables, reading.sheets)
