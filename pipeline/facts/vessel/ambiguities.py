"""Settles what a header or a word left ambiguous, now that each vessel's rows are together."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.cells import NO_CELL, Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.screen import screen
from hawse.pipeline.normalise.sheet import merge_field
from hawse.validators import plausibility
from hawse.validators.fields import DEADWEIGHT_OR_DISPLACEMENT, table_kinds
from hawse.validators.inputs import IN_CUBIC_METRES, MAY_BE_ENTRY, PUSHING_HINT, TOWED_OR_PUSHED


def with_item_21(rows: Table, count: int, defaults: Mapping[str, object], log: FindingLog) -> Table:
    """Copy item 21 to the deadweight of a cargo carrier, or to any other craft's displacement.

    Item 21 of the certificate is one field for either figure. `rows` belong to `count` vessels, and
    `defaults` may give their type. A figure in m³ is always a displacement; any other is not used
    if it is unclear whether the vessel carries cargo. Tonnages out of range are logged and made
    invalid.
    """
    name = DEADWEIGHT_OR_DISPLACEMENT
    if name not in rows:
        return rows
    by_vessel, types = Groups(rows.vessel, count), rows.texts("vessel_type")
    is_barge = rows.given(TOWED_OR_PUSHED)
    untyped = ~by_vessel.any(rows.on_record("vessel_type") | is_barge)[rows.vessel]
    types = np.where(untyped, np.array(defaults.get("vessel_type")), types)
    carries = np.isin(types, plausibility.CARRIERS) | is_barge
    carrier = by_vessel.any(carries)[rows.vessel]
    other = by_vessel.any(types.astype(bool) & ~carries)[rows.vessel]
    volume = rows.given(IN_CUBIC_METRES)
    for tonnage, where in (
        ("deadweight_t", carrier & ~other & ~volume),
        ("displacement_m3", (other & ~carrier) | volume),
    ):
        unreadable = where & rows.is_invalid(name) & ~rows.on_record(tonnage)
        rows = rows.invalidate(tonnage, unreadable, rows.cell(name))
        figures = np.where(where, rows.numbers(name), np.nan)
        rows = merge_field(rows, tonnage, figures, rows.cell(name), log)
    limits = plausibility.range_limits(table_kinds()["vessels"])
    return screen(rows, [limit for limit in limits if limit.of[0] in plausibility.TONNAGES], log)


def with_markers(vessels: Facts, tables: Mapping[str, Table]) -> Facts:
    """Turn the markers that `normalise` put on rows, such as a hint of pushing, into facts.

    A vessel that is only called a "barge" gets a disputed type: towed barge or pushed lighter.
    """
    rows = tables["vessels"]
    marks = {PUSHING_HINT: _marked_cells(PUSHING_HINT, tables.values(), len(vessels))}
    marks |= {name: _marked_cells(name, [rows], len(vessels)) for name in MAY_BE_ENTRY.values()}
    found = {
        name: Fact.absent(name, cells).set(cells != NO_CELL, 1.0)
        for name, cells in marks.items()
        if (cells != NO_CELL).any()
    }
    barges = _marked_cells(TOWED_OR_PUSHED, [rows], len(vessels))
    return _towed_or_pushed(vessels.with_facts(**found), barges)


def _marked_cells(mark: str, tables: Iterable[Table], count: int) -> Cells:
    """Return for each vessel the cell of one of its rows with the marker, or `NO_CELL`."""
    cells = np.full(count, NO_CELL, dtype=np.int64)
    for table in tables:
        if (marked := table.given(mark)).any():
            np.maximum.at(cells, table.vessel[marked], table.cell(mark)[marked])
    return cells


def _towed_or_pushed(vessels: Facts, cells: Cells) -> Facts:
    """Dispute a bare "barge" between barge and lighter, unless another row states the type."""
    stated = vessels["vessel_type"]
    unclear = (cells != NO_CELL) & stated.is_(State.ABSENT)
    if not unclear.any():
        return vessels
    candidates = np.empty(len(vessels), dtype=object)
    candidates.fill(("barge", "lighter"))
    either = replace(
        stated.made_uncertain(unclear, State.DISPUTED), cell=cells, candidates=candidates
    )
    return vessels.with_facts(vessel_type=stated.where(unclear, either))
