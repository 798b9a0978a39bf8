"""Every check asked of every rig. A verdict is sure only if all of an owner's rigs agree."""

import pkgutil
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module

import numpy as np

from hawse.pipeline.assess.anchors import checks
from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.ranking import Faults
from hawse.pipeline.assess.anchors.rigs import CountedAnchors, rigs_of
from hawse.pipeline.facts.gear.table import Gear
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Texts, Truth
from hawse.rules.doubt import MissingFacts, gathered
from hawse.rules.requirement import EndRequirement
from hawse.validators.findings import finding_kinds


@cache
def all_checks() -> tuple[Check, ...]:
    """The `CHECKS` of each module in `checks`, in the order of the finding catalogue."""
    modules = (
        import_module(f"{checks.__name__}.{it.name}")
        for it in pkgutil.iter_modules(checks.__path__)
    )
    codes = list(finding_kinds())
    found = (check for module in modules for check in module.CHECKS)
    return tuple(sorted(found, key=lambda check: codes.index(f"bow_{check.key}")))


@dataclass(frozen=True, eq=False)
class Verdict:
    """One check's answer for each owner. A column that has other rows says so."""

    check: Check
    answer: Answer
    rigs: CountedAnchors

    @cached_property
    def in_rig(self) -> Truth:
        """For each rig, whether the check finds a fault."""
        return self.rigs.by_rig.some(~self.answer.holds & self.answer.applies)

    @cached_property
    def applies(self) -> Flags:
        return self.rigs.by_owner.any(self.rigs.by_rig.any(self.answer.applies))

    @cached_property
    def fails(self) -> Flags:
        return self.rigs.by_owner.all(self.in_rig.sure)

    @cached_property
    def undecided(self) -> Flags:
        return self.rigs.by_owner.any(self.in_rig.maybe) & ~self.fails

    @cached_property
    def doubt(self) -> MissingFacts:
        """What an undecided check lacks: what its answer hangs on, and which rig is true."""
        owners, fault = self.rigs.by_owner, self.in_rig
        grade = fault.sure.astype(float) + fault.maybe
        unlike = owners.max(grade) > owners.min(grade)
        by_choice = gathered(unlike, owners.doubt(self.rigs.choices.doubt))
        return gathered(self.undecided, owners.doubt(fault.doubt), by_choice)

    @cached_property
    def worst(self) -> RowIndex:
        """For each rig, the row of the anchor that does worst, or -1 if the check reaches none.

        A failure counts with its best evidence, a pass with its weakest; then the greater strain.
        """
        holds, evidence = self.answer.holds, self.answer.fact.evidence
        by_evidence = np.where(holds.never, -evidence, evidence)
        keys = (holds.maybe, holds.sure, by_evidence, -self._strain, ~self.rigs.is_first)
        # The mass comes last, so that the order of the spares never decides.
        return self.rigs.by_rig.first(self.answer.applies, *keys, self.rigs.real_mass.low)

    @cached_property
    def row(self) -> RowIndex:
        """The anchor to show: of the rigs that fail the mildest, and else the worst."""
        owners, holds, worst = self.rigs.by_owner, self.answer.holds, self.worst
        if len(worst) == owners.count:
            return worst
        strain = self._strain[worst] * np.where(holds.never[worst], 1, -1)
        figures = [each for each in (self.answer.found, self.answer.required) if each is not None]
        keys = (holds.maybe[worst], holds.sure[worst], strain, *(it.low[worst] for it in figures))
        at_fault = self.rigs.by_rig.size(self.answer.applies & holds.never)
        rig = owners.first(worst >= 0, *keys, self.answer.fact.evidence[worst], at_fault)
        return np.where(rig < 0, -1, worst[rig])

    def over_rigs(self, figure: Bounds | None) -> Bounds:
        """A figure of the worst anchor, whichever rig is the true one."""
        if figure is None:
            return Bounds.of(np.full(self.rigs.gear.owners, np.nan))
        return self.rigs.by_owner.span(figure[self.worst], self.worst >= 0)

    @property
    def evidence(self) -> RowIndex:
        return self.answer.fact.evidence[self.row].astype(np.intp)

    @cached_property
    def provision(self) -> Texts:
        """For each anchor."""
        if self.answer.provision is not None:
            return self.answer.provision()
        cited = np.array(self.rigs.required.edition.cite(*self.check.cites), dtype=object)
        return np.broadcast_to(cited, len(self.rigs.rig))

    @cached_property
    def _strain(self) -> Floats:
        required, found = self.answer.required, self.answer.found
        if required is None or found is None:
            return np.zeros(len(self.rigs.rig))
        return (required / found).low


@dataclass(frozen=True, eq=False)
class Judged:
    """The gear at one end, held against every check that the edition has."""

    rigs: CountedAnchors
    verdicts: dict[Check, Verdict]

    @cached_property
    def binding(self) -> list[Verdict]:
        return [verdict for check, verdict in self.verdicts.items() if check.binding]

    @cached_property
    def faults(self) -> RowIndex:
        """For each rig, the number of checks that it surely fails."""
        return np.asarray(np.sum([verdict.in_rig.sure for verdict in self.binding], axis=0))

    @cached_property
    def fails(self) -> Flags:
        """Each of the owner's rigs fails some check."""
        return self.rigs.by_owner.all(self.faults > 0)

    @cached_property
    def fails_either_way(self) -> Flags:
        """Each rig has a fault beside those that all of them share."""
        shared = np.sum([it.fails for it in self.binding], axis=0)
        return np.asarray(self.rigs.by_owner.min(self.faults.astype(float)) > shared)

    @property
    def undecided(self) -> Flags:
        return np.asarray(np.any([verdict.undecided for verdict in self.binding], axis=0))

    @cached_property
    def shown(self) -> RowIndex:
        """The rig that stands for its owner: the one with the fewest faults and the most mass."""
        rigs = self.rigs
        counted, first = rigs.counted[rigs.choices.first], rigs.equivalent[rigs.choices.first]
        keys = (self.faults, -counted.low, -counted.high, -first.low)
        return rigs.by_owner.first(None, *keys)

    def at_fault(self, verdict: Verdict) -> Flags:
        """Where a check fails or, if the gear fails either way, does so in one of the ways."""
        somewhere = self.rigs.by_owner.any(verdict.in_rig.sure) & verdict.check.binding
        return verdict.fails | (self.fails_either_way & somewhere)

    def to_mend(self, *remedies: str) -> Flags:
        """Where a check with one of these remedies is at fault."""
        faults = [self.at_fault(it) for it in self.binding if it.check.remedy in remedies]
        return np.asarray(np.any([np.zeros_like(self.fails), *faults], axis=0))

    def in_some_rig(self, remedy: str) -> Flags:
        """Where a check with this remedy surely fails in one of the ways that the gear may be."""
        faults = [it.in_rig.sure for it in self.binding if it.check.remedy == remedy]
        return self.rigs.by_owner.any(np.any([np.zeros_like(self.faults), *faults], axis=0))

    def passes(self, *remedies: str) -> Flags:
        """Where no check with one of these remedies can fail."""
        open_or_failing = [
            it.fails | it.undecided for it in self.binding if it.check.remedy in remedies
        ]
        return np.asarray(~np.any(open_or_failing, axis=0))


def judge(gear: Gear, required: EndRequirement, settings: Settings) -> Judged:
    """The whole assessment of one end, for the gear on board and for a remedy's."""
    judged = _asked(rigs_of(gear, required, settings))
    if judged.rigs.choices.tied:
        return _asked(rigs_of(gear, required, settings, _faults_by_anchor(judged)))
    return judged


def _faults_by_anchor(judged: Judged) -> Faults:
    """Without those that it has as a spare too."""
    rigs, answers = judged.rigs, [verdict.answer for verdict in judged.binding]
    rows = np.argsort(rigs.source, kind="stable")
    own, counts = Groups(rigs.source[rows], len(rigs.gear.version)), rigs.is_first | rigs.is_second

    def added(faults: list[Flags], unused: float) -> Floats:
        found = np.sum(faults, axis=0)[rows]
        return np.where(counts[rows], found - own.min(found)[own.owner], unused)

    failing = [it.applies & it.holds.never for it in answers]
    sure = added(failing, np.inf)
    failed = np.column_stack([own.all(it[rows] | ~counts[rows]) for it in failing])
    maybe = added([it.applies & ~it.holds.sure for it in answers], 0)
    return Faults(own.min(sure), own.max(maybe), failed)


def _asked(rigs: CountedAnchors) -> Judged:
    answers = ((check, check.ask(rigs)) for check in all_checks())
    return Judged(
        rigs, {check: Verdict(check, it, rigs) for check, it in answers if it is not None}
    )
