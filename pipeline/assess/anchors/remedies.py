"""Proposes new anchors for an end that fails, and runs the same checks on each proposal."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors import refit
from hawse.pipeline.assess.anchors.check import NEW_ANCHORS
from hawse.pipeline.assess.anchors.checks.fittings import CAST_IRON
from hawse.pipeline.assess.anchors.counting import single_share
from hawse.pipeline.assess.anchors.entries import RequiredEntries, required_entries
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, judge_gear
from hawse.pipeline.facts.fact import NONE
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Truth
from hawse.rules.requirement import EndRequirement


@dataclass(frozen=True, eq=False)
class Option:
    """One kind of remedy for many vessels, with the verdicts that each would get after it."""

    name: str
    vessel: RowIndex
    required: EndRequirement
    judged: GearVerdicts
    lacks_chain: Flags
    # What is to be bought, by column of the cures.
    figures: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def works(self) -> Flags:
        """Marks the vessels whose anchors would surely pass."""
        return self.judged.passes(NEW_ANCHORS)

    @cached_property
    def entry(self) -> RequiredEntries:
        """Items 37 and 38 after this remedy."""
        return required_entries(self.judged.counted, self.required)


def sufficient_amount(amount: Bounds) -> Floats:
    """Returns the top of a range, which surely suffices, or its bottom if it has no top."""
    return np.where(np.isfinite(amount.high), amount.high, amount.low)


class Remedies:
    """The remedies for one end of each vessel.

    `own` holds items 37 and 38 for the present gear. `offers` are the reductions, in per cent, of
    the special anchors that may be proposed. `at_least` marks the vessels whose required mass has
    no known upper limit, so that the figures of their remedies are only minimums.
    """

    def __init__(
        self,
        judged: GearVerdicts,
        required: EndRequirement,
        own: RequiredEntries,
        offers: list[float],
    ) -> None:
        self._judged, self._counted, self._own, self._offers = judged, judged.counted, own, offers
        mass, needed = Bounds.of(sufficient_amount(required.mass)), Truth.of(required.needed.maybe)
        self._required = replace(required, mass=mass, needed=needed)
        self.at_least: Flags = np.isinf(required.mass.high)

    @cached_property
    def kept(self) -> Option:
        """The present anchors without those of cast iron, assessed for each vessel that fails."""
        vessel, counted = np.flatnonzero(self._judged.fails), self._counted
        # One that only some source calls cast iron stays, and so do its other faults.
        goes = (
            self._cast_iron
            & self._judged.needs_remedy(CAST_IRON.remedy)[counted.anchors_by_vessel.parent_row]
        )
        return self._option("kept", refit.without_anchors(counted, vessel, goes))

    @cached_property
    def renews(self) -> Flags:
        """Marks the vessels that need new anchors: theirs are too light, uneven or of cast iron.

        A cast-iron anchor needs no replacement if the others pass without it.
        """
        counted, kept = self._counted, self.kept
        in_use = self._judged.counted.anchors_by_vessel.any(self._cast_iron & counted.in_use.maybe)
        in_use[kept.vessel[kept.works]] = False
        return self._judged.needs_remedy(NEW_ANCHORS) | (
            in_use & self._judged.needs_remedy(CAST_IRON.remedy)
        )

    @property
    def unsized(self) -> Flags:
        """Marks the vessels that need new anchors of which the required mass is unknown."""
        return self.renews & ~(self._required.mass.high > 0)

    @cached_property
    def ordinary(self) -> Option:
        """The option of replacing all anchors by ordinary ones."""
        vessel = np.flatnonzero(self.renews & ~self.unsized)
        return self._new_anchors("ordinary", vessel, np.zeros(len(vessel)))

    def options(self) -> Iterator[Option]:
        """Yields each way to mend the anchors. A vessel needs only one option that `works`."""
        vessel = self.ordinary.vessel
        if not len(vessel):
            return
        yield self.ordinary
        special = vessel[self._required.crafts.under("special_anchors").sure[vessel]]
        if len(special) and self._offers:
            percent = np.tile(self._offers, len(special))
            yield self._new_anchors("special", np.repeat(special, len(self._offers)), percent)
        yield from self._keeping_one(vessel)

    def entry(self) -> RequiredEntries:
        """Returns items 37 and 38 after removing cast iron and fitting ordinary new anchors.

        Each step applies only to the vessels that need it.
        """
        kept = (
            self._own.after_refit(self.kept.vessel, self.kept.entry)
            if self._cast_iron.any()
            else self._own
        )
        return kept.after_refit(self.ordinary.vessel, self.ordinary.entry)

    @cached_property
    def _cast_iron(self) -> Flags:
        """Marks the anchors that surely fail for being of cast iron."""
        verdict = self._judged.verdicts.get(CAST_IRON)
        if verdict is None:
            return np.zeros(len(self._counted.selection), dtype=bool)
        return verdict.answer.applies & verdict.answer.holds.never

    def _option(self, name: str, changed: refit.Refit, **figures: Any) -> Option:
        """Runs the checks on the `changed` gear, and returns the result as an option.

        `figures` say what is to be bought, by column of the cures.
        """
        required = self._required[changed.vessel]
        judged = judge_gear(changed.gear, required, self._counted.settings)
        return Option(name, changed.vessel, required, judged, changed.lacks_chain, figures)

    def _target(self, vessel: RowIndex, count: Floats) -> Floats:
        """Returns the least total mass that passes, for this number of anchors."""
        required = self._required[vessel]
        mass = rounding.whole(required.mass * single_share(required, count == 1))
        return rounding.least_giving(mass.high)

    def _new_anchors(self, name: str, vessel: RowIndex, percent: Floats) -> Option:
        """Proposes equal new anchors that are just heavy enough with a reduction of `percent`."""
        # Where the number is open, take the one that is sure to count.
        fitted, pair_counts = self._own.fitted[vessel], self._required.pair_counts.sure[vessel]
        count = np.where(pair_counts, fitted.high, fitted.low)
        each = rounding.up(self._target(vessel, count) / count * (1 - percent / 100))
        changed = refit.with_new_anchors(self._counted, vessel, count, each, percent / 100)
        reduction = np.where(percent > 0, percent, np.nan)
        return self._option(name, changed, count=count, mass_kg=each, reduction_pct=reduction)

    def _keeping_one(self, vessel: RowIndex) -> Iterator[Option]:
        """Yields options that keep one present anchor, for vessels whose anchors are certain.

        They remove the lighter of a pair, replace one anchor of a pair, or add a second anchor.
        """
        counted, rule = self._counted, self._required.edition.lighter_anchor
        vessel = vessel[(counted.selections_by_vessel.size() == 1)[vessel] & ~self.at_least[vessel]]
        selection = self._judged.shown_selection[vessel]
        first, second = counted.selections.first[selection], counted.selections.second[selection]
        count, variant = counted.variant.count[first], counted.variant[first]
        certain = counted.anchor.bounds("mass_kg").known & counted.weighed & ~self._cast_iron
        count_stated = variant.count_evidence != NONE
        pair = count_stated & (count == 2) & (second >= 0)
        if (lighter_goes := pair & certain[first] & ~self._cast_iron[second]).any():
            yield self._option(
                "remove_lighter",
                refit.without_anchors(counted, vessel[lighter_goes], counted.is_second),
            )
        if rule is None:
            return
        room = count_stated & (count == 1) & self._required.pair_counts.sure[vessel]
        for name, where, kept, other in (
            ("keep_heavier", pair, first, second),
            ("keep_lighter", pair & self._cast_iron[first], second, first),
            ("second_anchor", room, first, second),
        ):
            if (where := where & certain[kept]).any():
                own = vessel[where]
                least = rounding.whole(self._required.mass[own] * rule.share).high
                short = (
                    self._target(own, np.full(len(own), 2.0)) - counted.equivalent.low[kept[where]]
                )
                new = np.maximum(rounding.up(short), least)
                changed = refit.with_one_new(counted, own, kept[where], other[where], new)
                yield self._option(name, changed, count=1.0, mass_kg=new)
