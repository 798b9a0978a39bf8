"""The stages from sheets to results, which runs, the API, `calc`, `compare` and `verify` share."""

from dataclasses import dataclass
from datetime import date

from hawse.pipeline import facts
from hawse.pipeline.assess import assess
from hawse.pipeline.assess.cases.progress import with_cases
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.item_52 import compare_item_52
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model.table import Register
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import Reading
from hawse.pipeline.setup.job import Plan
from hawse.pipeline.setup.provisions import ProvisionTable
from hawse.pipeline.setup.settings import Settings
from hawse.pipeline.validate_results import validate_results
from hawse.rules.editions.rulebook import Rulebook


@dataclass(frozen=True)
class RunContext:
    """Everything that results depend on, besides the input."""

    settings: Settings
    rulebook: Rulebook
    as_of: date
    language: str = "en"
    provisions: ProvisionTable | None = None

    @classmethod
    def of(cls, plan: Plan) -> "RunContext":
        """Return the context of a planned run."""
        return cls(plan.settings, plan.rulebook, plan.as_of, plan.job.language, plan.provisions)


def results_of(reading: Reading, context: RunContext) -> Results:
    """Return the validated results of these sheets, without storing anything."""
    fleet = fleet_in(normalise(reading, context.settings, context.as_of), context.settings)
    return validated(assessed(fleet, context))


def fleet_in(register: Register, settings: Settings) -> Fleet:
    """Settle the register's values into one fact each, and check that the facts are plausible."""
    return facts.validate(facts.settle(register, settings))


def assessed(fleet: Fleet, context: RunContext) -> Results:
    """Apply the rules to the fleet. The results are not yet validated."""
    assessment = assess(fleet, context.rulebook, context.as_of, context.settings)
    assessment = assessment.with_history(fleet.register)
    results = Results.of(assessment, context.language, context.provisions)
    return with_cases(results, compare_item_52(results), context.settings.authority)


def validated(results: Results) -> Results:
    """Return the same results, or raise `ResultError` if they fail their schemas."""
    validate_results(results)
    return results
