"""Turns the logged findings into their table, with category, provision and source address."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import addresses, row_of
from hawse.pipeline.model.table import Register
from hawse.rules.editions.model import Edition
from hawse.validators.fields import all_fields, field
from hawse.validators.findings import finding_kinds


def with_vessels(logged: pd.DataFrame, register: Register) -> pd.DataFrame:
    """Fills in the vessel of each finding that was logged while reading, from its cell's row."""
    vessel = logged["vessel"].to_numpy().copy()
    loose = np.flatnonzero(vessel < 0)
    vessel[loose] = register.vessels_of(row_of(logged["cell"].to_numpy()[loose]))
    return logged.assign(vessel=vessel)


def _look_up(keys: "pd.Series[str]", values: Mapping[str, Any]) -> "pd.Series[str]":
    """Maps a categorical column through `values`. A key that is not there gives a missing value."""
    found = pd.array([*(values.get(key) for key in keys.cat.categories), None], dtype="str")
    return pd.Series(pd.Categorical(found).take(keys.cat.codes.to_numpy()), index=keys.index)


def _fill_missing(own: "pd.Series[str]", where: Any, usual: "pd.Series[str]") -> "pd.Series[Any]":
    """Fills the missing values of the categorical `own` from `usual`, in the rows `where`."""
    both = pd.CategoricalDtype(own.cat.categories.union(usual.cat.categories))
    return own.astype(both).mask(own.isna() & where, usual.astype(both))


def _sources(cells: "pd.Series[int]", sheets: Sequence[tuple[str, str]]) -> Any:
    """Returns each cell's address, such as `fleet.xlsx, Tankers!J4`."""
    return pd.array(addresses(np.asarray(cells), sheets), dtype="str")


def sorted_findings(findings: pd.DataFrame) -> pd.DataFrame:
    """Sorts findings by vessel, and then by severity. Findings about no vessel come last."""
    kinds = finding_kinds()
    codes, distinct = pd.factorize(findings["code"])
    places = {name: at for at, name in enumerate(kinds)}
    rank = [
        field("severity").terms.index(kinds[c].severity) * len(kinds) + places[c] for c in distinct
    ]
    vessel = findings["vessel"].to_numpy()
    order = np.lexsort((np.array(rank, dtype=np.intp)[codes], vessel, vessel < 0))
    return findings.take(order).reset_index(drop=True)


def findings_table(
    logged: pd.DataFrame,
    sheets: Sequence[tuple[str, str]],
    edition: "pd.Series[str]",
    editions: Mapping[str, Edition],
) -> pd.DataFrame:
    """Sorts the findings, and adds category, severity, unit, provision, source and row.

    The text columns of `logged` must be categorical. `edition` names each vessel's edition, which
    gives the provision where a finding cites none. `sheets` has the file and sheet names with which
    `cell` and `other_cell` are turned into the addresses `source` and `other_source`.
    """
    kinds, logged = finding_kinds(), sorted_findings(logged)
    code, provision = logged["code"], logged["provision"]
    for name, each in editions.items():
        under = np.append((edition == name).to_numpy(), False)[logged["vessel"].to_numpy()]
        cites = {c: each.cite(*k.cites) for c, k in kinds.items() if k.cites}
        provision = _fill_missing(provision, under, _look_up(code, cites))

    unit = _look_up(
        logged["field"], {name: spec.unit or None for name, spec in all_fields().items()}
    )
    has_figure = logged["required"].notna() | logged["found"].notna()
    return logged.drop(columns=["cell", "other_cell"]).assign(
        category=_look_up(code, {c: kind.category for c, kind in kinds.items()}),
        severity=_look_up(code, {c: kind.severity for c, kind in kinds.items()}),
        unit=_fill_missing(logged["unit"], True, unit).where(has_figure),
        provision=provision,
        source=_sources(logged["cell"], sheets),
        other_source=_sources(logged["other_cell"], sheets),
        row=row_of(logged["cell"].to_numpy()),
    )
