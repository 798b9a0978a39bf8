"""Decides which anchors count towards the required mass.

A *selection* is one anchor, or a pair, that counts; the others at that end are spares. Most vessels
have one selection. A vessel has several if its sources disagree on the gear (its *variants*), or if
an unknown fact could change which anchors are the heaviest or whether two may count. For example,
stern anchors of 600 and 400 kg on a vessel of unknown length give two selections: the 600 alone,
and both together. Every check is run on every selection.
"""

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
    """The possible selections of all vessels, with a row for each.

    `variant` is the variant of the gear that a selection is made from. `first` and `second` are the
    rows of its heavier and its lighter anchor, and `second` is -1 where only one counts. `doubt`
    names the missing facts that leave its vessel with more than one selection.
    """

    variant: RowIndex
    first: RowIndex
    second: RowIndex
    # The two anchors count together only if the authority allows it.
    tolerated: Flags
    doubt: MissingFacts
    # Some selections differ only in which of two equal anchors counts.
    tied: bool


@dataclass(frozen=True, eq=False)
class CountedAnchors:
    """The input of every check: a row for each anchor of each selection, spares included.

    `anchor` holds the facts of the anchors, and `required` what the law asks at their end.
    """

    gear: Gear
    selections: Selections
    selection: RowIndex
    # Each anchor's row in `gear.anchors`.
    source: RowIndex
    anchor: Facts
    required: EndRequirement
    settings: Settings

    @cached_property
    def anchors_by_selection(self) -> Groups:
        """Groups the anchors by their selection."""
        return Groups(self.selection, len(self.selections.variant))

    @cached_property
    def selections_by_vessel(self) -> Groups:
        """Groups the selections by their vessel."""
        return Groups(self.gear.variants.vessel[self.selections.variant], self.gear.vessel_count)

    @cached_property
    def anchors_by_vessel(self) -> Groups:
        """Groups the anchors of all selections by their vessel."""
        return Groups(self.selections_by_vessel.parent_row[self.selection], self.gear.vessel_count)

    @cached_property
    def variant(self) -> GearVariants:
        """The variant of the gear that each anchor belongs to."""
        return self.gear.variants[self.selections.variant[self.selection]]

    @cached_property
    def is_first(self) -> Flags:
        """Marks the heaviest anchor of each selection. An end without anchors has one of 0 kg."""
        return np.asarray(self.selections.first[self.selection] == np.arange(len(self.selection)))

    @cached_property
    def is_second(self) -> Flags:
        """Marks the lighter anchor of each pair that counts."""
        return np.asarray(self.selections.second[self.selection] == np.arange(len(self.selection)))

    @cached_property
    def paired(self) -> Flags:
        """Marks all anchors of the selections in which two anchors count."""
        return np.asarray(self.selections.second[self.selection] >= 0)

    @cached_property
    def partner(self) -> RowIndex:
        """The row of the other anchor of the pair. A single anchor is its own partner."""
        first, second = (
            self.selections.first[self.selection],
            self.selections.second[self.selection],
        )
        return np.where(self.is_first & self.paired, second, first)

    @cached_property
    def in_use(self) -> Truth:
        """Whether the anchor is on board, counts, and hangs at an end that needs one."""
        return self.required.needed & ((self.is_first | self.is_second) & (self.variant.count > 0))

    @cached_property
    def weighed(self) -> Flags:
        """Marks anchors whose mass was recorded on board, and not taken from the certificate."""
        return np.asarray(self.anchor["mass_kg"].evidence == ON_BOARD)

    @cached_property
    def real_mass(self) -> Bounds:
        """The mass recorded on board, or 0 where there is none."""
        return choose(self.weighed, self.anchor.bounds("mass_kg"), 0.0)

    @cached_property
    def equivalent(self) -> Bounds:
        """The mass that each anchor counts for, narrowed by its rank in the selection.

        A special anchor holds better, and so counts for more than it weighs. An anchor of unknown
        mass that ranks above one of 500 kg has at least 500 kg.
        """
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
        """The equivalent mass of the anchors that count, in the row of the first anchor."""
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
        """The share of the required mass that is asked: below 1 only for a single bow anchor."""
        return single_share(self.required, self.variant.count == 1)

    @cached_property
    def share(self) -> Bounds:
        """Each anchor's share of the required mass. Two anchors without masses have half each."""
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
    """Returns the share of the required mass that is asked: below 1 for a `single` bow anchor.

    Some editions let a vessel with just one bow anchor, on its centreline, carry less mass.
    """
    if (rule := required.edition.single_anchor) is None:
        return Bounds.of(np.ones(len(single)))
    allowed = required.crafts.under("single_anchor") & single
    return anchors.single_anchor_share(allowed, required.on_centreline, rule)


def count_anchors(
    gear: Gear, required: EndRequirement, settings: Settings, faults: Faults | None = None
) -> CountedAnchors:
    """Lists each possible choice of the one or two anchors that count towards the required mass.

    A vessel has several such selections if sources disagree or a fact is unknown. The result has a
    row for each anchor of each selection, spares included.

    `required` has a row for each vessel. `faults` comes from a first pass, and decides which of two
    equally heavy anchors counts.
    """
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
    """Finds each anchor or pair of anchors that may be the one that counts.

    Reading: where only one may count, or there are more than two, the heaviest count.
    """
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
