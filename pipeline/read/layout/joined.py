"""A joined table repeats a vessel's columns beside each of its anchors or formations.

It is split into a table of vessels and one of each other kind. The parts are then read like nested
records: each anchor or formation belongs to the vessel in its own row.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from msgspec import structs

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.evidence import completed
from hawse.pipeline.read.layout.headers.matching import Meaning
from hawse.pipeline.read.layout.headers.rows import candidates
from hawse.pipeline.read.layout.layout import (
    Layout,
    Outer,
    find_layout,
    mapped_by_letter,
    mapped_headers,
)
from hawse.pipeline.setup.settings import ReadOptions
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators.fields import table_kinds

_VESSELS, _ANCHORS, _FORMATIONS = "vessels", "anchors", "formations"
# A table is only taken to include another kind if it has these columns.
_NEEDED = {_ANCHORS: {"position", "mass_kg"}, _FORMATIONS: {"formation"}}
_IDS = {"eni", "vessel_id"}
# A plain table of anchors or formations may repeat these for its reader.
_LABELS = {"name", "vessel_type", "certificate_number"}
_LENGTHS = {"length_m", "length_overall_m", "size", "size_with_draught"}

# For each column, the fields that its header may mean.
_Fields = list[set[str]]


@dataclass(frozen=True)
class SameRows(Outer):
    """The vessels of a joined table. `rows` has, for each row, the first with the same vessel."""

    grid: Grid


def split_joined(grid: Grid, options: ReadOptions, file: str) -> list[tuple[Grid, Layout]]:
    """Return the tables in a joined table, the vessels first, or none if it is not joined."""
    fields = [] if options.table else _header_fields(grid, options)
    inner = {kind: columns for kind in _NEEDED if (columns := _columns_of(kind, fields))}
    if len(inner) > 1:
        earlier, later = sorted(inner.values(), key=min)
        earlier -= later
    own = set(range(len(fields))).difference(*inner.values())
    if not inner or not _describes_vessels([fields[at] for at in own], fields, inner):
        return []
    parts = {}
    for kind, columns in {_VESSELS: own, **inner}.items():
        if (part := _part(grid, columns, structs.replace(options, table=kind), file)) is None:
            return []
        parts[kind] = part
    vessels = parts.pop(_VESSELS)
    outer = SameRows(vessels[1], _first_equal_rows(*vessels), vessels[0])
    if len(parts) > 1:
        anchors, layout = parts[_ANCHORS]
        repeats = _under_later_formations(outer.rows, *parts[_FORMATIONS])
        parts[_ANCHORS] = _blanked(anchors, inner[_ANCHORS], repeats), layout
    return [vessels, *((part, replace(layout, outer=outer)) for part, layout in parts.values())]


def _header_fields(grid: Grid, options: ReadOptions) -> _Fields:
    """Return the fields that each column may mean, in the row with the most known headers."""
    chosen = mapped_headers(options)
    rows = (each.options for each in candidates(grid, chosen))
    best = max(rows, key=lambda row: sum(map(bool, row)), default=[])
    by_letter = mapped_by_letter(grid, chosen)
    return [set(map(_field_of, by_letter.get(at, found))) for at, found in enumerate(best)]


def _field_of(meaning: Meaning) -> str:
    """Return the field's name, or "item 15" for a formation column that is split off later."""
    return "item 15" if meaning.in_item_15 or meaning.formation else meaning.field


def _columns_of(kind: str, fields: _Fields) -> set[int]:
    """Return the columns that belong to the anchors or to the formations.

    Some headers suit both tables, such as "Length" or "Surveyed on". A query lists one table's
    columns after the other's, so such a column goes with the last one before it that is clear.
    """
    of_kind, of_vessels = (set(table_kinds()[name].fields) for name in (kind, _VESSELS))
    counts = Counter(name for names in fields for name in names)
    # A column that comes twice belongs to wide groups, one for each formation.
    if any(counts[name] != 1 for name in _NEEDED[kind]):
        return set()
    columns, inside = set(), False
    for at, names in enumerate(fields):
        if names & _NEEDED[kind] or (names & of_kind and not names & of_vessels):
            inside = True
        elif names & _IDS or (names and not names & of_kind):
            inside = False
        if inside:
            columns.add(at)
    return columns if sum(bool(fields[at]) for at in columns) > 1 else set()


def _describes_vessels(own: _Fields, every: _Fields, kinds: Collection[str]) -> bool:
    """Return whether the remaining columns are a register, and not just labels for the rows."""
    if not any(names & _LENGTHS for names in own):
        return False
    inner = {name for kind in kinds for name in table_kinds()[kind].fields}
    only_of_vessels = sum(bool(names) and not names & (inner | _LABELS) for names in own)
    return only_of_vessels > 1 or sum("length_m" in names for names in every) > 1


def _part(
    grid: Grid, columns: set[int], options: ReadOptions, file: str
) -> tuple[Grid, Layout] | None:
    """Return the table in these columns. The other columns are emptied, so addresses stay valid."""
    others, rows = set(range(len(grid.columns))) - columns, np.arange(grid.height)
    alone = _blanked(grid, others, rows >= 0)
    if (layout := find_layout(alone, options, file)) is None:
        return None
    return _blanked(grid, others, rows > layout.header_rows[-1]), completed(layout, alone, options)


def _blanked(grid: Grid, columns: set[int], rows: Flags) -> Grid:
    kept = [each.blanked(rows) if at in columns else each for at, each in enumerate(grid.columns)]
    return replace(grid, columns=kept)


def _first_equal_rows(grid: Grid, layout: Layout) -> RowIndex:
    """Return for each row the first row with the same values, ignoring any row counter."""
    body = np.arange(layout.header_rows[-1] + 1, grid.height)
    codes = {
        at: column.codes
        for at, column in enumerate(grid.columns)
        if at in {h.column for name, h in layout.used.items() if name != "record_id"}
        or not pd.Index(column.codes[body]).is_unique
    }
    rows = pd.Series(np.arange(grid.height))
    first = rows.groupby(list(codes.values())).transform("first").to_numpy(dtype=np.intp)
    used = [heading.column for heading in layout.used.values()]
    first = np.where(np.any([grid.columns[at].filled for at in used], axis=0), first, rows)
    # A workbook may show the vessel once, in cells that are merged over all its rows.
    naming = layout.used.get("eni") or layout.used.get("name")
    for merge in grid.marks.merges:
        if naming and merge.left == merge.right == naming.column:
            first[merge.top : merge.bottom + 1] = first[min(merge.top, grid.height - 1)]
    return first


def _under_later_formations(vessel_rows: RowIndex, formations: Grid, layout: Layout) -> Flags:
    """Mark the rows that repeat a vessel's anchors for its second and later formations."""
    listed = np.any([formations.columns[h.column].filled for h in layout.used.values()], axis=0)
    formation = pd.Series(_first_equal_rows(formations, layout)).where(listed)
    first = formation.groupby(vessel_rows).transform("first")
    return np.asarray(listed & (formation != first))
