"""Whether each vessel is an old one, and when the rule binds it."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from hawse.rules import transition
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Truth, choose
from hawse.rules.editions.model import Deadline, Edition, Transition
from hawse.rules.requirement.fact_table import FactTable


@dataclass(frozen=True, eq=False)
class Timing:
    """When the rule binds each vessel. `stage` indexes `STAGES`; dates are days since 1970."""

    old: Truth
    old_on_rhine: Flags
    stage: RowIndex
    deadline: Floats
    due: Floats
    may_let_stand: Flags


@dataclass(frozen=True, eq=False)
class _Regime:
    """One deadline, with the vessels that it `reaches` and those that count as `old` under it."""

    rule: Deadline
    reaches: Truth
    old: Truth


def timing(vessels: FactTable, edition: Edition, as_of: date) -> Timing:
    """Works out whether each vessel is old, and when it must meet the rule.

    Where it is unknown which deadline applies, a result stands if all possible ones agree on it.
    """
    rule, expires = edition.transition, vessels.bounds("certificate_expires")
    last_day = np.where(_is_dated(expires), expires.high, np.nan)
    if rule is None:
        unknown, never = np.full(len(vessels), np.nan), np.zeros(len(vessels), dtype=bool)
        stage = np.full(len(vessels), transition.UNKNOWN_STAGE)
        return Timing(Truth.of(unknown), never, stage, unknown, last_day, never)

    regimes, replaced = _regimes(vessels, rule), vessels.truth("gear_replaced")
    stages, may_wait = [], np.zeros(len(vessels), dtype=bool)
    for each in regimes:
        reaches, (own, deferred) = each.reaches & ~replaced, _stage(vessels, each, rule, as_of)
        stages.append((reaches, own))
        may_wait |= (reaches & deferred).maybe & (own != transition.IN_FORCE)
    stage = _common_value([*stages, (replaced, np.full(len(vessels), transition.IN_FORCE))])
    stage = np.nan_to_num(stage, nan=transition.UNKNOWN_STAGE).astype(np.intp)
    undated = np.isin(stage, [transition.IN_FORCE, transition.DEFERRED])
    # A date in the past would make a failure due now.
    undated |= may_wait & (last_day < transition.day(as_of))
    old = Truth.of(_common_value([(each.reaches, each.old.as_floats()) for each in regimes]))
    doubts = (part.doubt for each in regimes for part in (each.reaches, each.old))
    on_rhine, tolerated = vessels.truth("sails_rhine"), np.zeros(len(vessels), dtype=bool)
    if grace := rule.union_tolerance:
        late = transition.may_let_stand(~on_rhine, _first_certified(vessels), grace)
        tolerated = (late & vessels.one_of("vessel_type", *grace.craft)).maybe & on_rhine.never
    return Timing(
        old=Truth.because(old.sure, old.maybe, *doubts),
        old_on_rhine=old.sure & on_rhine.sure,
        stage=stage,
        deadline=_common_value([(it.reaches, transition.day(it.rule.deadline)) for it in regimes]),
        due=np.where(undated, np.nan, last_day),
        may_let_stand=tolerated,
    )


def windlass_waived(vessels: FactTable, edition: Edition) -> Truth:
    """Returns whether an old keel excuses a vessel off the Rhine from having a windlass.

    Reading: an undated keel was laid in the year built, or in the one before.
    """
    if edition.transition is None:
        return Truth.of(np.zeros(len(vessels), dtype=bool))
    year, unkeeled = vessels.bounds("year_built"), vessels.bounds("keel_laid").doubt
    likely = transition.days_of_year(Bounds.because(year.low - 1, year.high, year.doubt, unkeeled))
    keel = choose(vessels.on_record("keel_laid"), vessels.bounds("keel_laid"), likely)
    off_rhine = ~vessels.truth("sails_rhine")
    return transition.windlass_waived(off_rhine, keel, edition.transition.union_windlass)


def _is_dated(days: Bounds) -> Flags:
    return np.asarray(np.isfinite(days.low) & np.isfinite(days.high))


def _built(vessels: FactTable) -> Bounds:
    return transition.days_of_year(vessels.bounds("year_built"))


def _first_certified(vessels: FactTable) -> Bounds:
    """Returns the possible dates of the first certificate, or those of the build without one."""
    first, built = vessels.bounds("first_certified"), _built(vessels)
    since = Bounds(np.where(_is_dated(first), first.low, built.low), first.high, first.doubt)
    return choose(vessels.on_record("first_certified"), since, built)


def old_in_each_area(vessels: FactTable, rule: Transition) -> dict[str, Truth]:
    """Returns whether each vessel would count as old on the Rhine, and off it."""
    trader, yacht, union, zones = (each.old for each in _regimes(vessels, rule))
    german = vessels.truth("german_zone_3_4")
    return {
        area: (apart & own) | (~apart & usual) | (own & usual)
        for area, apart, own, usual in (
            ("rhine", vessels.one_of("vessel_type", "recreational"), yacht, trader),
            ("union", german, zones, union),
        )
    }


def _regimes(vessels: FactTable, rule: Transition) -> list[_Regime]:
    """Lists the four deadlines. They follow the sailing area, and not the kind of certificate."""
    first, built, keel = _first_certified(vessels), _built(vessels), vessels.bounds("keel_laid")
    keeled, undated = vessels.on_record("keel_laid"), ~vessels.on_record("first_certified")
    # Where the build alone counts, an early keel is enough, whenever the vessel was finished.
    old_yacht = transition.is_old_recreational(first, built, rule.recreational)
    old_yacht |= transition.is_old(keel, rule.recreational) & keeled
    begun = transition.was_being_built(keel, built, rule.rhine)
    begun |= transition.is_old(keel, rule.rhine) & undated
    old_trader = transition.is_old(first, rule.rhine) | (begun & keeled)

    rhine = vessels.truth("sails_rhine")
    yacht = vessels.one_of("vessel_type", "recreational")
    german = vessels.truth("german_zone_3_4") & (rule.german_zones is not None)
    zones = rule.german_zones or rule.union
    return [
        _Regime(rule.rhine, rhine & ~yacht, old_trader),
        _Regime(rule.recreational, rhine & yacht, old_yacht),
        _Regime(rule.union, ~rhine & ~german, transition.is_old(first, rule.union)),
        _Regime(zones, ~rhine & german, transition.is_old(first, zones)),
    ]


def _stage(
    vessels: FactTable, regime: _Regime, rule: Transition, as_of: date
) -> tuple[RowIndex, Truth]:
    """Returns each vessel's stage under one deadline, and whether the rule is deferred for it."""
    deadline, passenger = regime.rule.deadline, vessels.one_of("vessel_type", "passenger").sure
    union = vessels.one_of("regime", "union").sure
    last_expiry = transition.last_expiry_from_before(deadline, passenger, union, rule)
    issued, expiry = map(vessels.bounds, ("certificate_issued", "certificate_expires"))
    deferred = transition.is_deferred(regime.old, expiry, last_expiry, deadline, as_of)
    return transition.stage(regime.old, issued, expiry, last_expiry, deadline, deferred), deferred


def _common_value(options: list[tuple[Truth, Floats | RowIndex | float]]) -> Floats:
    """Returns the value on which all options that may apply agree, and else NaN."""
    low = np.min([np.where(may.maybe, value, np.inf) for may, value in options], axis=0)
    high = np.max([np.where(may.maybe, value, -np.inf) for may, value in options], axis=0)
    return np.where(low == high, low, np.nan)
