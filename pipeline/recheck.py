"""From sheets to results, wired once: for runs, the API, `calc`, `compare` and `verify`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Protocol, TypeVar

from hawse.pipeline import facts
from hawse.pipeline.assess import OnTable, assess, ignore
from hawse.pipeline.describe.results import Results
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.facts.vessel.uncertain_rows import with_uncertain_rows
from hawse.pipeline.model.table import Register
from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import Reading
from hawse.pipeline.setup.provisions import ProvisionTable
from hawse.pipeline.setup.settings import Settings
from hawse.rules.editions.rulebook import Rulebook

T = TypeVar("T")


class Perform(Protocol):
    """Calls one named step: as a Prefect task, under a progress line, or just so."""

    def __call__(self, name: str, step: Callable[[], T], /) -> T:
        """Gives what the step gives."""


def quietly(name: str, step: Callable[[], T]) -> T:
    """Performs a step and shows nothing."""
    return step()


@dataclass(frozen=True)
class RunContext:
    """All that results depend on besides the input."""

    settings: Settings
    rulebook: Rulebook
    as_of: date
    language: str = "en"
    provisions: ProvisionTable | None = None


def results_of(
    reading: Reading,
    terms: RunContext,
    perform: Perform = quietly,
    on_register: Callable[[Register], None] = lambda _: None,
    on_table: OnTable = ignore,
    on_assessment: Callable[[Results], None] = lambda _: None,
) -> Results:
    """Takes sheets through every stage. A caller that keeps no `reading` lets its cells go."""
    register = perform(
        "normalise-and-join", partial(normalise, reading, terms.settings, terms.as_of)
    )
    del reading  # the raw cells are the largest thing that a run holds
    on_register(register)
    fleet = perform("validate", partial(fleet_in, register, terms.settings))
    del register
    results = assessed(fleet, terms, perform, on_table)
    on_assessment(results)
    return perform("validate-results", partial(validated, results))


def fleet_in(register: Register, settings: Settings) -> Fleet:
    """The facts of a register, settled and screened."""
    return with_uncertain_rows(facts.validate(facts.settle(register, settings)))


def assessed(
    fleet: Fleet, terms: RunContext, perform: Perform = quietly, on_table: OnTable = ignore
) -> Results:
    """The results of a fleet, not yet held against their schemas."""
    rules = (terms.rulebook, terms.as_of, terms.settings)
    assessment = perform("assess", partial(assess, fleet, *rules, on_table))
    assessment = assessment.with_history(fleet.register)
    return Results.of(assessment, terms.language, terms.provisions)


def validated(results: Results) -> Results:
    """The same results, once their schemas have passed them."""
    from hawse.pipeline.assess.validate_results import validate_results

    validate_results(results, lambda part: part.findings)
    return results
