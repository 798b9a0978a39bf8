"""What only a survey shows of an anchor: its material, its mark, its windlass and its swivel."""

from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.chain_checks import order_hinges
from hawse.pipeline.assess.checks import EndResult
from hawse.pipeline.assess.demand import Demand
from hawse.pipeline.assess.question import first_hinge
from hawse.pipeline.assess.timing import Timing
from hawse.pipeline.model.table import Table, Texts
from hawse.rules import anchors, chains
from hawse.rules.bounds import Bounds, Flags, Floats, Truth, choose
from hawse.rules.editions.model import Margin, Waivable
from hawse.rules.rounding import whole


@dataclass(frozen=True)
class Fitting:
    """One question for each surveyed anchor that has an answer on record."""

    failure: str
    field: str
    survey: Table
    applies: Flags
    holds: Truth
    required: Floats
    found: Floats
    # What to find out where a fault is on record but may be allowed. As in `Check`, it is
    # None where that is an input of the requirement itself.
    hinge: Texts | None = None

    @property
    def fails(self) -> Flags:
        return self.applies & self.holds.never

    @property
    def undecided(self) -> Flags:
        return self.applies & self.holds.open


def check_fittings(
    result: EndResult, demand: Demand, timing: Timing, vessels: Table
) -> list[Fitting]:
    edition, survey, end = demand.edition, result.gear.survey.rows, result.need.end
    of, mass, nothing = survey.vessel, survey.numbers("mass_kg"), np.full(len(survey), np.nan)

    def asked(provision: Waivable, name: str) -> Flags:
        covered = demand.crafts.follow(provision) & demand.hull.covered.sure & ~demand.exempt
        return covered[of] & survey.given(name)

    found = []
    if edition.cast_iron:
        holds = ~survey.truth("cast_iron")
        applies = asked("cast_iron", "cast_iron")
        found.append(Fitting("cast_iron", "cast_iron", survey, applies, holds, nothing, mass))
    if edition.marking:
        applies, holds = asked("marking", "mass_marked"), survey.truth("mass_marked")
        found.append(Fitting("mass_unmarked", "mass_marked", survey, applies, holds, nothing, mass))
    if rule := edition.windlass:
        needed = (
            anchors.needs_windlass(survey.bounds("mass_kg"), rule) & ~timing.windlass_waived[of]
        )
        to_ask = np.where(vessels.given("regime"), "year_built", "regime")[of]
        hinge = np.where(np.isnan(mass), f"{end}_anchor_kg", to_ask).astype(object)
        applies, holds = asked("windlass", "windlass"), survey.truth("windlass") | ~needed
        limit = np.full(len(survey), rule.mass_kg)
        found.append(
            Fitting("windlass_missing", "windlass", survey, applies, holds, limit, mass, hinge)
        )
    if edition.swivel:
        found.append(_swivels(result, asked("swivel", "swivel_kn"), edition.swivel))
    return found


def _swivels(result: EndResult, asked: Flags, rule: Margin) -> Fitting:
    """Reading: as with chains, those of spare anchors are not checked."""
    survey, rows, end = result.gear.survey, result.gear.survey.rows, result.need.end
    # An unknown chain is at least as strong as required, or it fails on its own account.
    measured, needs = rows.given("chain_kn"), result.each_chain_kn
    lawful = Bounds(survey.to_rows(needs.low), survey.to_rows(needs.high))
    required = whole(
        chains.swivel_strength(choose(measured, rows.numbers("chain_kn"), lawful), rule)
    )
    swivel = rows.bounds("swivel_kn")
    strong = swivel >= required
    counts = _on_counting_anchor(result, weak=asked & strong.never)
    order = order_hinges(result.need, result.gear, result.of_either)
    hinge = first_hinge(
        *((where[rows.vessel], name) for where, name in order), (strong.open, f"{end}_chain_kn")
    )
    applies, holds = asked & counts.maybe & (measured | ~strong.sure), strong | ~counts
    return Fitting(
        "swivel_weak", "swivel_kn", rows, applies, holds, required.low, swivel.low, hinge
    )


def _on_counting_anchor(result: EndResult, weak: Flags) -> Truth:
    """By surveyed anchor. Where either may be the one, a weak swivel is sure only if both are."""
    survey, of_either = result.gear.survey, result.of_either
    both_weak = survey.over(weak, np.zeros_like(of_either)).all(axis=0)
    either = result.need.needed & Truth(of_either & both_weak, of_either)
    counts = (result.in_use & ~of_either) | either
    return Truth(survey.to_rows(counts.sure), survey.to_rows(counts.maybe))


def at_fault(fittings: list[Fitting], failure: str, count: int) -> Flags:
    """For each of `count` vessels, whether one of its anchors has this fault."""
    faulty = [each.survey.vessel[each.fails] for each in fittings if each.failure == failure]
    return np.bincount(faulty[0] if faulty else np.zeros(0, dtype=np.intp), minlength=count) > 0
