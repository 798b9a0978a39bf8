"""Finds every cell in which a certificate entry stands, and makes the edit for each."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.migrate.cell_writer import CellWriter, Entries
from hawse.pipeline.migrate.edits import Edit
from hawse.pipeline.model.cells import Cells, cell, column_number, row_number, row_of, sheet_of
from hawse.pipeline.model.table import Register, Table
from hawse.pipeline.read import Reading
from hawse.validators.vocabulary import ENDS

# The fields that one cell can hold together, as in "2x 713" and "308 / 247".
_FIELDS_SHARING_A_CELL = [
    (f"cert_{end}_{first}", f"cert_{end}_{second}")
    for end in ENDS
    for first, second in (("anchor_kg", "anchor_count"), ("chain_kn", "weaker_chain_kn"))
]


def entry_cells(
    amendments: pd.DataFrame, register: Register, stored_sheets: list[tuple[str, str]]
) -> pd.DataFrame:
    """A row for each `amendment`, by its label, and each `cell` that must change for it.

    An entry has several cells if several files or rows give it, and none if it has no column.
    The register holds only the rows that count, so no past row is among them.
    """
    vessels, formations = register.tables["vessels"], register.tables["formations"]
    rows = _renumbered(amendments["row"].to_numpy(), stored_sheets, register.sheets)
    places = pd.Series(formations.formation_index, formations.rows).reindex(rows, fill_value=-1)
    of_vessel = amendments["formation"].isna()
    keyed = amendments.assign(
        key=np.where(of_vessel, amendments["vessel"], places), of_vessel=of_vessel
    )

    found = [pd.DataFrame({"amendment": [], "cell": []}, dtype=np.int64)]
    for (name, is_of_vessel), group in keyed.groupby(["field", "of_vessel"]):
        if is_of_vessel:
            cells = _cells_of_field(vessels, str(name), vessels.vessel)
        else:
            cells = _cells_of_field(formations, str(name), formations.formation_index)
        pairs = group[["key"]].reset_index(names="amendment").merge(cells, on="key")
        found.append(pairs[["amendment", "cell"]])
    cells = pd.concat(found, ignore_index=True)
    return pd.concat([cells, _in_repeats(cells, register)], ignore_index=True)


def _in_repeats(cells: pd.DataFrame, register: Register) -> pd.DataFrame:
    """The same cells in each copy of a repeated record. The register holds only one copy."""
    repeats = register.history.repeats
    copies = pd.DataFrame({"row": repeats.to_numpy(), "copy": repeats.index}, dtype=np.int64)
    pairs = cells.assign(row=row_of(cells["cell"].to_numpy())).merge(copies, on="row")
    return pairs[cells.columns].assign(cell=pairs["cell"] - pairs["row"] + pairs["copy"])


def _cells_of_field(table: Table, name: str, keys: Any) -> pd.DataFrame:
    """For each key, the cells that give the field. If none does, the first that could."""
    has_column = table.cell(name) != table.rows
    # Without a column of its own, the weaker chain's strength stands beside the stronger's.
    cells = np.where(has_column, table.cell(name), table.cell(name.replace("_weaker", "")))
    rows = pd.DataFrame({"key": keys, "cell": cells, "filled": table.on_record(name)})
    rows = rows[cells != table.rows].sort_values("filled", ascending=False, kind="stable")
    return pd.DataFrame(rows[rows["filled"] | ~rows.duplicated("key")])


def _renumbered(cells: Cells, old: list[tuple[str, str]], new: list[tuple[str, str]]) -> Cells:
    """The rows under the sheets' new numbers, which shift if a file without a table is left out."""
    # Several tables may come from one sheet and share its name, so equal names are counted.
    old_keys, new_keys = (
        [(*name, names[:at].count(name)) for at, name in enumerate(names)] for names in (old, new)
    )
    numbers = np.array([new_keys.index(key) if key in new_keys else 0 for key in old_keys])
    sheets = sheet_of(cells)
    return np.asarray(row_of(cells) + (numbers[sheets] - sheets) * cell(1))


def edits_by_cell(entries: pd.DataFrame, register: Register, reading: Reading) -> dict[int, Edit]:
    """`entries` has a row for each `cell` and `field`, with the value `after`."""
    old_entries = _cells_with_two_entries(register)
    new_entries: dict[int, Entries] = defaultdict(dict)
    for address, name, value in entries[["cell", "field", "after"]].itertuples(index=False):
        new_entries[address][name] = value
    writers = {sheet.index: CellWriter(sheet) for sheet in reading.sheets}
    return {
        address: writers[index].edit(
            row, column, old_entries.get(address, {}) | new_entries[address]
        )
        for address, index, row, column in located(list(new_entries))
    }


def located(cells: Any) -> list[tuple[int, int, int, int]]:
    """Each cell with the index of its sheet, its row and its column."""
    cells = np.asarray(cells, dtype=np.int64)
    parts = (cells, sheet_of(cells), row_number(cells), column_number(cells))
    return list(zip(*(part.tolist() for part in parts), strict=True))


def _cells_with_two_entries(register: Register) -> dict[int, Entries]:
    """If only one of a cell's two entries changes, the other must be written back."""
    vessels = register.tables["vessels"]
    entries: dict[int, Entries] = {}
    for names in _FIELDS_SHARING_A_CELL:
        first, second = map(vessels.cell, names)
        rows = np.flatnonzero((first == second) & (first != vessels.rows))
        values = zip(*(vessels.numbers(name)[rows].tolist() for name in names), strict=True)
        for address, pair in zip(first[rows].tolist(), values, strict=True):
            entries[address] = dict(zip(names, pair, strict=True))
    kept = pd.DataFrame({"kept": list(entries), "cell": list(entries)}, dtype=np.int64)
    copies = _in_repeats(kept, register)
    return entries | {
        copy: entries[at] for at, copy in zip(copies["kept"], copies["cell"], strict=True)
    }
