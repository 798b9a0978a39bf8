"""Calculates what items 37 (anchors) and 38 (chains) of the certificate should say of one end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import strength_for
from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.rules import anchors
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Floats, RowIndex, choose
from hawse.rules.doubt import CONTESTED, DISCRETION, depends_on
from hawse.rules.requirement import EndRequirement
from hawse.rules.rounding import down, half_up, hundredths, whole


@dataclass(frozen=True, eq=False)
class RequiredEntries:
    """The right entries of items 37 and 38, with a row for each vessel.

    All figures are rounded except `anchor_mass` and `exact_kn`, which explain the strength.
    """

    # The number of anchors, whether or not any is needed.
    fitted: Bounds
    count: Bounds
    mass: Bounds
    chain_m: Bounds
    chain_kn: Bounds
    # The strength for the lighter of two anchors, which the German form shows too.
    weaker_chain_kn: Bounds
    # The entries that may be right: rounded down, or right if an assumption on the anchors is
    # wrong.
    may_be_kg: Bounds
    may_be_kn: Bounds
    weaker_may_be_kn: Bounds
    # The entries that need no change whichever source is right. If there is none, low is above
    # high.
    accepted_kg: Bounds
    accepted_kn: Bounds
    weaker_accepted_kn: Bounds
    anchor_mass: Bounds
    exact_kn: Bounds

    @property
    def second_kn(self) -> Floats:
        """The strength of the weaker chain where item 38 shows two, and else NaN."""
        weaker = self.weaker_chain_kn
        return np.where(weaker.high < self.chain_kn.low, weaker.exact, np.nan)

    def after_refit(self, vessels: RowIndex, changed: "RequiredEntries") -> "RequiredEntries":
        """Returns a copy in which `vessels` have the number and the strengths of their new gear.

        Vessels whose required mass is unknown keep their entries.
        """
        names: tuple[str, ...] = (
            "count",
            "chain_kn",
            "weaker_chain_kn",
            "may_be_kn",
            "weaker_may_be_kn",
        )
        names += ("accepted_kn", "weaker_accepted_kn")
        return self._replace_rows(names, vessels, changed, self.mass.known)

    def after_restriction(self, vessels: RowIndex, changed: "RequiredEntries") -> "RequiredEntries":
        """Returns a copy in which `vessels` have all entries of their restricted formations."""
        return self._replace_rows(list(vars(self)), vessels, changed, True)

    def _replace_rows(
        self,
        names: Sequence[str],
        vessels: RowIndex,
        changed: "RequiredEntries",
        where: Flags | bool,
    ) -> "RequiredEntries":
        """Copies the columns `names` from `changed`, which has a row for each of `vessels`.

        Only the vessels that `where` marks are changed.
        """
        if not len(vessels):
            return self
        place = np.full(len(self.mass.low), -1)
        place[vessels] = np.arange(len(vessels))
        where = (place >= 0) & where
        new = {n: choose(where, getattr(changed, n)[place], getattr(self, n)) for n in names}
        return replace(self, **new)


def required_entries(counted: CountedAnchors, required: EndRequirement) -> RequiredEntries:
    """Calculates the entries of items 37 (anchors) and 38 (chains) for each vessel.

    `required` has a row for each vessel. Item 38 shows the higher strength of a pair. A single bow
    anchor may be 15 % lighter; that lowers the chain's strength only where it surely applies, and
    never the mass in item 37.
    """
    need, variant, selections = counted.required, counted.variant, counted.selections
    if_none = np.minimum(anchors.ASSUMED_COUNT[need.end], 1 + need.pair_counts.sure)
    count = np.where(variant.count == 0, if_none, 1 + counted.paired).astype(float)
    share = choose(variant.count == 0, 1 / count, counted.share * counted.single_share.high)
    lighter = choose(counted.paired, counted.share[counted.partner], share)

    least = choose(
        depends_on(counted.single_share.doubt, CONTESTED, len(count)), counted.single_share, share
    )
    split_assumed = counted.paired & (~counted.weighed | variant.assumed_equal)
    lawful = 1 - rule.share if (rule := need.edition.lighter_anchor) else 0.5
    # Two strengths in item 38 speak of a real pair, whose heavier anchor may have any larger part.
    most = np.where(variant.certified_unequal, 1.0, max(lawful, 0.5))
    possible = Bounds(least.low, np.where(split_assumed, most, share.high), least.doubt)
    possible_lighter = Bounds(
        np.where(split_assumed, 0.0, lighter.low), lighter.high, lighter.doubt
    )

    # The entry does not wait for the authority's word on two stern anchors.
    why = counted.selections_by_vessel.doubt(
        {k: v for k, v in selections.doubt.items() if k != DISCRETION}
    )

    def across_selections(figure: Bounds) -> Bounds:
        """Returns the range of a figure over all selections of each vessel."""
        return counted.selections_by_vessel.span(
            figure[selections.first], ~selections.tolerated, why
        )

    def strength(mass: Bounds) -> Bounds:
        exact = strength_for(mass, required.crafts) if need.edition.chain_strength else UNKNOWN
        return choose(required.needed, exact, 0.0)

    def accepted(low: Floats, high: Floats) -> Bounds:
        """Returns the strengths for the shares from `low` to `high` that suit all selections."""
        counts = ~selections.tolerated
        least = counted.selections_by_vessel.max(np.where(counts, low[selections.first], 0.0))
        greatest = counted.selections_by_vessel.min(np.where(counts, high[selections.first], 1.0))
        return _accepted(strength(required.mass * least), strength(required.mass * greatest))

    fitted, mass = across_selections(Bounds.of(count)), required.mass * across_selections(share)
    return RequiredEntries(
        fitted=fitted,
        count=choose(required.needed, fitted, 0.0),
        mass=whole(required.mass),
        chain_m=hundredths(choose(required.needed, required.chain_m, 0.0)),
        chain_kn=whole(strength(mass)),
        weaker_chain_kn=whole(strength(required.mass * across_selections(lighter))),
        may_be_kg=_rounded_either_way(required.mass),
        may_be_kn=_rounded_either_way(strength(required.mass * across_selections(possible))),
        weaker_may_be_kn=_rounded_either_way(
            strength(required.mass * across_selections(possible_lighter))
        ),
        accepted_kg=_accepted(required.mass, required.mass),
        accepted_kn=accepted(least.high, np.where(split_assumed, most, least.low)),
        weaker_accepted_kn=accepted(np.where(split_assumed, 0.0, lighter.high), lighter.low),
        anchor_mass=mass,
        exact_kn=strength_for(mass, required.crafts),
    )


def _rounded_either_way(exact: Bounds) -> Bounds:
    """Returns the range of right entries for a figure, which may also be rounded down."""
    return Bounds.because(down(exact.low), half_up(exact.high), exact.doubt)


def _accepted(least: Bounds, greatest: Bounds) -> Bounds:
    """Returns the entries that lie from `least` to `greatest`, whatever those turn out to be."""
    return Bounds(down(least.high), half_up(greatest.low))
