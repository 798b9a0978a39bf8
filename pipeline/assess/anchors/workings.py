"""The workings of each end: the anchors that count, and items 37 and 38 as a draft enters them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import STRENGTH, is_cable, strength_for
from hawse.pipeline.assess.anchors.entries import Entry
from hawse.pipeline.assess.calculation import Calculation, End
from hawse.pipeline.assess.certificate import figures
from hawse.pipeline.assess.status import Standing
from hawse.pipeline.facts.fact import EVIDENCE, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.frames import Rows, rows_where
from hawse.rules.bounds import Bounds, Flags, Floats, Texts, choose
from hawse.rules.editions.model import Edition
from hawse.rules.requirement import EndRequirement, Requirements, requirements
from hawse.rules.rounding import hundredths, whole


def ends(calculation: Calculation, standing: Standing) -> Iterator[Rows]:
    """For each end: its requirement, the anchors that count, and the entries of a draft."""
    vessels, restriction = calculation.vessels, calculation.restriction
    unassuming, canal = (
        _without_assumptions(calculation),
        calculation.required.crafts.bow_is("canal"),
    )
    for name, end in calculation.ends.items():
        rigs, restricted = end.judged.rigs, end.draft
        first = rigs.choices.first[end.judged.shown]
        offered = np.zeros(len(vessels), dtype=bool)
        if name == "stern" and restriction is not None:
            offered[restriction.option.vessel] = restriction.option.works
            restricted = end.draft.instead(restriction.option.vessel, restriction.option.entry)
        on_assumption = standing.assumed_of_gear[f"{name}_anchor_count"]
        on_assumption = on_assumption | (EVIDENCE[rigs.version.count_evidence[first]] == "none")
        needs = end.judged.verdicts[STRENGTH].answer.required or Bounds.of(0.0)
        draft = _entered(vessels, end, end.draft, on_assumption & ~end.remedies.renews)
        other = _entered(vessels, end, restricted, on_assumption & (offered | ~end.remedies.renews))
        kept = _not_lowered(vessels, end, draft, unassuming.ends[name])
        lower = {it: np.where(np.isnan(old), np.nan, draft[it]) for it, old in kept.items()}
        for it, old in kept.items():
            draft[it] = np.fmax(draft[it], old)
            other[it] = np.where(offered, other[it], draft[it])
        entered = {"draft": draft, "restricted": other, "lower": lower}
        yield rows_where(
            np.ones(len(vessels), dtype=bool),
            vessel=vessels.vessel,
            position=name,
            needed=end.required.needed.as_floats(),
            mass=end.required.mass,
            provision=end.required.provision,
            count=rigs.by_anchor.span(Bounds.of(rigs.version.count.astype(float))).exact,
            count_evidence=EVIDENCE[rigs.version.count_evidence[first]],
            counted=end.counted,
            entry_count=end.entry.count.exact,
            entry_mass=end.entry.anchor_mass,
            entry_strength=end.entry.exact_kn,
            strength_formula=strength_formula(
                end.entry.anchor_mass, canal.sure, calculation.edition
            ),
            chain_m=end.entry.chain_m,
            chain_kn=rigs.by_owner.span(rigs.by_rig.highest(needs)),
            single_share=rigs.single_share[first],
            cable=rigs.by_anchor.any(is_cable(rigs).sure & rigs.in_use.maybe),
            renews=end.remedies.renews,
            restriction_offered=offered,
            **_slots(end),
            **{f"{it}_{key}": values for it, own in entered.items() for key, values in own.items()},
        )


def strength_formula(anchor_mass: Bounds, canal: Flags, edition: Edition) -> Texts:
    """Which formula gives R for this P′; None where P′ is open."""
    kg, rule = anchor_mass.exact, edition.chain_strength
    light, heavy = (rule.light_up_to_kg, rule.heavy_above_kg) if rule else (np.nan, np.nan)
    ranges = [canal & (edition.canal_barge is not None), kg <= light, kg <= heavy, kg > heavy]
    names = np.array(["canal", "light", "tapered", "heavy", None], dtype=object)
    return np.asarray(names[np.select(ranges, range(4), 4)])


def _without_assumptions(calculation: Calculation) -> Requirements:
    vessels = calculation.vessels
    opened = {
        name: fact.opened(assumed, State.ABSENT)
        for name, fact in vessels.listed.items()
        if (assumed := fact.state == State.ASSUMED).any()
    }
    return requirements(vessels.with_facts(**opened), calculation.formations, calculation.edition)


def _not_lowered(
    vessels: Facts, end: End, draft: dict[str, Floats], may_be: EndRequirement
) -> dict[str, Floats]:
    """The entries above the draft's that are right if an empty cell does not mean no; else NaN."""
    needed, heavier = may_be.needed.maybe, may_be.mass.high > end.required.mass.high
    most = {
        "count": np.where(needed & end.required.needed.never, np.inf, 0.0),
        "mass": whole(may_be.mass).high,
        "chain_m": np.where(needed, hundredths(may_be.chain_m).high, 0.0),
        "chain_kn": np.where(heavier, whole(strength_for(may_be.mass, may_be.crafts)).high, 0.0),
    }
    listed = figures(vessels, may_be.end, end.draft)
    says = {it: listed[it].says.exact for it in most}
    return {
        it: np.where((draft[it] < old) & (old <= most[it]), old, np.nan) for it, old in says.items()
    }


def _slots(end: End) -> dict[str, Any]:
    """The two heaviest anchors of the rig that stands for the vessel."""
    rigs, shown = end.judged.rigs, end.judged.shown
    anchor, mass = rigs.anchor, rigs.anchor["mass_kg"]
    others = rigs.by_rig.first(~rigs.is_first, ~rigs.is_second, -rigs.equivalent.low)
    columns: dict[str, Any] = {}
    for name, row in (("first", rigs.choices.first[shown]), ("second", others[shown])):
        there = (row >= 0) & (rigs.version.count[row] > 0)
        measured = there & (anchor["chain_kn"].cell == anchor.cell("chain_mm"))[row]
        columns |= {
            f"{name}_kg": np.where(there & rigs.weighed[row], mass.value[row], np.nan),
            f"{name}_type": np.where(there, anchor.texts("anchor_type")[row], np.array(None)),
            f"{name}_reduction": choose(there, anchor.bounds("reduction")[row], 0.0),
            f"{name}_equivalent": choose(there, rigs.equivalent[row], 0.0),
            f"{name}_chain_mm": np.where(measured, anchor.numbers("chain_mm")[row], np.nan),
            f"{name}_chain_kn": choose(measured, anchor.bounds("chain_kn")[row], 0.0),
            f"{name}_chain_grade": np.where(
                measured, anchor.texts("chain_grade")[row], np.array(None)
            ),
        }
    return columns


def _entered(vessels: Facts, end: End, entry: Entry, count_assumed: Flags) -> dict[str, Floats]:
    """Items 37 and 38 as a draft prints them. NaN is a blank, and 0 is struck out."""
    count_assumed = count_assumed & (entry.count.high > 0)
    listed, nowhere = figures(vessels, end.required.end, entry), np.zeros_like(count_assumed)
    columns = {name: figure.to_enter(nowhere) for name, figure in listed.items()}
    columns["count"] = np.where(count_assumed, np.nan, columns["count"])
    entered = vessels.on_record(listed["chain_kn"].column)
    columns["chain_kn"] = listed["chain_kn"].to_enter(count_assumed & entered)
    stays = columns["chain_kn"] == listed["chain_kn"].says.exact
    on_record = vessels.numbers(f"cert_{end.required.end}_weaker_chain_kn")
    weaker = np.where(
        entry.weaker_chain_kn.high < entry.chain_kn.low, entry.weaker_chain_kn.exact, np.nan
    )
    columns["weaker_chain_kn"] = np.where(
        stays & np.isnan(weaker) & ~entry.may_be_kn.known, on_record, weaker
    )
    return columns
