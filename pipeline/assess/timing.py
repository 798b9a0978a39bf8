"""Whether each vessel is an old one, and when the rule binds it."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.model.table import Table
from hawse.rules import transition
from hawse.rules.bounds import Bounds, Flags, Floats, Truth, choose
from hawse.rules.editions.model import Deadline, Edition


@dataclass(frozen=True)
class Timing:
    old: Truth
    old_on_rhine: Flags
    stage: NDArray[np.intp]
    deadline: Floats
    due: Floats
    windlass_waived: Truth


def timing(vessels: Table, edition: Edition, as_of: date) -> Timing:
    rule, expires = edition.transition, vessels.numbers("certificate_expires")
    if rule is None:
        unknown, never = np.full(len(vessels), np.nan), np.zeros(len(vessels), dtype=bool)
        stage = np.full(len(vessels), transition.UNKNOWN_STAGE)
        return Timing(Truth.of(unknown), never, stage, unknown, expires, Truth.of(never))

    built = transition.days_of_year(vessels.numbers("year_built"))
    # A first certificate whose date could not be read came at some time after the build.
    first = choose(
        vessels.is_spoiled("first_certified"),
        Bounds(built.low, np.full(len(vessels), transition.day(date.max))),
        vessels.period("first_certified"),
    )
    passenger, recreational = (
        vessels.texts("vessel_type") == t for t in ("passenger", "recreational")
    )

    def stage_under(old: Truth, regime: Deadline) -> NDArray[np.intp]:
        last_expiry = transition.last_expiry_from_before(regime.deadline, passenger, rule)
        issued, expiry = map(vessels.period, ("certificate_issued", "certificate_expires"))
        return transition.stage(old, issued, expiry, last_expiry, regime.deadline, as_of)

    old_union = transition.is_old(first, built, rule.union)
    old_trader = transition.is_old(first, built, rule.rhine)
    old_yacht = transition.is_old_recreational(first, built, rule.recreational)
    old_rhine = (old_yacht & recreational) | (old_trader & ~recreational)
    if_union = stage_under(old_union, rule.union)
    if_rhine = np.where(
        recreational, stage_under(old_yacht, rule.recreational), stage_under(old_trader, rule.rhine)
    )
    # With no regime given, a result that is the same under both stands.
    union = vessels.equals("regime", "union")
    stage = _agreed(union, if_union, if_rhine)
    stage = _agreed(vessels.truth("gear_replaced"), np.full_like(stage, transition.IN_FORCE), stage)
    days = [transition.day(each.deadline) for each in (rule.union, rule.recreational, rule.rhine)]
    return Timing(
        old=Truth.of(choose(union, old_union.as_floats(), old_rhine.as_floats()).exact),
        old_on_rhine=old_rhine.sure & union.never,
        stage=stage,
        deadline=choose(union, days[0], np.where(recreational, days[1], days[2])).exact,
        due=np.where(np.isin(stage, [transition.IN_FORCE, transition.DEFERRED]), np.nan, expires),
        windlass_waived=transition.windlass_waived(
            union, vessels.bounds("year_built"), rule.union_windlass
        ),
    )


def _agreed(
    condition: Truth, then: NDArray[np.intp], otherwise: NDArray[np.intp]
) -> NDArray[np.intp]:
    """One stage or the other. Where the condition is open, only one on which both agree."""
    settled = [condition.sure, condition.never | (then == otherwise)]
    return np.select(settled, [then, otherwise], transition.UNKNOWN_STAGE)
