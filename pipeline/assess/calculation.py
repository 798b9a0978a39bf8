"""The whole calculation for the vessels under one edition. Everything else reads from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hawse.pipeline.assess.anchors.checks.masses import MASS
from hawse.pipeline.assess.anchors.entries import RequiredEntries, required_entries
from hawse.pipeline.assess.anchors.remedies import Remedies
from hawse.pipeline.assess.anchors.small_craft import judge_small_craft, requirements_in_force
from hawse.pipeline.assess.anchors.verdicts import GearVerdicts, judge_gear
from hawse.pipeline.assess.formations.lines import FormationLines, formation_lines
from hawse.pipeline.assess.formations.restriction import Restriction, propose_restriction
from hawse.pipeline.assess.formations.sections import Sections, permitted_sections
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.facts.gear.anchor_types import AnchorTypes
from hawse.rules.bounds import Bounds, Flags, Floats
from hawse.rules.editions.model import Edition
from hawse.rules.requirement import EndRequirement, Requirements, requirements
from hawse.rules.requirement.timing import Timing, timing


@dataclass(frozen=True, eq=False)
class EndResult:
    """One end of each vessel. `entry` is for the gear on board, and `draft` for it once mended."""

    required: EndRequirement
    judged: GearVerdicts
    entry: RequiredEntries
    remedies: Remedies
    draft: RequiredEntries
    # The small craft with a fault that the law in force may not share.
    eased: Flags

    @property
    def counted_mass(self) -> Bounds:
        """The rounded equivalent mass of the anchors that count."""
        counted, mass = self.judged.counted, self.judged.verdicts[MASS]
        assert mass.answer.found is not None
        return counted.selections_by_vessel.span(mass.answer.found[counted.selections.first])

    @property
    def shortfall(self) -> Floats:
        """Where a failure is certain but its size is not, the least that it can be."""
        counted, mass = self.judged.counted, self.judged.verdicts[MASS]
        assert mass.answer.required is not None
        assert mass.answer.found is not None
        short = (mass.answer.required.low - mass.answer.found.high)[counted.selections.first]
        least = counted.selections_by_vessel.min(short)
        return np.select([~mass.fails & ~mass.undecided, least > 0], [0.0, least], np.nan)


@dataclass(frozen=True, eq=False)
class Calculation:
    """Each step is made when it is first asked for."""

    part: Part
    # The formations as the certificate has them, before a restriction that is chosen.
    certified: Facts

    @property
    def vessels(self) -> Facts:
        return self.part.vessels

    @property
    def formations(self) -> Facts:
        return self.part.formations

    @property
    def edition(self) -> Edition:
        return self.part.law.edition

    @cached_property
    def required(self) -> Requirements:
        return requirements(self.vessels, self.formations, self.edition)

    @cached_property
    def former(self) -> Requirements:
        """What the rule of 1976 asked."""
        return requirements(self.vessels, self.formations, self.part.law.rulebook.former_edition)

    @cached_property
    def timing(self) -> Timing:
        return timing(self.vessels, self.edition, self.part.law.as_of)

    @cached_property
    def ends(self) -> dict[str, EndResult]:
        law, ends = self.part.law, {}
        offers = list(AnchorTypes(law.edition, law.settings.anchor_types, law.as_of).by_reduction())
        in_force = requirements_in_force(self.part) or self.required
        for name, required in self.required.ends.items():
            judged = judge_gear(self.part.gear[name], required, law.settings)
            judged, eased = judge_small_craft(self.part, judged, required, in_force.ends[name])
            own = required_entries(judged.counted, required)
            remedies = Remedies(judged, required, own, offers)
            ends[name] = EndResult(required, judged, own, remedies, remedies.entry(), eased)
        return ends

    @cached_property
    def sections(self) -> Sections:
        return permitted_sections(self.certified, self.required, self.ends["stern"].counted_mass)

    @cached_property
    def restriction(self) -> Restriction | None:
        return propose_restriction(self.part, self.required, self.ends["stern"].judged)

    @cached_property
    def lines(self) -> dict[str, FormationLines]:
        """Item 15 in the `draft`, and where the formations are `restricted` instead."""
        draft = formation_lines(self.formations, self.required.convoys.sections, self.certified)
        restricted = {name: values.copy() for name, values in vars(draft).items()}
        if offered := self.restriction:
            for name, values in vars(offered.lines).items():
                restricted[name][offered.places] = values
        return {"draft": draft, "restricted": FormationLines(**restricted)}
