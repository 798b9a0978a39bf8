"""For each failure, the least that mends it. New gear is put through the same checks as the old."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.assess.alternatives import Alternative
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.checks import EndResult, check_end
from hawse.pipeline.assess.convoys import any_row
from hawse.pipeline.assess.fittings import at_fault
from hawse.pipeline.assess.gear import NONE, ON_BOARD
from hawse.pipeline.model.frames import Rows, rows_where, stack
from hawse.rules import anchors, chains, rounding
from hawse.rules.bounds import Bounds, Flags, Floats, Truth, choose
from hawse.validators.fields import field
from hawse.validators.outputs import COLUMNS

_COLUMNS: dict[str, Any] = {
    name: {"flag": "boolean", "text": "str", "choice": "str"}.get(field(name).kind, float)
    for name in COLUMNS["cures"][1:]
}


def cures_table(batches: Iterable[Rows]) -> pd.DataFrame:
    return stack(batches, _COLUMNS).astype({"count": "Int64", "windings": "Int64"})


def cures(calculation: Calculation, restriction: Alternative) -> Iterator[Rows]:
    for result in calculation.ends.values():
        yield from _end_cures(calculation, result)
    yield from _section_cures(calculation, restriction)


def _enough(amount: Bounds) -> Floats:
    """What surely suffices or, where nothing bounds it, the least that it can be."""
    return np.where(np.isfinite(amount.high), amount.high, amount.low)


def _chains(result: EndResult, calculation: Calculation) -> dict[str, Any]:
    """The chains that go with an end's anchors, and whether the present ones are such."""
    length = _enough(rounding.hundredths(result.need.chain_m))
    strength = _enough(result.chain_kn)
    strength = np.where(strength > 0, strength, np.nan)
    swivel = np.full(len(strength), np.nan)
    if rule := calculation.edition.swivel:
        needed = rounding.whole(chains.swivel_strength(Bounds.of(strength), rule)).exact
        swivel = np.where(calculation.demand.crafts.follow("swivel"), needed, np.nan)
    stay = [check.holds | ~check.applies for check in (result.length, result.strength)]
    return {
        "chain_m": np.where(length > 0, length, np.nan),
        "chain_kn": strength,
        "swivel_kn": swivel,
        "chains_stay": (stay[0] & stay[1]).as_floats(),
    }


def _end_cures(calculation: Calculation, result: EndResult) -> Iterator[Rows]:
    fittings, count = calculation.fittings[result.need.end], len(calculation.vessels)
    about = {"vessel": calculation.vessels.vessel, "position": result.need.end}
    cast_iron = at_fault(fittings, "cast_iron", count)
    renew = result.mass.fails | result.split.fails | (cast_iron & _relies_on_cast_iron(result))
    yield rows_where(cast_iron & ~renew, option="remove_cast_iron", **about)
    unbounded = np.isinf(result.need.mass.high)
    sized = renew & (_enough(result.need.mass) > 0)
    yield rows_where(renew & ~sized, option="anchors_of_unknown_mass", **about)

    windlass = at_fault(fittings, "windlass_missing", count)
    if sized.any():
        sized_need = replace(
            result.need,
            mass=Bounds.of(_enough(result.need.mass)),
            needed=Truth.of(result.need.needed.maybe),
        )
        ahead = replace(result, need=sized_need)
        unweighed = _with_new_anchors(calculation, ahead, np.full(count, np.nan))
        target = rounding.least_giving(unweighed.mass.required.high)
        yield from _new_anchors(calculation, ahead, target, sized, about | {"at_least": unbounded})
        yield from _keep_heavier(calculation, ahead, target, sized & ~unbounded & ~cast_iron, about)
        windlass |= sized & _outgrows_hand_power(calculation, result, target)

    chains_fail = (result.length.fails | result.strength.fails) & ~renew
    yield rows_where(
        chains_fail, option="chains", at_least=unbounded, **about, **_chains(result, calculation)
    )
    strongest = np.zeros(count)
    for swivel in (fitting for fitting in fittings if fitting.failure == "swivel_weak"):
        np.maximum.at(strongest, swivel.survey.vessel[swivel.fails], swivel.required[swivel.fails])
    yield rows_where(strongest > 0, option="swivels", swivel_kn=strongest, **about)
    yield rows_where(windlass, option="windlass", **about)
    yield rows_where(at_fault(fittings, "mass_unmarked", count), option="mark", **about)


def _relies_on_cast_iron(result: EndResult) -> Flags:
    """A cast-iron anchor that is surely a spare need not be replaced."""
    gear, survey = result.gear, result.gear.survey
    may_count = result.in_use.maybe | (gear.equivalent > gear.equivalent[0]).maybe
    counting = survey.any(survey.rows.truth("cast_iron").sure & survey.to_rows(may_count))
    return (counting | gear.partly_known) & result.need.needed.maybe


def _with_new_anchors(calculation: Calculation, result: EndResult, each: Floats) -> EndResult:
    """The end checked again, with equal ordinary anchors on its present chains."""
    pair = np.array([each, np.where(result.count == 2, each, np.nan)])
    gear = result.gear.with_anchors(result.count, pair, Bounds.of(np.zeros_like(pair)))
    return check_end(result.need, gear, calculation.demand.crafts)


def _new_anchors(
    calculation: Calculation,
    result: EndResult,
    target: Floats,
    wanted: Flags,
    about: dict[str, Any],
) -> Iterator[Rows]:
    """All anchors replaced: by ordinary ones, or by special ones of each reduction on offer."""
    each = target / result.count
    renewed = _with_new_anchors(calculation, result, rounding.up(each))
    facts = about | _chains(renewed, calculation) | {"count": result.count}
    # A chain on record says nothing of one for an anchor that is not there yet.
    facts["chains_stay"] = np.where(result.gear.count < result.count, 0.0, facts["chains_stay"])
    yield rows_where(wanted, option="ordinary", mass_kg=rounding.up(each), **facts)
    for percent in calculation.types.by_reduction():
        yield rows_where(
            wanted & calculation.demand.crafts.follow("special_anchors"),
            option="special",
            mass_kg=rounding.up(each * (1 - percent / 100)),
            reduction_pct=percent,
            **facts,
        )


def _outgrows_hand_power(calculation: Calculation, result: EndResult, target: Floats) -> Flags:
    """Where the new anchors need a windlass, and a survey found none for the light old ones."""
    rule, survey, count = calculation.edition.windlass, result.gear.survey.rows, len(target)
    if rule is None:
        return np.zeros(count, dtype=bool)
    heavy = anchors.needs_windlass(Bounds.of(rounding.up(target / result.count)), rule)
    due = heavy & calculation.demand.crafts.follow("windlass") & ~calculation.timing.windlass_waived
    return due.sure & any_row(survey.truth("windlass").never, survey.vessel, count).sure


def _keep_heavier(
    calculation: Calculation,
    result: EndResult,
    target: Floats,
    wanted: Flags,
    about: dict[str, Any],
) -> Iterator[Rows]:
    """One new anchor in place of two, where the heavier can stay."""
    gear, rule = result.gear, calculation.edition.lighter_anchor
    wanted = wanted & (result.count == 2) & (gear.count == 2) & ~np.isnan(gear.mass[0])
    wanted &= (gear.mass_evidence == ON_BOARD) & (gear.count_evidence != NONE)
    if rule is None or not wanted.any():
        return
    least = rounding.whole(result.need.mass * rule.share).high
    new = np.maximum(rounding.up(target - gear.equivalent.low[0]), least)
    reduction = choose(np.array([[True], [False]]), gear.reduction, 0.0)
    changed = gear.with_anchors(result.count, np.array([gear.mass[0], new]), reduction)
    redone = check_end(result.need, changed, calculation.demand.crafts)
    works = wanted & redone.mass.holds.sure & redone.split.holds.sure
    yield rows_where(
        works,
        option="keep_heavier",
        count=1.0,
        mass_kg=new,
        at_least=False,
        **about,
        **_chains(redone, calculation),
    )


def _section_cures(calculation: Calculation, restriction: Alternative) -> Iterator[Rows]:
    if restriction.stern is None:
        return
    formations = calculation.formations
    place = np.searchsorted(restriction.chosen, formations.vessel).clip(
        max=len(restriction.chosen) - 1
    )
    downstream = formations.truth("downstream").maybe
    section = np.where(downstream, restriction.down, restriction.up)
    both_ways = calculation.demand.convoys.both_ways.maybe | ~downstream
    narrowed = calculation.redone(restriction.chosen, formations)
    yield rows_where(
        restriction.cut & restriction.works[place],
        vessel=formations.vessel,
        position="stern",
        option="section",
        at_least=False,
        formation=formations.texts("formation"),
        section_m2=section,
        section_up_m2=np.where(both_ways, restriction.up, np.nan),
        draught_m=rounding.down(section / formations.numbers("breadth_m"), 2),
        **{name: values[place] for name, values in _chains(restriction.stern, narrowed).items()},
    )
