"""An assumption yields to any fact that speaks against it, and is then open."""

import numpy as np

from hawse.pipeline.facts.fact import State, least_if_contested
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Law, Tables
from hawse.pipeline.facts.vessel import contradictions
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Flags, Truth
from hawse.rules.requirement import EndRequirement, Requirements, requirements

# Reading: a stern entry this far above the vessel's own figure may be for a formation.
_STERN_ENTRY_FOR_PUSHING = 1.1
UNPOWERED = ("barge", "lighter", "shipborne_lighter")


def yielded(tables: Tables, lost_formations: Flags, law: Law, log: FindingLog) -> Facts:
    """The vessels, without the assumptions that their own record speaks against."""
    vessels = _seen_pushing(tables, lost_formations, log)
    assumed = requirements(vessels, tables["formations"], law.edition)
    for name, witness, speaks in _objections(vessels, assumed, law):
        fact = vessels[name]
        where = fact.is_(State.ASSUMED) & (fact.value == 0) & assumed.crafts.known
        where &= vessels.on_record(witness) & speaks.maybe
        # Towing brings a small craft under the rules. The others matter only once it is there.
        where &= ~assumed.exempt | (name == "may_tow")
        cell = vessels.cell(witness)
        log.add(
            "assumption_doubted", where, vessel=vessels.vessel, field=name, other=witness, cell=cell
        )
        vessels = vessels.with_facts(**{name: fact.made_uncertain(where, State.ABSENT)})
    return vessels


def _seen_pushing(tables: Tables, lost_formations: Flags, log: FindingLog) -> Facts:
    """A formation or a coupling says that the vessel pushes.

    A rejected row only says that it may, since that row may belong to another vessel.
    """
    vessels = tables["vessels"]
    seen = np.zeros(len(vessels), dtype=bool)
    pushes = vessels["pushes"]
    denied = pushes.on_record & vessels.truth("pushes").never
    denied &= ~vessels.one_of("vessel_type", "pusher", "push_tug").sure
    for kind, name in (("formations", "formation"), ("couplings", "joint")):
        rows = tables[kind]
        own = Groups(rows.vessel, len(vessels))
        first = np.isin(np.arange(len(rows)), own.first(None))
        where = first & (denied & ~seen)[rows.vessel]
        contradictions.note(pushes.take(rows.vessel), rows[name], where, rows.vessel, log)
        seen |= own.size() > 0
    pushes = pushes.set(seen & ~pushes.on_record, 1.0)
    pushes = pushes.made_uncertain(lost_formations & ~pushes.on_record, State.ABSENT)
    pushes = pushes.made_uncertain((seen | lost_formations) & denied, State.DISPUTED)
    return vessels.with_facts(pushes=pushes)


def _objections(vessels: Facts, assumed: Requirements, law: Law) -> list[tuple[str, str, Truth]]:
    """Each assumption, the fact that may speak against it, and where that does."""
    entry, own = vessels.bounds("cert_stern_anchor_kg"), assumed.hull.stern.before_waiver
    powered = ~vessels.one_of("vessel_type", *UNPOWERED) & assumed.pushing.propels.never
    powered &= assumed.crafts.where(lambda craft: craft.formations_count)
    # A size that is missing says nothing about pushing, and a disputed one says what either does.
    heavy = entry > least_if_contested(own) * _STERN_ENTRY_FOR_PUSHING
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
        longer = _entered_as(rule.stern_stopping_m, assumed.ends["stern"], vessels)
        found.append(("stops_downstream", "cert_stern_chain_m", Truth.of(longer.sure)))
    if at_sea := edition.german_zone_2_see:
        longer = _entered_as(at_sea.length_m, assumed.ends["bow"], vessels)
        # Where the length may explain the entry, the zone matters only for its wind area.
        found.append(("german_zone_2_see", "cert_bow_chain_m", longer & (exposed | longer.sure)))
    return found


def _entered_as(metres: float, required: EndRequirement, vessels: Facts) -> Truth:
    """Whether item 38 may show this length, though less is required."""
    entered = vessels.bounds(f"cert_{required.end}_chain_m")
    may_show = ((entered >= metres) & (entered <= metres) & required.needed).maybe
    return (required.chain_m < metres) & may_show
