"""Finds each anchor's mass: as weighed, as its share of a total, or from the certificate."""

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
    """`each` has one row per anchor. The other attributes are those of `GearVariants`."""

    each: Fact
    assumed_equal: Flags
    total: Bounds
    total_is_sum: Flags


def anchor_masses(
    reports: GearReports,
    report: RowIndex,
    slot: RowIndex,
    weighed: Fact,
    certified: tuple[Fact, Fact],
) -> Masses:
    """Return the mass of each anchor, which is number `slot` in its `report`.

    A mass that a survey `weighed` comes first, then a share of the total on board, then a share of
    item 37. `certified` has item 37's count and mass.
    """
    count, total, heavier = reports.count.value, reports.total, reports.heavier
    by_total = ~reports.weighed & (total.on_record | heavier.on_record)
    fits = is_heavier_of_total(heavier.value, total.value, count)
    first, others = _split_total(reports, fits)
    is_first = slot == reports.swapped[report]
    each = replace(total.or_else(heavier), name=_MASS, span=None).take(report)
    each = each.with_range(by_total[report], choose(is_first, first[report], others[report]))

    on_paper = ~reports.weighed & ~by_total & certified[1].on_record
    certified_share = (
        certified[1]
        .take(report)
        .with_range(on_paper[report], _certified_share(count, *certified)[report])
    )
    each = each.where(
        on_paper[report], replace(certified_share, evidence=np.asarray(CERTIFICATE, np.int8))
    )
    each = each.where(
        reports.weighed[report], replace(weighed, evidence=np.asarray(ON_BOARD, np.int8))
    )

    unlisted = slot >= count[report]
    each = each.made_uncertain(unlisted, State.UNREADABLE)
    none = (count + reports.unlisted == 0)[report]
    counted = reports.count.take(report)
    evidence = np.select([none, unlisted], [counted.evidence, ON_BOARD], each.evidence)
    cell = np.where(none, counted.cell, each.cell)
    each = replace(each.set(none, 0.0), evidence=evidence, cell=cell)

    whole = reports.unlisted == 0
    is_sum = whole & by_total & fits & (count == 2) & ~first.known
    limit = choose(is_sum, total.bounds, choose(whole & on_paper, certified[1].bounds, np.inf))
    return Masses(each, by_total & (count > 1) & ~heavier.on_record, limit, is_sum)


def _split_total(reports: GearReports, fits: Flags) -> tuple[Bounds, Bounds]:
    """Split a total into the mass of the heaviest anchor and that of each other anchor.

    Interpretation: anchors that are given only as a total are equal. `fits` says where the total,
    the heavier mass and the count are consistent.
    """
    total, heavier, count = reports.total.bounds, reports.heavier.bounds, reports.count.value
    equal, given = total / np.maximum(count, 1), reports.heavier.on_record
    first = choose(given & (count != 1), smaller(larger(heavier, equal), total.high), equal)
    first = choose(reports.total.on_record, first, heavier)
    with np.errstate(invalid="ignore"):
        low, high = np.fmax(total.low - first.high, 0), np.fmin(total.high - first.low, np.inf)
    rest = Bounds.because(low, high, total.doubt, first.doubt) / np.maximum(count - 1, 1)
    others = choose(given, smaller(rest, first), equal)
    # If the figures are inconsistent, all that is known is that no anchor exceeds the greatest.
    doubt = {_MASS: ~fits, CONTESTED: ~fits}
    inconsistent = Bounds.because(np.zeros(len(fits)), np.maximum(total.high, heavier.high), doubt)
    return choose(fits, first, inconsistent), choose(fits, others, inconsistent)


def _certified_share(on_board: Floats, count: Fact, mass: Fact) -> Bounds:
    """Divide item 37's mass by the number of anchors that item 37 lists.

    A spare on board takes no share, and a missing anchor does not add its share to the others.
    """
    listed = count.on_record & (count.value != 0)
    sharing = choose(listed, larger(count.bounds, 1.0), np.clip(on_board, 1, 2))
    return mass.bounds / sharing


def without_implausible(
    masses: Masses, by_report: Groups, required: Bounds, vessel: RowIndex, end: str, log: FindingLog
) -> Masses:
    """Make a report's masses unreadable, and log that, if their total is far too high.

    A footnote mark, for example, turns 900 kg into 9001. `required` (the greatest required mass)
    and `vessel` have a row for each report, and `by_report` groups the anchors by report.
    """
    # A disputed hull size must not make a mass plausible that the right size would rule out.
    most = least_if_contested(required) * MOST_OVER_REQUIRED
    each = masses.each
    total = np.minimum(by_report.sum(each.bounds.low), masses.total.low)
    beyond = (most > 0) & (total > most)
    if not beyond.any():
        return masses
    heaviest = by_report.first(None, -each.bounds.low)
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
    unreadable = each.made_uncertain(beyond[by_report.parent_row], State.UNREADABLE)
    limit = choose(beyond, np.inf, masses.total)
    return replace(masses, each=unreadable, total=limit, total_is_sum=masses.total_is_sum & ~beyond)
