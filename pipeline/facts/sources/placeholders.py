"""A `0` or `?` in a row that gives other gear on board.

In an otherwise empty row these only fill the column. Beside surveyed gear they say that a piece is
missing or that nobody knows its size, so neither the certificate nor an older row may stand in.
"""

import re
from dataclasses import replace

import numpy as np

from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags
from hawse.validators.vocabulary import fold, words

_ZERO_OR_QUESTION_MARK = re.compile(r"[0?]")
# The figures for which the certificate would stand in, each with the fields that can give it.
_GIVEN_BY = {
    "count": ("count",),
    "mass_kg": ("mass_kg",),
    "chain_m": ("chain_m",),
    "chain_kn": ("chain_kn", "chain_mm"),
}


def with_placeholders_unreadable(
    gear: dict[str, GearSources], log: FindingLog
) -> dict[str, GearSources]:
    """The claims on each end, with such cells made unreadable. `log` has the reading's findings."""
    cells = _zero_or_unknown_cells(log)
    if not len(cells):
        return gear
    figures = [name for names in _GIVEN_BY.values() for name in names]
    rows_with_gear = np.concatenate(
        [it.claims.table.rows[it.claims.having_value(*figures)] for it in gear.values()]
    )
    return {end: _made_unreadable(it, cells, rows_with_gear) for end, it in gear.items()}


def _zero_or_unknown_cells(log: FindingLog) -> Cells:
    """A dash or NULL is left out: that is how an export writes an empty cell."""
    findings = log.frame()
    placeholders = findings[findings["code"] == "cell_placeholder"]
    texts = [
        text
        for text in placeholders["typed"].dropna().unique()
        if _ZERO_OR_QUESTION_MARK.search(text) or fold(text) in words("unknown")
    ]
    return placeholders.loc[placeholders["typed"].isin(texts), "cell"].to_numpy(np.int64)


def _made_unreadable(gear: GearSources, cells: Cells, rows_with_gear: Cells) -> GearSources:
    claims, table = gear.claims, gear.claims.table
    # With no anchors at this end, a mass or a chain of 0 only says so again.
    beside_gear = np.isin(table.rows, rows_with_gear) & (table.numbers("count") != 0)
    for name, given_by in _GIVEN_BY.items():
        stated = claims.having_value(*given_by)
        placeholder = beside_gear & np.isin(table.cell(name), cells) & ~stated
        table = table.invalidate(name, placeholder & ~_stated_elsewhere(gear, placeholder, stated))
    return replace(gear, claims=replace(claims, table=table))


def _stated_elsewhere(gear: GearSources, placeholder: Flags, stated: Flags) -> Flags:
    """For each row of the vessels' table, whether a source that is no worse gives the figure."""
    claims = gear.claims
    best = claims.best_ranked(placeholder | stated)
    return np.asarray(claims.about.any(best & stated)[claims.about.owner] & ~gear.surveyed)
