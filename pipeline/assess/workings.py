"""The calculation's own intermediate figures, as tables, for explanations and drafts to read."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hawse.pipeline.assess.alternatives import Alternative
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.checks import EndResult
from hawse.pipeline.assess.gear import EVIDENCE, ON_BOARD
from hawse.pipeline.assess.status import Standing
from hawse.pipeline.assess.verdicts import cell_of, likely_shortfall, provision_of
from hawse.pipeline.model.frames import Rows, rows_where
from hawse.rules import rounding, transition
from hawse.rules.bounds import Bounds, Flags, Truth
from hawse.validators.fields import field
from hawse.validators.findings import finding_kinds
from hawse.validators.outputs import FORMATION_INPUTS

CHECK_COLUMNS: dict[str, Any] = {
    "position": "str", "check": "str", "verdict": "str", "evidence": "str", "required": float,
    "required_high": float, "found": float, "found_high": float, "provision": "str",
    "cell": np.int64,
}  # fmt: skip
_VERDICTS = np.array(["pass", "fail", "undecided"], dtype=object)


def _all(count: int) -> Flags:
    return np.ones(count, dtype=bool)


def outcomes(calculation: Calculation, standing: Standing) -> Rows:
    """The contract's result columns, one row a vessel."""
    vessels, ends = calculation.vessels, calculation.ends
    covered = calculation.demand.hull.covered.maybe
    columns: dict[str, Any] = {}
    for end, result in ends.items():
        former = rounding.whole(getattr(calculation.former, end).mass).exact
        columns |= {
            f"required_{end}_kg": result.entry.mass.exact,
            f"required_{end}_chain_m": result.entry.chain_m.exact,
            f"required_{end}_chain_kn": result.entry.chain_kn.exact,
            f"{end}_1976_kg": np.where(covered | (former == 0), former, np.nan),
            f"{end}_shortfall_kg": result.shortfall,
        }
    return rows_where(
        _all(len(vessels)),
        vessel=vessels.vessel,
        status=standing.status,
        evidence=standing.evidence,
        edition=calculation.edition.name,
        transition=np.array(transition.STAGES, dtype=object)[calculation.timing.stage],
        due_date=calculation.timing.due,
        due_now=standing.due_now,
        likely_shortfall_kg=likely_shortfall(calculation),
        **columns,
    )


def hulls(calculation: Calculation) -> Rows:
    demand, timing = calculation.demand, calculation.timing
    hull, former = demand.hull, calculation.former
    return rows_where(
        _all(len(calculation.vessels)),
        vessel=calculation.vessels.vessel,
        bow_rule=demand.crafts.each(lambda craft: craft.bow),
        covered=hull.covered.as_floats(),
        volume=hull.volume.exact,
        tonnage=hull.tonnage,
        by_displacement=hull.by_displacement,
        own_c=demand.crafts.where(lambda craft: craft.coefficient is not None),
        c=hull.c,
        k=hull.k,
        depth=hull.depth.exact,
        formula=hull.formula,
        short_share=hull.short_share,
        wind=hull.wind,
        slow_basin=hull.basin.applies.sure,
        equipment_number=hull.basin.number,
        basin_factor=hull.basin.factor.exact,
        bow=hull.bow,
        stern_share=hull.stern_share,
        stern_before_waiver=hull.stern_before_waiver,
        own_stern=hull.stern,
        for_formations=demand.for_formations,
        formations_missing=demand.formations_missing,
        stops_downstream=demand.stops_downstream.as_floats(),
        c_1976=former.hull.c.exact,
        old=timing.old.as_floats(),
        deadline=timing.deadline,
    )


def ends(calculation: Calculation, tried: Alternative, restriction: Alternative) -> Iterator[Rows]:
    for end, result in calculation.ends.items():
        gear, equivalent = result.gear, result.gear.equivalent
        slots: dict[str, Any] = {}
        for slot, name in enumerate(("first", "second")):
            slots |= {
                f"{name}_kg": gear.mass[slot],
                f"{name}_type": gear.type_name[slot],
                f"{name}_reduction": gear.reduction[slot],
                f"{name}_equivalent": equivalent[slot],
            }
        restricted = _entry(result, restriction, "restricted", end == "stern")
        offered = np.zeros(len(result.count), dtype=bool)
        offered[restriction.chosen] = restriction.works & (end == "stern")
        yield rows_where(
            _all(len(result.count)),
            vessel=calculation.vessels.vessel,
            position=end,
            needed=result.need.needed.as_floats(),
            mass=result.need.mass,
            provision=result.need.provision,
            count=gear.count,
            count_evidence=EVIDENCE[gear.count_evidence],
            counted=result.counted,
            entry_mass=result.entry_mass,
            entry_strength=result.entry_strength,
            chain_m=result.entry.chain_m,
            chain_kn=result.chain_kn,
            single_share=result.single_share,
            restriction_offered=offered,
            **slots,
            **_entry(result, tried, "draft", end == "stern"),
            **restricted,
        )


def _entry(
    result: EndResult, alternative: Alternative, prefix: str, is_stern: bool
) -> dict[str, Any]:
    """Items 37 and 38 under an alternative: the vessel's own, but for those that it changes."""
    columns = {}
    for name in ("count", "mass", "chain_m", "chain_kn"):
        values = Bounds.of(getattr(result.entry, name)).exact
        if is_stern and alternative.stern is not None:
            values[alternative.chosen] = Bounds.of(getattr(alternative.stern.entry, name)).exact
        columns[f"{prefix}_{name}"] = values
    return columns


def _verdict(holds: Truth) -> Any:
    return _VERDICTS[np.select([holds.sure, holds.never], [0, 1], 2)]


def checks(calculation: Calculation) -> Iterator[Rows]:
    for end, result in calculation.ends.items():
        for check in result.checks:
            yield rows_where(
                check.applies,
                vessel=calculation.vessels.vessel,
                position=end,
                check=check.failure,
                verdict=_verdict(check.holds),
                evidence=EVIDENCE[check.evidence],
                required=check.required,
                found=check.found,
                cell=cell_of(check, result, calculation),
                provision=provision_of(check, result, calculation),
            )
        for fitting in calculation.fittings[end]:
            cites = finding_kinds()[f"{end}_{fitting.failure}"].cites
            yield rows_where(
                fitting.applies,
                vessel=fitting.survey.vessel,
                position=end,
                check=fitting.failure,
                verdict=_verdict(fitting.holds),
                evidence=EVIDENCE[ON_BOARD],
                required=Bounds.of(fitting.required),
                found=Bounds.of(fitting.found),
                cell=fitting.survey.cell(fitting.field),
                provision=calculation.edition.cite(*cites),
            )


def formations(calculation: Calculation, tried: Alternative, restriction: Alternative) -> Rows:
    table, convoys, sections = (
        calculation.formations,
        calculation.demand.convoys,
        calculation.sections,
    )
    anchors = calculation.ends["stern"].counted[table.vessel]
    former = calculation.former.convoys.kg_per_m2
    in_1976 = rounding.hundredths(anchors / former).exact
    return rows_where(
        _all(len(table)),
        vessel=table.vessel,
        formation=table.texts("formation"),
        **{name: table.numbers(name) for name in FORMATION_INPUTS},
        required_stern_kg=rounding.whole(convoys.stern).exact,
        anchor_section_m2=sections.by_anchors,
        permitted_section_m2=sections.permitted,
        permitted_draught_m=rounding.half_up(sections.permitted / table.numbers("breadth_m"), 2),
        limited_by=np.array([*field("limited_by").terms, None], dtype=object)[sections.limited_by],
        section_1976_m2=np.where(former.known & (former.low > 0), in_1976, np.nan),
        full=convoys.full.exact,
        standing=convoys.standing,
        c=convoys.c,
        k=convoys.k,
        share=convoys.share,
        kg_per_m2=convoys.kg_per_m2,
        stern=convoys.stern,
        anchors=anchors,
        by_trial=sections.by_trial,
        draft_down=tried.down,
        draft_up=tried.up,
        restricted_down=restriction.down,
        restricted_up=restriction.up,
        cell=table.rows,
        trial_load_t=table.numbers("trial_load_t"),
    )
