"""Every cell in which an entry stands. One that two files give must change in both."""

from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import Cells, cell, row_of, sheet_of
from hawse.pipeline.model.table import Register, Table
from hawse.validators.vocabulary import ENDS


def cells_of(
    amendments: pd.DataFrame, register: Register, stored_sheets: list[tuple[str, str]]
) -> pd.DataFrame:
    """A row for each cell: its `amendment`'s label, and the `cell`. An entry may have none."""
    found = [pd.DataFrame({"amendment": [], "cell": []}, dtype=np.int64)]
    formations = register.tables["formations"]
    rows = _renumbered(amendments["row"].to_numpy(), stored_sheets, register.sheets)
    place = pd.Series(formations.values["place"], formations.rows).reindex(rows, fill_value=-1)
    of_vessel = amendments["formation"].isna()
    keyed = amendments.assign(key=np.where(of_vessel, amendments["vessel"], place), own=of_vessel)
    for (name, own), listed in keyed.groupby(["field", "own"], observed=True):
        table = register.tables["vessels"] if own else formations
        keys = table.vessel if own else formations.values["place"]
        cells = _holding(table, str(name), keys)
        pairs = listed[["key"]].reset_index(names="amendment").merge(cells, on="key")
        found.append(pairs[["amendment", "cell"]])
    return pd.concat(found, ignore_index=True)


def _holding(table: Table, name: str, keys: Any) -> pd.DataFrame:
    """The cells that have the field on record; for a thing with none, the first that could."""
    # The lower of two strengths shares its cell with the higher, unless it has a column.
    shared = table.cell(name.replace("_weaker", ""))
    cells = np.where(table.cell(name) == table.rows, shared, table.cell(name))
    rows = pd.DataFrame({"key": keys, "cell": cells, "said": table.on_record(name)})
    rows = rows[cells != table.rows].sort_values("said", ascending=False, kind="stable")
    return pd.DataFrame(rows[rows["said"] | ~rows.duplicated("key")])


def _renumbered(cells: Cells, old: list[tuple[str, str]], new: list[tuple[str, str]]) -> Cells:
    """A file that held no table was not kept, so the others have moved."""
    moved = np.array([new.index(it) if it in new else 0 for it in old], dtype=np.int64)
    sheets = sheet_of(cells)
    return np.asarray(row_of(cells) + (moved[sheets] - sheets) * cell(1))


def sharing_a_cell(vessels: Table) -> dict[int, dict[str, float | str]]:
    """Each cell with two entries, such as `2x 713` or `308 / 247`, and what they are."""
    shared: dict[int, dict[str, float | str]] = {}
    for end in ENDS:
        for pair in (("anchor_kg", "anchor_count"), ("chain_kn", "weaker_chain_kn")):
            names = [f"cert_{end}_{it}" for it in pair]
            main, other = map(vessels.cell, names)
            rows = np.flatnonzero((main == other) & (main != vessels.rows))
            values = zip(*(vessels.numbers(it)[rows].tolist() for it in names), strict=True)
            for at, both in zip(main[rows].tolist(), values, strict=True):
                shared[at] = dict(zip(names, both, strict=True))
    return shared
