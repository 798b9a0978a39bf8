"""Runs every check on every selection of anchors. A verdict is sure only if all of them agree."""

import pkgutil
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module

import numpy as np

from hawse.pipeline.assess.anchors import checks
from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.completeness import require_complete
from hawse.pipeline.assess.anchors.counting import CountedAnchors, count_anchors
from hawse.pipeline.assess.anchors.ranking import Faults
from hawse.pipeline.facts.gear.table import Gear
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Texts, Truth
from hawse.rules.doubt import MissingFacts, merge_doubts
from hawse.rules.requirement import EndRequirement
from hawse.validators.findings import finding_kinds


@cache
def all_checks() -> tuple[Check, ...]:
    """Loads the `CHECKS` of each module in `checks`, in the order of the finding catalogue."""
    modules = (
        import_module(f"{checks.__name__}.{it.name}")
        for it in pkgutil.iter_modules(checks.__path__)
    )
    codes = list(finding_kinds())
    found = [check for module in modules for check in module.CHECKS]
    require_complete(found)
    return tuple(sorted(found, key=lambda check: codes.index(f"bow_{check.key}")))


@dataclass(frozen=True, eq=False)
class Verdict:
    """The result of one check, with a row for each vessel unless a column says otherwise."""

    check: Check
    answer: Answer
    counted: CountedAnchors

    @cached_property
    def fault_by_selection(self) -> Truth:
        """Whether the check finds a fault, with a row for each selection."""
        return self.counted.anchors_by_selection.some(~self.answer.holds & self.answer.applies)

    @cached_property
    def applies(self) -> Flags:
        """Marks the vessels that have an anchor to which the check applies."""
        return self.counted.selections_by_vessel.any(
            self.counted.anchors_by_selection.any(self.answer.applies)
        )

    @cached_property
    def fails(self) -> Flags:
        """Marks the vessels that fail this check in every selection."""
        return self.counted.selections_by_vessel.all(self.fault_by_selection.sure)

    @cached_property
    def undecided(self) -> Flags:
        """Marks the vessels that may fail this check, but do not surely fail it."""
        return self.counted.selections_by_vessel.any(self.fault_by_selection.maybe) & ~self.fails

    @cached_property
    def doubt(self) -> MissingFacts:
        """The missing facts that keep the check undecided, or leave the selection open."""
        by_vessel, fault = self.counted.selections_by_vessel, self.fault_by_selection
        grade = fault.sure.astype(float) + fault.maybe
        unlike = by_vessel.max(grade) > by_vessel.min(grade)
        by_choice = merge_doubts(unlike, by_vessel.doubt(self.counted.selections.doubt))
        return merge_doubts(self.undecided, by_vessel.doubt(fault.doubt), by_choice)

    @cached_property
    def worst(self) -> RowIndex:
        """The row of the anchor that does worst in each selection, or -1 if none is checked.

        Failing anchors come first, then undecided ones. Among failures the best evidence wins, and
        among passes the weakest. After that, the greater ratio of required to found wins.
        """
        holds, evidence = self.answer.holds, self.answer.fact.evidence
        by_evidence = np.where(holds.never, -evidence, evidence)
        keys = (
            holds.maybe,
            holds.sure,
            by_evidence,
            -self._required_over_found,
            ~self.counted.is_first,
        )
        # The mass comes last, so that the order of the spares never decides.
        return self.counted.anchors_by_selection.first(
            self.answer.applies, *keys, self.counted.real_mass.low
        )

    @cached_property
    def row(self) -> RowIndex:
        """The row of the anchor to show for each vessel, or -1 if none is checked.

        It is the worst anchor of one selection: that with the mildest failure, or else the one that
        comes closest to failing.
        """
        by_vessel, holds, worst = self.counted.selections_by_vessel, self.answer.holds, self.worst
        if len(worst) == by_vessel.count:
            return worst
        strain = self._required_over_found[worst] * np.where(holds.never[worst], 1, -1)
        figures = [each for each in (self.answer.found, self.answer.required) if each is not None]
        keys = (holds.maybe[worst], holds.sure[worst], strain, *(it.low[worst] for it in figures))
        at_fault = self.counted.anchors_by_selection.size(self.answer.applies & holds.never)
        selection = by_vessel.first(worst >= 0, *keys, self.answer.fact.evidence[worst], at_fault)
        return np.where(selection < 0, -1, worst[selection])

    def across_selections(self, figure: Bounds | None) -> Bounds:
        """Returns the range of a figure over the worst anchors of each vessel's selections."""
        if figure is None:
            return Bounds.of(np.full(self.counted.gear.vessel_count, np.nan))
        return self.counted.selections_by_vessel.span(figure[self.worst], self.worst >= 0)

    @property
    def evidence(self) -> RowIndex:
        """The grade of evidence of the anchor that is shown."""
        return self.answer.fact.evidence[self.row].astype(np.intp)

    @cached_property
    def provision(self) -> Texts:
        """The provision to cite, with a row for each anchor."""
        if self.answer.provision is not None:
            return self.answer.provision()
        cited = np.array(self.counted.required.edition.cite(*self.check.cites), dtype=object)
        return np.broadcast_to(cited, len(self.counted.selection))

    @cached_property
    def _required_over_found(self) -> Floats:
        required, found = self.answer.required, self.answer.found
        if required is None or found is None:
            return np.zeros(len(self.counted.selection))
        return (required / found).low


@dataclass(frozen=True, eq=False)
class GearVerdicts:
    """The verdicts of all checks on the gear at one end, with a row for each vessel."""

    counted: CountedAnchors
    verdicts: dict[Check, Verdict]

    @cached_property
    def binding(self) -> list[Verdict]:
        """The verdicts that bear on the status. The others only warn."""
        return [verdict for check, verdict in self.verdicts.items() if check.binding]

    @cached_property
    def faults(self) -> RowIndex:
        """The number of binding checks that surely fail, with a row for each selection."""
        return np.asarray(
            np.sum([verdict.fault_by_selection.sure for verdict in self.binding], axis=0)
        )

    @cached_property
    def fails(self) -> Flags:
        """Marks the vessels that fail some binding check in every selection."""
        return self.counted.selections_by_vessel.all(self.faults > 0)

    @cached_property
    def fails_either_way(self) -> Flags:
        """Marks the vessels whose selections all have a fault besides the faults that they share.

        For example, by one source the anchor is too light, and by the other its chain is too weak.
        """
        shared = np.sum([it.fails for it in self.binding], axis=0)
        return np.asarray(self.counted.selections_by_vessel.min(self.faults.astype(float)) > shared)

    @property
    def undecided(self) -> Flags:
        """Marks the vessels with an undecided binding check."""
        return np.asarray(np.any([verdict.undecided for verdict in self.binding], axis=0))

    @cached_property
    def shown_selection(self) -> RowIndex:
        """The selection to show for each vessel: that with the fewest faults and the most mass."""
        counted = self.counted
        total_mass, first = (
            counted.total_mass[counted.selections.first],
            counted.equivalent[counted.selections.first],
        )
        keys = (self.faults, -total_mass.low, -total_mass.high, -first.low)
        return counted.selections_by_vessel.first(None, *keys)

    def at_fault(self, verdict: Verdict) -> Flags:
        """Marks the vessels that fail this check, or fail either way with this among the faults."""
        somewhere = (
            self.counted.selections_by_vessel.any(verdict.fault_by_selection.sure)
            & verdict.check.binding
        )
        return verdict.fails | (self.fails_either_way & somewhere)

    def needs_remedy(self, *remedies: str) -> Flags:
        """Marks the vessels that fail a check which one of these remedies would mend."""
        faults = [self.at_fault(it) for it in self.binding if it.check.remedy in remedies]
        return np.asarray(np.any([np.zeros_like(self.fails), *faults], axis=0))

    def fails_in_any_selection(self, remedy: str) -> Flags:
        """Marks the vessels with some selection that surely fails a check with this remedy."""
        faults = [it.fault_by_selection.sure for it in self.binding if it.check.remedy == remedy]
        return self.counted.selections_by_vessel.any(
            np.any([np.zeros_like(self.faults), *faults], axis=0)
        )

    def passes(self, *remedies: str) -> Flags:
        """Marks the vessels that surely pass all checks which have one of these remedies."""
        open_or_failing = [
            it.fails | it.undecided for it in self.binding if it.check.remedy in remedies
        ]
        return np.asarray(~np.any(open_or_failing, axis=0))


def judge_gear(gear: Gear, required: EndRequirement, settings: Settings) -> GearVerdicts:
    """Runs all checks on the gear at one end, whether it is on board or proposed as a remedy.

    Where equal anchors tie for a place, a first pass counts their faults, and a second judges the
    better one.
    """
    judged = _run_checks(count_anchors(gear, required, settings))
    if judged.counted.selections.tied:
        return _run_checks(count_anchors(gear, required, settings, _faults_by_anchor(judged)))
    return judged


def _faults_by_anchor(judged: GearVerdicts) -> Faults:
    """Counts the faults that each anchor has if it counts, without those it has as a spare too."""
    counted, answers = judged.counted, [verdict.answer for verdict in judged.binding]
    rows = np.argsort(counted.source, kind="stable")
    own, counts = (
        Groups(counted.source[rows], len(counted.gear.variant)),
        counted.is_first | counted.is_second,
    )

    def added(faults: list[Flags], unused: float) -> Floats:
        found = np.sum(faults, axis=0)[rows]
        return np.where(counts[rows], found - own.min(found)[own.parent_row], unused)

    failing = [it.applies & it.holds.never for it in answers]
    sure = added(failing, np.inf)
    failed = np.column_stack([own.all(it[rows] | ~counts[rows]) for it in failing])
    maybe = added([it.applies & ~it.holds.sure for it in answers], 0)
    return Faults(own.min(sure), own.max(maybe), failed)


def _run_checks(counted: CountedAnchors) -> GearVerdicts:
    """Runs each check once, and keeps the verdicts of those that apply."""
    answers = ((check, check.run(counted)) for check in all_checks())
    return GearVerdicts(
        counted, {check: Verdict(check, it, counted) for check, it in answers if it is not None}
    )
