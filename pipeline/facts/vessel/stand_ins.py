"""What other facts say of an absent one. Nothing stands in for a fact that is on record."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Law, Tables
from hawse.pipeline.model.groups import Groups
from hawse.rules import mass
from hawse.rules.bounds import Bounds, Flags, Truth, choose, larger
from hawse.rules.requirement.hull import ZONES
from hawse.validators.fields import OVERALL

# What a row leaves empty, its formation supplies.
_OF_FORMATION = {
    "stopping_trials": ("length_m", "breadth_m", "deadweight_t"),
    "evasion_trials": ("length_m", "breadth_m"),
}


def completed(tables: Tables, lost_formations: Flags, law: Law) -> Tables:
    """The same tables, with each absent fact narrowed as far as the others allow."""
    tables = dict(tables)
    formations, joints = tables["formations"], tables["couplings"]
    for kind, names in _OF_FORMATION.items():
        trials = tables[kind]
        supplied = {n: trials[n].or_else(formations[n].take(trials.formation)) for n in names}
        tables[kind] = trials.with_facts(**supplied)
    vessels = _from_overall(tables["vessels"])
    breadth = joints["pusher_breadth_m"].or_else(vessels["breadth_m"].take(joints.vessel))
    listed = (Groups(formations.vessel, len(vessels)).size() > 0) & ~lost_formations
    vessels = vessels.with_facts(
        deadweight_t=_tonnage(vessels, "deadweight_t", Bounds.of(0.0)),
        displacement_m3=_tonnage(vessels, "displacement_m3", vessels.bounds("deadweight_t")),
        sails_rhine=_sails_rhine(vessels),
        formations_listed=vessels["formations_listed"].set(listed, 1.0),
    )
    # A formation can carry at least the load that item 15 permits.
    permitted = larger(*map(formations.bounds, ("cert_load_down_t", "cert_load_up_t")))
    load = _tonnage(formations, "deadweight_t", permitted)
    return tables | {
        "vessels": _under_either_edition(vessels, law),
        "formations": formations.with_facts(deadweight_t=load),
        "couplings": joints.with_facts(pusher_breadth_m=breadth),
    }


def _narrowed(fact: Fact, span: Bounds, where: Flags | bool = True) -> Fact:
    return fact.made_uncertain(fact.is_(State.ABSENT) & where, State.ABSENT, span.low, span.high)


def _from_overall(vessels: Facts) -> Facts:
    """Paddle wheels make a passenger vessel far wider than its hull."""
    paddles = vessels.one_of("vessel_type", "passenger").maybe
    for name, overall in OVERALL.items():
        share = np.where(paddles & (name == "breadth_m"), 0.0, mass.LEAST_OF_OVERALL)
        span = mass.within_overall(vessels.bounds(overall), share)
        bounded = _narrowed(vessels[name], span, vessels.on_record(overall))
        vessels = vessels.with_facts(**{name: bounded})
    return vessels


def _tonnage(table: Facts, name: str, least: Bounds) -> Fact:
    volume = table.bounds("length_m") * table.bounds("breadth_m") * table.bounds("draught_m")
    return _narrowed(table[name], mass.possible_tonnage(least, volume))


def _sails_rhine(vessels: Facts) -> Fact:
    """A Rhine certificate covers the Rhine. A Union one is assumed not to, until a fact says so."""
    stated, for_rhine = vessels["sails_rhine"], vessels.one_of("regime", "rhine")
    in_zone = vessels.truth(ZONES[0]) | vessels.truth(ZONES[1])
    implied = (for_rhine & ~in_zone) | (vessels.truth("below_emmerich") & ~in_zone)
    implied |= Truth.possibly(for_rhine.sure & in_zone.maybe, stated.doubt)
    span = choose(implied, 1.0, 0.0)
    absent = stated.is_(State.ABSENT)
    fact = replace(stated, span=choose(absent, span, stated.bounds))
    return fact.set(absent & implied.never, 0.0, State.ASSUMED)


def _under_either_edition(vessels: Facts, law: Law) -> Facts:
    """Without a regime, a wind area that only one of the two editions adds is open."""
    rhine, union = law.edition.wind_area, law.rulebook.union_edition.wind_area
    under_rhine = ~vessels.one_of("regime", "union")
    for name in rhine.where if rhine and union else ():
        if union and name not in union.where:
            counts = choose(vessels.truth(name) & under_rhine, 1.0, 0.0)
            vessels = vessels.with_facts(**{name: replace(vessels[name], span=counts)})
    return vessels
