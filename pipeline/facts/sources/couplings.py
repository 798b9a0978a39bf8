"""Rows of couplings that speak of one joint. Undated rows are each a coupling of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.source_rows import SourceRows, Standing
from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.validators.inputs import WRITTEN_ON


def couplings(rows: Table, ranks: Sequence[int], log: FindingLog) -> Facts:
    """One row a coupling. A survey completes or outdates the rows of its formation and joint."""
    dated = rows.on_record("surveyed_on") | rows.given(WRITTEN_ON)
    if not dated.any():
        return Facts.of(rows)
    standing, place = Standing.of(rows, ranks), rows.formation_index
    named = np.where(place < 0, rows.texts("formation"), place)
    keys = pd.DataFrame({"vessel": rows.vessel, "formation": named, "joint": rows.texts("joint")})
    keys = keys.astype({"formation": "str"})
    source = {"sheet": sheet_of(rows.rows), "day": standing.since}

    def numbered(**more: object) -> "pd.Series[int]":
        table = keys.assign(**more)  # type: ignore[arg-type]
        return table.groupby(list(table), sort=False, dropna=False).ngroup()

    # Where one source has a joint twice, their distances tell them apart, and else their order.
    joint = numbered()
    twice = numbered(**source).duplicated().groupby(joint).transform("any")
    keys["distance"] = np.where(twice, rows.numbers("distance_m"), np.nan)
    keys["order"] = (in_source := numbered(**source)).groupby(in_source).cumcount()
    surveyed = pd.Series(dated).groupby(joint).transform("any")
    owner = np.asarray(numbered(alone=np.where(surveyed, 0, rows.rows)), dtype=np.intp)
    own = Groups(owner, int(owner.max()) + 1)
    facts = SourceRows(rows, own, standing).facts(log).assuming({})
    return replace(facts, formation=place[own.first(None)])
