"""The calculation's own intermediate figures, as tables, for explanations and drafts to read."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import STRENGTH
from hawse.pipeline.assess.anchors.entries import Entry
from hawse.pipeline.assess.calculation import Calculation, End
from hawse.pipeline.assess.certificate import figures
from hawse.pipeline.assess.formations.sections import lines
from hawse.pipeline.assess.status import Standing
from hawse.pipeline.facts.fact import EVIDENCE
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.frames import Rows, rows_where
from hawse.rules import rounding, transition
from hawse.rules.bounds import Bounds, Flags, choose
from hawse.validators.fields import field
from hawse.validators.outputs import FORMATION_INPUTS

CHECK_COLUMNS: dict[str, Any] = {
    "position": "str", "check": "str", "verdict": "str", "evidence": "str", "required": float,
    "required_high": float, "found": float, "found_high": float, "provision": "str",
    "cell": np.int64, "unit": "str", "reading": "str",
}  # fmt: skip
_VERDICTS = np.array(["pass", "fail", "undecided"], dtype=object)


def _all(table: Facts) -> Flags:
    return np.ones(len(table), dtype=bool)


def outcomes(calculation: Calculation, standing: Standing) -> Rows:
    """The contract's result columns, one row a vessel."""
    vessels, covered = calculation.vessels, calculation.required.hull.covered.maybe
    columns: dict[str, Any] = {}
    for name, end in calculation.ends.items():
        former, mass = rounding.whole(calculation.former.ends[name].mass).exact, end.entry.mass
        columns |= {
            f"required_{name}_kg": mass.exact,
            f"required_{name}_min_kg": mass.low,
            f"required_{name}_max_kg": np.where(np.isinf(mass.high), np.nan, mass.high),
            f"required_{name}_chain_m": end.entry.chain_m.exact,
            f"required_{name}_chain_kn": end.entry.chain_kn.exact,
            f"{name}_1976_kg": np.where(covered | (former == 0), former, np.nan),
            f"{name}_shortfall_kg": end.shortfall,
        }
    return rows_where(
        _all(vessels),
        vessel=vessels.vessel,
        status=standing.status,
        evidence=standing.evidence,
        edition=calculation.edition.name,
        transition=np.array(transition.STAGES, dtype=object)[calculation.timing.stage],
        due_date=calculation.timing.due,
        due_now=standing.due_now,
        likely_shortfall_kg=standing.likely_shortfall,
        assumed=standing.assumed,
        **columns,
    )


def hulls(calculation: Calculation) -> Rows:
    """Each step from a vessel's dimensions to its masses."""
    required, timing, vessels = calculation.required, calculation.timing, calculation.vessels
    hull, formula, pushing = required.hull, required.hull.formula, required.pushing
    return rows_where(
        _all(vessels),
        vessel=vessels.vessel,
        bow_rule=required.crafts.named(lambda craft: craft.bow),
        covered=hull.covered.as_floats(),
        length=vessels.bounds("length_m"),
        breadth=vessels.bounds("breadth_m"),
        volume=hull.volume.exact,
        tonnage=formula.tonnage.exact,
        tonnage_range=formula.tonnage,
        by_displacement=formula.by_displacement.sure,
        own_c=required.crafts.where(lambda craft: craft.coefficient).sure,
        c=formula.c,
        k=formula.k,
        depth=formula.depth.exact,
        formula=formula.mass,
        short_share=hull.adjustments.short_share,
        zone_share=hull.adjustments.zone_share,
        wind=hull.adjustments.wind,
        slow_basin=hull.basin.applies.sure,
        equipment_number=hull.basin.number,
        basin_factor=hull.basin.factor.exact,
        bow=hull.bow,
        stern_share=hull.stern.share,
        stern_before_waiver=hull.stern.before_waiver,
        own_stern=hull.stern.mass,
        for_formations=required.crafts.if_known(pushing.mass),
        propels=pushing.propels.as_floats(),
        pushes_stated=vessels.on_record("pushes"),
        formations_missing=pushing.formations_missing,
        stops_downstream=pushing.stops_downstream.as_floats(),
        c_1976=calculation.former.hull.formula.c.exact,
        old=timing.old.as_floats(),
        deadline=timing.deadline,
        sails_rhine=vessels.truth("sails_rhine").as_floats(),
    )


def ends(calculation: Calculation, standing: Standing) -> Iterator[Rows]:
    """For each end: its requirement, the anchors that count, and the entries of a draft."""
    vessels, restriction = calculation.vessels, calculation.restriction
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
        yield rows_where(
            _all(vessels),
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
            chain_m=end.entry.chain_m,
            chain_kn=rigs.by_owner.span(rigs.by_rig.highest(needs)),
            single_share=rigs.single_share[first],
            cable=rigs.by_anchor.any(rigs.anchor.one_of("rode", "cable").sure & rigs.in_use.maybe),
            renews=end.remedies.renews,
            restriction_offered=offered,
            **_slots(end),
            **_entered("draft", vessels, end, end.draft, on_assumption & ~end.remedies.renews),
            **_entered(
                "restricted",
                vessels,
                end,
                restricted,
                on_assumption & (offered | ~end.remedies.renews),
            ),
        )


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
            f"{name}_chain_grade": np.where(
                measured, anchor.texts("chain_grade")[row], np.array(None)
            ),
        }
    return columns


def _entered(
    prefix: str, vessels: Facts, end: End, entry: Entry, count_assumed: Flags
) -> dict[str, Any]:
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
    return {f"{prefix}_{name}": values for name, values in columns.items()}


def checks(calculation: Calculation) -> Iterator[Rows]:
    """A row for each check that bears on the status and reaches a vessel's end."""
    for name, end in calculation.ends.items():
        judged = end.judged
        for verdict in judged.binding:
            answer, check = verdict.answer, verdict.check
            fails = judged.at_fault(verdict)
            yield rows_where(
                verdict.applies,
                vessel=calculation.vessels.vessel,
                position=name,
                check=check.key,
                verdict=_VERDICTS[np.select([fails, verdict.undecided], [1, 2], 0)],
                evidence=EVIDENCE[verdict.evidence],
                required=verdict.over_rigs(answer.required),
                found=verdict.over_rigs(answer.found),
                cell=answer.fact.cell[verdict.row],
                provision=verdict.provision[verdict.row],
                unit=None if field(check.field.format(end=name)).kind == "flag" else check.unit,
                reading=check.reading,
            )


def formations(calculation: Calculation) -> Rows:
    """Each step from a formation's size to its line in item 15."""
    table, convoys, sections = (
        calculation.formations,
        calculation.required.convoys,
        calculation.sections,
    )
    former = calculation.former.convoys.kg_per_m2
    in_1976 = rounding.hundredths(sections.anchors / former).exact
    draft = vars(lines(table, convoys.sections))
    restricted, changed = {name: values.copy() for name, values in draft.items()}, ~_all(table)
    if restriction := calculation.restriction:
        changed[restriction.places] = restriction.formations.truth("restricted").sure
        for name, values in vars(restriction.lines).items():
            restricted[name][restriction.places] = values
    return rows_where(
        _all(table),
        vessel=table.vessel,
        formation=table.texts("formation"),
        **{name: table.numbers(name) for name in FORMATION_INPUTS},
        required_stern_kg=rounding.whole(convoys.stern).exact,
        anchor_section_m2=sections.by_anchors,
        permitted_section_m2=sections.permitted,
        permitted_draught_m=rounding.half_up(sections.permitted / table.numbers("breadth_m"), 2),
        limited_by=np.array([*field("limited_by").terms, None], dtype=object)[sections.limited_by],
        section_1976_m2=np.where(former.known & (former.low > 0), in_1976, np.nan),
        full=convoys.sections.full.exact,
        standing=convoys.sections.governing,
        c=convoys.c,
        k=convoys.k,
        share=convoys.share,
        kg_per_m2=convoys.kg_per_m2,
        stern=convoys.stern,
        anchors=sections.anchors,
        by_trial=sections.by_trial,
        **{f"draft_{name}": values for name, values in draft.items()},
        **{f"restricted_{name}": values for name, values in restricted.items()},
        restricted=changed,
        cell=table.rows,
        trial_load_t=table.numbers("trial_load_t"),
    )
