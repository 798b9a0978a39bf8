"""Finds facts that cannot both be true, within a table or across tables, and disputes them."""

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

# An event, an event that must follow it, and how many years too early the second may be.
# Interpretation: a vessel may be certified in the year before its stated year of build.
_MILESTONES = (
    ("keel_laid", "first_certified", 0),
    ("keel_laid", "year_built", 0),
    ("year_built", "first_certified", 1),
)
# A field, another field that it cannot exceed, and the tolerance for rounding.
_NEVER_ABOVE = (
    ("draught_m", "side_height_m", 0.0),
    ("waterline_length_m", "length_m", 0.5),
    ("waterline_length_m", "length_overall_m", 0.5),
    ("longest_compartment_m", "length_m", 0.5),
)


def dispute_contradictions(tables: Tables, log: FindingLog) -> Tables:
    """Log each contradiction, and return the tables with the facts involved made disputed."""
    tables = dict(tables)
    tables["vessels"] = _national_zone_and_rhine(
        _hull_larger_than_overall(tables["vessels"], log), log
    )
    tables["vessels"] = _dates_out_of_order(_rhine_denied(tables["vessels"], log), log)
    tables["vessels"] = _figures_out_of_order(tables["vessels"], log)
    tables["formations"] = _downstream_denied(tables["formations"], log)
    tables["formations"] = _load_beyond_deadweight(tables["formations"], log)
    tables["formations"] = _load_that_cannot_float(tables["formations"], log)
    for name in OVERALL:
        for kind in ("stopping_trials", "evasion_trials"):
            tables |= _trial_size_differs(tables[kind], tables["formations"], name, log)
        tables |= _formation_smaller_than_vessel(tables["formations"], tables["vessels"], name, log)
    return tables


def log_contradiction(
    one: Fact, other: Fact, where: Flags, vessel: RowIndex, log: FindingLog
) -> None:
    """Log that two facts contradict each other in the rows `where`, if both have a value.

    `vessel` is the position of each row's vessel.
    """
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


def _hull_larger_than_overall(vessels: Facts, log: FindingLog) -> Facts:
    """Dispute a hull length or breadth that exceeds the overall length or breadth."""
    for name, overall_name in OVERALL.items():
        hull, overall = vessels[name], vessels[overall_name]
        beyond = (hull.bounds > overall.bounds * SAME_SIZE).sure
        log_contradiction(hull, overall, beyond, vessels.vessel, log)
        least = mass.within_overall(overall.bounds).low
        widened = hull.made_uncertain(beyond, State.DISPUTED, least, hull.bounds.high)
        vessels = vessels.with_facts(**{name: widened}) if beyond.any() else vessels
    return vessels


def _figures_out_of_order(vessels: Facts, log: FindingLog) -> Facts:
    """Dispute both figures where one exceeds its limit, such as a draught above the side height."""
    stated = vessels
    for name, limit_name, rounding in _NEVER_ABOVE:
        figure, limit = stated[name], stated[limit_name]
        if (above := (figure.bounds > limit.bounds + rounding).sure).any():
            log_contradiction(limit, figure, above, vessels.vessel, log)
            least = np.minimum(figure.bounds.low / MOST_SLIP, limit.bounds.low)
            widened = {
                name: vessels[name].made_uncertain(
                    above, State.DISPUTED, least, figure.bounds.high
                ),
                limit_name: vessels[limit_name].made_uncertain(
                    above, State.DISPUTED, limit.bounds.low
                ),
            }
            vessels = vessels.with_facts(**widened)
    return vessels


def _national_zone_and_rhine(vessels: Facts, log: FindingLog) -> Facts:
    """Dispute both where a vessel is said to sail the Rhine and to stay in a national zone."""
    for zone in ZONES:
        for name in ("sails_rhine", "below_emmerich"):
            both = vessels.truth(zone).sure & vessels.truth(name).sure
            log_contradiction(vessels[zone], vessels[name], both, vessels.vessel, log)
            widened = {
                each: vessels[each].made_uncertain(both, State.DISPUTED) for each in (zone, name)
            }
            vessels = vessels.with_facts(**widened) if both.any() else vessels
    return vessels


def _rhine_denied(vessels: Facts, log: FindingLog) -> Facts:
    """Dispute "does not sail the Rhine" beside a Rhine certificate or sailing below Emmerich.

    "Below Emmerich" means on the Rhine below km 855.
    """
    sails, below, denied = (
        vessels["sails_rhine"],
        vessels["below_emmerich"],
        vessels.truth("sails_rhine").never,
    )
    certified = denied & vessels.one_of("regime", "rhine").sure
    seen = denied & vessels.truth("below_emmerich").sure & ~certified
    log_contradiction(sails, vessels["regime"], certified, vessels.vessel, log)
    log_contradiction(sails, below, seen, vessels.vessel, log)
    return vessels.with_facts(
        sails_rhine=sails.made_uncertain(certified | seen, State.DISPUTED),
        below_emmerich=below.made_uncertain(seen, State.DISPUTED),
    )


def _dates_out_of_order(vessels: Facts, log: FindingLog) -> Facts:
    """Dispute both dates where events are out of order, such as a certificate before the keel."""
    for name, next_name, years_early in _MILESTONES:
        one, other = vessels[name], vessels[next_name]
        if (late := (_days(one, years_early) > _days(other)).sure).any():
            log_contradiction(one, other, late, vessels.vessel, log)
            earliest = Fact.absent(name, one.cell).bounds.low
            widened = {
                name: one.made_uncertain(late, State.DISPUTED, earliest, one.bounds.high),
                next_name: other.made_uncertain(late, State.DISPUTED, other.bounds.low),
            }
            vessels = vessels.with_facts(**widened)
    return vessels


def _days(fact: Fact, years_early: int = 0) -> Bounds:
    """Return the days that a date or a year may mean. A year is moved back by `years_early`."""
    if field(fact.name).kind != "year":
        return fact.bounds
    return transition.days_of_year(fact.bounds.map(lambda year: year - years_early))


def _downstream_denied(formations: Facts, log: FindingLog) -> Facts:
    """Dispute "not downstream" for a formation that has a certified downstream section."""
    downstream, section = formations["downstream"], formations["cert_section_down_m2"]
    both = formations.truth("downstream").never & section.on_record
    log_contradiction(downstream, section, both, formations.vessel, log)
    return formations.with_facts(downstream=downstream.made_uncertain(both, State.DISPUTED))


def _load_beyond_deadweight(formations: Facts, log: FindingLog) -> Facts:
    """Dispute a load for a smaller section that exceeds the formation's full deadweight."""
    deadweight = formations["deadweight_t"]
    for name in ("load_down_t", "load_up_t"):
        if (beyond := formations.numbers(name) > deadweight.value).any():
            log_contradiction(formations[name], deadweight, beyond, formations.vessel, log)
            widened = formations[name].made_uncertain(beyond, State.DISPUTED)
            formations = formations.with_facts(**{name: widened})
    return formations


def _load_that_cannot_float(formations: Facts, log: FindingLog) -> Facts:
    """Dispute a permitted load that is more than the formation can displace.

    A formation displaces at most its section times its length. So either the load in item 15 is too
    high, or the section or the length is too small.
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
        widened = {
            names[0]: load.made_uncertain(sinks, State.DISPUTED),
            names[1]: section.made_uncertain(sinks, State.DISPUTED, section.bounds.low),
            "length_m": formations["length_m"].made_uncertain(
                sinks, State.DISPUTED, length.bounds.low
            ),
        }
        formations = formations.with_facts(**widened)
    return formations


def _trial_size_differs(trials: Facts, formations: Facts, name: str, log: FindingLog) -> Tables:
    """Dispute a length or breadth that differs between a trial and its formation.

    Return only the tables that have changed.
    """
    tried, listed = trials[name], formations[name].take(trials.formation)
    other = (tried.bounds > listed.bounds * SAME_SIZE) | (listed.bounds > tried.bounds * SAME_SIZE)
    if not (unlike := other.sure).any():
        return {}
    log_contradiction(tried, listed, unlike, trials.vessel, log)
    groups, size = Groups(trials.formation, len(formations)), formations.bounds(name)
    either = groups.span(tried.bounds, unlike)
    low, high = np.minimum(size.low, either.low), np.maximum(size.high, either.high)
    widened = formations[name].made_uncertain(groups.any(unlike), State.DISPUTED, low, high)
    return {
        trials.kind: trials.with_facts(**{name: tried.made_uncertain(unlike, State.DISPUTED)}),
        "formations": formations.with_facts(**{name: widened}),
    }


def _formation_smaller_than_vessel(
    formations: Facts, vessels: Facts, name: str, log: FindingLog
) -> Tables:
    """Dispute a length or breadth by which a formation is smaller than its own vessel.

    Return only the tables that have changed.
    """
    whole, part = formations[name], vessels[name].take(formations.vessel)
    if not (smaller := (part.bounds > whole.bounds * SAME_SIZE).sure).any():
        return {}
    log_contradiction(whole, part, smaller, formations.vessel, log)
    groups = Groups(formations.vessel, len(vessels))
    least, most = groups.span(whole.bounds, smaller).low, vessels.bounds(name).high
    return {
        "formations": formations.with_facts(
            **{name: whole.made_uncertain(smaller, State.DISPUTED, whole.bounds.low)}
        ),
        "vessels": vessels.with_facts(
            **{name: vessels[name].made_uncertain(groups.any(smaller), State.DISPUTED, least, most)}
        ),
    }
