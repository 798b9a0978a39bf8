"""All that one edition requires of a fleet, before any gear is looked at."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess import convoys as formation_rows
from hawse.pipeline.assess.convoys import Convoys, any_row, highest
from hawse.pipeline.assess.craft import Crafts, by_circumstance, by_type
from hawse.pipeline.assess.hull import Hull, hull_requirement
from hawse.pipeline.model.table import Table, Texts
from hawse.rules import anchors, chains
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Truth, choose, larger
from hawse.rules.editions.model import Edition


@dataclass(frozen=True)
class Need:
    """What one end of each vessel needs. `mass` and `chain_m` are unrounded."""

    end: str
    needed: Truth
    mass: Bounds
    chain_m: Bounds
    pair_counts: Truth
    provision: Texts


@dataclass(frozen=True)
class Demand:
    typed: Crafts
    crafts: Crafts
    hull: Hull
    convoys: Convoys
    formations_missing: Flags
    for_formations: Bounds
    stops_downstream: Truth
    bow: Need
    stern: Need

    @property
    def edition(self) -> Edition:
        return self.crafts.edition

    @property
    def exempt(self) -> Flags:
        return self.bow.needed.never & self.stern.needed.never


def demand(vessels: Table, formations: Table, edition: Edition) -> Demand:
    count, of = len(vessels), formations.vessel
    typed = by_type(vessels, edition)
    crafts = by_circumstance(vessels, typed)
    length = vessels.bounds("length_m")
    pusher = crafts.where(lambda craft: craft.pusher)
    listed = np.bincount(of, minlength=count) > 0
    propels = (vessels.truth("pushes") | pusher | listed) & formation_rows.counts_formations(crafts)

    hull = hull_requirement(vessels, typed, crafts, propels)
    convoys = formation_rows.convoy_requirements(formations, vessels, crafts, hull.basin.applies)
    missing = propels.maybe & ~listed & hull.covered.maybe
    for_formations = choose(missing | ~crafts.known, UNKNOWN, highest(convoys.stern, of, count))
    # Reading: the highest of the vessel's own figure and each formation's governs.
    stern = choose(hull.covered, larger(hull.stern, for_formations), 0.0)
    stern_needed = (stern > 0.0) | (any_row(convoys.needs_anchors, of, count) & hull.covered)

    stops = vessels.truth("stops_downstream") | Truth.possibly(missing | ~crafts.known)
    if rule := edition.stopping:
        stops |= chains.must_stop(length, vessels.bounds("breadth_m"), rule)
        large = chains.must_stop(
            formations.bounds("length_m"), formations.bounds("breadth_m"), rule
        )
        stops |= any_row(large & formations.truth("downstream"), of, count) & propels
    bow_chain, stern_chain = _chain_lengths(crafts, length, stops)

    bow_pair = stern_pair = Truth.of(~crafts.where(lambda craft: craft.one_anchor))
    if edition.stern_pair:
        stern_pair = anchors.stern_pair_counts(
            crafts.if_known(pusher), propels, length, edition.stern_pair
        )
    by_formations = (for_formations.low > hull.stern.low) | missing
    cites = [edition.cite("formations", "pusher_section"), edition.cite("stern", "stern_waiver")]
    stern_provision = np.array(cites, dtype=object)[np.where(by_formations, 0, 1)]
    bow_provision = np.where(hull.basin.applies.sure, edition.cite("slow_basin"), crafts.provision)
    return Demand(
        typed,
        crafts,
        hull,
        convoys,
        missing,
        for_formations,
        stops,
        Need("bow", hull.bow_needed, hull.bow, bow_chain, bow_pair, bow_provision),
        Need("stern", stern_needed, stern, stern_chain, stern_pair, stern_provision),
    )


def _chain_lengths(crafts: Crafts, length: Bounds, stops: Truth) -> tuple[Bounds, Bounds]:
    edition = crafts.edition
    bow = stern = UNKNOWN if "chain_length" in edition.not_at_hand else Bounds.of(0.0)
    if rule := edition.chain_length:
        bow, stern = chains.bow_length(length, rule), chains.stern_length(stops, rule)
    if canal := edition.canal_barge:
        on_canals = crafts.if_known(crafts.where(lambda craft: craft.bow == "canal"))
        bow = choose(on_canals, canal.chain_m, bow)
    applies = crafts.may_follow("chain_length").maybe
    return choose(applies, bow, 0.0), choose(applies, stern, 0.0)
