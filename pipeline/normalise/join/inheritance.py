"""What a record that stands inside another takes over from it, with the cell that says so."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.model.cells import row_number
from hawse.pipeline.model.table import WRITTEN_ON, Table, date_uncertainty
from hawse.pipeline.normalise.join.identity import OWN_KEY
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import table_kinds

_OF_THE_VESSEL = ("eni", "vessel_id")


def inherit(table: Table, outer: Table, outer_rows: RowIndex) -> Table:
    """With the vessel, formation and day of the survey of each row's outer record.

    The cell of `vessel_id` then lies in the vessel's own row, which names her even without an id.
    """
    numbers = row_number(outer.rows) - 1
    at = np.searchsorted(numbers, outer_rows).clip(max=len(outer) - 1)
    held, above = numbers[at] == outer_rows, outer.take(at)
    # An ENI in a formation's record may be that of a lighter in it.
    for name in _OF_THE_VESSEL:
        table = _taken(table, above, name, held)
    table = table.with_values(**{OWN_KEY: np.where(held, above.texts(OWN_KEY), np.array(None))})
    if outer.kind == "formations" and "formation" in table_kinds()[table.kind].fields:
        table = _taken(table, above, "formation", held & ~table.on_record("formation"))
    if "surveyed_on" in table_kinds()[table.kind].fields:
        undated = held & ~table.on_record("surveyed_on")
        table = _taken(table, above, "surveyed_on", undated & above.on_record("surveyed_on"))
        for name in (date_uncertainty("surveyed_on"), WRITTEN_ON):
            table = table.put(name, undated & above.given(name), above.numbers(name))
    return table


def _taken(table: Table, above: Table, name: str, where: Flags) -> Table:
    if not where.any():
        return table
    invalid = np.where(where, above.is_invalid(name), table.is_invalid(name))
    table = table.put(name, where, above.column(name), above.cell(name))
    return replace(table, invalid=table.invalid | {name: invalid})
