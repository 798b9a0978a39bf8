"""Facts that cannot both hold, in one table or across tables. Both become disputed."""

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Tables
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import shown
from hawse.rules import mass, transition
from hawse.rules.bounds import Bounds, Flags, RowIndex
from hawse.rules.requirement.hull import ZONES
from hawse.validators.fields import OVERALL, field
from hawse.validators.plausibility import MOST_SLIP, SAME_SIZE

# What comes first, what follows, and how many years early that may be. Reading: a vessel may be
# certified in the year before the one that it is said to be built in.
_MILESTONES = (
    ("keel_laid", "first_certified", 0),
    ("keel_laid", "year_built", 0),
    ("year_built", "first_certified", 1),
)
# A figure of a vessel, another that it cannot exceed, and by how much rounding may let it.
_NEVER_ABOVE = (
    ("draught_m", "side_height_m", 0.0),
    ("waterline_length_m", "length_m", 0.5),
    ("waterline_length_m", "length_overall_m", 0.5),
    ("longest_compartment_m", "length_m", 0.5),
)


def disputed(tables: Tables, log: FindingLog) -> Tables:
    """The same tables, with each contradiction logged and opened."""
    tables = dict(tables)
    tables["vessels"] = _zone_on_the_rhine(_beyond_overall(tables["vessels"], log), log)
    tables["vessels"] = _dates_out_of_order(_off_its_own_river(tables["vessels"], log), log)
    tables["vessels"] = _figures_out_of_order(tables["vessels"], log)
    tables["formations"] = _downstream_all_the_same(tables["formations"], log)
    tables["formations"] = _load_beyond_deadweight(tables["formations"], log)
    tables["formations"] = _load_that_cannot_float(tables["formations"], log)
    for name in OVERALL:
        for kind in ("stopping_trials", "evasion_trials"):
            tables |= _tried_with_another(tables[kind], tables["formations"], name, log)
        tables |= _smaller_than_its_vessel(tables["formations"], tables["vessels"], name, log)
    return tables


def note(one: Fact, other: Fact, where: Flags, vessel: RowIndex, log: FindingLog) -> None:
    """Logs two facts that contradict each other, where both have a value to show."""
    name, other_name = (fact.name.rpartition(".")[2] for fact in (one, other))
    where = where & one.known & other.known
    log.add(
        "cells_contradict",
        where,
        vessel=vessel,
        field=name,
        cell=one.cell,
        other_cell=other.cell,
        typed=shown(name, one.value, where),
        other=shown(other_name, other.value, where),
    )


def _beyond_overall(vessels: Facts, log: FindingLog) -> Facts:
    for name, overall_name in OVERALL.items():
        hull, overall = vessels[name], vessels[overall_name]
        beyond = (hull.bounds > overall.bounds * SAME_SIZE).sure
        note(hull, overall, beyond, vessels.vessel, log)
        least = mass.within_overall(overall.bounds).low
        opened = hull.made_uncertain(beyond, State.DISPUTED, least, hull.bounds.high)
        vessels = vessels.with_facts(**{name: opened}) if beyond.any() else vessels
    return vessels


def _figures_out_of_order(vessels: Facts, log: FindingLog) -> Facts:
    """With a draught above the side height, either the draught is less or the side is higher."""
    stated = vessels
    for name, limit_name, rounding in _NEVER_ABOVE:
        figure, limit = stated[name], stated[limit_name]
        if (above := (figure.bounds > limit.bounds + rounding).sure).any():
            note(limit, figure, above, vessels.vessel, log)
            least = np.minimum(figure.bounds.low / MOST_SLIP, limit.bounds.low)
            opened = {
                name: vessels[name].made_uncertain(
                    above, State.DISPUTED, least, figure.bounds.high
                ),
                limit_name: vessels[limit_name].made_uncertain(
                    above, State.DISPUTED, limit.bounds.low
                ),
            }
            vessels = vessels.with_facts(**opened)
    return vessels


def _zone_on_the_rhine(vessels: Facts, log: FindingLog) -> Facts:
    """The national zones are for craft that stay off the Rhine."""
    for zone in ZONES:
        for name in ("sails_rhine", "below_emmerich"):
            both = vessels.truth(zone).sure & vessels.truth(name).sure
            note(vessels[zone], vessels[name], both, vessels.vessel, log)
            opened = {
                each: vessels[each].made_uncertain(both, State.DISPUTED) for each in (zone, name)
            }
            vessels = vessels.with_facts(**opened) if both.any() else vessels
    return vessels


def _off_its_own_river(vessels: Facts, log: FindingLog) -> Facts:
    """A Rhine certificate covers the Rhine, and Emmerich lies on it."""
    sails, below, denied = (
        vessels["sails_rhine"],
        vessels["below_emmerich"],
        vessels.truth("sails_rhine").never,
    )
    certified = denied & vessels.one_of("regime", "rhine").sure
    seen = denied & vessels.truth("below_emmerich").sure & ~certified
    note(sails, vessels["regime"], certified, vessels.vessel, log)
    note(sails, below, seen, vessels.vessel, log)
    return vessels.with_facts(
        sails_rhine=sails.made_uncertain(certified | seen, State.DISPUTED),
        below_emmerich=below.made_uncertain(seen, State.DISPUTED),
    )


def _dates_out_of_order(vessels: Facts, log: FindingLog) -> Facts:
    """Either the one came earlier than it says, or the other later."""
    for name, next_name, years_early in _MILESTONES:
        one, other = vessels[name], vessels[next_name]
        if (late := (_days(one, years_early) > _days(other)).sure).any():
            note(one, other, late, vessels.vessel, log)
            earliest = Fact.absent(name, one.cell).bounds.low
            opened = {
                name: one.made_uncertain(late, State.DISPUTED, earliest, one.bounds.high),
                next_name: other.made_uncertain(late, State.DISPUTED, other.bounds.low),
            }
            vessels = vessels.with_facts(**opened)
    return vessels


def _days(fact: Fact, years_early: int = 0) -> Bounds:
    if field(fact.name).kind != "year":
        return fact.bounds
    return transition.days_of_year(fact.bounds.map(lambda year: year - years_early))


def _downstream_all_the_same(formations: Facts, log: FindingLog) -> Facts:
    downstream, section = formations["downstream"], formations["cert_section_down_m2"]
    both = formations.truth("downstream").never & section.on_record
    note(downstream, section, both, formations.vessel, log)
    return formations.with_facts(downstream=downstream.made_uncertain(both, State.DISPUTED))


def _load_beyond_deadweight(formations: Facts, log: FindingLog) -> Facts:
    """No smaller section carries more than the full one, so such a load is not entered."""
    deadweight = formations["deadweight_t"]
    for name in ("load_down_t", "load_up_t"):
        if (beyond := formations.numbers(name) > deadweight.value).any():
            note(formations[name], deadweight, beyond, formations.vessel, log)
            opened = formations[name].made_uncertain(beyond, State.DISPUTED)
            formations = formations.with_facts(**{name: opened})
    return formations


def _load_that_cannot_float(formations: Facts, log: FindingLog) -> Facts:
    """A formation displaces at most its section times its length.

    If item 15 permits more load than that, the load is too high, or the section or the length is
    too small.
    """
    length = formations["length_m"]
    for way in ("down", "up"):
        names = (f"cert_load_{way}_t", f"cert_section_{way}_m2")
        load, section = (formations[name] for name in names)
        displacement = section.bounds * length.bounds
        if not (sinks := (load.bounds > displacement).sure & (displacement.high > 0)).any():
            continue
        log.add(
            "load_cannot_float",
            sinks,
            vessel=formations.vessel,
            part=formations.texts("formation"),
            field=names[0],
            cell=load.cell,
            other_cell=section.cell,
            found=load.bounds.low,
            required=displacement.high,
        )
        opened = {
            names[0]: load.made_uncertain(sinks, State.DISPUTED),
            names[1]: section.made_uncertain(sinks, State.DISPUTED, section.bounds.low),
            "length_m": formations["length_m"].made_uncertain(
                sinks, State.DISPUTED, length.bounds.low
            ),
        }
        formations = formations.with_facts(**opened)
    return formations


def _tried_with_another(trials: Facts, formations: Facts, name: str, log: FindingLog) -> Tables:
    tried, listed = trials[name], formations[name].take(trials.formation)
    other = (tried.bounds > listed.bounds * SAME_SIZE) | (listed.bounds > tried.bounds * SAME_SIZE)
    if not (unlike := other.sure).any():
        return {}
    note(tried, listed, unlike, trials.vessel, log)
    own, size = Groups(trials.formation, len(formations)), formations.bounds(name)
    either = own.span(tried.bounds, unlike)
    low, high = np.minimum(size.low, either.low), np.maximum(size.high, either.high)
    widened = formations[name].made_uncertain(own.any(unlike), State.DISPUTED, low, high)
    return {
        trials.kind: trials.with_facts(**{name: tried.made_uncertain(unlike, State.DISPUTED)}),
        "formations": formations.with_facts(**{name: widened}),
    }


def _smaller_than_its_vessel(
    formations: Facts, vessels: Facts, name: str, log: FindingLog
) -> Tables:
    """Either the formation is larger than it says, or the vessel is smaller."""
    whole, part = formations[name], vessels[name].take(formations.vessel)
    if not (smaller := (part.bounds > whole.bounds * SAME_SIZE).sure).any():
        return {}
    note(whole, part, smaller, formations.vessel, log)
    own = Groups(formations.vessel, len(vessels))
    least, most = own.span(whole.bounds, smaller).low, vessels.bounds(name).high
    return {
        "formations": formations.with_facts(
            **{name: whole.made_uncertain(smaller, State.DISPUTED, whole.bounds.low)}
        ),
        "vessels": vessels.with_facts(
            **{name: vessels[name].made_uncertain(own.any(smaller), State.DISPUTED, least, most)}
        ),
    }
