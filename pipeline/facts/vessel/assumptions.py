"""Withdraws an assumption, such as "does not push", where another fact speaks against it."""

import numpy as np

from hawse.pipeline.facts.fact import State, least_if_contested
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Law, Tables
from hawse.pipeline.facts.vessel import contradictions
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Flags, Truth
from hawse.rules.requirement import EndRequirement, Requirements, requirements

# Interpretation: a stern entry this far above the vessel's own requirement may be for a formation.
_STERN_ENTRY_FOR_PUSHING = 1.1
UNPOWERED = ("barge", "lighter", "shipborne_lighter")


def withdraw_doubtful(tables: Tables, lost_formations: Flags, law: Law, log: FindingLog) -> Facts:
    """Return the vessels with each assumed "no" made unknown where their record suggests "yes".

    For example, a tow line in the certificate speaks against the assumption that a vessel never
    tows. Such a doubt is logged. A vessel with a formation or a coupling is also set to push.
    `lost_formations` marks the vessels to which a rejected row of formations may belong.
    """
    vessels = _with_pushing_from_formations(tables, lost_formations, log)
    assumed = requirements(vessels, tables["formations"], law.edition)
    for name, evidence, contradicts in _counter_evidence(vessels, assumed, law):
        fact = vessels[name]
        where = fact.is_(State.ASSUMED) & (fact.value == 0) & assumed.crafts.known
        where &= vessels.on_record(evidence) & contradicts.maybe
        # Towing brings a small craft under the rules. The others matter only once it is there.
        where &= ~assumed.exempt | (name == "may_tow")
        cell = vessels.cell(evidence)
        log.add(
            "assumption_doubted",
            where,
            vessel=vessels.vessel,
            field=name,
            other=evidence,
            cell=cell,
        )
        vessels = vessels.with_facts(**{name: fact.made_uncertain(where, State.ABSENT)})
    return vessels


def _with_pushing_from_formations(tables: Tables, lost_formations: Flags, log: FindingLog) -> Facts:
    """Set `pushes` for each vessel that has a formation or a coupling.

    A stated "no" is logged and becomes disputed. A rejected row (`lost_formations`) only makes
    `pushes` unknown, since that row may belong to another vessel.
    """
    vessels = tables["vessels"]
    seen = np.zeros(len(vessels), dtype=bool)
    pushes = vessels["pushes"]
    denied = pushes.on_record & vessels.truth("pushes").never
    denied &= ~vessels.one_of("vessel_type", "pusher", "push_tug").sure
    for kind, name in (("formations", "formation"), ("couplings", "joint")):
        rows = tables[kind]
        by_vessel = Groups(rows.vessel, len(vessels))
        first = np.isin(np.arange(len(rows)), by_vessel.first(None))
        where = first & (denied & ~seen)[rows.vessel]
        contradictions.log_contradiction(
            pushes.take(rows.vessel), rows[name], where, rows.vessel, log
        )
        seen |= by_vessel.size() > 0
    pushes = pushes.set(seen & ~pushes.on_record, 1.0)
    pushes = pushes.made_uncertain(lost_formations & ~pushes.on_record, State.ABSENT)
    pushes = pushes.made_uncertain((seen | lost_formations) & denied, State.DISPUTED)
    return vessels.with_facts(pushes=pushes)


def _counter_evidence(
    vessels: Facts, assumed: Requirements, law: Law
) -> list[tuple[str, str, Truth]]:
    """List each assumed field, a field that may speak against it, and the rows where it does."""
    entry, own_mass = vessels.bounds("cert_stern_anchor_kg"), assumed.hull.stern.before_waiver
    powered = ~vessels.one_of("vessel_type", *UNPOWERED) & assumed.pushing.propels.never
    powered &= assumed.crafts.where(lambda craft: craft.formations_count)
    # A missing hull size says nothing about pushing. Of a disputed size, the smallest value counts.
    heavy = entry > least_if_contested(own_mass) * _STERN_ENTRY_FOR_PUSHING
    found = [("pushes", "cert_stern_anchor_kg", heavy & powered)]
    for tow_line in ("cert_tow_m", "cert_tow_kn"):
        found.append(
            ("may_tow", tow_line, ~assumed.hull.covered & (vessels.bounds(tow_line) > 0.0))
        )
    edition, exposed = law.edition, assumed.crafts.where(lambda craft: craft.wind_area)
    if area := edition.wind_area:
        # A zone that counts only under the other regime explains a wind area just as well.
        areas = (each.wind_area for each in law.rulebook.editions.values())
        zones = [zone for each in areas if each for zone in each.where]
        unsaid = ~np.any([vessels.on_record(zone) for zone in zones], axis=0)
        found += [(zone, "frontal_area_m2", exposed & unsaid) for zone in area.where[:1]]
    if rule := edition.chain_length:
        longer = _chain_entered_as(rule.stern_stopping_m, assumed.ends["stern"], vessels)
        found.append(("stops_downstream", "cert_stern_chain_m", Truth.of(longer.sure)))
    if at_sea := edition.german_zone_2_see:
        longer = _chain_entered_as(at_sea.length_m, assumed.ends["bow"], vessels)
        # Where the length may explain the entry, the zone matters only for its wind area.
        found.append(("german_zone_2_see", "cert_bow_chain_m", longer & (exposed | longer.sure)))
    return found


def _chain_entered_as(metres: float, required: EndRequirement, vessels: Facts) -> Truth:
    """Return whether item 38 may show a chain of exactly `metres`, although less is required."""
    entered = vessels.bounds(f"cert_{required.end}_chain_m")
    may_show = ((entered >= metres) & (entered <= metres) & required.needed).maybe
    return (required.chain_m < metres) & may_show
