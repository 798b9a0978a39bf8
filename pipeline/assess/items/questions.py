"""The instructions: each reading or answer held against its limit, place by place."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hawse.pipeline.assess.items.check import Direction, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.assess.items.judge import Judged
from hawse.pipeline.assess.items.listed import rows_of
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, Flags, Truth, choose
from hawse.rules.editions.instructions import Instructions, Limit, Survey
from hawse.validators.vocabulary import choice_values


def concerning(
    instructions: Instructions, vessel_type: str | None, length_m: float | None
) -> dict[str, list[str]]:
    """By instruction, the checks that may concern one vessel. What is unknown drops none."""
    asked = {
        key: [
            name
            for name, limit in survey.checks.items()
            if vessel_type is None or vessel_type in craft_of(survey, limit)
        ]
        for key, survey in instructions.surveys.items()
        if not (length_m and survey.longer_than_m and length_m <= survey.longer_than_m)
    }
    return {key: names for key, names in asked.items() if names}


def craft_of(survey: Survey, limit: Limit) -> tuple[str, ...]:
    """The vessel types that a check is for."""
    named = limit.craft or survey.craft or choice_values("vessel_type")
    return tuple(name for name in named if name not in survey.without)


def answered(craft: Craft) -> Iterator[Judged]:
    """Each check at the places where it was answered, or where all that it needs was given."""
    readings = craft.readings
    for survey in craft.part.law.rulebook.instructions.surveys.values():
        for name, limit in survey.checks.items():
            bases = FORMULAS[limit.formula].bases if limit.formula else ()
            if name in readings or any(base in readings for base in bases):
                yield from _answered(craft, survey, name, limit)


def _answered(craft: Craft, survey: Survey, name: str, limit: Limit) -> Iterator[Judged]:
    readings, found = craft.readings, craft.readings[name]
    article = f", {{regulations}} art. {limit.article}" if limit.article else ""
    provision = craft.part.law.edition.cite_item(survey.provision + article)
    concerned = craft.is_a(*craft_of(survey, limit))
    if survey.longer_than_m:
        concerned &= craft["length_m"] > survey.longer_than_m
    concerned = concerned[readings.vessel]
    about = {"vessel": readings.vessel, "part": readings.part, "cell": found.cell}
    misplaced = found.on_record & concerned.never
    craft.part.log.add("check_not_for_craft", misplaced, field=name, provision=provision, **about)

    blank = Figure(name, None, Bounds.of(1.0), provision, "yes")
    lifted = Truth.of(np.zeros(len(readings), dtype=bool))
    for exception in limit.unless:
        lifted |= readings.given(exception).bounds > 0.0
    for figure, where in _figures(craft, survey, limit, blank, found):
        eased = _eased(figure, limit, lifted, concerned)
        # Nothing passes without an answer, so what is neither answered nor required has no row.
        asked = (
            found.on_record | (~lifted.sure & (eased.required.high > 0)) | (figure.limit == "most")
        )
        if len(at := np.flatnonzero(where & asked & concerned.maybe)):
            own = rows_of(eased, at)
            yield Judged(craft, own, readings.vessel[at], found.take(at), readings.part[at])


def _figures(
    craft: Craft, survey: Survey, limit: Limit, blank: Figure, found: Fact
) -> Iterator[tuple[Figure, Flags]]:
    """Of two limits, a reading is held against the nearer."""
    if limit.formula:
        formula = FORMULAS[limit.formula]
        figure = formula.figure(blank, craft, survey, limit.numbers)
        yield figure, found.on_record | formula.called_for(craft.readings)
        return
    floor, ceiling = limit.least if limit.above is None else limit.above, limit.most
    if floor is None and ceiling is None:
        yield blank, found.on_record
        return
    upper = np.full(len(found), floor is None)
    if floor is not None and ceiling is not None:
        upper = found.bounds.low > (floor + ceiling) / 2
    if floor is not None:
        kind: Direction = "least" if limit.above is None else "above"
        yield replace(blank, required=Bounds.of(floor), limit=kind), found.on_record & ~upper
    if ceiling is not None:
        yield replace(blank, required=Bounds.of(ceiling), limit="most"), found.on_record & upper


def _eased(figure: Figure, limit: Limit, lifted: Truth, concerned: Truth) -> Figure:
    """An exception that is sure lifts the limit. One that is open keeps a shortfall undecided."""
    nothing = np.inf if figure.limit == "most" else 0.0
    furthest = figure.required if figure.tolerated is None else figure.tolerated
    return replace(
        figure,
        required=choose(lifted.sure, nothing, figure.required),
        tolerated=choose(lifted | ~concerned | limit.advice, nothing, furthest),
    )
