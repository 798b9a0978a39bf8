"""What items 37 and 38 should say of one end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import strength_for
from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.rules import anchors
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Floats, RowIndex, choose
from hawse.rules.doubt import CONTESTED, DISCRETION, hangs_on
from hawse.rules.requirement import EndRequirement
from hawse.rules.rounding import down, half_up, hundredths, whole


@dataclass(frozen=True, eq=False)
class Entry:
    """One row an owner. The figures are rounded, but for the two that explain the strength."""

    # The number of anchors, whether or not any is needed.
    fitted: Bounds
    count: Bounds
    mass: Bounds
    chain_m: Bounds
    chain_kn: Bounds
    # That of the lighter of two anchors, which the German form shows too.
    weaker_chain_kn: Bounds
    # Any figure that may be right: rounded down, or if what was assumed of the anchors is not so.
    may_be_kg: Bounds
    may_be_kn: Bounds
    weaker_may_be_kn: Bounds
    # The figures that need no change whichever source is right. With none, low is above high.
    accepted_kg: Bounds
    accepted_kn: Bounds
    weaker_accepted_kn: Bounds
    anchor_mass: Bounds
    exact_kn: Bounds

    @property
    def second_kn(self) -> Floats:
        """The weaker chain's strength, where item 38 has two; else NaN."""
        weaker = self.weaker_chain_kn
        return np.where(weaker.high < self.chain_kn.low, weaker.exact, np.nan)

    def after(self, owners: RowIndex, changed: "Entry") -> "Entry":
        """With the entries that other gear gives these owners, where their mass is known."""
        names: tuple[str, ...] = (
            "count",
            "chain_kn",
            "weaker_chain_kn",
            "may_be_kn",
            "weaker_may_be_kn",
        )
        names += ("accepted_kn", "weaker_accepted_kn")
        return self._taking(names, owners, changed, self.mass.known)

    def instead(self, owners: RowIndex, changed: "Entry") -> "Entry":
        """With the entries that another requirement gives these owners."""
        return self._taking(list(vars(self)), owners, changed, True)

    def _taking(
        self, names: Sequence[str], owners: RowIndex, changed: "Entry", where: Flags | bool
    ) -> "Entry":
        if not len(owners):
            return self
        place = np.full(len(self.mass.low), -1)
        place[owners] = np.arange(len(owners))
        where = (place >= 0) & where
        new = {n: choose(where, getattr(changed, n)[place], getattr(self, n)) for n in names}
        return replace(self, **new)


def entry(rigs: CountedAnchors, required: EndRequirement) -> Entry:
    """Item 38 shows the higher R of a pair, and takes the 15 % off only where it surely applies."""
    need, version, choices = rigs.required, rigs.version, rigs.choices
    if_none = np.minimum(anchors.ASSUMED_COUNT[need.end], 1 + need.pair_counts.sure)
    count = np.where(version.count == 0, if_none, 1 + rigs.paired).astype(float)
    share = choose(version.count == 0, 1 / count, rigs.share * rigs.single_share.high)
    lighter = choose(rigs.paired, rigs.share[rigs.partner], share)

    least = choose(
        hangs_on(rigs.single_share.doubt, CONTESTED, len(count)), rigs.single_share, share
    )
    split_assumed = rigs.paired & (~rigs.weighed | version.assumed_equal)
    lawful = 1 - rule.share if (rule := need.edition.lighter_anchor) else 0.5
    # Two strengths in item 38 speak of a real pair, whose heavier anchor may have any larger part.
    most = np.where(version.certified_unequal, 1.0, max(lawful, 0.5))
    possible = Bounds(least.low, np.where(split_assumed, most, share.high), least.doubt)
    possible_lighter = Bounds(
        np.where(split_assumed, 0.0, lighter.low), lighter.high, lighter.doubt
    )

    # The entry does not wait for the authority's word on two stern anchors.
    why = rigs.by_owner.doubt({k: v for k, v in choices.doubt.items() if k != DISCRETION})

    def over_rigs(figure: Bounds) -> Bounds:
        return rigs.by_owner.span(figure[choices.first], ~choices.tolerated, why)

    def strength(mass: Bounds) -> Bounds:
        exact = strength_for(mass, required.crafts) if need.edition.chain_strength else UNKNOWN
        return choose(required.needed, exact, 0.0)

    def accepted(low: Floats, high: Floats) -> Bounds:
        """The strengths for the parts of P that lie from `low` to `high` in every rig."""
        counts = ~choices.tolerated
        least = rigs.by_owner.max(np.where(counts, low[choices.first], 0.0))
        greatest = rigs.by_owner.min(np.where(counts, high[choices.first], 1.0))
        return _accepted(strength(required.mass * least), strength(required.mass * greatest))

    fitted, mass = over_rigs(Bounds.of(count)), required.mass * over_rigs(share)
    return Entry(
        fitted=fitted,
        count=choose(required.needed, fitted, 0.0),
        mass=whole(required.mass),
        chain_m=hundredths(choose(required.needed, required.chain_m, 0.0)),
        chain_kn=whole(strength(mass)),
        weaker_chain_kn=whole(strength(required.mass * over_rigs(lighter))),
        may_be_kg=_rounded_either_way(required.mass),
        may_be_kn=_rounded_either_way(strength(required.mass * over_rigs(possible))),
        weaker_may_be_kn=_rounded_either_way(strength(required.mass * over_rigs(possible_lighter))),
        accepted_kg=_accepted(required.mass, required.mass),
        accepted_kn=accepted(least.high, np.where(split_assumed, most, least.low)),
        weaker_accepted_kn=accepted(np.where(split_assumed, 0.0, lighter.high), lighter.low),
        anchor_mass=mass,
        exact_kn=strength_for(mass, required.crafts),
    )


def _rounded_either_way(exact: Bounds) -> Bounds:
    """An entry that is the requirement rounded down is right too."""
    return Bounds.because(down(exact.low), half_up(exact.high), exact.doubt)


def _accepted(least: Bounds, greatest: Bounds) -> Bounds:
    """The entries that lie from `least` to `greatest`, whatever those two turn out to be."""
    return Bounds(down(least.high), half_up(greatest.low))
