"""Findings on what the requirement itself lacked, assumed or passed over."""

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.convoys import counts_formations
from hawse.pipeline.assess.craft import special_regimes
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Texts
from hawse.rules.bounds import Flags

_CIRCUMSTANCES = (
    "short_stretch", "below_emmerich", "dutch_zone_2", "anchor_waiver", "built_to_94_25",
    "short_convoy_waiver",
)  # fmt: skip


def note_gaps(calculation: Calculation, log: FindingLog) -> None:
    vessels, demand, edition = calculation.vessels, calculation.demand, calculation.edition
    every, hull = vessels.vessel, demand.hull
    kind = vessels.texts("vessel_type")
    log.add("exempt", demand.exempt, vessel=every, provision=_exempting(calculation))
    log.add(
        "edition_unverified",
        np.full(len(every), not edition.verified),
        vessel=every,
        other=edition.title,
    )

    ferry = (kind == "ferry") & (demand.typed.index >= 0) & ~demand.typed.known
    log.add("ferry", ferry, vessel=every, field="vessel_type", cell=vessels.cell("vessel_type"))
    unlisted = vessels.given("vessel_type") & ~demand.typed.known & ~ferry
    for figure, where in _rules_lacking(calculation, unlisted).items():
        log.add("rule_not_at_hand", where, vessel=every, field=figure, provision=edition.article)

    for name, wanted in _inputs_wanted(calculation).items():
        log.add(
            "input_missing",
            wanted & ~vessels.given(name) & ~demand.exempt & ~ferry & ~unlisted,
            vessel=every,
            field=name,
            cell=vessels.cell(name),
            provision=demand.bow.provision,
        )
    log.add(
        "formations_missing",
        demand.formations_missing & demand.crafts.known & ~demand.exempt,
        vessel=every,
        field="formation",
        cell=vessels.rows,
    )
    _note_formations(calculation, log)

    uses_c = demand.crafts.where(lambda c: c.bow in ("formula", "flat") and c.coefficient is None)
    wants_displacement = demand.crafts.where(lambda craft: craft.tonnage == "displacement")
    log.add(
        "tonnage_stands_in",
        uses_c & wants_displacement & ~hull.by_displacement & ~demand.exempt,
        vessel=every,
        field="deadweight_t",
        cell=vessels.cell("deadweight_t"),
        found=hull.tonnage,
    )
    for name, used in _circumstances_used(calculation).items():
        unused = vessels.truth(name).sure & ~used & demand.crafts.known & ~demand.exempt
        log.add("circumstance_unused", unused, vessel=every, field=name, cell=vessels.cell(name))


def _rules_lacking(calculation: Calculation, unlisted: Flags) -> dict[str, Flags]:
    """For each figure, the vessels for which the edition does not say how to find it."""
    demand, edition = calculation.demand, calculation.edition
    crafts, hull = demand.crafts, demand.hull
    no_root = edition.bow.slenderness is None
    no_bow = crafts.where(
        lambda craft: (
            (craft.bow == "formula" and no_root)
            or (craft.bow == "canal" and edition.canal_barge is None)
        )
    )
    no_stern = crafts.where(lambda craft: craft.stern == "unknown") | (
        (edition.stern is None) & (hull.stern_share.high > 0)
    )
    no_rate = no_root if edition.formations else edition.pusher_section is None
    formations_open = ~demand.for_formations.known & ~demand.formations_missing
    no_stern |= formations_open & (hull.basin.applies.maybe | no_rate)
    no_chain = bool({"chain_length", "chain_strength"} & set(edition.not_at_hand))
    asked = crafts.known & ~demand.exempt
    return {
        "required_bow_kg": unlisted | (asked & no_bow),
        "required_stern_kg": asked & no_stern,
        "chain_kn": asked & no_chain,
    }


def _exempting(calculation: Calculation) -> Texts:
    demand = calculation.demand
    by_length = demand.typed.where(lambda craft: craft.exempt_up_to_m is not None)
    out_of_scope = demand.hull.covered.never & ~by_length
    own = np.where(
        demand.crafts.where(lambda c: c.pusher),
        calculation.edition.cite("formations"),
        demand.crafts.provision,
    )
    return np.where(out_of_scope, calculation.edition.cite("scope"), own)


def _inputs_wanted(calculation: Calculation) -> dict[str, Flags]:
    """For each input, the vessels whose figures would be better known with it."""
    vessels, demand = calculation.vessels, calculation.demand
    hull, crafts = demand.hull, demand.crafts
    untyped = ~vessels.given("vessel_type")
    bow_open = ~hull.bow.known & crafts.known
    by_formula, by_number = bow_open & ~hull.basin.applies.sure, bow_open & hull.basin.applies.maybe
    by_height = crafts.where(lambda craft: craft.bow == "side_height")
    chain_open = demand.stern.needed.maybe & demand.stops_downstream.open & crafts.known
    tonnage_open = by_formula & (~hull.c.known | ~hull.short_share.known)
    stern_open = ~demand.stern.mass.known
    wanted = {
        "vessel_type": untyped,
        "length_m": untyped | (hull.bow_needed.maybe & crafts.known) | chain_open,
        "breadth_m": untyped | bow_open | chain_open,
        "draught_m": untyped | (by_formula & ~by_height) | (hull.covered.open & crafts.known),
        "deadweight_t": tonnage_open & ~hull.by_displacement,
        "displacement_m3": tonnage_open & hull.by_displacement,
        "side_height_m": (by_formula & by_height) | by_number,
        "self_propelled": by_height,
        "frontal_area_m2": by_formula & (hull.wind.high > 0),
        "below_emmerich": by_formula & ~hull.wind.known,
        "dutch_zone_2": by_formula & ~hull.wind.known,
        "short_stretch": by_formula & ~hull.short_share.known,
        "pushes": demand.formations_missing & ~crafts.where(lambda craft: craft.pusher),
        "stops_downstream": chain_open,
        "short_convoy_waiver": stern_open,
        "basin_current_kmh": hull.basin.applies.open,
        "basin_factor": by_number & ~hull.basin.factor.known,
        "superstructure_length_m": by_number & ~hull.basin.number.known,
        "superstructure_area_m2": by_number & ~hull.basin.number.known,
        "deck_cargo": by_number,
        "deck_cargo_area_m2": by_number & ~vessels.equals("deck_cargo", "none").sure,
    }
    regimes = special_regimes(vessels, demand.typed)
    return wanted | {flag: eligible for flag, (_, eligible) in regimes.items()}


def _circumstances_used(calculation: Calculation) -> dict[str, Flags]:
    demand, edition = calculation.demand, calculation.edition
    used = dict.fromkeys(_CIRCUMSTANCES, np.zeros(len(calculation.vessels), dtype=bool))
    used["short_stretch"] = demand.hull.short_share.low < 1
    # Only passenger vessels are asked where they sail, so others may say so without remark.
    indifferent = ~demand.crafts.where(lambda craft: craft.wind_area)
    used["below_emmerich"] = used["dutch_zone_2"] = (demand.hull.wind.high > 0) | indifferent
    used["short_convoy_waiver"] = np.full(len(indifferent), edition.short_convoy is not None)
    regimes = special_regimes(calculation.vessels, demand.typed)
    return used | {flag: eligible for flag, (_, eligible) in regimes.items()}


def _note_formations(calculation: Calculation, log: FindingLog) -> None:
    formations, convoys = calculation.formations, calculation.demand.convoys
    about = {"vessel": formations.vessel, "part": formations.texts("formation")}
    counted = counts_formations(calculation.demand.crafts)[formations.vessel]
    unknown = ~convoys.stern.known
    by_root = unknown & (calculation.edition.formations is not None)
    for name, wanted in {
        "length_m": by_root,
        "breadth_m": unknown,
        "draught_m": unknown & ~convoys.standing.known,
        "deadweight_t": by_root & ~convoys.c.known,
        "downstream": unknown
        | (counted & calculation.demand.stops_downstream.open[formations.vessel]),
        **{
            section: unknown & formations.is_spoiled(section)
            for section in ("trial_section_m2", "cert_section_down_m2", "cert_section_up_m2")
        },
    }.items():
        missing = wanted & ~formations.given(name)
        log.add("formation_input_missing", missing, field=name, cell=formations.cell(name), **about)
    upstream = formations.truth("downstream").never
    silent = upstream & (convoys.share.high == 0) & counted & ~convoys.waived.sure
    log.add(
        "upstream_only", silent, field="downstream", cell=formations.cell("downstream"), **about
    )
    log.add("convoy_waived", convoys.waived.sure, cell=formations.rows, **about)
    no_trial = np.isnan(calculation.sections.by_trial) & ~upstream
    log.add(
        "section_unknown",
        no_trial,
        field="trial_section_m2",
        cell=formations.cell("trial_section_m2"),
        **about,
    )
