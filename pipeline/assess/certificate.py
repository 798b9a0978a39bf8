"""The certificate as it stands, held against what it should say."""

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.convoys import any_row
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import shown
from hawse.rules.bounds import Bounds, Flags, choose
from hawse.rules.rounding import half_up, hundredths
from hawse.rules.transition import day


def compare_certificate(calculation: Calculation, log: FindingLog) -> Flags:
    """Notes each difference, and returns the vessels whose certificate must be amended."""
    vessels = calculation.vessels
    expires = vessels.numbers("certificate_expires")
    lapsed = expires < day(calculation.as_of)
    log.add(
        "certificate_lapsed",
        lapsed,
        vessel=vessels.vessel,
        field="certificate_expires",
        other=shown("certificate_expires", expires, lapsed),
        cell=vessels.cell("certificate_expires"),
    )
    return _compare_entries(calculation, log) | _compare_sections(calculation, log)


def _compare_entries(calculation: Calculation, log: FindingLog) -> Flags:
    vessels, edition = calculation.vessels, calculation.edition
    amend = np.zeros(len(vessels), dtype=bool)
    for end, result in calculation.ends.items():
        entry = result.entry
        count = choose(result.need.needed, result.count, 0.0)
        for name, should_be, decimals, provision in (
            ("anchor_count", count, 0, edition.cite("stern_pair", "equal_pair")),
            ("anchor_kg", entry.mass, 0, result.need.provision),
            ("chain_m", entry.chain_m, 2, edition.cite("chain_length")),
            ("chain_kn", entry.chain_kn, 0, edition.cite("chain_strength")),
        ):
            column = f"cert_{end}_{name}"
            says = Bounds.of(half_up(vessels.numbers(column), decimals))
            differs = ((says < should_be) | (says > should_be)).sure
            differs &= calculation.demand.crafts.known & ~calculation.demand.exempt
            facts = {
                "vessel": vessels.vessel,
                "field": column,
                "part": end,
                "required": np.clip(says.low, should_be.low, should_be.high),
                "found": says.low,
                "cell": vessels.cell(column),
                "provision": provision,
            }
            log.add("entry_differs", differs & should_be.known, **facts)
            log.add("entry_impossible", differs & ~should_be.known, **facts)
            amend |= differs
    return amend


def _compare_sections(calculation: Calculation, log: FindingLog) -> Flags:
    formations, convoys = calculation.formations, calculation.demand.convoys
    sections, full = calculation.sections, hundredths(convoys.full).exact
    down, up, trial = (
        half_up(formations.numbers(name), 2)
        for name in ("cert_section_down_m2", "cert_section_up_m2", "trial_section_m2")
    )
    standing = hundredths(convoys.down).exact
    cut = sections.anchors_suffice.never & (sections.by_anchors < standing)
    cut &= formations.truth("downstream").sure
    amend = np.zeros(len(formations), dtype=bool)
    for code, name, where, required, found in (
        ("section_above_trial", "down", down > trial, trial, down),
        ("section_above_dimensions", "down", (down > full) & ~(trial <= full), full, down),
        ("section_above_dimensions", "up", up > full, full, up),
        ("section_cut", "down", cut, sections.by_anchors, standing),
        ("section_could_rise", "down", sections.permitted > down, sections.permitted, down),
    ):
        column = f"cert_section_{name}_m2"
        log.add(
            code,
            where,
            vessel=formations.vessel,
            part=formations.texts("formation"),
            field=column,
            required=required,
            found=found,
            cell=formations.cell(column),
        )
        amend |= where & code.startswith("section_above")
    return any_row(amend, formations.vessel, len(calculation.vessels)).sure
