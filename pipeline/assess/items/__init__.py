"""The certificate's other figures, and the instructions. They never bear on a vessel's status."""

import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module

import numpy as np

from hawse.pipeline.assess.items import checks, entries, questions, standing
from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.judge import Judged, rows_of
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
                yield from _assess_all(craft, check.ask(craft, rule))
        standing.note_standard_s2(craft)
        yield from _assess_all(craft, standing.liquefied_gas(craft))
    for judged in questions.answered(craft):
        judged.note()
        yield "items", judged.rows()


def _assess_all(craft: Craft, figures: Iterable[Figure]) -> Iterator[tuple[str, Rows]]:
    """The figures of one check share a page of the certificate."""
    amended, entered = np.zeros(len(craft), dtype=bool), []
    for figure in figures:
        if figure.limit != "most":
            figure = replace(figure, required=choose(craft.covered, figure.required, 0.0))
        entered += [figure] * figure.entered
        for name, rows in _assess(craft, figure):
            if name == "amendments":
                amended[rows.columns["vessel"]] = True
            yield name, rows
    if amended.any():
        yield from entries.blanks(craft, entered, amended)


def _assess(craft: Craft, figure: Figure) -> Iterator[tuple[str, Rows]]:
    """A vessel's readings count before its certificate, which is held against the figure too."""
    count, readings, covered = len(craft), craft.readings, craft.covered
    entry = craft.entry(figure.field)
    found = entry if figure.found is None else figure.found
    listed = figure.required.high > 0 if figure.listed is None else figure.listed
    listed = (listed | found.on_record) & covered.maybe
    measured = None
    if figure.field in readings:
        read = readings[figure.field]
        reached = covered.maybe[readings.vessel]
        about = {"vessel": readings.vessel, "part": readings.part, "cell": read.cell}
        craft.part.log.add(
            "check_not_for_craft", read.on_record & ~reached, field=figure.field, **about
        )
        at = np.flatnonzero(read.on_record & reached)
        vessel, part = readings.vessel[at], readings.part[at]
        own = rows_of(figure, vessel, count)
        if figure.of_part:
            own = replace(own, required=choose(covered[vessel], figure.of_part(vessel, part), 0.0))
        measured = Judged(craft, own, vessel, read.take(at), part)
        measured.note()
        yield "items", measured.rows()
        listed[vessel] = False
    if len(rows := np.flatnonzero(listed)):
        judged = Judged(craft, rows_of(figure, rows, count), rows, found.take(rows))
        judged.note()
        yield "items", judged.rows()
    if len(rows := np.flatnonzero(entry.on_record & covered.maybe)):
        entered = Judged(craft, rows_of(figure, rows, count), rows, entry.take(rows))
        yield from entries.differing(entered, measured, already_noted=listed[rows])
