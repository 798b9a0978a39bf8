"""Ranks the anchors at one end by mass, and decides which of two equal ones counts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.fact import ON_BOARD
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.gear.table import Gear
from hawse.rules import anchors
from hawse.rules.bounds import NOISE, Bounds, Flags, Floats, RowIndex
from hawse.rules.doubt import merge_doubts

# Of equal anchors with as many faults, the one with the higher figure counts. The last goes first.
_TIE_BREAKERS = ("reduction", "swivel_kn", "chain_m", "chain_kn", "mass_kg")


class Faults(NamedTuple):
    """For each anchor, if it counts: how many checks it surely fails, and how many it may fail.

    `failed` has a row for each anchor and a column for each check.
    """

    sure: Floats
    possible: Floats
    failed: NDArray[np.bool_]


def equivalent_mass(anchor: Facts) -> Bounds:
    """Returns the mass that each anchor counts for. A special anchor counts for more.

    A special anchor is an approved type that holds better, and so may be lighter by its
    `reduction`.
    """
    return anchors.equivalent_mass(anchor.bounds("mass_kg"), anchor.bounds("reduction"))


class Ranking:
    """Sorts the anchors of each variant of the gear by equivalent mass, the heaviest first.

    Reading: of equal anchors, the ship's owner may count the one with the fewest `faults`. Until
    the faults are known, a variant that has a spare and may have equal anchors is `tied`, and both
    orders stay possible. They also stay possible where an undecided check could change which anchor
    has the fewest faults. A variant is `settled` if its order is certain.
    """

    def __init__(self, gear: Gear, has_spare: Flags, faults: Faults | None) -> None:
        anchor, size = gear.anchors, gear.by_variant.size()
        self.equivalent = equivalent_mass(anchor)
        self._anchor, self._start = anchor, np.cumsum(size) - size
        weighed = self._weighed = anchor["mass_kg"].evidence == ON_BOARD
        self.doubt = merge_doubts(True, self.equivalent.doubt, {"anchors.mass_kg": ~weighed})
        self._rows = np.arange(len(anchor))
        unsorted = ~gear.variants.in_order & (size > 1)
        self.tied = np.zeros(len(size), dtype=bool)
        self._on_a_tie = np.zeros(len(anchor), dtype=np.intp)
        self._faults, self._unsure = faults, _has_open_faults(anchor, faults)
        self._may_tie = np.zeros(len(size), dtype=bool)
        if len(rows := np.flatnonzero(unsorted[gear.variant])):
            self._on_a_tie[_best_first(anchor, rows, faults)] = np.arange(len(rows))
            mass, variant = self.equivalent[rows], gear.variant[rows]
            order = np.lexsort((self._on_a_tie[rows], -mass.high, -mass.low, variant))
            self._rows[rows] = rows[order]
            reaches = mass.high[order[1:]] >= mass.low[order[:-1]] - NOISE
            self._may_tie[variant[1:][reaches & (np.diff(variant) == 0)]] = True
            self._may_tie &= has_spare
            self.tied = self._may_tie & (faults is None)
        known = gear.by_variant.all(self.equivalent.known & weighed)
        stays_open = self._may_tie & gear.by_variant.any(self._unsure)
        self.settled = ~unsorted | (known & ~self.tied & ~stays_open)

    def row(self, variant: RowIndex, rank: RowIndex) -> RowIndex:
        """Returns the row of the anchor that has this rank in each variant.

        The heaviest has rank 0.
        """
        return self._rows[self._start[variant] + rank]

    def may_outrank(self, variant: RowIndex, rank: RowIndex, other_rank: RowIndex) -> Flags:
        """Tells whether the anchor at `rank` may turn out to belong above that at `other_rank`."""
        own, other, mass = (self.row(variant, rank), self.row(variant, other_rank), self.equivalent)
        kind, exact = self._anchor.numbers("kind"), self._anchor.bounds("mass_kg").known
        fixed = mass.known[own] & mass.known[other]
        fixed |= (kind[own] == kind[other]) & exact[own] & exact[other]
        unweighed = ~self._weighed[own] | ~self._weighed[other]
        either = self.tied[variant] | (self._may_tie[variant] & self._may_take_over(own, other))
        wins_a_tie = either | (self._on_a_tie[own] < self._on_a_tie[other])
        most = np.where(fixed, mass.low[own], mass.high[own])
        heavier = most > mass.low[other] + np.where(wins_a_tie, -NOISE, NOISE)
        return np.asarray((own == other) | unweighed | (heavier & (~fixed | either)))

    def _may_take_over(self, own: RowIndex, other: RowIndex) -> Flags:
        """Tells whether an unknown fact could make `own` count, and so clear a fault of `other`."""
        if self._faults is None:
            return np.ones(len(own), dtype=bool)
        sure, possible, failed = self._faults
        as_good = (self._unsure[own] | self._unsure[other]) & (sure[own] <= possible[other])
        return np.asarray(as_good & (failed[other] & ~failed[own]).any(axis=1))


def _has_open_faults(anchor: Facts, faults: Faults | None) -> Flags:
    """Marks the anchors whose faults, or whose rank among equally faulty ones, are not certain."""
    if faults is None:
        return np.zeros(len(anchor), dtype=bool)
    sure, possible, _ = faults
    vague = [anchor.on_record(name) & ~anchor.bounds(name).known for name in _TIE_BREAKERS]
    return np.asarray((possible > sure) | ((sure > 0) & np.any(vague, axis=0)))


def _best_first(anchor: Facts, rows: RowIndex, faults: Faults | None) -> RowIndex:
    """Sorts the `rows` of anchors, the best first, so that the order of input never decides.

    Fewer faults come first, then the higher `_TIE_BREAKERS`, then rode, material and type name.
    """
    better = [anchor.bounds(name) for name in _TIE_BREAKERS]
    worse = [anchor.truth("cast_iron"), anchor.one_of("rode", "cable")]
    last_first = (
        pd.factorize(anchor.texts("anchor_type")[rows], sort=True)[0],
        *(flag[rows] for each in worse for flag in (each.sure, each.maybe)),
        *(-limit[rows] for each in better for limit in (each.high, each.low)),
        *(count[rows] for count in ((faults.possible, faults.sure) if faults else ())),
    )
    return rows[np.lexsort(last_first)]
