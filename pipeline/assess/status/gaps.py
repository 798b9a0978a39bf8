"""Logs the findings on inputs that the requirement lacks, replaces or does not use."""

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags, Texts
from hawse.rules.doubt import (
    NOT_AT_HAND,
    UNLISTED_FORMATIONS,
    MissingFacts,
    depends_on,
    merge_doubts,
)
from hawse.rules.requirement import Requirements
from hawse.rules.requirement.crafts import special_regimes
from hawse.rules.requirement.hull import ZONES
from hawse.validators.fields import table_kinds

_OF_FORMATIONS = "formations."


def missing_for_requirement(required: Requirements) -> MissingFacts:
    """Returns the unknown facts that the required masses and chain lengths depend on."""
    ends = required.ends.values()
    doubts = [part.doubt for end in ends for part in (end.mass, end.needed)]
    doubts += [merge_doubts(end.needed.maybe, end.chain_m.doubt) for end in ends]
    return merge_doubts(~required.exempt, *doubts)


def log_gaps(calculation: Calculation, log: FindingLog) -> None:
    """Logs each input that the requirement lacks or does not use, and each exempt vessel.

    It also logs an edition that is not verified, a rule that is not at hand, a deadweight that
    stands in for the displacement, and the gaps of each formation.
    """
    vessels, required, edition = calculation.vessels, calculation.required, calculation.edition
    every, doubt = vessels.vessel, missing_for_requirement(required)
    log.add("exempt", required.exempt, vessel=every, provision=_exempting_provision(calculation))
    unverified = np.full(len(every), not edition.verified)
    log.add("edition_unverified", unverified, vessel=every, other=edition.title)
    _log_missing_rules(calculation, log)
    for name in table_kinds()["vessels"].columns:
        log.add(
            "input_missing",
            doubt.get(name, False),
            vessel=every,
            field=name,
            cell=vessels.cell(name),
            provision=required.ends["bow"].provision,
        )
    unlisted = depends_on(doubt, UNLISTED_FORMATIONS, len(every)) & required.pushing.propels.sure
    log.add("formations_missing", unlisted, vessel=every, field="formation", cell=vessels.rows)
    _log_formation_gaps(calculation, doubt, log)

    formula, asked = required.hull.formula, required.crafts.known & ~required.exempt
    uses_c = required.crafts.where(lambda it: it.bow in ("formula", "flat") and not it.coefficient)
    stands_in = formula.by_displacement.sure & ~vessels.on_record("displacement_m3")
    log.add(
        "tonnage_stands_in",
        asked & uses_c.sure & stands_in & vessels.given("deadweight_t"),
        vessel=every,
        field="deadweight_t",
        cell=vessels.cell("deadweight_t"),
        found=vessels.numbers("deadweight_t"),
    )
    for name, used in _circumstances_used(required).items():
        unused = vessels.truth(name).sure & ~used & asked
        log.add("circumstance_unused", unused, vessel=every, field=name, cell=vessels.cell(name))


def _log_missing_rules(calculation: Calculation, log: FindingLog) -> None:
    """Logs the vessels for which the edition has no rule, or its text is not at hand."""
    vessels, required, edition = calculation.vessels, calculation.required, calculation.edition
    every, known, cell = vessels.vessel, required.crafts.known, vessels.cell("vessel_type")
    ferry = (vessels.texts("vessel_type") == "ferry") & ~known & ("ferry" in edition.craft)
    log.add("ferry", ferry, vessel=every, field="vessel_type", cell=cell)
    bow, stern = (
        depends_on(end.mass.doubt, NOT_AT_HAND, len(every)) for end in required.ends.values()
    )
    no_chain = bool({"chain_length", "chain_strength"} & set(edition.not_at_hand))
    for figure, where in {
        "required_bow_kg": bow & ~ferry,
        "required_stern_kg": stern & known,
        "chain_kn": known & ~required.exempt & no_chain,
    }.items():
        log.add("rule_not_at_hand", where, vessel=every, field=figure, provision=edition.article)


def _exempting_provision(calculation: Calculation) -> Texts:
    """Returns the provision by which each vessel would be exempt."""
    required, edition = calculation.required, calculation.edition
    by_length = required.typed.where(lambda craft: craft.exempt_up_to_m).sure
    pusher = required.crafts.where(lambda craft: craft.pusher).sure
    own = np.where(pusher, edition.cite("formations"), required.crafts.provision)
    return np.where(required.hull.covered.never & ~by_length, edition.cite("scope"), own)


def _circumstances_used(required: Requirements) -> dict[str, Flags]:
    """Marks, by yes-or-no column, the vessels for which a yes there needs no remark."""
    edition, adjusted = required.crafts.edition, required.hull.adjustments
    nowhere = np.zeros(len(required.exempt), dtype=bool)
    # Only passenger vessels are asked where they sail, so others may say so without remark.
    windy = (adjusted.wind.high > 0) | required.crafts.where(lambda craft: craft.wind_area).never
    regimes = special_regimes(edition)
    return {
        "short_stretch": adjusted.short_share.low < 1,
        "below_emmerich": windy,
        "dutch_zone_2": windy,
        "german_zone_2_see": nowhere | (edition.german_zone_2_see is not None),
        "short_convoy_waiver": nowhere | (edition.short_convoy is not None),
        **dict.fromkeys(ZONES, adjusted.zone_share.low < 1),
        **dict.fromkeys(("anchor_waiver", "built_to_94_25"), nowhere),
        **{flag: required.typed.where(reaches).maybe for flag, (_, reaches) in regimes.items()},
    }


def _log_formation_gaps(
    calculation: Calculation, of_vessels: MissingFacts, log: FindingLog
) -> None:
    """Logs each formation that lacks an input, goes upstream only, or has a waiver.

    It also logs the formations for which the section that a stopping trial permits is unknown.
    `of_vessels` has the missing facts behind each vessel's requirement.
    """
    formations, required = calculation.formations, calculation.required
    convoys, of = required.convoys, formations.vessel
    about = {"vessel": of, "part": formations.texts("formation")}
    for name in table_kinds()["formations"].columns:
        key = _OF_FORMATIONS + name
        missing = depends_on(of_vessels, key, len(required.exempt))[of] & ~formations.given(name)
        missing |= depends_on(convoys.stern.doubt, key, len(of))
        log.add("formation_input_missing", missing, field=name, cell=formations.cell(name), **about)
    upstream = formations.truth("downstream").never
    silent = upstream & (convoys.share.high == 0) & ~convoys.waived.sure
    silent &= required.pushing.propels.maybe[of]
    log.add(
        "upstream_only", silent, field="downstream", cell=formations.cell("downstream"), **about
    )
    log.add("convoy_waived", convoys.waived.sure, cell=formations.rows, **about)
    log.add(
        "section_unknown",
        np.isnan(calculation.sections.by_trial) & ~upstream,
        field="trial_section_m2",
        cell=formations.cell("trial_section_m2"),
        **about,
    )
