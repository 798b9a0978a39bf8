"""One sheet's columns, each through the parser for its kind of field."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells, cell
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import WRITTEN_ON, Table, rival, shown, slack
from hawse.pipeline.normalise import compound, dates, enis, words
from hawse.pipeline.normalise.identity import OWN_KEY
from hawse.pipeline.normalise.numbers import parse_numbers
from hawse.pipeline.normalise.parsed import Outcome, Parsed, broken_cells, each_value
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Column, Value
from hawse.pipeline.read.headers import nearest_field
from hawse.pipeline.setup.settings import Settings, time_zone
from hawse.rules.bounds import Flags, Floats
from hawse.rules.transition import day
from hawse.validators import plausibility
from hawse.validators.fields import (
    DATE_KINDS,
    DIMENSIONS,
    OVERALL,
    PUSHING_CARGO,
    dimensions_in,
    field,
)


def parse_sheet(sheet: Sheet, rows: NDArray[np.intp], settings: Settings, log: FindingLog) -> Table:
    parser = _SheetParser(sheet, rows, settings, log)
    used = sheet.layout.used
    # Dimensions go first, since they tell 2.646 t from 2646 t.
    for name in sorted(used, key=lambda name: field(name).unit != "m"):
        parser.parse(name)
    for heading in sheet.layout.unused(sheet.grid, rows):
        near = nearest_field(heading.text, sheet.layout.kind.fields)
        at = cell(sheet.index, sheet.layout.header_rows[-1] + 1, heading.column + 1)
        code = "column_near_miss" if near else "column_unused"
        log.add(code, cell=at, typed=heading.text, other=near)
    for key in sheet.layout.unused_lists:
        log.add("column_unused", cell=cell(sheet.index), typed=key)
    table = _pushing_cargo(parser.table, log)
    written = date.min if sheet.layout.is_survey else sheet.written_on
    if written is None:
        return table
    return table.with_values(**{WRITTEN_ON: np.full(len(table), day(written))})


class _SheetParser:
    def __init__(self, sheet: Sheet, rows: NDArray[np.intp], settings: Settings, log: FindingLog):
        self.sheet, self.rows, self.settings, self.log = sheet, rows, settings, log
        self.table = Table(sheet.layout.kind.name, cell(sheet.index, rows + 1))

    def parse(self, name: str) -> None:
        heading = self.sheet.layout.used[name]
        assert heading.meaning is not None
        column = self._column(name)
        cells = self.table.rows + heading.column + 1
        kind, factor = field(name).kind, heading.meaning.factor
        if kind == "size":
            parts = self._size(name, column, factor)
        elif kind == "masses":
            parts = self._masses(name, column, factor)
        elif name.startswith("cert_") and name.endswith("_chain_kn"):
            parts = self._strengths(name, column, factor)
        elif kind in ("number", "count"):
            parts = {name: self._numbers(name, column, factor)}
        elif kind in DATE_KINDS:
            parsed, days = dates.settle_dates(column, self._dates[name], self._date_order(name))
            parts = {name: parsed}
            self.table = self.table.with_values(**{slack(name): days})
        elif kind == "eni":
            parts = {name: enis.parse_enis(column)}
        elif kind == "text":
            parts = {name: _texts(column)}
        else:
            dtype = float if kind in ("flag", "year") else object
            parts = {name: Parsed.of(column, self._outcomes(name, column), dtype)}
        if kind == "id":
            self.table = self.table.with_values(**{OWN_KEY: words.own_keys(column)})
        for part, parsed in parts.items():
            self._keep(part, parsed, column, cells)

    def _column(self, name: str) -> Column:
        return self.sheet.grid.columns[self.sheet.layout.used[name].column].take(self.rows)

    @cached_property
    def _dates(self) -> dict[str, list[Outcome]]:
        zone, from_1904 = time_zone(self.settings.time_zone), self.sheet.grid.dates_from_1904
        return {
            name: dates.read_dates(
                self._column(name), dates.DateStyle(zone, from_1904, field(name).kind == "end_date")
            )
            for name in self.sheet.layout.used
            if field(name).kind in DATE_KINDS
        }

    @cached_property
    def _proofs(self) -> dict[str, Counter[str]]:
        return {name: dates.proofs(read) for name, read in self._dates.items()}

    def _date_order(self, name: str) -> str | None:
        """A column that proves no order of its own follows the sheet's other dates."""
        proven = dates.proven_order(self._proofs[name] or sum(self._proofs.values(), Counter()))
        return self.sheet.options.date_order or proven

    def _outcomes(self, name: str, column: Column) -> list[Outcome]:
        spec = field(name)
        own = self.settings.values.get(name, {})
        if spec.kind == "anchor_type":
            own = self.settings.values.get("anchor_type", {}) | own
        if spec.choices == "chain_grade":
            own = {grade: grade for grade in self.settings.chain_grades} | own
        mapped = words.own_words(own)
        readers: dict[str, Callable[[Value], Outcome | None]] = {
            "id": words.read_id,
            "year": dates.read_year,
            "flag": partial(words.read_flag, mapped=mapped),
            "choice": partial(words.read_choice, choice=spec.choices, mapped=mapped),
            "anchor_type": partial(words.read_anchor_type, mapped=mapped),
        }
        return each_value(column, readers[spec.kind])

    def _numbers(self, name: str, column: Column, factor: float) -> Parsed:
        least, most = self.sheet.layout.kind.range(name) or (0, np.inf)

        def credible(values: Floats) -> Flags:
            within = (values >= least) & (values <= most)
            if name in plausibility.TONNAGES:
                size = (self.table.numbers(dimension) for dimension in DIMENSIONS)
                return within & plausibility.tonnage_fits(values, *size)
            return within

        mark = self.sheet.options.decimal_mark
        unit = "pieces" if field(name).kind == "count" else field(name).unit
        return parse_numbers(column, unit, factor, mark, credible, least == 0)

    def _size(self, name: str, column: Column, factor: float) -> dict[str, Parsed]:
        figures = compound.split_size(column)
        parts = {
            part: self._numbers(part, figure, factor)
            for part, figure in zip(dimensions_in(name), figures, strict=False)
        }
        if "draught_m" not in parts:
            parts["length_m"].problems.append(("third_figure_unused", figures[2].filled, None))
        return parts

    def _masses(self, name: str, column: Column, factor: float) -> dict[str, Parsed]:
        counts, firsts, seconds = compound.split_masses(column)
        count = counts.spread([value or np.nan for value in counts.distinct], float)
        first = self._numbers(name, firsts, factor)
        if np.isnan(count).all():
            return {name: first}
        second, unlike = self._numbers(name, seconds, factor), seconds.filled
        total = np.where(unlike, first.values + second.values, first.values * np.fmax(count, 1))
        # Of "2 x 500 + 300" nothing is certain, not even the count.
        count = np.where(np.isnan(total), np.nan, count)
        heavier = np.where(unlike, np.maximum(first.values, second.values), first.values)
        parts = {
            name: Parsed(total, first.problems + second.problems),
            name.replace("_kg", "_count"): Parsed(count),
        }
        if not name.startswith("cert_"):
            one = name.replace("_anchor", "_heavier_anchor")
            parts[one] = Parsed(np.where(count > 1, heavier, np.nan))
        return parts

    def _strengths(self, name: str, column: Column, factor: float) -> dict[str, Parsed]:
        firsts, seconds = compound.split_pair(column)
        first = self._numbers(name, firsts, factor)
        if not seconds.filled.any():
            return {name: first}
        second = self._numbers(name, seconds, factor)
        other = np.where(seconds.filled, second.values, first.values)
        weaker = np.where(seconds.filled, np.minimum(first.values, other), np.nan)
        return {
            name: Parsed(np.maximum(first.values, other), first.problems + second.problems),
            name.replace("_chain", "_weaker_chain"): Parsed(weaker),
        }

    def _keep(self, name: str, parsed: Parsed, column: Column, cells: Cells) -> None:
        for code, where, other in parsed.problems:
            if where.any():
                typed = column.typed(where)
                self.log.add(code, where, cell=cells, field=name, typed=typed, other=other)
        table, given = self.table, np.asarray(pd.notna(parsed.values))
        spoiled = parsed.spoiled(~given)
        if name in table.values:
            table = _complete(table, name, parsed.values, cells, self.log)
        else:
            table = replace(
                table.with_values(**{name: parsed.values}), cells=table.cells | {name: cells}
            )
        self.table = table.spoil(name, spoiled)


def _texts(column: Column) -> Parsed:
    """Text is kept as typed, unless the workbook marks it as an error."""
    broken = broken_cells(column)
    texts = column.spread(column.texts, object)
    texts[broken | ~column.filled] = None
    if not broken.any():
        return Parsed(texts)
    errors = column.blanked(~broken)
    return Parsed(texts, Parsed.of(errors, each_value(errors, Outcome), object).problems)


def _complete(table: Table, name: str, values: Any, cells: Cells, log: FindingLog) -> Table:
    """A field that one row gives twice, such as a length alone and in a size."""
    given, before = ~np.isnan(values), table.numbers(name)
    clash = given & table.given(name) & (values != before)
    log.add(
        "conflict",
        clash,
        field=name,
        cell=table.cell(name),
        other_cell=cells,
        typed=shown(name, before, clash),
        other=shown(name, values, clash),
    )
    return table.put(name, given & ~table.given(name), values, cells).put(
        rival(name), clash, values
    )


def _pushing_cargo(table: Table, log: FindingLog) -> Table:
    """A coupled convoy is a cargo vessel that pushes. Its listed size may be the whole convoy's."""
    coupled = table.texts("vessel_type") == PUSHING_CARGO
    whole = coupled & (table.numbers("length_m") > plausibility.LONGEST_VESSEL_M)
    length = table.numbers("length_m")
    log.add("formation_size", whole, field="length_m", cell=table.cell("length_m"), found=length)
    whole |= coupled & (table.numbers(OVERALL["length_m"]) > plausibility.LONGEST_VESSEL_M)
    for name in (*OVERALL, *OVERALL.values(), *plausibility.TONNAGES):
        table = table.spoil(name, whole & table.given(name))
    denied = coupled & (table.numbers("pushes") == 0)
    cells = {"cell": table.cell("pushes"), "other_cell": table.cell("vessel_type")}
    log.add("conflict", denied, field="pushes", typed="no", other="yes", **cells)
    table = table.put(rival("pushes"), denied, 1.0)
    table = table.put("pushes", coupled & ~table.given("pushes"), 1.0, table.cell("vessel_type"))
    return table.put("vessel_type", coupled, "cargo")
