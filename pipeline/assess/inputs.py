"""Builds the stored copy of the input: each value with its cell, and a fingerprint per vessel.

Runs are compared by their fingerprints. If the hashing changed, an upgrade would show every vessel
as changed.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.fact import State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model.table import Table, is_text
from hawse.validators.fields import field, table_kinds

CELL = "{}@"


def input_tables(fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Return the workings `inputs`, a row per vessel, and `anchors`, a row per surveyed anchor.

    The column `fingerprint` of `inputs` is a hash of the vessel's values in all input tables.
    """
    tables = {kind: facts.as_table() for kind, facts in fleet.tables.items()}
    tables["anchors"] = Facts.of(fleet.anchors).as_table()
    fingerprint = np.zeros(len(fleet.vessels), dtype=np.uint64)
    for table in tables.values():
        np.add.at(fingerprint, table.vessel, _fingerprints(table))
    for name, fact in fleet.vessels.listed.items():
        if (disputed := fact.is_(State.DISPUTED)).any() and not is_text(name):
            span = pd.util.hash_array(fact.bounds.low) ^ pd.util.hash_array(-fact.bounds.high)
            fingerprint += np.where(disputed, span, np.uint64(0))
    vessels = _with_cells(tables["vessels"], fingerprint=fingerprint)
    anchors = _with_cells(tables["anchors"]).sort_values("vessel", kind="stable")
    return {"inputs": vessels, "anchors": anchors.reset_index(drop=True)}


def _stated_fields(table: Table) -> list[str]:
    """Return the fields that a file or the settings gave, and not only the catalogue's default."""
    return [
        name
        for name in table_kinds()[table.kind].columns
        if name in table.cells or (name in table and not _is_empty(table, name).all())
    ]


def _is_empty(table: Table, name: str) -> NDArray[np.bool_]:
    """Return which rows have the catalogue's default, or no value if there is no default."""
    empty = field(name).empty
    return ~table.given(name) if empty is None else np.asarray(table.column(name) == empty)


def _with_cells(table: Table, **more: NDArray[Any]) -> pd.DataFrame:
    """Return the stated fields in their stored form, each with a column of cell addresses.

    The column `<field>@` has a field's cells, and `row@` the source row. The columns in `more` are
    added as they are.
    """
    columns: dict[str, Any] = {"vessel": table.vessel, CELL.format("row"): table.rows}
    for name in _stated_fields(table):
        columns[name] = table.series(name) if is_text(name) else table.numbers(name)
        if name in table.cells:
            columns[CELL.format(name)] = table.cells[name]
    return pd.DataFrame(columns | more, copy=False)


def _fingerprints(table: Table) -> NDArray[np.uint64]:
    """Hash each row. The order of the columns and any empty columns do not affect the hash."""
    total = np.zeros(len(table), dtype=np.uint64)
    for name in _stated_fields(table):
        salt = pd.util.hash_array(np.array([f"{table.kind}.{name}"], dtype=object))
        hashed = pd.util.hash_array(pd.util.hash_array(table.column(name)) ^ salt)
        total += np.where(_is_empty(table, name), np.uint64(0), hashed)
    return pd.util.hash_array(total)
