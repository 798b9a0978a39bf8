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
from hawse.pipeline.model.table import Table, shown
from hawse.pipeline.normalise.sheet import ambiguities, per_anchor
from hawse.pipeline.normalise.sheet.unused import unused_columns
from hawse.pipeline.normalise.values import compound, dates, enis, figures, readings, words
from hawse.pipeline.normalise.values.parsed import Outcome, Parsed, each_value, is_zero_or_unknown
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Column, Value
from hawse.pipeline.read.layout.headers.matching import BY_VALUES, CHOSEN
from hawse.pipeline.read.layout.headers.rows import key as header_key
from hawse.pipeline.read.layout.headers.subjects import could_change_a_verdict
from hawse.pipeline.read.layout.layout import Heading
from hawse.pipeline.setup.settings import Settings, time_zone
from hawse.rules.transition import day
from hawse.validators.fields import DATE_KINDS, DEADWEIGHT_OR_DISPLACEMENT, dimensions_in, field
from hawse.validators.inputs import (
    MAY_BE_ENTRY,
    NUMBERED_IN_WIDE_ROW,
    OWN_KEY,
    WRITTEN_ON,
    date_uncertainty,
    other_value,
)
from hawse.validators.vocabulary import ENDS


def parse_sheet(sheet: Sheet, rows: NDArray[np.intp], settings: Settings, log: FindingLog) -> Table:
    """These rows of a sheet, with a finding for each cell and column that could not be used."""
    parser = _SheetParser(sheet, rows, settings, log)
    # Dimensions go first, since they tell 2.646 t from 2646 t; and a size after its own columns.
    names = [name for name in sheet.layout.used if not field(name).of_record]
    for name in sorted(names, key=lambda n: (field(n).unit != "m", field(n).kind == "size")):
        parser.parse(name)
    parser.use_companions()
    parser.use_labels()
    parser.note_columns()
    table = ambiguities.as_single_vessels(parser.table, log)
    written = date.min if sheet.layout.is_survey else sheet.written_on
    if written is None:
        return table
    return table.with_values(**{WRITTEN_ON: np.full(len(table), day(written))})


class _SheetParser:
    def __init__(self, sheet: Sheet, rows: NDArray[np.intp], settings: Settings, log: FindingLog):
        self.sheet, self.rows, self.settings, self.log = sheet, rows, settings, log
        self.table = Table.from_arrays(
            sheet.layout.kind.name, sheet.layout.cell(sheet.index, rows + 1), {}
        )

    def parse(self, name: str) -> None:
        column, kind = self._column(name), field(name).kind
        if name in ("check", "value"):
            parts = {name: self._measured[name]}
        elif kind in figures.KINDS:
            parts = self._figures(name, column)
        elif kind in DATE_KINDS:
            parsed, days = dates.settle_dates(column, self._dates[name], self._date_order(name))
            parts = {name: parsed}
            self.table = self.table.with_values(**{date_uncertainty(name): days})
        elif kind == "year":
            years = each_value(column, dates.read_year)
            parts = {name: Parsed.of(column, years, float)}
            latest = column.spread(dates.latest_years(years), float)
            self.table = self.table.put(other_value(name), ~np.isnan(latest), latest)
        elif kind == "eni":
            parts = {name: enis.parse_enis(column)}
        elif kind == "text":
            parts = {name: words.parse_texts(column)}
        else:
            dtype = float if kind == "flag" else object
            parts = {name: Parsed.of(column, self._outcomes(name, column), dtype)}
        cells = self.table.rows + self.sheet.layout.used[name].column + 1
        for part, parsed in parts.items():
            self._keep(part, parsed, column, cells)
        if kind in figures.KINDS:
            self._mark_placeholders(parts, column, cells)

    def use_companions(self) -> None:
        """The register's own key, and what makes a mass one anchor's."""
        layout = self.sheet.layout
        if key := layout.used.get("vessel_id") or layout.companion("key", "vessel_id"):
            self.table = self.table.with_values(**{OWN_KEY: words.own_keys(self._under(key))})
        for name in layout.used:
            if serial := layout.companion("serial", name):
                serials = words.own_keys(self._under(serial))
                self.table = per_anchor.added_up(self.table, name, serials, self.log)
            elif quantity := layout.companion("quantity", name):
                counted, column = name.replace("_kg", "_count"), self._under(quantity)
                alone = ~self.table.given(counted)
                count = figures.FigureParser(self.table, 1, None).parse(counted, column)[counted]
                cells = self.table.rows + quantity.column + 1
                self._keep(counted, count, column, cells)
                self._mark_placeholders({counted: count}, column, cells)
                self.table = per_anchor.each_or_all(self.table, name, alone, count.values, self.log)
        for end in ENDS:
            heading = layout.used.get(f"{end}_anchor_kg")
            if heading and heading.meaning and heading.meaning.strength != CHOSEN:
                self.table = per_anchor.under_singular_header(
                    self.table, end, heading.text, self._with_several_masses(end), self.log
                )

    def _with_several_masses(self, end: str) -> NDArray[np.bool_]:
        """The rows whose mass states its own count, as `2 x 700` does."""
        return compound.split_masses(self._column(f"{end}_anchor_kg"))[0].filled

    def use_labels(self) -> None:
        """What the headers say beyond their fields, and what they leave open."""
        layout = self.sheet.layout
        if layout.formation_number is not None:
            unnumbered = ~self.table.on_record("formation")
            self.table = self.table.put(NUMBERED_IN_WIDE_ROW, ~unnumbered, 1.0)
            self.table = self.table.put("formation", unnumbered, str(layout.formation_number))
        if "vessel_type" in layout.used:
            own, types = self.settings.values.get("vessel_type", {}), self._column("vessel_type")
            self.table = ambiguities.with_barges(self.table, layout, types, own, self.log)
        if DEADWEIGHT_OR_DISPLACEMENT in layout.used:
            item_21 = self._column(DEADWEIGHT_OR_DISPLACEMENT)
            self.table = ambiguities.with_cubic_metres(self.table, item_21)
        for end, heading in ambiguities.form_labelled_masses(layout).items():
            name = f"{end}_anchor_kg"
            given, cells = self.table.on_record(name), self.table.cell(name)
            self.table = self.table.put(MAY_BE_ENTRY[end], given, 1.0, cells)
            self._note("mass_entry_or_gear", heading, other=name)

    def note_columns(self) -> None:
        """Each column that was not used, or used on its values alone."""
        for name, heading in self.sheet.layout.used.items():
            if heading.meaning and heading.meaning.strength == BY_VALUES:
                self._note("column_by_values", heading, other=name)
        kept = {header_key(header) for header in self.settings.keep}
        unused = unused_columns(self.sheet, self.rows, self.table)
        unread = [each.heading for each in unused if each.could_matter]
        self.table = ambiguities.with_pushing_hints(self.table, self.sheet, self.rows, unread)
        for each in unused:
            if self.table.kind != "vessels" or header_key(each.heading.text) not in kept:
                code = "column_near_miss" if each.field else "column_unused"
                self._note(code, each.heading, other=each.field)
            if each.could_matter:
                self._note("column_could_matter", each.heading, other=each.field)
        for key in self.sheet.layout.unused_lists:
            facts: dict[str, Any] = {"cell": cell(self.sheet.index), "typed": key}
            self.log.add("column_unused", **facts)
            self.log.add("column_could_matter", could_change_a_verdict(key), **facts)

    def _note(self, code: str, heading: Heading, **facts: Any) -> None:
        layout = self.sheet.layout
        at = layout.cell(self.sheet.index, layout.header_rows[-1] + 1, heading.column + 1)
        self.log.add(code, cell=at, typed=heading.text, **facts)

    def _under(self, heading: Heading) -> Column:
        return self.sheet.grid.columns[heading.column].take(self.rows)

    def _column(self, name: str) -> Column:
        column = self._under(self.sheet.layout.used[name])
        units = self.sheet.layout.companion("unit", name)
        return compound.with_units(column, self._under(units)) if units else column

    def _figures(self, name: str, column: Column) -> dict[str, Parsed]:
        heading = self.sheet.layout.used[name]
        assert heading.meaning is not None
        mark = self.sheet.options.decimal_mark
        parser = figures.FigureParser(self.table, heading.meaning.factor, mark)
        parts = parser.parse(name, column)
        if len(parser.likely_units) == 1 and (unit := parser.likely_units.pop()):
            self._note("unit_suggested", heading, field=name, other=f"{name} ({unit})")
        if dimensions_in(name) and (differing := figures.overrule_size(parts, self.table)):
            self._note("size_overruled", heading, found=differing)
        return parts

    @cached_property
    def _measured(self) -> dict[str, Parsed]:
        """A measurement's value is read by its check and its unit."""
        empty, used = Column(np.zeros(len(self.rows), dtype=np.intp), [""]), self.sheet.layout.used
        checks, values, units = (
            self._column(name) if name in used else empty for name in ("check", "value", "unit")
        )
        named, mark = readings.parse_checks(checks, values.filled), self.sheet.options.decimal_mark
        return {"check": named, "value": readings.parse_values(values, named.values, units, mark)}

    @cached_property
    def _dates(self) -> dict[str, list[Outcome]]:
        zone, from_1904 = time_zone(self.settings.time_zone), self.sheet.grid.dates_from_1904

        def style(name: str) -> dates.DateStyle:
            spec = field(name)
            return dates.DateStyle(zone, from_1904, spec.kind == "end_date", spec.endless)

        return {
            name: dates.read_dates(self._column(name), style(name))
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
            "flag": partial(words.read_flag, mapped=mapped),
            "choice": partial(words.read_choice, choice=spec.choices, mapped=mapped),
            "anchor_type": partial(words.read_anchor_type, mapped=mapped),
        }
        return each_value(column, readers[spec.kind])

    def _mark_placeholders(self, parts: dict[str, Parsed], column: Column, cells: Cells) -> None:
        """Mark where a cell has `0`, `?` or "unknown", for each field that is read from it."""
        marked = np.any([parsed.placeholders() for parsed in parts.values()], axis=0)
        if not marked.any():
            return
        marked &= column.spread([is_zero_or_unknown(it) for it in column.distinct], bool)
        table = self.table
        marks = {n: table.is_placeholder(n) | (marked & (table.cell(n) == cells)) for n in parts}
        self.table = replace(table, placeholders=table.placeholders | marks)

    def _keep(self, name: str, parsed: Parsed, column: Column, cells: Cells) -> None:
        for code, where, other in parsed.problems:
            if where.any():
                typed = column.typed(where)
                self.log.add(code, where, cell=cells, field=name, typed=typed, other=other)
        table, given = self.table, np.asarray(pd.notna(parsed.values))
        invalid = parsed.invalid(~given)
        if name in table:
            table = completed_field(table, name, parsed.values, cells, self.log)
        else:
            table = replace(
                table.with_values(**{name: parsed.values}), cells=table.cells | {name: cells}
            )
        self.table = table.invalidate(name, invalid)


def completed_field(table: Table, name: str, values: Any, cells: Cells, log: FindingLog) -> Table:
    """A field that one row gives twice, such as a count alone and in `2 x 700`."""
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
        other_value(name), clash, values
    )
