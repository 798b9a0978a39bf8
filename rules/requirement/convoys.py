"""Calculates what each formation requires of its vessel's stern anchors."""

from dataclasses import dataclass

import numpy as np

from hawse.rules import formations as rules
from hawse.rules import mass
from hawse.rules.bounds import UNKNOWN, Bounds, Truth, choose
from hawse.rules.editions.model import Edition
from hawse.rules.requirement.fact_table import FactTable
from hawse.rules.requirement.hull import Hull, coefficient


@dataclass(frozen=True, eq=False)
class CurrentSections:
    """The sections that a formation has now. `full` is B·T, and `governing` sets the anchors."""

    full: Bounds
    down: Bounds
    up: Bounds
    both_ways: Truth
    governing: Bounds


@dataclass(frozen=True, eq=False)
class Convoys:
    """Each step from a formation's size to its stern anchors, one row a formation."""

    sections: CurrentSections
    c: Bounds
    k: Bounds
    share: Bounds
    waived: Truth
    kg_per_m2: Bounds
    stern: Bounds
    # What it would ask at its full section, downstream too.
    unrestricted: Bounds


def convoy_requirements(
    formations: FactTable, vessels: FactTable, hull: Hull, propels: Truth, edition: Edition
) -> Convoys:
    """Calculates the stern mass for each formation. `propels` says whether a vessel's count."""
    of, length = formations.vessel, formations.bounds("length_m")
    c = coefficient(formations.bounds("deadweight_t"), edition)
    k = mass.hull_factor(c, length, formations.bounds("breadth_m"), edition.bow)
    both_ways = waived = Truth.of(np.zeros(len(formations), dtype=bool))
    share, rate, greatest = Bounds.of(np.ones(len(formations))), UNKNOWN, np.inf
    downstream_share = share
    if edition.formations:
        both_ways = rules.is_short(length, edition.formations)
        share = rules.share(length, formations.truth("downstream"), edition.formations)
        downstream_share = choose(both_ways, share, edition.formations.long_share)
        # The UNECE draft gives no equipment number for a formation.
        rate = choose(hull.basin.applies[of], UNKNOWN, k)
    elif flat := edition.pusher_section:
        rate, greatest = Bounds.of(flat.kg_per_m2), flat.greatest_section_m2
    if edition.short_convoy:
        granted = vessels.truth("short_convoy_waiver")[of]
        waived = rules.convoy_waived(granted, length, edition.short_convoy)
    share = choose(propels[of] & ~waived, share * hull.adjustments.zone_share[of], 0.0)
    sections = _current_sections(formations, both_ways)
    stern = rules.stern_mass(share * rate, sections.governing, greatest)
    unrestricted = rules.stern_mass(downstream_share * rate, sections.full, greatest)
    return Convoys(sections, c, k, share, waived, share * rate, stern, unrestricted)


def _current_sections(formations: FactTable, both_ways: Truth) -> CurrentSections:
    """Returns each formation's sections as entered, within its trial and its dimensions."""

    def limit(name: str) -> Bounds:
        return choose(formations.on_record(name), formations.bounds(name), np.inf)

    full = formations.bounds("breadth_m") * formations.bounds("draught_m")
    sized = formations.on_record("breadth_m") & formations.on_record("draught_m")

    def current(certified: Bounds, tried: Bounds) -> Bounds:
        # Reading: an entry stands by itself where B or T is not on record.
        entered = np.isfinite(certified.high) | np.isfinite(tried.high)
        return rules.current_section(certified, tried, choose(entered & ~sized, np.inf, full))

    down = current(limit("cert_section_down_m2"), limit("trial_section_m2"))
    up = current(limit("cert_section_up_m2"), Bounds.of(np.inf))
    governing = rules.governing_section(down, up, formations.truth("downstream"), both_ways)
    return CurrentSections(full, down, up, both_ways, governing)
