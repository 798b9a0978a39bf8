"""Decides which rows of a register count on the as-of date."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.links import inherit, link_rows
from hawse.pipeline.normalise.records.columns import is_uncertain, with_record_columns
from hawse.pipeline.normalise.records.current import apply_record_columns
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
    """Return each kind of table with the rows that count, and the history of the other rows.

    `rows` has the data rows of each sheet. They are parsed once to decide, and those that count are
    then parsed again by themselves. So a past row gives no finding, and does not affect how a
    column is read, such as its decimal mark.
    """
    repeats, first_log = repeated_rows(reading.sheets, rows), FindingLog()
    rows = _without_rows(repeats.index.to_numpy(), rows, reading)
    tables = _parse_tables(reading, rows, settings, first_log)
    selection = select_rows(tables, parent_rows(reading.sheets), reading, settings, as_of)
    past = selection.past
    if len(past):
        rows = _without_rows(past["row"].to_numpy(), rows, reading)
        tables = _parse_tables(reading, rows, settings, log)
    else:
        log.extend(first_log)
    uncertain = tables["vessels"].rows[is_uncertain(tables["vessels"])]
    current = {
        name: apply_record_columns(it, selection.hull_only, log) for name, it in tables.items()
    }
    return current, History(past, selection.left_out, repeats, uncertain)


def _without_rows(
    dropped: Cells, rows: Mapping[int, RowIndex], reading: Reading
) -> dict[int, RowIndex]:
    """Remove the rows with the addresses `dropped` from each sheet's rows."""
    return {
        sheet.index: sheet_rows[~np.isin(addresses_of(sheet, sheet_rows), dropped)]
        for sheet in reading.sheets
        for sheet_rows in [rows[sheet.index]]
    }


def _parse_tables(
    reading: Reading, rows: Mapping[int, RowIndex], settings: Settings, log: FindingLog
) -> dict[str, Table]:
    """Parse the given `rows` of each sheet, and stack them into one table of each kind."""
    parts: dict[str, list[Table]] = {name: [] for name in table_kinds()}
    outer: dict[Layout, Table] = {}
    for sheet in reading.sheets:
        if len(sheet_rows := rows[sheet.index]):
            table = parse_sheet(sheet, sheet_rows, settings, log)
            table = with_record_columns(table, sheet, sheet_rows, settings, log)
            if (within := sheet.layout.outer) and within.layout in outer:
                table = inherit(table, outer[within.layout], within.rows[sheet_rows])
            outer[sheet.layout] = table
            parts[table.kind].append(table)
    tables = {name: Table.stack(name, tables) for name, tables in parts.items()}
    return link_rows(tables, reading.sheets)
