"""The vessel's columns, the table of anchors and the certificate, as one table of anchors."""

from collections.abc import Mapping

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, ON_BOARD, Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Law
from hawse.pipeline.facts.gear import masses
from hawse.pipeline.facts.gear.anchor_types import AnchorTypes, shared_out
from hawse.pipeline.facts.gear.pieces import Pieces
from hawse.pipeline.facts.gear.reports import GearReports, accounts
from hawse.pipeline.facts.gear.table import Gear, GearVariants
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups, repeated
from hawse.rules import chain_grades, chains
from hawse.rules.bounds import Bounds, Truth, choose, larger
from hawse.rules.doubt import CONTESTED, merge_doubts
from hawse.rules.editions.model import ChainGrades
from hawse.rules.requirement import Requirements
from hawse.rules.rounding import entry_as_meant

_OF_A_CHAIN = ("chain_m", "chain_kn", "weaker_chain_kn")


def gear_at(
    said: GearSources,
    vessels: Facts,
    requirements: Requirements,
    old: Truth,
    law: Law,
    log: FindingLog,
) -> Gear:
    """What is known of the gear at one end. `old` says which vessels are existing ones."""
    end, required = said.end, requirements.ends[said.end]
    found = accounts(said, vessels, required)
    count = (found.count.value + found.unlisted).astype(np.intp)
    account, slot = repeated(np.maximum(count, 1))
    vessel, listed = found.vessel[account], slot < found.count.value[account]
    row = np.where(listed & (found.survey[account] >= 0), found.survey[account] + slot, -1)

    entry = vessels[f"cert_{end}_anchor_count"], _certified_mass(vessels, end, required.mass)
    weighed = Fact.read(said.claims.table, "mass_kg").take(row)
    mass = masses.masses(
        found, account, slot, weighed, (entry[0].take(found.vessel), entry[1].take(found.vessel))
    )
    by_account = Groups(account, len(found))
    most = _ever_required(requirements, end)[found.vessel]
    mass = masses.plausible(mass, by_account, most, found.vessel, end, log)

    details = Pieces.of(said, found, account, row, mass.each).details(log)
    told = {name: fact.blanked(~listed) for name, fact in details.items()}
    of_mixed_types = np.zeros(len(found), dtype=bool)
    if "anchor_type" in told:
        each = mass.each.bounds
        equal = (by_account.min(each.low) == by_account.max(each.high)) & ~mass.assumed_equal
        # The rows of a survey may differ in their chains, unless one row stands for several.
        one_row = (row < 0) | (
            told["anchor_type"].cell == said.claims.table.cell("anchor_type")[row]
        )
        told["anchor_type"], apart = shared_out(
            told["anchor_type"], account, equal[account] & one_row
        )
        of_mixed_types = by_account.any(apart)
    nowhere = np.full(len(vessel), -1, dtype=np.intp)
    anchors = Facts("anchors", vessels.rows[vessel], vessel, nowhere, told | {"mass_kg": mass.each})
    anchors = _with_chains(_usual(anchors, end, law), end, vessels, law)
    # Nothing stands in for the chain of an anchor that is lost from the record.
    unlisted = ~listed & (found.unlisted > 0)[account]
    anchors = anchors.with_facts(
        **{name: anchors[name].made_uncertain(unlisted, State.UNREADABLE) for name in _OF_A_CHAIN}
    )
    types = AnchorTypes(law.edition, law.settings.anchor_types, law.as_of)
    weighed_here = mass.each.evidence == ON_BOARD
    reducible = required.crafts.under("special_anchors")[vessel] & weighed_here
    # Under the form's own label the mass may be item 37, which takes no reduction.
    label = vessels[f"{end}_mass_may_be_entry"].take(vessel)
    may_be_entry = label.on_record & (label.cell == mass.each.cell)
    reducible &= ~Truth.possibly(may_be_entry, {f"{end}_anchor_kg": may_be_entry})
    anchors = types.applied(anchors, reducible, old[vessel])
    types.note_problems(anchors, reducible.maybe & required.needed.maybe[vessel], end, log)

    versions = GearVariants(
        vessel=found.vessel,
        count=count,
        count_evidence=found.count.evidence.astype(np.intp),
        count_cell=found.count.cell,
        is_right=_is_right(found, len(vessels)),
        assumed_equal=mass.assumed_equal,
        certified_unequal=vessels.on_record(f"cert_{end}_weaker_chain_kn")[found.vessel],
        in_order=(found.survey < 0) & (found.unlisted == 0) & ~of_mixed_types,
        total=mass.total,
        total_is_sum=mass.total_is_sum,
    )
    return Gear(end, len(vessels), versions, anchors, account)


def _certified_mass(vessels: Facts, end: str, required: Bounds) -> Fact:
    """Item 37's mass, in which 1705 kg stands for a requirement of 1705.7 kg."""
    entry = vessels[f"cert_{end}_anchor_kg"]
    return entry.with_range(entry.on_record, entry_as_meant(entry.bounds, required))


def _ever_required(requirements: Requirements, end: str) -> Bounds:
    """Anchors that were bought for the full sections stay plausible once item 15 is restricted."""
    mass = requirements.ends[end].mass
    if end == "bow":
        return mass
    return choose(mass.high > 0, larger(mass, requirements.pushing.unrestricted_kg), mass)


def _usual(anchors: Facts, end: str, law: Law) -> Facts:
    """The settings' defaults for an end's columns hold for each of its anchors."""
    defaults = law.settings.defaults.items()
    return anchors.assuming({name.removeprefix(f"{end}_"): value for name, value in defaults})


def _with_chains(anchors: Facts, end: str, vessels: Facts, law: Law) -> Facts:
    """Item 38 stands in for a chain that nobody measured."""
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
    measured = measured_strength(anchors, law.edition.chain_grades, law.settings.chain_grades)
    return anchors.with_facts(
        chain_m=anchors["chain_m"].or_else(length, CERTIFICATE),
        chain_kn=measured.or_else(strength, CERTIFICATE),
        weaker_chain_kn=measured.or_else(weaker, CERTIFICATE),
    )


def _is_right(found: GearReports, vessels: int) -> Truth:
    own = Groups(found.vessel, vessels)
    several = (own.size() > 1)[found.vessel]
    # Accounts that differ only in an open count ask for that, and others for the masses.
    by_count = own.all(~found.count.known & (found.unlisted == 0))[found.vessel]
    doubt = {"anchors.mass_kg": ~by_count, CONTESTED: ~by_count}
    counts = merge_doubts(by_count, found.count.doubt)
    return Truth.because(~several, np.ones(len(found), dtype=bool), doubt, counts)


def measured_strength(
    anchors: Facts, rule: ChainGrades | None, own: Mapping[str, Mapping[str, float]]
) -> Fact:
    """A stated strength wins. `own` are the grades in the authority's settings."""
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
    # The grades are of chain, and say nothing of a wire of that diameter.
    strength = choose(anchors.one_of("rode", "cable"), stated.bounds, strength)
    return stated.where(by_diameter, diameter).with_range(by_diameter, strength)
