"""Calculates all that one edition requires of a fleet, without looking at any gear."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from hawse.rules import anchors, chains
from hawse.rules.bounds import (
    UNKNOWN,
    Bounds,
    Flags,
    Floats,
    Texts,
    Truth,
    anything,
    choose,
    highest_in_group,
    larger,
    true_in_group,
)
from hawse.rules.doubt import UNLISTED_FORMATIONS
from hawse.rules.editions.model import Edition
from hawse.rules.requirement.convoys import Convoys, convoy_requirements
from hawse.rules.requirement.crafts import Crafts, crafts_by_circumstance, crafts_by_type
from hawse.rules.requirement.fact_table import FactTable
from hawse.rules.requirement.hull import Hull, hull_requirement
from hawse.rules.requirement.timing import windlass_waived


@dataclass(frozen=True, eq=False)
class EndRequirement:
    """What the law requires at the bow or the stern. `mass` and `chain_m` are unrounded."""

    end: str
    crafts: Crafts
    # Whether the article asks anything of the vessel, at either end.
    regulated: Truth
    needed: Truth
    mass: Bounds
    provision: Texts
    chain_m: Bounds
    pair_counts: Truth
    # Reading: on a short vessel that pushes, the authority decides whether two count.
    pair_tolerated: Flags
    on_centreline: Truth
    windlass_waived: Truth

    @property
    def edition(self) -> Edition:
        return self.crafts.edition

    def __getitem__(self, rows: Any) -> "EndRequirement":
        columns = (each.name for each in fields(self) if each.name != "end")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})


@dataclass(frozen=True, eq=False)
class Pushing:
    """What a vessel's formations require of its stern anchors, with a row for each vessel."""

    propels: Truth
    formations_missing: Flags
    mass: Bounds
    # The least that they would ask if item 15 restricted none of them.
    unrestricted_kg: Floats
    stops_downstream: Truth


@dataclass(frozen=True)
class Requirements:
    """The requirement at each end, and the steps that lead to it."""

    typed: Crafts
    crafts: Crafts
    hull: Hull
    convoys: Convoys
    pushing: Pushing
    ends: dict[str, EndRequirement]

    @property
    def exempt(self) -> Flags:
        return self.ends["bow"].regulated.never


def requirements(vessels: FactTable, formations: FactTable, edition: Edition) -> Requirements:
    """Calculates the anchors and chains that each vessel needs, for itself and its formations."""
    typed = crafts_by_type(vessels, edition)
    crafts = crafts_by_circumstance(vessels, typed)
    pusher = crafts.where(lambda craft: craft.pusher)
    propels = (vessels.truth("pushes") | pusher) & crafts.where(lambda it: it.formations_count)
    hull = hull_requirement(vessels, typed, crafts, propels)
    # The formations of a craft of unknown kind still have their figures.
    counting = propels | ~crafts.known
    convoys = convoy_requirements(formations, vessels, hull, counting, edition)
    pushing = _pushing(vessels, formations, propels & hull.covered.maybe, convoys, edition)

    # Reading: the highest of the vessel's own figure and each formation's governs.
    stern = crafts.if_known(choose(hull.covered, larger(hull.stern.mass, pushing.mass), 0.0))
    asks = true_in_group(convoys.share > 0.0, formations.vessel, len(vessels))
    stern_needed = crafts.open_if_unknown((stern > 0.0) | (asks & hull.covered))
    bow_chain, stern_chain = _chain_lengths(vessels, crafts, pushing.stops_downstream)
    bow = EndRequirement(
        end="bow",
        crafts=crafts,
        regulated=hull.bow_needed | stern_needed,
        needed=hull.bow_needed,
        mass=hull.bow,
        provision=np.where(hull.basin.applies.sure, edition.cite("slow_basin"), crafts.provision),
        chain_m=bow_chain,
        pair_counts=~(crafts.where(lambda craft: craft.one_anchor) & crafts.known),
        pair_tolerated=np.zeros(len(vessels), dtype=bool),
        on_centreline=vessels.truth("hawse_centreline"),
        windlass_waived=windlass_waived(vessels, edition),
    )
    by_formations = (pushing.mass.low > hull.stern.mass.low) | pushing.formations_missing
    cites = [edition.cite("stern", "stern_waiver"), edition.cite("formations", "pusher_section")]
    astern = replace(
        bow,
        end="stern",
        needed=stern_needed,
        mass=stern,
        provision=np.array(cites, dtype=object)[by_formations.astype(np.intp)],
        chain_m=stern_chain,
        on_centreline=Truth.of(np.zeros(len(vessels), dtype=bool)),
    )
    if rule := edition.stern_pair:
        counts = anchors.stern_pair_counts(pusher, vessels.bounds("length_m"), rule)
        astern = replace(astern, pair_counts=counts, pair_tolerated=propels.maybe)
    return Requirements(typed, crafts, hull, convoys, pushing, {"bow": bow, "stern": astern})


def _pushing(
    vessels: FactTable, formations: FactTable, propels: Truth, convoys: Convoys, edition: Edition
) -> Pushing:
    """Takes the highest requirement of a vessel's formations. Unlisted ones may need anything."""
    by_vessel = (formations.vessel, len(vessels))
    missing = propels & ~vessels.truth("formations_listed").sure
    unlisted = {UNLISTED_FORMATIONS: missing.maybe}
    mass = larger(
        highest_in_group(convoys.stern, *by_vessel), choose(missing, anything(unlisted), 0.0)
    )
    stops = vessels.truth("stops_downstream") | Truth.possibly(missing.maybe, unlisted)
    if rule := edition.stopping:

        def too_large(table: FactTable) -> Truth:
            return chains.must_stop(table.bounds("length_m"), table.bounds("breadth_m"), rule)

        in_convoy = true_in_group(
            too_large(formations) & formations.truth("downstream"), *by_vessel
        )
        stops |= too_large(vessels) | (in_convoy & propels)
    unrestricted = highest_in_group(convoys.unrestricted, *by_vessel).low
    return Pushing(propels, missing.maybe, mass, unrestricted, stops)


def _chain_lengths(vessels: FactTable, crafts: Crafts, stops: Truth) -> tuple[Bounds, Bounds]:
    """Returns the required chain lengths at the bow and at the stern."""
    edition = crafts.edition
    bow = stern = UNKNOWN if "chain_length" in edition.not_at_hand else Bounds.of(0.0)
    if rule := edition.chain_length:
        bow = chains.bow_length(vessels.bounds("length_m"), rule)
        stern = chains.stern_length(crafts.open_if_unknown(stops), rule)
    if canal := edition.canal_barge:
        bow = choose(crafts.bow_is("canal"), canal.chain_m, bow)
    bow = crafts.own_figure(lambda craft: craft.bow_chain_m, bow)
    if coast := edition.german_zone_2_see:
        bow = choose(vessels.truth("german_zone_2_see"), larger(bow, coast.length_m), bow)
    applies = crafts.under("chain_length") | ~crafts.known
    return choose(applies, bow, 0.0), choose(applies, stern, 0.0)
