"""Holds the whole calculation for the vessels under one edition. All other modules read from it."""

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
    """The results for the bow or the stern, with a row for each vessel.

    `entry` holds items 37 and 38 for the gear on board, and `draft` for the gear once it is mended.
    """

    required: EndRequirement
    judged: GearVerdicts
    entry: RequiredEntries
    remedies: Remedies
    draft: RequiredEntries
    # Marks the small craft with a fault that may be none under ES-TRIN.
    eased: Flags

    @property
    def counted_mass(self) -> Bounds:
        """The rounded equivalent mass of the anchors that count."""
        counted, mass = self.judged.counted, self.judged.verdicts[MASS]
        assert mass.answer.found is not None
        return counted.selections_by_vessel.span(mass.answer.found[counted.selections.first])

    @property
    def shortfall(self) -> Floats:
        """The least mass in kg by which the anchors fall short: 0 if they pass, NaN if unknown."""
        counted, mass = self.judged.counted, self.judged.verdicts[MASS]
        assert mass.answer.required is not None
        assert mass.answer.found is not None
        short = (mass.answer.required.low - mass.answer.found.high)[counted.selections.first]
        least = counted.selections_by_vessel.min(short)
        return np.select([~mass.fails & ~mass.undecided, least > 0], [0.0, least], np.nan)


@dataclass(frozen=True, eq=False)
class Calculation:
    """The steps from the facts to the verdicts. Each step is calculated when it is first used."""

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
        """What the edition requires."""
        return requirements(self.vessels, self.formations, self.edition)

    @cached_property
    def former(self) -> Requirements:
        """What the rule of 1976 required."""
        return requirements(self.vessels, self.formations, self.part.law.rulebook.former_edition)

    @cached_property
    def timing(self) -> Timing:
        """When the rule binds each vessel."""
        return timing(self.vessels, self.edition, self.part.law.as_of)

    @cached_property
    def ends(self) -> dict[str, EndResult]:
        """The verdicts, entries and remedies, for the bow and for the stern."""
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
        """The section that each formation may have downstream."""
        return permitted_sections(self.certified, self.required, self.ends["stern"].counted_mass)

    @cached_property
    def restriction(self) -> Restriction | None:
        """The remedy of smaller sections in place of heavier stern anchors, where it helps."""
        return propose_restriction(self.part, self.required, self.ends["stern"].judged)

    @cached_property
    def lines(self) -> dict[str, FormationLines]:
        """The lines of item 15 in the `draft`, and in the variant with `restricted` formations."""
        draft = formation_lines(self.formations, self.required.convoys.sections, self.certified)
        restricted = {name: values.copy() for name, values in vars(draft).items()}
        if offered := self.restriction:
            for name, values in vars(offered.lines).items():
                restricted[name][offered.places] = values
        return {"draft": draft, "restricted": FormationLines(**restricted)}
