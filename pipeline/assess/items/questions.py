"""Checks the administrative instructions: each measurement or answer against its limit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hawse.pipeline.assess.items.check import Direction, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.assess.items.verdicts import CheckedFigure, select_rows
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, Flags, Truth, choose
from hawse.rules.editions.instructions import Instructions, Limit, Survey
from hawse.rules.editions.items import Grace
from hawse.validators.vocabulary import choice_values


def concerning(
    instructions: Instructions, vessel_type: str | None, length_m: float | None
) -> dict[str, list[str]]:
    """Lists, by instruction, the checks that may apply to a vessel of this type and length.

    A type or a length that is None rules out no check.
    """
    asked = {
        key: [
            name
            for name, limit in survey.checks.items()
            if vessel_type is None or vessel_type in vessel_types_of(survey, limit)
        ]
        for key, survey in instructions.surveys.items()
        if not (length_m and survey.longer_than_m and length_m <= survey.longer_than_m)
    }
    return {key: names for key, names in asked.items() if names}


def vessel_types_of(survey: Survey, limit: Limit) -> tuple[str, ...]:
    """Returns the vessel types that a check applies to."""
    named = limit.craft or survey.craft or choice_values("vessel_type")
    return tuple(name for name in named if name not in survey.without)


def check_readings(craft: Craft) -> Iterator[CheckedFigure]:
    """Runs each check of the instructions that has an answer, or the inputs for its limit.

    It logs the answers to checks that do not apply to the vessel. The caller logs the verdicts.
    """
    readings = craft.readings
    for survey in craft.part.law.rulebook.instructions.surveys.values():
        for name, limit in survey.checks.items():
            bases = FORMULAS[limit.formula].bases if limit.formula else ()
            if name in readings or any(base in readings for base in bases):
                yield from _check_reading(craft, survey, name, limit)


def _check_reading(
    craft: Craft, survey: Survey, name: str, limit: Limit
) -> Iterator[CheckedFigure]:
    """Runs one check at each place on board where it was measured or is required.

    It logs each answer that was given for a vessel to which the check does not apply.
    """
    readings, found = craft.readings, craft.readings[name]
    article = f", {{regulations}} art. {limit.article}" if limit.article else ""
    provision = craft.part.law.edition.cite_item(survey.provision + article)
    concerned = craft.is_a(*vessel_types_of(survey, limit))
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
        eased = _with_exceptions(figure, limit, lifted, concerned)
        # Nothing passes without an answer, so what is neither answered nor required has no row.
        asked = (
            found.on_record | (~lifted.sure & (eased.required.high > 0)) | (figure.limit == "most")
        )
        if len(at := np.flatnonzero(where & asked & concerned.maybe)):
            own = select_rows(eased, at)
            yield CheckedFigure(craft, own, readings.vessel[at], found.take(at), readings.part[at])


def _figures(
    craft: Craft, survey: Survey, limit: Limit, blank: Figure, found: Fact
) -> Iterator[tuple[Figure, Flags]]:
    """Yields a check's limits, each with the measurements to compare with it.

    If there is a lower and an upper limit, a measurement is compared with the nearer one.

    `blank` is the figure to fill in, which requires a yes where the check has no limit. `found` has
    the measurements.
    """
    if limit.formula:
        formula = FORMULAS[limit.formula]
        figure = formula.figure(blank, craft, survey, limit.numbers)
        yield figure, found.on_record | formula.has_inputs(craft.readings)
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


def _with_exceptions(figure: Figure, limit: Limit, lifted: Truth, concerned: Truth) -> Figure:
    """Lifts a limit where an exception surely holds. A possible one keeps a shortfall undecided.

    `lifted` says whether an exception holds, and `concerned` whether the check applies to the
    vessel. A shortfall also does not fail where the check may not apply, or the limit is only
    advice.
    """
    nothing = np.inf if figure.limit == "most" else 0.0
    furthest = figure.required if figure.tolerated is None else figure.tolerated
    return replace(
        figure,
        required=choose(lifted.sure, nothing, figure.required),
        tolerated=choose(lifted | ~concerned | limit.advice, nothing, furthest),
    )


def log_standard_s2(craft: Craft) -> None:
    """Instruction 20: logs the pushing vessels that meet S2 only alone, or only when pushing.

    S2 is the higher of two standards of equipment, and allows a smaller crew. A cargo vessel or
    tanker needs a bow thruster to meet it alone, and powered coupling winches to meet it when
    pushing. A vessel that has neither is not logged.
    """
    if (survey := craft.part.law.rulebook.instructions.surveys.get("standards")) is None:
        return
    pushing = craft.is_a("cargo", "tanker") & craft.flag("pushes") & craft.flag("standard_s2")
    winches, thruster = craft.flag("powered_winches"), craft.flag("has_bow_thruster")
    for code, where in (
        ("s2_alone_only", ~winches & thruster),
        ("s2_pushing_only", winches & ~thruster),
    ):
        craft.log_finding(code, (pushing & where).sure, "standard_s2", survey.provision)


def liquefied_gas(craft: Craft) -> Iterator[Figure]:
    """Instruction 24: yields the greatest length of a passenger vessel with liquefied gas.

    A transitional provision spares the vessels that were first certified before the rule's date.
    """
    rule = craft.part.law.rulebook.instructions.liquefied_gas
    has_gas = (craft.passenger & craft.flag("liquefied_gas")).sure
    if rule is None or not has_gas.any():
        return
    graces = tuple(
        Grace(
            waters=waters,
            old_by="first_certificate",
            old_before=rule.existing_before,
            deadline=rule.deadline,
        )
        for waters in ("rhine", "other")
    )
    yield Figure(
        "gas_vessel_length_m",
        None,
        Bounds.of(rule.length_m),
        rule.provision,
        "most",
        listed=has_gas,
        found=craft.facts["length_m"].blanked(~has_gas),
        grace=graces,
    )
