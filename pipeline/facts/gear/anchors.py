"""Builds one table of anchors from the vessel's columns, the surveys and the certificate."""

from collections.abc import Mapping

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, ON_BOARD, Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Law
from hawse.pipeline.facts.gear import masses
from hawse.pipeline.facts.gear.anchor_types import AnchorTypes, type_per_anchor
from hawse.pipeline.facts.gear.pieces import Pieces
from hawse.pipeline.facts.gear.reports import GearReports, gear_reports
from hawse.pipeline.facts.gear.table import Gear, GearVariants
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.rules import chain_grades, chains
from hawse.rules.bounds import Bounds, Truth, choose, larger
from hawse.rules.doubt import CONTESTED, merge_doubts
from hawse.rules.editions.model import ChainGrades
from hawse.rules.requirement import EndRequirement, Requirements
from hawse.rules.rounding import entry_as_meant
from hawse.validators.inputs import MAY_BE_ENTRY

_CHAIN_FIELDS = ("chain_m", "chain_kn", "weaker_chain_kn")


def gear_at(
    sources: GearSources,
    vessels: Facts,
    requirements: Requirements,
    old: Truth,
    law: Law,
    log: FindingLog,
) -> Gear:
    """Build the table of the anchors and chains at one end of each vessel.

    `old` says which vessels count as existing ones, for types that only those may carry. The
    certificate stands in for figures that nobody recorded on board. A vessel whose sources disagree
    gets a variant for each possibility. Implausible masses and doubtful types are logged.
    """
    end, required = sources.end, requirements.ends[sources.end]
    reports = gear_reports(sources, vessels, required)
    count = (reports.count.value + reports.unlisted).astype(np.intp)
    # Each anchor gets a row: its report, its number in that report, and its row in a survey or -1.
    report, slot = repeated(np.maximum(count, 1))
    vessel, listed = reports.vessel[report], slot < reports.count.value[report]
    row = np.where(listed & (reports.survey[report] >= 0), reports.survey[report] + slot, -1)

    entry = vessels[f"cert_{end}_anchor_count"], _certified_mass(vessels, end, required.mass)
    weighed = Fact.read(sources.source_rows.table, "mass_kg").take(row)
    mass = masses.anchor_masses(
        reports,
        report,
        slot,
        weighed,
        (entry[0].take(reports.vessel), entry[1].take(reports.vessel)),
    )
    by_report = Groups(report, len(reports))
    most = _greatest_required_mass(requirements, end)[reports.vessel]
    mass = masses.without_implausible(mass, by_report, most, reports.vessel, end, log)

    details = Pieces.of(sources, reports, report, row, mass.each).details(log)
    facts = {name: fact.blanked(~listed) for name, fact in details.items()}
    of_mixed_types = np.zeros(len(reports), dtype=bool)
    if "anchor_type" in facts:
        each = mass.each.bounds
        equal = (by_report.min(each.low) == by_report.max(each.high)) & ~mass.assumed_equal
        # The rows of a survey may differ in their chains, unless one row stands for several.
        one_row = (row < 0) | (
            facts["anchor_type"].cell == sources.source_rows.table.cell("anchor_type")[row]
        )
        facts["anchor_type"], mixed = type_per_anchor(
            facts["anchor_type"], report, equal[report] & one_row
        )
        of_mixed_types = by_report.any(mixed)
    nowhere = np.full(len(vessel), -1, dtype=np.intp)
    anchors = Facts(
        "anchors", vessels.rows[vessel], vessel, nowhere, facts | {"mass_kg": mass.each}
    )
    anchors = _with_chains(_with_defaults(anchors, end, law), end, vessels, law)
    # The certificate must not stand in for the chain of an anchor that no row lists.
    unlisted = ~listed & (reports.unlisted > 0)[report]
    anchors = anchors.with_facts(
        **{name: anchors[name].made_uncertain(unlisted, State.UNREADABLE) for name in _CHAIN_FIELDS}
    )
    anchors = _with_reductions(anchors, vessels, required, old, law, log)

    variants = GearVariants(
        vessel=reports.vessel,
        count=count,
        count_evidence=reports.count.evidence.astype(np.intp),
        count_cell=reports.count.cell,
        is_right=_is_true_report(reports, len(vessels)),
        assumed_equal=mass.assumed_equal,
        certified_unequal=vessels.on_record(f"cert_{end}_weaker_chain_kn")[reports.vessel],
        in_order=(reports.survey < 0) & (reports.unlisted == 0) & ~of_mixed_types,
        total=mass.total,
        total_is_sum=mass.total_is_sum,
    )
    return Gear(end, len(vessels), variants, anchors, report)


def _with_reductions(
    anchors: Facts, vessels: Facts, required: EndRequirement, old: Truth, law: Law, log: FindingLog
) -> Facts:
    """Add the reduction that each anchor earns by its type, and log the doubtful type names.

    A reduction is the fraction by which a special anchor may be lighter. A mass from the
    certificate earns none. `old` says which vessels count as existing ones.
    """
    end, vessel, mass = required.end, anchors.vessel, anchors["mass_kg"]
    reducible = required.crafts.under("special_anchors")[vessel] & (mass.evidence == ON_BOARD)
    # Under the form's own label, the mass may be the entry in item 37, which earns no reduction.
    label = vessels[MAY_BE_ENTRY[end]].take(vessel)
    may_be_entry = label.on_record & (label.cell == mass.cell)
    reducible &= ~Truth.possibly(may_be_entry, {f"{end}_anchor_kg": may_be_entry})
    types = AnchorTypes(law.edition, law.settings.anchor_types, law.as_of)
    anchors = types.with_reductions(anchors, reducible, old[vessel])
    types.log_problems(anchors, reducible.maybe & required.needed.maybe[vessel], end, log)
    return anchors


def _certified_mass(vessels: Facts, end: str, required: Bounds) -> Fact:
    """Return item 37's mass, where an entry of 1705 kg stands for a required 1705.7 kg."""
    entry = vessels[f"cert_{end}_anchor_kg"]
    return entry.with_range(entry.on_record, entry_as_meant(entry.bounds, required))


def _greatest_required_mass(requirements: Requirements, end: str) -> Bounds:
    """Return the greatest mass that may ever have been required at an end.

    Stern anchors that were bought for the full sections stay plausible after item 15 is restricted.
    """
    mass = requirements.ends[end].mass
    if end == "bow":
        return mass
    return choose(mass.high > 0, larger(mass, requirements.pushing.unrestricted_kg), mass)


def _with_defaults(anchors: Facts, end: str, law: Law) -> Facts:
    """Apply the settings' defaults for an end, such as `bow_rode`, to each anchor there."""
    defaults = law.settings.defaults.items()
    return anchors.assuming({name.removeprefix(f"{end}_"): value for name, value in defaults})


def _with_chains(anchors: Facts, end: str, vessels: Facts, law: Law) -> Facts:
    """Add each chain's length and strength. Item 38 stands in where nobody measured them."""
    length, strength, weaker = (
        vessels[f"cert_{end}_{name}"].take(anchors.vessel)
        for name in ("chain_m", "chain_kn", "weaker_chain_kn")
    )
    weaker = weaker.or_else(strength)
    unweighed = vessels.on_record(f"cert_{end}_weaker_chain_kn")[anchors.vessel]
    unweighed &= anchors["mass_kg"].evidence != ON_BOARD
    if (rule := law.edition.chain_strength) and unweighed.any():
        alike = chains.pair_strength(strength.bounds, weaker.bounds, rule)
        strength, weaker = (each.with_range(unweighed, alike) for each in (strength, weaker))
    measured = _measured_strength(anchors, law.edition.chain_grades, law.settings.chain_grades)
    return anchors.with_facts(
        chain_m=anchors["chain_m"].or_else(length, CERTIFICATE),
        chain_kn=measured.or_else(strength, CERTIFICATE),
        weaker_chain_kn=measured.or_else(weaker, CERTIFICATE),
    )


def _is_true_report(reports: GearReports, vessels: int) -> Truth:
    """Return whether each report is the true one: certain if it is the only one, else undecided."""
    by_vessel = Groups(reports.vessel, vessels)
    several = (by_vessel.size() > 1)[reports.vessel]
    # Ask for the count if only that is unknown, and otherwise for the masses.
    by_count = by_vessel.all(~reports.count.known & (reports.unlisted == 0))[reports.vessel]
    doubt = {"anchors.mass_kg": ~by_count, CONTESTED: ~by_count}
    counts = merge_doubts(by_count, reports.count.doubt)
    return Truth.because(~several, np.ones(len(reports), dtype=bool), doubt, counts)


def _measured_strength(
    anchors: Facts, rule: ChainGrades | None, own: Mapping[str, Mapping[str, float]]
) -> Fact:
    """Return each chain's stated strength, or else the strength for its diameter and grade.

    A grade is a class of chain steel; without a known one, the strength is a range from 0 upwards.
    `rule` has the edition's grades, and `own` those from the authority's settings.
    """
    stated, diameter = anchors["chain_kn"], anchors["chain_mm"]
    by_diameter = stated.is_(State.ABSENT) & diameter.on_record
    if rule is None or not by_diameter.any():
        return stated
    mm = diameter.bounds
    grades = {
        name: chain_grades.stud_link_strength(mm, factor, rule)
        for name, factor in rule.stud_link.items()
    }
    strongest = grades[max(rule.stud_link, key=rule.stud_link.__getitem__)].high
    for name, table in {**rule.tables, **own}.items():
        listed = chain_grades.listed_strength(mm, table)
        high = np.where(np.isinf(listed.high), np.maximum(strongest, listed.low), listed.high)
        grades[name] = Bounds.because(listed.low, high, listed.doubt, {stated.name: mm.known})

    low, high, doubts = np.full(len(anchors), np.inf), np.zeros(len(anchors)), [mm.doubt]
    for name, strength in grades.items():
        possible = anchors.one_of("chain_grade", name).maybe
        low = np.where(possible, np.minimum(low, strength.low), low)
        high = np.where(possible, np.maximum(high, strength.high), high)
        doubts.append(choose(anchors.texts("chain_grade") == name, strength, 0.0).doubt)
    graded = anchors.one_of("chain_grade", *grades).sure
    low, high = np.where(graded, low, 0.0), np.where(graded, high, np.maximum(high, strongest))
    strength = Bounds.because(low, high, anchors["chain_grade"].doubt, *doubts)
    # The grades apply to chain, and say nothing about a wire of the same diameter.
    strength = choose(anchors.one_of("rode", "cable"), stated.bounds, strength)
    return stated.where(by_diameter, diameter).with_range(by_diameter, strength)
