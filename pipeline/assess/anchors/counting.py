"""Which anchors count. Where the facts leave that open, each way that it could be is a rig."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hawse.pipeline.assess.anchors.ranking import Faults, Ranking, equivalent_mass
from hawse.pipeline.facts.fact import ON_BOARD
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.gear.table import Gear, GearVariants
from hawse.pipeline.model.groups import Groups, repeated
from hawse.pipeline.setup.settings import Settings
from hawse.rules import anchors, chains
from hawse.rules.bounds import Bounds, Flags, RowIndex, Truth, choose, larger, smaller
from hawse.rules.doubt import DISCRETION, MissingFacts, doubt_of_rows, merge_doubts
from hawse.rules.requirement import EndRequirement
from hawse.rules.rounding import whole


@dataclass(frozen=True, eq=False)
class Selections:
    """One row a rig: its version of the gear, and the rows of the heavier and the lighter anchor.

    `second` is -1 where one anchor counts. `doubt` is why its owner has other rigs.
    """

    variant: RowIndex
    first: RowIndex
    second: RowIndex
    # Its two anchors count together only if the authority says so.
    tolerated: Flags
    doubt: MissingFacts
    # Some rigs differ only in which of two equal anchors counts.
    tied: bool


@dataclass(frozen=True, eq=False)
class CountedAnchors:
    """What a check sees: each anchor of each rig, spares too. All columns have a row an anchor."""

    gear: Gear
    selections: Selections
    selection: RowIndex
    # Its row in the gear.
    source: RowIndex
    anchor: Facts
    required: EndRequirement
    settings: Settings

    @cached_property
    def anchors_by_selection(self) -> Groups:
        """The anchors of each rig."""
        return Groups(self.selection, len(self.selections.variant))

    @cached_property
    def selections_by_vessel(self) -> Groups:
        """The rigs of each owner."""
        return Groups(self.gear.variants.vessel[self.selections.variant], self.gear.vessel_count)

    @cached_property
    def anchors_by_vessel(self) -> Groups:
        """The anchors of each owner, in all of its rigs."""
        return Groups(self.selections_by_vessel.parent_row[self.selection], self.gear.vessel_count)

    @cached_property
    def variant(self) -> GearVariants:
        """The version of the gear that each anchor is of."""
        return self.gear.variants[self.selections.variant[self.selection]]

    @cached_property
    def is_first(self) -> Flags:
        """The heaviest anchor of its rig. A rig without anchors has one of no mass."""
        return np.asarray(self.selections.first[self.selection] == np.arange(len(self.selection)))

    @cached_property
    def is_second(self) -> Flags:
        """The lighter of two that count."""
        return np.asarray(self.selections.second[self.selection] == np.arange(len(self.selection)))

    @cached_property
    def paired(self) -> Flags:
        """Two anchors of its rig count."""
        return np.asarray(self.selections.second[self.selection] >= 0)

    @cached_property
    def partner(self) -> RowIndex:
        """The row of the other anchor that counts. A single anchor is its own."""
        first, second = (
            self.selections.first[self.selection],
            self.selections.second[self.selection],
        )
        return np.where(self.is_first & self.paired, second, first)

    @cached_property
    def in_use(self) -> Truth:
        """It is there, it counts, and an anchor is needed at its end."""
        return self.required.needed & ((self.is_first | self.is_second) & (self.variant.count > 0))

    @cached_property
    def weighed(self) -> Flags:
        """Its mass is a real one, and not the certificate's."""
        return np.asarray(self.anchor["mass_kg"].evidence == ON_BOARD)

    @cached_property
    def real_mass(self) -> Bounds:
        """Its mass on board, or 0 where nobody says."""
        return choose(self.weighed, self.anchor.bounds("mass_kg"), 0.0)

    @cached_property
    def equivalent(self) -> Bounds:
        """Its equivalent mass, given that it ranks as it does in this rig."""
        own = equivalent_mass(self.anchor)
        below = self.anchors_by_selection.max(np.where(self.is_first, 0.0, own.low), 0.0)[
            self.selection
        ]
        spare = np.where(self.is_first | self.is_second, 0.0, own.low)
        least = np.select(
            [self.is_first, self.is_second],
            [below, self.anchors_by_selection.max(spare, 0.0)[self.selection]],
        )
        most = own.high[self.selections.first[self.selection]]
        return Bounds.because(np.maximum(own.low, least), np.minimum(own.high, most), own.doubt)

    @cached_property
    def total_mass(self) -> Bounds:
        """For the first anchor, the equivalent mass of those that count."""
        both = self.equivalent + choose(self.paired, self.equivalent[self.partner], 0.0)
        if np.isinf(self.variant.total.low).all():
            return both
        own = self.anchor.bounds("reduction")
        other = own[self.partner]
        either = Bounds.because(
            smaller(own, other).low, larger(own, other).high, own.doubt, other.doubt
        )
        total = anchors.equivalent_mass(self.variant.total, either)
        return choose(self.variant.total_is_sum & self.paired, total, smaller(both, total))

    @cached_property
    def single_share(self) -> Bounds:
        """The part of P that is asked of a single bow anchor."""
        return single_share(self.required, self.variant.count == 1)

    @cached_property
    def share(self) -> Bounds:
        """The part of P that falls to it. Two anchors that nobody weighed have half each."""
        kind, mass = self.anchor.numbers("kind"), self.anchor.bounds("mass_kg")
        # Whichever reduction two anchors of one name turn out to have, they have the same.
        own = choose(alike := kind == kind[self.partner], mass, self.equivalent)
        share = chains.pair_share(own, own[self.partner])
        if (alike & self.paired & ~share.known).any():  # their rank may narrow an open mass
            ranked = chains.pair_share(self.equivalent, self.equivalent[self.partner])
            low, high = np.maximum(share.low, ranked.low), np.minimum(share.high, ranked.high)
            share = choose(share.known, share, Bounds.because(low, high, share.doubt))
        share = choose(self.is_first, larger(share, 0.5), smaller(share, 0.5))
        by_mass = self.weighed & ~self.variant.assumed_equal
        return choose(self.paired, choose(by_mass, share, 0.5), 1.0)


def single_share(required: EndRequirement, single: Flags) -> Bounds:
    """The part of P that is asked, where there is a `single` anchor and where not."""
    if (rule := required.edition.single_anchor) is None:
        return Bounds.of(np.ones(len(single)))
    allowed = required.crafts.under("single_anchor") & single
    return anchors.single_anchor_share(allowed, required.on_centreline, rule)


def count_anchors(
    gear: Gear, required: EndRequirement, settings: Settings, faults: Faults | None = None
) -> CountedAnchors:
    """Every way in which the gear may count. `required` has a row for each of its owners."""
    selections, size = _possible_selections(gear, required, faults), gear.by_variant.size()
    selection, slot = repeated(size[selections.variant])
    source = (np.cumsum(size) - size)[selections.variant[selection]] + slot
    shift = np.flatnonzero(slot == 0) - source[slot == 0]
    second = np.where(selections.second < 0, -1, selections.second + shift)
    selections = replace(selections, first=selections.first + shift, second=second)
    anchor = gear.anchors if len(selection) == len(gear.variant) else gear.anchors.take(source)
    parent_row = gear.variants.vessel[selections.variant[selection]]
    return CountedAnchors(
        gear, selections, selection, source, anchor, required[parent_row], settings
    )


def _possible_selections(gear: Gear, required: EndRequirement, faults: Faults | None) -> Selections:
    """Reading: where two do not count, or there are more, the heaviest do."""
    parent_row, size = gear.variants.vessel, gear.by_variant.size()
    counts = required.pair_counts[parent_row] & (size > 1)
    order = Ranking(gear, size > 1 + counts.sure, faults)
    heaviest = whole(gear.by_variant.highest(order.equivalent))
    # Where the heavier does the work alone, the other is a spare and nobody need decide.
    tolerated = required.pair_tolerated[parent_row] & (size > 1) & counts.never
    tolerated &= ~(heaviest >= whole(required.mass)[parent_row]).sure

    # Candidates by rank: each anchor as the first, alone and with each other as the second.
    variant, number = repeated(np.where(order.settled, 2, size * size))
    settled = order.settled[variant]
    first, second = np.divmod(number, np.where(settled, 2, size[variant]))
    paired = first != second
    possible = np.where(paired, (counts.maybe | tolerated)[variant], ~counts.sure[variant])
    variant, first, second, paired = (
        variant[possible],
        first[possible],
        second[possible],
        paired[possible],
    )
    possible = order.may_outrank(variant, first, np.zeros_like(first))
    possible &= ~paired | order.may_outrank(
        variant, second, (paired & (first == 0)).astype(np.intp)
    )
    variant, first, second, paired = (
        variant[possible],
        first[possible],
        second[possible],
        paired[possible],
    )

    reordered = Groups(variant, len(size)).any((first > 0) | (second > 1))
    doubt = merge_doubts(
        True,
        gear.variants.is_right.doubt,
        merge_doubts(reordered, gear.by_variant.doubt(order.doubt)),
        counts.doubt,
        {DISCRETION: tolerated},
    )
    rows = order.row(variant, first), np.where(paired, order.row(variant, second), -1)
    tolerated, tied = paired & tolerated[variant], bool(order.tied.any())
    return Selections(variant, *rows, tolerated, doubt_of_rows(doubt, variant), tied)


# OLD NAMES
if "variants" not in Gear.__dataclass_fields__:
    for _new, _old in {
        "variants": "versions",
        "variant": "version",
        "by_variant": "by_version",
        "by_vessel": "by_owner",
        "vessel_count": "owners",
        "of_vessels": "of_owners",
    }.items():
        setattr(Gear, _new, property(lambda gear, old=_old: getattr(gear, old)))
    GearVariants.vessel = property(lambda variants: variants.owner)
