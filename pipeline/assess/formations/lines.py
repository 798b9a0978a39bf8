"""Decides what the new page prints in item 15, and where the certificate differs."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.rules import rounding
from hawse.rules.bounds import Flags, Floats, choose
from hawse.rules.requirement.convoys import CurrentSections

WAYS = ("down", "up")


@dataclass(frozen=True, eq=False)
class FormationLines:
    """The lines of item 15, with a row for each formation. NaN is a blank, and 0 is struck out."""

    down: Floats
    up: Floats
    load_down: Floats
    load_up: Floats
    # The section goes down, so the certificate's load no longer holds.
    smaller_down: Flags
    smaller_up: Flags
    # Where the stern anchors limit the formation: to what, and whether upstream too. Else NaN.
    limit: Floats
    limit_draught: Floats
    limit_both_ways: Flags
    withdrawn: Flags
    changes: Flags


def formation_lines(
    formations: Facts, current: CurrentSections, certified: Facts
) -> FormationLines:
    """Returns each formation's sections and loads for item 15, downstream and upstream.

    `certified` holds the formations before any restriction. A section that no source records is not
    granted, and stays blank. The result also says where the stern anchors limit a formation, and
    whether its line differs from the certificate. `current` holds the sections that apply now.
    """
    number, upstream_only = formations.numbers, formations.truth("downstream").never
    entered = formations.on_record("cert_section_down_m2") | formations.on_record(
        "trial_section_m2"
    )
    down = np.where(entered, rounding.hundredths(current.down).exact, np.nan)
    up = rounding.hundredths(current.up).exact
    struck, withdrawn = formations.truth("evasion_failed").sure, formations.truth("withdrawn").sure
    sections = {
        "down": np.where(upstream_only | struck, 0.0, down),
        "up": np.where(
            struck, 0.0, np.where(formations.on_record("cert_section_up_m2"), up, np.nan)
        ),
    }
    full, cut = rounding.hundredths(current.full).exact, formations.truth("restricted").sure
    own_up = np.where(sections["up"] == sections["down"], number("load_down_t"), np.nan)
    decided = {
        "down": number("load_down_t"),
        "up": np.where(formations.given("load_up_t"), number("load_up_t"), own_up),
    }
    loads, smaller, changes = {}, {}, struck | cut
    for way, section in sections.items():
        old = rounding.hundredths(certified.bounds(f"cert_section_{way}_m2")).exact
        smaller[way] = ((section < old) | (cut & np.isnan(old) & (section > 0))) & ~(
            section >= full
        )
        loads[way] = _load(formations, way, section, full, smaller[way], decided[way])
        changes = changes | ((section > 0) & (section != old))
        changes |= (loads[way] < number(f"cert_load_{way}_t")) & ~(upstream_only & (way == "down"))

    limit = np.where(upstream_only, number("cert_section_up_m2"), number("cert_section_down_m2"))
    limit = np.where(cut & ~withdrawn, limit, np.nan)
    return FormationLines(
        down=sections["down"],
        up=sections["up"],
        load_down=loads["down"],
        load_up=loads["up"],
        smaller_down=smaller["down"],
        smaller_up=smaller["up"],
        limit=limit,
        limit_draught=draught_at(limit, formations),
        limit_both_ways=(current.both_ways.maybe | upstream_only) & (limit > 0),
        withdrawn=withdrawn,
        changes=changes,
    )


def draught_at(section: Floats, formations: Facts) -> Floats:
    """Returns the draught that gives this section, rounded down since a ship may load to it.

    A section is breadth times draught, in m².
    """
    return rounding.down(section / formations.numbers("breadth_m"), 2)


def displacement_at(section: Floats, formations: Facts) -> Floats:
    """Returns the m³ that a formation can displace at a section, and so the tonnes it floats."""
    return np.round(np.where(section > 0, section, np.nan) * formations.bounds("length_m").high, 6)


def _load(
    formations: Facts, way: str, section: Floats, full: Floats, smaller: Flags, decided: Floats
) -> Floats:
    """Returns the permitted load in tonnes in one direction, `way`, which is "down" or "up".

    The certificate's load holds while its section does; without one, the `full` section (B·T)
    carries the deadweight. For a `smaller` section, the lower of the trial's load and the
    inspector's (`decided`) holds. A load that the section cannot float is left blank. No load
    exceeds that of the evasion trial.
    """
    number, certified = formations.numbers, f"cert_load_{way}_t"
    tried = np.where(section == number("trial_section_m2"), number("trial_load_t"), np.nan)
    # Without B·T, a section that stays is taken to be for the whole deadweight.
    whole = (section >= full) | (np.isnan(full) & (section == number(f"cert_section_{way}_m2")))
    load = np.select(
        [smaller, formations.on_record(certified), whole],
        [np.fmin(tried, decided), number(certified), number("deadweight_t")],
        np.fmin(tried, decided),
    )
    load = np.where(load > displacement_at(section, formations), np.nan, load)
    evaded = choose(
        formations.on_record("evasion_load_t"), formations.bounds("evasion_load_t"), np.inf
    )
    return np.where(section == 0, 0.0, np.minimum(load, np.where(evaded.known, evaded.low, np.nan)))
