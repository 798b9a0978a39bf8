"""Which cells about anchors and chains have changed since an earlier run."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.fleet.changes import GEAR
from hawse.pipeline.describe.results import Results
from hawse.pipeline.model.cells import NO_CELL, addresses
from hawse.validators.fields import field, table_kinds
from hawse.validators.vocabulary import ENDS

_OF_AN_END = tuple(f"{prefix}{end}_" for prefix in ("", "cert_") for end in ENDS)
_NOT_GEAR = ("eni", "vessel_id", "position", "record_id")
_KINDS = ("number", "masses", "count", "flag", "choice", "anchor_type")
_KEY = ["vessel_id", "field"]


def with_changed_gear(
    changes: pd.DataFrame, results: Results, earlier_table: Callable[[str], pa.Table]
) -> pd.DataFrame:
    """Add a row for each value of gear that differs, with the address of its cell in `source`.

    `changes` has the vessels' names, and only its vessels are looked at. `earlier_table` reads a
    table of the earlier run.
    """
    changed = changes.loc[changes["change"] == "changed", ["vessel_id", "name"]]
    changed = changed.drop_duplicates("vessel_id")
    if changed.empty:
        return changes
    tables = ("vessels", "workings/inputs", "workings/anchors")
    vessels, inputs, anchors = (earlier_table(name).to_pandas() for name in tables)
    old = _gear(vessels, inputs, anchors, changed)
    new = _gear(results.vessels, results.workings["inputs"], results.workings["anchors"], changed)
    both = old.merge(new, "outer", on=_KEY, suffixes=("_old", ""))
    both = both[both["value_old"] != both["value"]]
    cells = both["cell"].fillna(NO_CELL).to_numpy(np.int64)
    rows = both[_KEY].assign(
        change="changed",
        before=both["value_old"],
        after=both["value"],
        cause="",
        source=pd.array(addresses(cells, results.sheets), dtype="str"),
    )
    return pd.concat([changes, rows.merge(changed, on="vessel_id")], ignore_index=True)


def _gear(
    vessels: pd.DataFrame, inputs: pd.DataFrame, anchors: pd.DataFrame, wanted: pd.DataFrame
) -> pd.DataFrame:
    """Return a row for each value of the wanted vessels' gear: `_KEY`, `value` and `cell`.

    The field of the second bow anchor's mass is "gear:bow 2:mass_kg".
    """
    ids = vessels["vessel_id"].astype("str").reset_index(drop=True)
    ids = ids[ids.isin(wanted["vessel_id"])]
    inputs, anchors = (it[it["vessel"].isin(ids.index)] for it in (inputs, anchors))
    inputs = inputs.copy().assign(piece="")
    if "position" in anchors:
        number = anchors.groupby(["vessel", "position"], dropna=False).cumcount() + 1
        anchors = anchors.assign(
            piece=anchors["position"].astype("str") + " " + number.astype("str")
        )
    of_vessel = [name for name in table_kinds()["vessels"].columns if name.startswith(_OF_AN_END)]
    of_anchor = [name for name in table_kinds()["anchors"].columns if name not in _NOT_GEAR]
    parts = [
        _values(table, name, ids)
        for table, names in ((inputs, of_vessel), (anchors, of_anchor))
        for name in names
        if name in table and "piece" in table and field(name).kind in _KINDS
    ]
    no_values = pd.DataFrame(columns=[*_KEY, "value"], dtype="str").assign(cell=NO_CELL)
    return pd.concat([no_values, *parts])


def _values(table: pd.DataFrame, name: str, ids: "pd.Series[str]") -> pd.DataFrame:
    """Return the values of one field as text, in the form that the table of changes has."""
    rows = table[table[name].notna() & table["piece"].notna()]
    values = rows[name]
    if field(name).kind == "flag":
        values = values.astype(bool).map({True: "true", False: "false"})
    elif pd.api.types.is_numeric_dtype(values):
        values = values.astype(float)
    return pd.DataFrame(
        {
            "vessel_id": rows["vessel"].map(ids).astype("str"),
            "field": GEAR + rows["piece"].astype("str") + f":{name}",
            "value": values.astype("str"),
            "cell": rows.get(f"{name}@", NO_CELL),
        }
    )
