"""Copies the calculation's figures into rows of the workings, for explanations and drafts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.formations.lines import draught_at
from hawse.pipeline.assess.status import VesselStatus
from hawse.pipeline.facts.fact import EVIDENCE, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.groups import flagged_names
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules import rounding, transition
from hawse.rules.bounds import Bounds, Flags, Texts
from hawse.rules.requirement.hull import ZONES
from hawse.validators.fields import OVERALL, field, table_kinds
from hawse.validators.schemas import FORMATION_INPUTS
from hawse.validators.schemas.workings import FORMATION_CELLS

_ITEM_15_INPUTS = (
    "sketch_number", "cert_load_down_t", "cert_load_up_t", "cert_remarks", "load_down_t",
    "load_up_t",
)  # fmt: skip
_VERDICTS = np.array(["pass", "fail", "fail_in_a_case", "undecided"], dtype=object)


def _every_row(table: Facts) -> Flags:
    return np.ones(len(table), dtype=bool)


def outcomes(calculation: Calculation, status: VesselStatus) -> Rows:
    """Return a row for each vessel, with the result columns of the published table.

    The further column `waiting` marks the vessels whose pages wait for an open question.
    """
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
        _every_row(vessels),
        vessel=vessels.vessel,
        status=status.status,
        evidence=status.evidence,
        edition=calculation.edition.name,
        transition=np.array(transition.STAGES, dtype=object)[calculation.timing.stage],
        due_date=calculation.timing.due,
        due_now=status.due_now,
        likely_shortfall_kg=status.likely_shortfall,
        assumed=status.assumed,
        waiting=status.questions.waiting,
        **columns,
    )


def hulls(calculation: Calculation) -> Rows:
    """Return a row for each vessel, with each step from its dimensions to its anchor masses."""
    required, timing, vessels = calculation.required, calculation.timing, calculation.vessels
    hull, formula, pushing = required.hull, required.hull.formula, required.pushing
    by_overall = [vessels.on_record(it) & ~vessels.on_record(own) for own, it in OVERALL.items()]
    return rows_where(
        _every_row(vessels),
        vessel=vessels.vessel,
        disputed=_fields_in(State.DISPUTED, vessels),
        unreadable=_fields_in(State.UNREADABLE, vessels),
        bow_rule=required.crafts.named(lambda craft: craft.bow),
        covered=hull.covered.as_floats(),
        length=vessels.bounds("length_m"),
        breadth=vessels.bounds("breadth_m"),
        from_overall=np.any(by_overall, axis=0),
        volume=hull.volume.exact,
        tonnage=formula.tonnage.exact,
        tonnage_range=formula.tonnage,
        by_displacement=formula.by_displacement.sure,
        own_c=required.crafts.where(lambda craft: craft.coefficient).sure,
        c=formula.c,
        k=formula.k,
        depth=formula.depth,
        formula=formula.mass,
        short_share=hull.adjustments.short_share,
        zone_share=hull.adjustments.zone_share,
        zone_provision=_zone_provision(calculation),
        wind=hull.adjustments.wind,
        least_kg=required.crafts.own_figure(lambda craft: craft.least_kg, Bounds.of(0.0)).low,
        slow_basin=hull.basin.applies.sure,
        equipment_number=hull.basin.number,
        basin_factor=hull.basin.factor.exact,
        bow=hull.bow,
        stern_share=hull.stern.share,
        stern_before_waiver=hull.stern.before_waiver,
        own_stern=hull.stern.mass,
        for_formations=required.crafts.if_known(pushing.mass),
        formations_missing=pushing.formations_missing,
        item_15=_item_15(calculation),
        bow_chain_rule=_bow_chain_rule(calculation),
        stops_downstream=pushing.stops_downstream.as_floats(),
        c_1976=calculation.former.hull.formula.c.exact,
        old=timing.old.as_floats(),
        deadline=timing.deadline,
        deadline_provision=_deadline_provision(calculation),
        sails_rhine=vessels.truth("sails_rhine").as_floats(),
    )


def _first_name(names: Mapping[str, Flags], otherwise: str) -> Texts:
    """Return for each row the first name whose flag is set, or `otherwise`."""
    place = np.select(list(names.values()), range(len(names)), len(names))
    return np.asarray(np.array([*names, otherwise], dtype=object)[place])


def _fields_in(state: State, vessels: Facts) -> Texts:
    """Return for each vessel the names of its fields in this state, separated by commas."""
    names = [name for name in table_kinds()["vessels"].columns if name in vessels.listed]
    return flagged_names({it: vessels[it].state == state for it in names}, len(vessels), ", ")


def _zone_provision(calculation: Calculation) -> Texts:
    """Cite the provisions of the zones in which each vessel may sail."""
    edition, vessels = calculation.edition, calculation.vessels
    zones = {edition.cite(it): vessels.truth(it).maybe for it in ZONES if getattr(edition, it)}
    return flagged_names(zones, len(vessels), "; ")


def _deadline_provision(calculation: Calculation) -> Texts | None:
    """Cite the provision that sets the deadline. If that is uncertain, cite each that may."""
    if (rule := calculation.edition.transition) is None:
        return None
    deadline, rhine = calculation.timing.deadline, calculation.vessels.truth("sails_rhine")
    cited: dict[str, Flags] = {}
    for area, usual, special in (
        (rhine, rule.rhine, rule.recreational),
        (~rhine, rule.union, rule.german_zones or rule.union),
    ):
        own = (deadline == transition.day(special.deadline)) & (special.deadline != usual.deadline)
        for regime, where in ((usual, ~own), (special, own)):
            cited[regime.provision] = cited.get(regime.provision, False) | (area.maybe & where)
    return flagged_names(cited, len(calculation.vessels), "; ")


def _item_15(calculation: Calculation) -> Texts:
    """Say what a draft does with item 15, the certificate's list of permitted formations.

    The item is `listed` if formations are on record, `carried_over` if the vessel propels
    formations that are not on record, `struck` if the record says that the vessel does not push,
    and otherwise `left_alone`.
    """
    vessels, propels = calculation.vessels, calculation.required.pushing.propels
    lines = np.isin(vessels.vessel, calculation.formations.vessel)
    struck = propels.never & vessels.on_record("pushes")
    return _first_name(
        {"listed": lines, "carried_over": propels.sure, "struck": struck}, "left_alone"
    )


def _bow_chain_rule(calculation: Calculation) -> Texts:
    """Name the rule that sets the length of the bow chains.

    The rule is `zone_2_see` for that German coastal zone, `craft` where the type of craft has a
    length of its own, and otherwise `length`, which goes by the vessel's length.
    """
    at_sea = calculation.vessels.truth("german_zone_2_see").maybe
    at_sea = at_sea & (calculation.edition.german_zone_2_see is not None)
    own = calculation.required.crafts.where(lambda craft: craft.bow_chain_m).sure
    return _first_name({"zone_2_see": at_sea, "craft": own}, "length")


def checks(calculation: Calculation) -> Iterator[Rows]:
    """Yield a row for each check that applies to an end and bears on the vessel's status.

    The column `verdict` is `pass`, `fail`, `undecided` or `fail_in_a_case`. The last means that the
    end fails whichever version of its gear is true, and this check fails in some of them.
    """
    for name, end in calculation.ends.items():
        judged = end.judged
        for verdict in judged.binding:
            answer, check = verdict.answer, verdict.check
            outcomes = [verdict.fails, judged.at_fault(verdict), verdict.undecided]
            yield rows_where(
                verdict.applies,
                vessel=calculation.vessels.vessel,
                position=name,
                check=check.key,
                verdict=_VERDICTS[np.select(outcomes, [1, 2, 3], 0)],
                evidence=EVIDENCE[verdict.evidence],
                required=verdict.across_selections(answer.required),
                found=verdict.across_selections(answer.found),
                cell=answer.fact.cell[verdict.row],
                provision=verdict.provision[verdict.row],
                unit=None if field(check.field.format(end=name)).kind == "flag" else check.unit,
                reading=check.reading,
            )


def formations(calculation: Calculation) -> Rows:
    """Return a row for each formation, with each step from its size to its line in item 15."""
    table, convoys, sections = (
        calculation.certified,
        calculation.required.convoys,
        calculation.sections,
    )
    former = calculation.former.convoys.kg_per_m2
    in_1976 = rounding.hundredths(sections.anchors / former).exact
    entered = {
        f"{variant}_{name}": values
        for variant, lines in calculation.lines.items()
        for name, values in vars(lines).items()
        if name not in ("smaller_down", "smaller_up", "changes")
    }
    return rows_where(
        _every_row(table),
        vessel=table.vessel,
        formation=table.texts("formation"),
        **{name: table.numbers(name) for name in FORMATION_INPUTS},
        **{name: table.column(name) for name in _ITEM_15_INPUTS},
        required_stern_kg=rounding.whole(convoys.stern).exact,
        anchor_section_m2=sections.by_anchors,
        permitted_section_m2=sections.permitted,
        permitted_draught_m=draught_at(sections.permitted, table),
        limited_by=np.array([*field("limited_by").terms, None], dtype=object)[sections.limited_by],
        section_1976_m2=np.where(former.known & (former.low > 0), in_1976, np.nan),
        full=convoys.sections.full.exact,
        both_ways=convoys.sections.both_ways.sure,
        standing=convoys.sections.governing,
        c=convoys.c,
        k=convoys.k,
        share=convoys.share,
        kg_per_m2=convoys.kg_per_m2,
        stern=convoys.stern,
        anchors=sections.anchors,
        by_trial=sections.by_trial,
        **entered,
        upstream_only=table.truth("downstream").never,
        convoy_waived=convoys.waived.sure,
        evasion_failed=table.truth("evasion_failed").sure,
        cell=table.rows,
        **{f"{name}@": table.cell(name) for name in FORMATION_CELLS},
        trial_load_t=table.numbers("trial_load_t"),
    )
