"""Narrows absent facts with the help of other facts. A fact on record is never replaced."""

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

# The fields that a trial takes from its formation if its own row leaves them empty.
_FROM_FORMATION = {
    "stopping_trials": ("length_m", "breadth_m", "deadweight_t"),
    "evasion_trials": ("length_m", "breadth_m"),
}


def fill_absent_facts(tables: Tables, lost_formations: Flags, law: Law) -> Tables:
    """Return the tables with each absent fact filled in or narrowed as far as the others allow.

    For example, a trial takes its formation's length, and an absent tonnage is limited by the hull.
    `lost_formations` marks the vessels to which a rejected row of formations may belong, so that
    their list of formations does not count as complete.
    """
    tables = dict(tables)
    formations, joints = tables["formations"], tables["couplings"]
    for kind, names in _FROM_FORMATION.items():
        trials = tables[kind]
        supplied = {n: trials[n].or_else(formations[n].take(trials.formation)) for n in names}
        tables[kind] = trials.with_facts(**supplied)
    vessels = _hull_from_overall(tables["vessels"])
    breadth = joints["pusher_breadth_m"].or_else(vessels["breadth_m"].take(joints.vessel))
    listed = (Groups(formations.vessel, len(vessels)).size() > 0) & ~lost_formations
    vessels = vessels.with_facts(
        deadweight_t=_possible_tonnage(vessels, "deadweight_t", Bounds.of(0.0)),
        displacement_m3=_possible_tonnage(
            vessels, "displacement_m3", vessels.bounds("deadweight_t")
        ),
        sails_rhine=_sails_rhine(vessels),
        formations_listed=vessels["formations_listed"].set(listed, 1.0),
    )
    # A formation can carry at least the load that item 15 permits.
    permitted = larger(*map(formations.bounds, ("cert_load_down_t", "cert_load_up_t")))
    load = _possible_tonnage(formations, "deadweight_t", permitted)
    return tables | {
        "vessels": _zones_by_regime(vessels, law),
        "formations": formations.with_facts(deadweight_t=load),
        "couplings": joints.with_facts(pusher_breadth_m=breadth),
    }


def _narrow_absent(fact: Fact, span: Bounds, where: Flags | bool = True) -> Fact:
    """Limit the absent rows of a fact, among the rows `where`, to a range."""
    return fact.made_uncertain(fact.is_(State.ABSENT) & where, State.ABSENT, span.low, span.high)


def _hull_from_overall(vessels: Facts) -> Facts:
    """Narrow an absent hull length or breadth by the overall one.

    A passenger vessel's breadth gets no lower bound, since paddle wheels may make it far wider than
    its hull.
    """
    paddles = vessels.one_of("vessel_type", "passenger").maybe
    for name, overall in OVERALL.items():
        share = np.where(paddles & (name == "breadth_m"), 0.0, mass.LEAST_OF_OVERALL)
        span = mass.within_overall(vessels.bounds(overall), share)
        bounded = _narrow_absent(vessels[name], span, vessels.on_record(overall))
        vessels = vessels.with_facts(**{name: bounded})
    return vessels


def _possible_tonnage(table: Facts, name: str, least: Bounds) -> Fact:
    """Limit an absent tonnage to the range from `least` to what the hull can hold."""
    volume = table.bounds("length_m") * table.bounds("breadth_m") * table.bounds("draught_m")
    return _narrow_absent(table[name], mass.possible_tonnage(least, volume))


def _sails_rhine(vessels: Facts) -> Fact:
    """Infer an absent `sails_rhine` from the regime, the zones and `below_emmerich`.

    The regime is the kind of certificate, Rhine or Union. A Rhine certificate or sailing below
    Emmerich (Rhine km 855) implies the Rhine, unless the vessel stays in a national zone. Any other
    vessel with a Union certificate is assumed to stay off it.
    """
    stated, for_rhine = vessels["sails_rhine"], vessels.one_of("regime", "rhine")
    in_zone = vessels.truth(ZONES[0]) | vessels.truth(ZONES[1])
    implied = (for_rhine & ~in_zone) | (vessels.truth("below_emmerich") & ~in_zone)
    implied |= Truth.possibly(for_rhine.sure & in_zone.maybe, stated.doubt)
    span = choose(implied, 1.0, 0.0)
    absent = stated.is_(State.ABSENT)
    fact = replace(stated, span=choose(absent, span, stated.bounds))
    return fact.set(absent & implied.never, 0.0, State.ASSUMED)


def _zones_by_regime(vessels: Facts, law: Law) -> Facts:
    """Let a zone whose wind area only the Rhine edition adds count only under that regime.

    If the regime is unknown, so is whether the zone counts. The regime is the kind of certificate,
    Rhine or Union. The wind area is the vessel's frontal area, which raises the anchor mass in some
    zones.
    """
    rhine, union = law.edition.wind_area, law.rulebook.union_edition.wind_area
    under_rhine = ~vessels.one_of("regime", "union")
    for name in rhine.where if rhine and union else ():
        if union and name not in union.where:
            counts = choose(vessels.truth(name) & under_rhine, 1.0, 0.0)
            vessels = vessels.with_facts(**{name: replace(vessels[name], span=counts)})
    return vessels
