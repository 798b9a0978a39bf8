"""The chosen rows of all sheets, as one typed table of each kind."""

from collections.abc import Mapping

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.inheritance import inherit
from hawse.pipeline.normalise.join.links import link_rows
from hawse.pipeline.normalise.records.columns import with_record_columns
from hawse.pipeline.normalise.sheet import parse_sheet
from hawse.pipeline.read import Reading
from hawse.pipeline.read.layout.layout import Layout
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import RowIndex
from hawse.validators.fields import table_kinds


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
