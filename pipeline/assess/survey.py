"""The surveyed anchors at one end of each vessel, and which two of them count."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.assess.anchor_types import Reductions
from hawse.pipeline.model.table import Table, Texts
from hawse.rules import anchors
from hawse.rules.bounds import Flags

_TIES = ("swivel_kn", "chain_m", "chain_kn", "mass_kg")


@dataclass(frozen=True)
class Survey:
    """`slots` holds the places in `rows` of each vessel's heaviest anchor and the next."""

    rows: Table
    listed: NDArray[np.intp]
    slots: NDArray[np.intp]
    spare_may_count: Flags

    def over(self, surveyed: NDArray[Any], own: NDArray[Any]) -> NDArray[Any]:
        """Two values a vessel: those of its surveyed anchors or, without any, its `own`."""
        both = np.array([own, own]) if own.ndim == 1 else own
        return np.where(self.listed > 0, surveyed[self.slots], both) if len(self.rows) else both

    def to_rows(self, values: NDArray[Any]) -> NDArray[Any]:
        """From two values a vessel to one a surveyed anchor. A third anchor gets zero."""
        spread = np.zeros(len(self.rows), dtype=values.dtype)
        filled = np.array([self.listed > 0, self.listed > 1])
        spread[self.slots[filled]] = values[filled]
        return spread

    def any(self, holds: Flags) -> Flags:
        """For each vessel, whether something holds for one of its rows."""
        return np.bincount(self.rows.vessel[holds], minlength=len(self.listed)) > 0


def namesakes(kind: Texts, other: Texts) -> Flags:
    """Whichever reduction two anchors of one name turn out to have, they have the same."""
    return np.asarray((kind == other) & pd.notna(kind))


def rows_at(end: str, all_anchors: Table, vessels: Table) -> Table:
    """What a survey does not mention for any anchor at an end, the vessel's columns supply."""
    rows = all_anchors.take(all_anchors.texts("position") == end)
    of = rows.vessel
    for name in ("anchor_type", "chain_m", "chain_kn"):
        own = f"{end}_{name}"
        silent = ~np.isin(of, of[rows.given(name) | rows.is_spoiled(name)])
        borrowed = silent & (vessels.given(own) | vessels.is_spoiled(own))[of]
        rows = _borrow(rows, name, borrowed, vessels, own)
        if name == "chain_m":
            # A length means nothing without whether it is of chain or of cable.
            borrowed &= rows.equals("rode", "chain").sure
            rows = _borrow(rows, "rode", borrowed, vessels, f"{end}_rode")
    return rows


def _borrow(rows: Table, name: str, where: Flags, vessels: Table, own: str) -> Table:
    of = rows.vessel
    rows = rows.put(name, where, vessels.column(own)[of], vessels.cell(own)[of])
    return rows.spoil(name, where & vessels.is_spoiled(own)[of])


def ranked(rows: Table, reductions: Reductions, count: int) -> Survey:
    """Ranks by equivalent mass, and on a tie by the chain, so that row order decides nothing."""
    of, listed = rows.vessel, np.bincount(rows.vessel, minlength=count)
    if not len(rows):
        return Survey(rows, listed, np.zeros((2, count), dtype=np.intp), listed > 0)
    equivalent = anchors.equivalent_mass(rows.bounds("mass_kg"), reductions.share)
    ties = [-np.nan_to_num(rows.numbers(name)) for name in _TIES]
    rode = rows.equals("rode", "cable")
    worse = (rows.truth("cast_iron").sure, rode.sure, rode.maybe)
    order = np.lexsort((*worse, *ties, -equivalent.high, -equivalent.low, of))
    start = np.cumsum(listed) - listed
    slots = order[np.minimum([start, start + (listed > 1)], len(order) - 1)]
    spare = order[np.arange(len(order)) - start[of[order]] > 1]
    taken = slots[:, of[spare]]
    in_order = namesakes(reductions.kind[spare], reductions.kind[taken])
    in_order &= rows.given("mass_kg")[spare]
    may_count = spare[((equivalent[spare] > equivalent[taken]).maybe & ~in_order).any(axis=0)]
    return Survey(rows, listed, slots, np.bincount(of[may_count], minlength=count) > 0)
