"""Merges the rows that describe the same coupling."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import SourceRank, SourceRows
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.validators.inputs import WRITTEN_ON


def settle_couplings(rows: Table, ranks: Sequence[int], log: FindingLog) -> Facts:
    """Return one row of facts per coupling.

    A dated survey completes or outdates the rows with the same formation and joint. Without a
    survey, each row is a coupling of its own. A coupling holds two craft of a formation together at
    a joint. `ranks` has the rank of each input sheet. Rows that disagree are logged.
    """
    dated = rows.on_record("surveyed_on") | rows.given(WRITTEN_ON)
    if not dated.any():
        return Facts.of(rows)
    ranking, place = SourceRank.of(rows, ranks), rows.formation_index
    named = np.where(place < 0, rows.texts("formation"), place)
    keys = pd.DataFrame({"vessel": rows.vessel, "formation": named, "joint": rows.texts("joint")})
    keys = keys.astype({"formation": "str"})
    source = {"sheet": sheet_of(rows.rows), "day": ranking.since}

    def group_numbers(**more: object) -> "pd.Series[int]":
        table = keys.assign(**more)  # type: ignore[arg-type]
        return table.groupby(list(table), sort=False, dropna=False).ngroup()

    # If one source lists a joint twice, the rows are told apart by distance, and then by order.
    joint = group_numbers()
    twice = group_numbers(**source).duplicated().groupby(joint).transform("any")
    keys["distance"] = np.where(twice, rows.numbers("distance_m"), np.nan)
    keys["order"] = (in_source := group_numbers(**source)).groupby(in_source).cumcount()
    surveyed = pd.Series(dated).groupby(joint).transform("any")
    coupling = np.asarray(group_numbers(alone=np.where(surveyed, 0, rows.rows)), dtype=np.intp)
    by_coupling = Groups(coupling, int(coupling.max()) + 1)
    facts = SourceRows(rows, by_coupling, ranking).facts(log).assuming({})
    return replace(facts, formation=place[by_coupling.first(None)])
