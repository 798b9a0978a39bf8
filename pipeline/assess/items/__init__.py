"""Checks the certificate's other figures and the instructions. They never bear on the status."""

import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from hawse.pipeline.assess.items import checks, entries, questions
from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.verdicts import CheckedFigure, ListedFigure, select_rows
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.model.workings import Rows
from hawse.rules.bounds import Bounds, Flags, Truth, choose
from hawse.rules.editions.items import Items


@cache
def all_checks() -> tuple[Check, ...]:
    """Loads the `CHECKS` of each module in `checks`, in the order of the edition's tables."""
    modules = (
        import_module(f"{checks.__name__}.{it.name}")
        for it in pkgutil.iter_modules(checks.__path__)
    )
    found = (check for module in modules for check in module.CHECKS)
    return tuple(sorted(found, key=lambda check: Items.__struct_fields__.index(check.key)))


def assess_items(part: Part, covered: Truth) -> Iterator[tuple[str, Rows]]:
    """Runs all checks of items, and yields rows for `items`, `amendments` and `blanks`.

    `covered` says whether the regulations apply to each vessel.

    The findings are added to `part.log`. An item is a numbered entry of the certificate. The checks
    of the administrative instructions are run here too.
    """
    craft = Craft(part, covered)
    if items := part.law.edition.items:
        craft = Craft(part, covered & craft.is_a(*items.craft))
        for check in all_checks():
            if (rule := getattr(items, check.key)) is not None:
                yield from _assess_figures(craft, with_assumptions(check, craft, rule))
        questions.log_standard_s2(craft)
        yield from _assess_figures(craft, questions.liquefied_gas(craft))
    for judged in questions.check_readings(craft):
        judged.log_findings()
        yield "items", judged.rows()


def _assess_figures(craft: Craft, figures: Iterable[Figure]) -> Iterator[tuple[str, Rows]]:
    """Assesses the figures of one check, and the blanks that a change leaves on their page."""
    amended, entered = np.zeros(len(craft), dtype=bool), []
    for figure in figures:
        if craft.covered.open.any():
            figure = _relaxed_if_exempt(figure, craft.covered)
        entered += [figure] * figure.entered
        for name, rows in _assess_figure(craft, figure):
            if name == "amendments":
                amended[rows.columns["vessel"]] = True
            yield name, rows
    if amended.any():
        yield from entries.blanks(craft, entered, amended)


def _relaxed_if_exempt(figure: Figure, covered: Truth) -> Figure:
    """Widens a limit for craft that the regulations may not cover, so that they cannot fail."""
    if figure.limit != "most":
        return replace(figure, required=choose(covered, figure.required, 0.0))
    return replace(figure, tolerated=choose(covered, figure.tolerated or figure.required, np.inf))


def _assess_figure(craft: Craft, figure: Figure) -> Iterator[tuple[str, Rows]]:
    """Compares one figure with a vessel's measurements, or else with its certificate.

    An entry that must show the figure itself is compared in both cases.

    The findings are logged. It yields rows for `items`, also for vessels with nothing on record,
    and rows for `amendments` where such an entry differs.
    """
    covered, found = craft.covered.maybe, figure.found
    entry = (
        craft.certificate_entry(figure.field)
        if f"cert_{figure.field}" in craft.facts.listed
        else None
    )
    found = entry if found is None else found
    listed = covered & (figure.required.high > 0 if figure.listed is None else figure.listed)
    told = np.zeros_like(covered) if found is None else found.on_record & covered
    if measured := _check_measurements(craft, figure):
        yield "items", measured.rows()
        listed[measured.vessel] = told[measured.vessel] = False
    if len(rows := np.flatnonzero(listed & ~told)):
        yield (
            "items",
            ListedFigure(craft, select_rows(replace(figure, tolerated=None), rows), rows).rows(),
        )
    if found is not None and len(rows := np.flatnonzero(told)):
        judged = CheckedFigure(craft, select_rows(figure, rows), rows, found.take(rows))
        judged.log_findings()
        yield "items", judged.rows()
    if entry is not None and figure.entered:
        rows = np.flatnonzero(entry.on_record & covered)
        entered = CheckedFigure(craft, select_rows(figure, rows), rows, entry.take(rows))
        yield "amendments", entries.differing_entries(entered, measured, already_noted=told[rows])


def _check_measurements(craft: Craft, figure: Figure) -> CheckedFigure | None:
    """Compares a figure with its rows in the table of measurements, and logs the findings.

    It returns None if nothing was measured for the figure. A measurement on a vessel that the check
    does not cover is logged, and is not compared.
    """
    readings, covered = craft.readings, craft.covered
    if figure.field not in readings:
        return None
    read, reached = readings[figure.field], covered.maybe[readings.vessel]
    about = {"vessel": readings.vessel, "part": readings.part, "cell": read.cell}
    misplaced = read.on_record & ~reached
    craft.part.log.add("check_not_for_craft", misplaced, field=figure.field, **about)
    at = np.flatnonzero(read.on_record & reached)
    vessel, part = readings.vessel[at], readings.part[at]
    own = select_rows(figure, vessel)
    if figure.of_part:
        own = replace(own, required=choose(covered[vessel], figure.of_part(vessel, part), 0.0))
    measured = CheckedFigure(craft, own, vessel, read.take(at), part)
    measured.log_findings()
    return measured


def with_assumptions(check: Check, craft: Craft, rule: Any) -> Iterator[Figure]:
    """Runs a check, and records on each of its figures the assumptions that it rests on.

    `rule` is the edition's table for the check. The assumptions show when the check is run a second
    time without them.
    """

    def resting(amount: Bounds | None) -> dict[str, Flags]:
        doubt = amount.doubt if amount else {}
        return {
            name: doubt[name] & craft.assumed_facts[name]
            for name in doubt.keys() & craft.assumed_facts
        }

    for figure, bare in zip(
        check.ask(craft, rule), check.ask(craft.without_assumptions, rule), strict=True
    ):
        yield replace(figure, assumes=resting(bare.required), excuses=resting(bare.tolerated))
