"""Findings on the gear: each check that fails or stays open, and what was assumed on the way."""

import numpy as np
import pandas as pd

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.checks import EndResult
from hawse.pipeline.assess.fittings import Fitting
from hawse.pipeline.assess.gear import CERTIFICATE, EVIDENCE, NONE, ON_BOARD
from hawse.pipeline.assess.question import STERN_PAIR, Check
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Texts
from hawse.rules.bounds import Flags, Floats
from hawse.rules.rounding import whole
from hawse.validators.findings import finding_kinds

_TYPE_PROBLEMS = (
    "anchor_type_unrecognised",
    "anchor_type_not_approved",
    "anchor_reduction_unknown",
)


def note_verdicts(calculation: Calculation, log: FindingLog) -> None:
    vessels, ends = calculation.vessels, calculation.ends
    checks = [check for result in ends.values() for check in result.checks]
    # One finding, not six, for a vessel of which only the dimensions are known.
    bare = ~np.any([check.applies & (check.evidence != NONE) for check in checks], axis=0)
    asked = bare & np.any([check.applies for check in checks], axis=0)
    asked &= vessels.texts("vessel_type") != "ferry"
    first = np.where(ends["bow"].mass.applies, "bow_anchor_kg", "stern_anchor_kg")
    log.add(
        "gear_unknown",
        asked,
        vessel=vessels.vessel,
        field=first,
        cell=vessels.rows,
        provision=calculation.edition.article,
    )
    left_to_authority = np.any([c.undecided & (c.hinge == STERN_PAIR) for c in checks], axis=0)
    stern = ends["stern"].mass
    log.add(
        "stern_pair_open",
        left_to_authority,
        vessel=vessels.vessel,
        field=stern.field,
        part="stern",
        required=stern.required.exact,
        cell=cell_of(stern, ends["stern"], calculation),
    )
    for end, result in ends.items():
        _note_failures(result, calculation, log)
        hinges = _note_undecided(result, calculation, bare, log)
        _note_assumptions(result, calculation, log)
        for fitting in calculation.fittings[end]:
            _note_fitting(fitting, end, calculation, hinges, log)
    likely = likely_shortfall(calculation)
    log.add(
        "likely_shortfall",
        likely > 0,
        vessel=vessels.vessel,
        field="likely_shortfall_kg",
        found=likely,
    )


def likely_shortfall(calculation: Calculation) -> Floats:
    """By how much an old vessel falls short if it carries just what 1976 asked. Never a verdict."""
    former = {need.end: need for need in (calculation.former.bow, calculation.former.stern)}
    gaps = np.array(
        [
            np.where(
                result.mass.applies & (result.mass.evidence == NONE) & calculation.timing.old.sure,
                np.maximum(result.entry.mass.exact - whole(former[end].mass).exact, 0),
                np.nan,
            )
            for end, result in calculation.ends.items()
        ]
    )
    return np.where(np.isnan(gaps).all(axis=0), np.nan, np.nansum(gaps, axis=0))


def below_1976(result: EndResult, calculation: Calculation) -> Flags:
    """Until it is adapted, an old Rhine vessel must at least meet the former rule."""
    former = getattr(calculation.former, result.need.end).mass
    on_board = whole(result.gear.equivalent[0] + result.gear.equivalent[1])
    surveyed = (
        (result.mass.evidence == ON_BOARD) & ~result.gear.maybe_more & (result.gear.count <= 2)
    )
    below = (on_board < whole(former)).sure
    return np.asarray(result.mass.fails & surveyed & below & calculation.timing.old_on_rhine)


def cell_of(check: Check, result: EndResult, calculation: Calculation) -> Cells:
    """The cell that a check's `found` came from."""
    vessels, gear = calculation.vessels, result.gear
    cells = {}
    for name in (check.field, f"{result.need.end}_anchor_count"):
        surveyed = gear.cells[name][check.slot, vessels.vessel]
        cells[name] = np.where(
            check.evidence == CERTIFICATE, vessels.cell(f"cert_{name}"), surveyed
        )
    value, count = cells.values()
    return np.where(gear.count == 0, count, value)


def provision_of(check: Check, result: EndResult, calculation: Calculation) -> Texts:
    crafts = calculation.demand.crafts
    if check is result.mass:
        return result.need.provision
    edition, usual = crafts.edition, finding_kinds()[f"bow_{check.failure}"].cites
    cable = result.gear.is_cable.sure[check.slot, calculation.vessels.vessel]
    cable &= (check.evidence == ON_BOARD) & (check is result.length)
    cited = np.array([edition.cite(*usual), edition.cite("cable", *usual)], dtype=object)
    canal = crafts.where(lambda craft: craft.bow == "canal")
    return np.where(canal, crafts.provision, cited[cable.astype(np.intp)])


def _note_failures(result: EndResult, calculation: Calculation, log: FindingLog) -> None:
    end, every = result.need.end, calculation.vessels.vessel
    for check in (check for check in result.checks if check.fails.any()):
        facts = {
            "vessel": every,
            "part": end,
            "field": check.field,
            "required": np.where(check.required.low > 0, check.required.low, np.nan),
            "found": check.found.high,
            "evidence": EVIDENCE[check.evidence],
            "cell": cell_of(check, result, calculation),
            "provision": provision_of(check, result, calculation),
        }
        absent = check.fails & (result.gear.count == 0)
        log.add(f"{end}_anchor_missing", absent, **facts)
        log.add(f"{end}_{check.failure}", check.fails & ~absent, **facts)
        if check is result.mass:
            former = whole(getattr(calculation.former, end).mass).low
            facts |= {"required": former, "provision": None}
            log.add(f"{end}_below_1976", below_1976(result, calculation), **facts)


def _note_undecided(
    result: EndResult, calculation: Calculation, bare: Flags, log: FindingLog
) -> dict[str, Flags]:
    """One finding for each thing to find out, however many checks hang on it. Returns these."""
    vessels, end = calculation.vessels, result.need.end
    asked: dict[str, Flags] = {}
    for check in result.checks:
        waiting = check.undecided & ~bare
        for hinge in sorted(set(check.hinge[waiting]) - {None, STERN_PAIR}):
            new = waiting & (check.hinge == hinge) & ~asked.get(hinge, np.False_)
            asked[hinge] = new | asked.get(hinge, np.False_)
            cells = result.gear.cells.get(hinge)
            log.add(
                f"{end}_check_undecided",
                new,
                vessel=vessels.vessel,
                part=end,
                field=hinge,
                other=check.failure,
                required=check.required.exact,
                found=check.found.exact,
                cell=vessels.cell(hinge) if cells is None else cells[check.slot, vessels.vessel],
                provision=provision_of(check, result, calculation),
            )
    return asked


def _note_assumptions(result: EndResult, calculation: Calculation, log: FindingLog) -> None:
    gear, end, needed = result.gear, result.need.end, result.need.needed.maybe
    about = {"vessel": calculation.vessels.vessel, "part": end}
    count = {
        "field": f"{end}_anchor_count",
        "cell": gear.cells[f"{end}_anchor_count"][0],
        "found": gear.count,
    }
    evidence = np.any([check.applies & (check.evidence != NONE) for check in result.checks], axis=0)
    log.add(f"{end}_count_assumed", evidence & (gear.count_evidence == NONE), **about, **count)
    left_out = needed & (gear.count > 1 + result.need.pair_counts.maybe)
    log.add(f"{end}_anchors_not_counted", left_out, required=result.count, **about, **count)
    log.add(
        f"{end}_pair_assumed_equal",
        needed & gear.assumed_equal,
        field=result.mass.field,
        found=gear.mass[0],
        cell=gear.cells[result.mass.field][0],
        **about,
    )
    name = f"{end}_anchor_type"
    for slot in (0, 1):
        other_name = slot == 0 or gear.type_name[0] != gear.type_name[1]
        weighed = needed & ~np.isnan(gear.mass[slot]) & other_name
        for code in _TYPE_PROBLEMS:
            log.add(
                code,
                weighed & (gear.type_problem[slot] == code),
                field=name,
                typed=gear.type_name[slot],
                cell=gear.cells[name][slot],
                **about,
            )


def _note_fitting(
    fitting: Fitting, end: str, calculation: Calculation, asked: dict[str, Flags], log: FindingLog
) -> None:
    code, survey = f"{end}_{fitting.failure}", fitting.survey
    facts = {"vessel": survey.vessel, "part": end, "cell": survey.cell(fitting.field)}
    log.add(
        code,
        fitting.fails,
        field=fitting.field,
        required=fitting.required,
        found=fitting.found,
        evidence=EVIDENCE[ON_BOARD],
        **facts,
    )
    new = fitting.undecided & pd.notna(fitting.hinge)
    for hinge, vessels in asked.items():
        new &= ~(vessels[survey.vessel] & (fitting.hinge == hinge))
    log.add(
        f"{end}_check_undecided",
        new,
        field=fitting.hinge,
        other=fitting.failure,
        provision=calculation.edition.cite(*finding_kinds()[code].cites),
        **facts,
    )
