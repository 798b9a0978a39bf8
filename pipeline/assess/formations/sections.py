"""The downstream section that the trial and the stern anchors permit, and what a draft enters."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.rules import formations as rules
from hawse.rules import rounding
from hawse.rules.bounds import Bounds, Floats, Places, Truth, choose
from hawse.rules.requirement import Requirements
from hawse.rules.requirement.convoys import Standing


@dataclass(frozen=True)
class Sections:
    """One row a formation. `limited_by` is a place among dimensions, trial and anchors, or -1."""

    anchors: Bounds
    by_anchors: Floats
    by_trial: Floats
    permitted: Floats
    limited_by: Places
    anchors_suffice: Truth


@dataclass(frozen=True)
class Lines:
    """Item 15 as a draft enters it, one row a formation. NaN is a blank, and 0 is struck out."""

    down: Floats
    up: Floats
    load_down: Floats
    load_up: Floats


def sections(formations: Facts, required: Requirements, stern_anchors: Bounds) -> Sections:
    """`stern_anchors` is each vessel's rounded equivalent mass."""
    convoys, flat = required.convoys, required.crafts.edition.pusher_section
    anchors = stern_anchors[formations.vessel]
    by_anchors = rules.anchor_section(anchors, convoys.kg_per_m2)
    suffice = anchors >= rounding.whole(convoys.stern)
    unlimited = by_anchors >= (flat.greatest_section_m2 if flat else np.inf)
    limit = rules.anchor_limit(
        choose(unlimited, np.inf, by_anchors), convoys.sections.governing, suffice
    )
    # Reading: with no trial figure, the section now in the certificate stands in for it.
    by_trial = formations["trial_section_m2"].or_else(formations["cert_section_down_m2"]).value
    by_trial = np.where(formations.truth("downstream").never, np.nan, by_trial)
    permitted, place = rules.permitted_section(convoys.sections.full, Bounds.of(by_trial), limit)
    exact = rounding.hundredths(by_anchors).exact
    return Sections(anchors, exact, by_trial, permitted, place, suffice)


def lines(formations: Facts, standing: Standing) -> Lines:
    """A section that is on no record stays blank: nobody has granted it."""
    entered = formations.on_record("cert_section_down_m2") | formations.on_record(
        "trial_section_m2"
    )
    down = np.where(entered, rounding.hundredths(standing.down).exact, np.nan)
    down = np.where(formations.truth("downstream").never, 0.0, down)
    up = rounding.hundredths(standing.up).exact
    up = np.where(formations.on_record("cert_section_up_m2"), up, np.nan)
    loads = [_load(formations, standing, *it) for it in ((down, "down"), (up, "up"))]
    struck = formations.truth("evasion_failed").sure
    return Lines(*(np.where(struck, 0.0, each) for each in (down, up, *loads)))


def _load(formations: Facts, standing: Standing, section: Floats, direction: str) -> Floats:
    """The load at a smaller section than the full one is known only from a trial."""
    full = rounding.hundredths(standing.full).exact
    # Without B·T, a section that stays is taken to be for the load that stays.
    stays = np.isnan(full) & (section == formations.numbers(f"cert_section_{direction}_m2"))
    stays &= ~formations.truth("restricted").sure
    load = np.select(
        [(section >= full) | stays, section == formations.numbers("trial_section_m2")],
        [formations.numbers("deadweight_t"), formations.numbers("trial_load_t")],
        np.nan,
    )
    evaded = choose(
        formations.on_record("evasion_load_t"), formations.bounds("evasion_load_t"), np.inf
    )
    return np.where(section == 0, 0.0, np.minimum(load, np.where(evaded.known, evaded.low, np.nan)))
