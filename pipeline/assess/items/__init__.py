"""The certificate's other figures, and the instructions. They never bear on a vessel's status."""

import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module

import numpy as np

from hawse.pipeline.assess.items import checks, entries, questions, standing
from hawse.pipeline.assess.items.assumed import with_assumptions
from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.judge import Judged
from hawse.pipeline.assess.items.listed import Listed, rows_of
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.model.frames import Rows
from hawse.rules.bounds import Truth, choose
from hawse.rules.editions.items import Items


@cache
def all_checks() -> tuple[Check, ...]:
    """Those of every module under `checks`, in the order of the edition's tables."""
    modules = (
        import_module(f"{checks.__name__}.{it.name}")
        for it in pkgutil.iter_modules(checks.__path__)
    )
    found = (check for module in modules for check in module.CHECKS)
    return tuple(sorted(found, key=lambda check: Items.__struct_fields__.index(check.key)))


def assess_items(part: Part, covered: Truth) -> Iterator[tuple[str, Rows]]:
    """Rows of the workings `items`, `amendments` and `blanks`, for those `covered` by the law."""
    craft = Craft(part, covered)
    if items := part.law.edition.items:
        craft = Craft(part, covered & craft.is_a(*items.craft))
        for check in all_checks():
            if (rule := getattr(items, check.key)) is not None:
                yield from _assess_all(craft, with_assumptions(check, craft, rule))
        standing.note_standard_s2(craft)
        yield from _assess_all(craft, standing.liquefied_gas(craft))
    for judged in questions.answered(craft):
        judged.note()
        yield "items", judged.rows()


def _assess_all(craft: Craft, figures: Iterable[Figure]) -> Iterator[tuple[str, Rows]]:
    """The figures of one check share a page of the certificate."""
    amended, entered = np.zeros(len(craft), dtype=bool), []
    for figure in figures:
        if craft.covered.open.any():
            figure = _if_covered(figure, craft.covered)
        entered += [figure] * figure.entered
        for name, rows in _assess(craft, figure):
            if name == "amendments":
                amended[rows.columns["vessel"]] = True
            yield name, rows
    if amended.any():
        yield from entries.blanks(craft, entered, amended)


def _if_covered(figure: Figure, covered: Truth) -> Figure:
    """A craft that the regulations may not reach may need nothing, and so cannot fail."""
    if figure.limit != "most":
        return replace(figure, required=choose(covered, figure.required, 0.0))
    return replace(figure, tolerated=choose(covered, figure.tolerated or figure.required, np.inf))


def _assess(craft: Craft, figure: Figure) -> Iterator[tuple[str, Rows]]:
    """A vessel's readings count before its certificate, which is held against the figure too."""
    covered, found = craft.covered.maybe, figure.found
    entry = craft.entry(figure.field) if f"cert_{figure.field}" in craft.facts.listed else None
    found = entry if found is None else found
    listed = covered & (figure.required.high > 0 if figure.listed is None else figure.listed)
    told = np.zeros_like(covered) if found is None else found.on_record & covered
    if measured := _measured(craft, figure):
        yield "items", measured.rows()
        listed[measured.vessel] = told[measured.vessel] = False
    if len(rows := np.flatnonzero(listed & ~told)):
        yield "items", Listed(craft, rows_of(replace(figure, tolerated=None), rows), rows).rows()
    if found is not None and len(rows := np.flatnonzero(told)):
        judged = Judged(craft, rows_of(figure, rows), rows, found.take(rows))
        judged.note()
        yield "items", judged.rows()
    if entry is not None and figure.entered:
        rows = np.flatnonzero(entry.on_record & covered)
        entered = Judged(craft, rows_of(figure, rows), rows, entry.take(rows))
        yield "amendments", entries.differing(entered, measured, already_noted=told[rows])


def _measured(craft: Craft, figure: Figure) -> Judged | None:
    readings, covered = craft.readings, craft.covered
    if figure.field not in readings:
        return None
    read, reached = readings[figure.field], covered.maybe[readings.vessel]
    about = {"vessel": readings.vessel, "part": readings.part, "cell": read.cell}
    misplaced = read.on_record & ~reached
    craft.part.log.add("check_not_for_craft", misplaced, field=figure.field, **about)
    at = np.flatnonzero(read.on_record & reached)
    vessel, part = readings.vessel[at], readings.part[at]
    own = rows_of(figure, vessel)
    if figure.of_part:
        own = replace(own, required=choose(covered[vessel], figure.of_part(vessel, part), 0.0))
    measured = Judged(craft, own, vessel, read.take(at), part)
    measured.note()
    return measured
