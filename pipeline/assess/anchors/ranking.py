"""Which of an end's anchors are the heaviest, and which of two equal ones counts."""

import numpy as np
import pandas as pd

from hawse.pipeline.facts.fact import ON_BOARD
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.gear import Gear
from hawse.rules import anchors
from hawse.rules.bounds import NOISE, Bounds, Flags, Floats, Places
from hawse.rules.doubt import gathered

# For each anchor, how many checks it fails where it counts, and how many it may fail.
Faults = tuple[Floats, Floats]


def equivalent_mass(anchor: Facts) -> Bounds:
    """What each anchor counts for."""
    return anchors.equivalent_mass(anchor.bounds("mass_kg"), anchor.bounds("reduction"))


class Ranking:
    """The anchors of each version by equivalent mass.

    Reading: of equal ones, the owner may count that with the fewest `faults`. Until those are
    known, a version that `has_spare` and may have such a pair is `tied`, and keeps either order.
    """

    def __init__(self, gear: Gear, has_spare: Flags, faults: Faults | None) -> None:
        anchor, size = gear.anchors, gear.by_version.size()
        self.equivalent = equivalent_mass(anchor)
        self._anchor, self._start = anchor, np.cumsum(size) - size
        weighed = self._weighed = anchor["mass_kg"].evidence == ON_BOARD
        self.doubt = gathered(True, self.equivalent.doubt, {"anchors.mass_kg": ~weighed})
        self._rows = np.arange(len(anchor))
        unsorted = ~gear.versions.in_order & (size > 1)
        self.tied = np.zeros(len(size), dtype=bool)
        self._on_a_tie = np.zeros(len(anchor), dtype=np.intp)
        if len(rows := np.flatnonzero(unsorted[gear.version])):
            self._on_a_tie[_best_first(anchor, rows, faults)] = np.arange(len(rows))
            mass, version = self.equivalent[rows], gear.version[rows]
            order = np.lexsort((self._on_a_tie[rows], -mass.high, -mass.low, version))
            self._rows[rows] = rows[order]
            reaches = mass.high[order[1:]] >= mass.low[order[:-1]] - NOISE
            self.tied[version[1:][reaches & (np.diff(version) == 0)]] = faults is None
            self.tied &= has_spare
        known = gear.by_version.all(self.equivalent.known & weighed)
        self.settled = ~unsorted | (known & ~self.tied)

    def row(self, version: Places, rank: Places) -> Places:
        """The row of the anchor that has this rank in each version."""
        return self._rows[self._start[version] + rank]

    def may_outrank(self, version: Places, rank: Places, rival_rank: Places) -> Flags:
        """Whether the anchor of one rank may be heavier than its rival after all."""
        own, rival, mass = self.row(version, rank), self.row(version, rival_rank), self.equivalent
        kind, exact = self._anchor.numbers("kind"), self._anchor.bounds("mass_kg").known
        fixed = mass.known[own] & mass.known[rival]
        fixed |= (kind[own] == kind[rival]) & exact[own] & exact[rival]
        unweighed = ~self._weighed[own] | ~self._weighed[rival]
        wins_a_tie = self.tied[version] | (self._on_a_tie[own] < self._on_a_tie[rival])
        most = np.where(fixed, mass.low[own], mass.high[own])
        heavier = most > mass.low[rival] + np.where(wins_a_tie, -NOISE, NOISE)
        return np.asarray((own == rival) | unweighed | (heavier & (~fixed | self.tied[version])))


def _best_first(anchor: Facts, rows: Places, faults: Faults | None) -> Places:
    """By their faults, and then by the better chain, so that the order of rows never decides."""
    figures = ("reduction", "swivel_kn", "chain_m", "chain_kn", "mass_kg")
    better = [anchor.bounds(name) for name in figures]
    worse = [anchor.truth("cast_iron"), anchor.one_of("rode", "cable")]
    last_first = (
        pd.factorize(anchor.texts("anchor_type")[rows], sort=True)[0],
        *(flag[rows] for each in worse for flag in (each.sure, each.maybe)),
        *(-limit[rows] for each in better for limit in (each.high, each.low)),
        *(count[rows] for count in reversed(faults or ())),
    )
    return rows[np.lexsort(last_first)]
