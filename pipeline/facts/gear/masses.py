"""The mass of each anchor: as weighed, as its share of a total, or as the certificate vouches."""

from dataclasses import dataclass, replace

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, ON_BOARD, Fact, State, least_if_contested
from hawse.pipeline.facts.gear.reports import GearReports
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, choose, larger, smaller
from hawse.rules.doubt import CONTESTED
from hawse.validators.plausibility import MOST_OVER_REQUIRED, is_heavier_of_total

_MASS = "anchors.mass_kg"


@dataclass(frozen=True, eq=False)
class Masses:
    """`each` has a row an anchor. The others are as in `Versions`."""

    each: Fact
    assumed_equal: Flags
    total: Bounds
    total_is_sum: Flags


def masses(
    found: GearReports,
    account: RowIndex,
    slot: RowIndex,
    weighed: Fact,
    certified: tuple[Fact, Fact],
) -> Masses:
    """For the anchor in each `slot` of an `account`. `certified` is item 37: number and mass."""
    count, total, heavier = found.count.value, found.total, found.heavier
    by_total = ~found.weighed & (total.on_record | heavier.on_record)
    fits = is_heavier_of_total(heavier.value, total.value, count)
    first, others = _split(found, fits)
    is_first = slot == found.swapped[account]
    each = replace(total.or_else(heavier), name=_MASS, span=None).take(account)
    each = each.with_range(by_total[account], choose(is_first, first[account], others[account]))

    on_paper = ~found.weighed & ~by_total & certified[1].on_record
    vouched = (
        certified[1]
        .take(account)
        .with_range(on_paper[account], _vouched(count, *certified)[account])
    )
    each = each.where(
        on_paper[account], replace(vouched, evidence=np.asarray(CERTIFICATE, np.int8))
    )
    each = each.where(
        found.weighed[account], replace(weighed, evidence=np.asarray(ON_BOARD, np.int8))
    )

    unlisted = slot >= count[account]
    each = each.made_uncertain(unlisted, State.UNREADABLE)
    none = (count + found.unlisted == 0)[account]
    counted = found.count.take(account)
    evidence = np.select([none, unlisted], [counted.evidence, ON_BOARD], each.evidence)
    cell = np.where(none, counted.cell, each.cell)
    each = replace(each.set(none, 0.0), evidence=evidence, cell=cell)

    whole = found.unlisted == 0
    is_sum = whole & by_total & fits & (count == 2) & ~first.known
    limit = choose(is_sum, total.bounds, choose(whole & on_paper, certified[1].bounds, np.inf))
    return Masses(each, by_total & (count > 1) & ~heavier.on_record, limit, is_sum)


def _split(found: GearReports, fits: Flags) -> tuple[Bounds, Bounds]:
    """The heaviest, and each other. Reading: anchors that are given only as a total are equal."""
    total, heavier, count = found.total.bounds, found.heavier.bounds, found.count.value
    equal, given = total / np.maximum(count, 1), found.heavier.on_record
    first = choose(given & (count != 1), smaller(larger(heavier, equal), total.high), equal)
    first = choose(found.total.on_record, first, heavier)
    with np.errstate(invalid="ignore"):
        low, high = np.fmax(total.low - first.high, 0), np.fmin(total.high - first.low, np.inf)
    rest = Bounds.because(low, high, total.doubt, first.doubt) / np.maximum(count - 1, 1)
    others = choose(given, smaller(rest, first), equal)
    # Of figures that do not go together, only the greatest is a limit.
    doubt = {_MASS: ~fits, CONTESTED: ~fits}
    at_odds = Bounds.because(np.zeros(len(fits)), np.maximum(total.high, heavier.high), doubt)
    return choose(fits, first, at_odds), choose(fits, others, at_odds)


def _vouched(on_board: Floats, count: Fact, mass: Fact) -> Bounds:
    """Item 37's mass, shared among the anchors that it lists.

    A spare on board takes none of it, and an anchor that is gone does not leave its share behind.
    """
    listed = count.on_record & (count.value != 0)
    sharing = choose(listed, larger(count.bounds, 1.0), np.clip(on_board, 1, 2))
    return mass.bounds / sharing


def plausible(
    found: Masses, by_account: Groups, required: Bounds, vessel: RowIndex, end: str, log: FindingLog
) -> Masses:
    """Without masses that are far beyond the requirement: a footnote mark makes 900 kg 9001."""
    # A contested size must not make a mass plausible that the right size would not.
    most = least_if_contested(required) * MOST_OVER_REQUIRED
    each = found.each
    total = np.minimum(by_account.sum(each.bounds.low), found.total.low)
    beyond = (most > 0) & (total > most)
    if not beyond.any():
        return found
    heaviest = by_account.first(None, -each.bounds.low)
    on_paper = each.evidence[heaviest] == CERTIFICATE
    by_vessel = Groups(vessel, int(vessel.max()) + 1)
    once = by_vessel.first(beyond, -total)[vessel] == np.arange(len(vessel))
    log.add(
        "gear_implausible",
        once,
        vessel=vessel,
        part=end,
        field=np.where(on_paper, f"cert_{end}_anchor_kg", f"{end}_anchor_kg"),
        found=total,
        required=np.round(most / MOST_OVER_REQUIRED),
        cell=each.cell[heaviest],
    )
    opened = each.made_uncertain(beyond[by_account.parent_row], State.UNREADABLE)
    limit = choose(beyond, np.inf, found.total)
    return replace(found, each=opened, total=limit, total_is_sum=found.total_is_sum & ~beyond)
