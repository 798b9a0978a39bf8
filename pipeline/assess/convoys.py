"""What each formation asks of its vessel's stern anchors, and the section that they permit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess.craft import Crafts
from hawse.pipeline.model.table import Table
from hawse.rules import formations as rules
from hawse.rules import mass, rounding
from hawse.rules.bounds import UNKNOWN, Bounds, Flags, Floats, Truth, choose, smaller


@dataclass(frozen=True)
class Convoys:
    """One row a formation. `entered` is the certificate's downstream section, else the trial's."""

    full: Bounds
    entered: Floats
    down: Bounds
    up: Bounds
    both_ways: Truth
    standing: Bounds
    c: Bounds
    k: Bounds
    share: Bounds
    waived: Truth
    kg_per_m2: Bounds
    stern: Bounds
    needs_anchors: Truth


@dataclass(frozen=True)
class Sections:
    by_anchors: Floats
    by_trial: Floats
    permitted: Floats
    limited_by: NDArray[np.intp]
    anchors_suffice: Truth


def convoy_requirements(formations: Table, vessels: Table, crafts: Crafts, slow: Truth) -> Convoys:
    edition, of = crafts.edition, formations.vessel
    length, breadth = formations.bounds("length_m"), formations.bounds("breadth_m")
    full = breadth * formations.bounds("draught_m")
    downstream = formations.truth("downstream")
    certified = formations.given("cert_section_down_m2")
    entered = np.where(
        certified,
        formations.numbers("cert_section_down_m2"),
        formations.numbers("trial_section_m2"),
    )
    unread = formations.is_spoiled("cert_section_down_m2") | (
        ~certified & formations.is_spoiled("trial_section_m2")
    )
    down = _standing(entered, unread, full)
    up = _standing(
        formations.numbers("cert_section_up_m2"), formations.is_spoiled("cert_section_up_m2"), full
    )
    tonnage = mass.possible_tonnage(formations.numbers("deadweight_t"), length * full)
    c = mass.coefficient(tonnage, edition.bow)
    k = mass.hull_factor(c, length, breadth, edition.bow)

    both_ways = waived = Truth.of(np.zeros(len(formations)))
    share, rate, greatest = Bounds.of(np.ones(len(formations))), UNKNOWN, np.inf
    if edition.formations:
        both_ways = rules.is_short(length, edition.formations)
        # The UNECE draft gives no equipment number for a formation.
        share, rate = (
            rules.share(length, downstream, edition.formations),
            choose(slow[of], UNKNOWN, k),
        )
    elif flat := edition.pusher_section:
        rate, greatest = Bounds.of(flat.kg_per_m2), flat.greatest_section_m2
    if edition.short_convoy:
        granted = vessels.truth("short_convoy_waiver")[of]
        waived = rules.convoy_waived(granted, length, edition.short_convoy)
    share = choose(waived | ~counts_formations(crafts)[of], 0.0, share)

    standing = rules.governing_section(down, up, downstream, both_ways)
    stern = rules.stern_mass(share * rate, standing, greatest)
    return Convoys(
        full,
        entered,
        down,
        up,
        both_ways,
        standing,
        c,
        k,
        share,
        waived,
        share * rate,
        stern,
        needs_anchors=(share > 0.0) & crafts.if_known(crafts.known)[of],
    )


def counts_formations(crafts: Crafts) -> Flags:
    return crafts.where(lambda craft: craft.formations_count)


def _standing(entered: Floats, unread: Flags, full: Bounds) -> Bounds:
    """An entry that could not be read is not an absent one: it may be anything up to B·T."""
    return choose(unread, smaller(UNKNOWN, full), rules.standing_section(entered, full))


def sections(
    formations: Table, convoys: Convoys, stern_anchors: Bounds, greatest: float
) -> Sections:
    """Item 15 downstream. `stern_anchors` is each vessel's rounded equivalent mass."""
    anchors = stern_anchors[formations.vessel]
    by_anchors = rules.anchor_section(anchors, convoys.kg_per_m2)
    suffice = anchors >= rounding.whole(convoys.stern)
    limit = rules.anchor_limit(
        choose(by_anchors >= greatest, np.inf, by_anchors), convoys.standing, suffice
    )
    # Reading: with no trial figure, the section now in the certificate stands in for it.
    by_trial = np.where(
        formations.given("trial_section_m2") | formations.is_spoiled("trial_section_m2"),
        formations.numbers("trial_section_m2"),
        formations.numbers("cert_section_down_m2"),
    )
    by_trial = np.where(formations.truth("downstream").never, np.nan, by_trial)
    permitted, limited_by = rules.permitted_section(convoys.full, Bounds.of(by_trial), limit)
    return Sections(rounding.hundredths(by_anchors).exact, by_trial, permitted, limited_by, suffice)


def highest(values: Bounds, vessel: NDArray[np.intp], count: int) -> Bounds:
    """For each of `count` vessels, the highest value among its rows, or 0."""
    low, high = np.zeros(count), np.zeros(count)
    np.maximum.at(low, vessel, values.low)
    np.maximum.at(high, vessel, values.high)
    return Bounds(low, high)


def any_row(holds: Truth | Flags, vessel: NDArray[np.intp], count: int) -> Truth:
    """For each of `count` vessels, whether something holds for any of its rows."""
    truth = Truth.of(holds)
    sure, maybe = (np.bincount(vessel[f], minlength=count) > 0 for f in (truth.sure, truth.maybe))
    return Truth(sure, maybe)
