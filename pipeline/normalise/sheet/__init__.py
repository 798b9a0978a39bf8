"""Parses one sheet into a typed table, each column with the parser for its kind of field."""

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
from hawse.pipeline.normalise.values.parsed import (
    Outcome,
    Parsed,
    is_zero_or_unknown,
    parse_distinct,
)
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
    """Parse these rows of a sheet, and log each cell and column that cannot be used."""
    parser = _SheetParser(sheet, rows, settings, log)
    # Dimensions go first, since they tell 2.646 t from 2646 t. A combined size follows the single
    # ones.
    names = [name for name in sheet.layout.used if not field(name).of_record]
    for name in sorted(names, key=lambda n: (field(n).unit != "m", field(n).kind == "size")):
        parser.parse(name)
    parser.read_companion_columns()
    parser.mark_ambiguities()
    parser.log_unused_columns()
    table = ambiguities.as_single_vessels(parser.table, log)
    written = date.min if sheet.layout.is_survey else sheet.written_on
    if written is None:
        return table
    return table.with_values(**{WRITTEN_ON: np.full(len(table), day(written))})


class _SheetParser:
    """Parses the columns of one sheet, adding each to `table`."""

    def __init__(self, sheet: Sheet, rows: NDArray[np.intp], settings: Settings, log: FindingLog):
        self.sheet, self.rows, self.settings, self.log = sheet, rows, settings, log
        self.table = Table.from_arrays(
            sheet.layout.kind.name, sheet.layout.cell(sheet.index, rows + 1), {}
        )

    def parse(self, name: str) -> None:
        """Parse the column of one field. A cell such as `2 x 700` may give further fields."""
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
            years = parse_distinct(column, dates.read_year)
            parts = {name: Parsed.of(column, years, float)}
            latest = column.spread(dates.latest_years(years), float)
            self.table = self.table.put(other_value(name), ~np.isnan(latest), latest)
        elif kind == "eni":
            parts = {name: enis.parse_enis(column)}
        elif kind == "text":
            parts = {name: words.parse_texts(column)}
        else:
            dtype = float if kind == "flag" else object
            parts = {name: Parsed.of(column, self._parse_words(name, column), dtype)}
        cells = self.table.rows + self.sheet.layout.used[name].column + 1
        for part, parsed in parts.items():
            self._store(part, parsed, column, cells)
        if kind in figures.KINDS:
            self._mark_placeholders(parts, column, cells)

    def read_companion_columns(self) -> None:
        """Read the columns that go with a field: own keys, anchor numbers and quantities."""
        layout = self.sheet.layout
        if key := layout.used.get("vessel_id") or layout.companion("key", "vessel_id"):
            self.table = self.table.with_values(**{OWN_KEY: words.own_keys(self._cells_under(key))})
        for name in layout.used:
            if serial := layout.companion("serial", name):
                serials = words.own_keys(self._cells_under(serial))
                self.table = per_anchor.sum_anchor_rows(self.table, name, serials, self.log)
            elif quantity := layout.companion("quantity", name):
                counted, column = name.replace("_kg", "_count"), self._cells_under(quantity)
                alone = ~self.table.given(counted)
                count = figures.FigureParser(self.table, 1, None).parse(counted, column)[counted]
                cells = self.table.rows + quantity.column + 1
                self._store(counted, count, column, cells)
                self._mark_placeholders({counted: count}, column, cells)
                self.table = per_anchor.dispute_each_or_total(
                    self.table, name, alone, count.values, self.log
                )
        for end in ENDS:
            heading = layout.used.get(f"{end}_anchor_kg")
            if heading and heading.meaning and heading.meaning.strength != CHOSEN:
                self.table = per_anchor.dispute_singular_header(
                    self.table, end, heading.text, self._has_count_in_mass(end), self.log
                )

    def _has_count_in_mass(self, end: str) -> NDArray[np.bool_]:
        """Return the rows whose mass states its own count, as `2 x 700` does."""
        return compound.split_masses(self._column(f"{end}_anchor_kg"))[0].filled

    def mark_ambiguities(self) -> None:
        """Number wide formations, and mark the headers and words that can mean two things."""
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
            self._log_header("mass_entry_or_gear", heading, other=name)

    def log_unused_columns(self) -> None:
        """Log each column that was not used, or was recognised by its values alone."""
        for name, heading in self.sheet.layout.used.items():
            if heading.meaning and heading.meaning.strength == BY_VALUES:
                self._log_header("column_by_values", heading, other=name)
        kept = {header_key(header) for header in self.settings.keep}
        unused = unused_columns(self.sheet, self.rows, self.table)
        unread = [each.heading for each in unused if each.could_matter]
        self.table = ambiguities.with_pushing_hints(self.table, self.sheet, self.rows, unread)
        for each in unused:
            if self.table.kind != "vessels" or header_key(each.heading.text) not in kept:
                code = "column_near_miss" if each.field else "column_unused"
                self._log_header(code, each.heading, other=each.field)
            if each.could_matter:
                self._log_header("column_could_matter", each.heading, other=each.field)
        for key in self.sheet.layout.unused_lists:
            facts: dict[str, Any] = {"cell": cell(self.sheet.index), "typed": key}
            self.log.add("column_unused", **facts)
            self.log.add("column_could_matter", could_change_a_verdict(key), **facts)

    def _log_header(self, code: str, heading: Heading, **facts: Any) -> None:
        """Log a finding about a column's header."""
        layout = self.sheet.layout
        at = layout.cell(self.sheet.index, layout.header_rows[-1] + 1, heading.column + 1)
        self.log.add(code, cell=at, typed=heading.text, **facts)

    def _cells_under(self, heading: Heading) -> Column:
        """Return the cells under a heading."""
        return self.sheet.grid.columns[heading.column].take(self.rows)

    def _column(self, name: str) -> Column:
        """Return a field's cells, each with its unit if a column of units goes with them."""
        column = self._cells_under(self.sheet.layout.used[name])
        units = self.sheet.layout.companion("unit", name)
        return compound.with_units(column, self._cells_under(units)) if units else column

    def _figures(self, name: str, column: Column) -> dict[str, Parsed]:
        """Parse a column of figures into the fields that it gives."""
        heading = self.sheet.layout.used[name]
        assert heading.meaning is not None
        mark = self.sheet.options.decimal_mark
        parser = figures.FigureParser(self.table, heading.meaning.factor, mark)
        parts = parser.parse(name, column)
        if len(parser.likely_units) == 1 and (unit := parser.likely_units.pop()):
            self._log_header("unit_suggested", heading, field=name, other=f"{name} ({unit})")
        if dimensions_in(name) and (differing := figures.overrule_size(parts, self.table)):
            self._log_header("size_overruled", heading, found=differing)
        return parts

    @cached_property
    def _measured(self) -> dict[str, Parsed]:
        """The parsed `check` and `value` of measurements. A value's unit depends on its check."""
        empty, used = Column(np.zeros(len(self.rows), dtype=np.intp), [""]), self.sheet.layout.used
        checks, values, units = (
            self._column(name) if name in used else empty for name in ("check", "value", "unit")
        )
        named, mark = readings.parse_checks(checks, values.filled), self.sheet.options.decimal_mark
        return {"check": named, "value": readings.parse_values(values, named.values, units, mark)}

    @cached_property
    def _dates(self) -> dict[str, list[Outcome]]:
        """The dates in each date column, with the order of day and month not yet decided."""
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
    def _order_counts(self) -> dict[str, Counter[str]]:
        """For each date column, how many dates must be day first and how many month first."""
        return {name: dates.count_orders(read) for name, read in self._dates.items()}

    def _date_order(self, name: str) -> str | None:
        """Return the order of day and month: from the settings, this column, or the others."""
        proven = dates.majority_order(
            self._order_counts[name] or sum(self._order_counts.values(), Counter())
        )
        return self.sheet.options.date_order or proven

    def _parse_words(self, name: str, column: Column) -> list[Outcome]:
        """Parse each distinct cell of a column of ids, flags, choices or anchor types."""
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
        return parse_distinct(column, readers[spec.kind])

    def _mark_placeholders(self, parts: dict[str, Parsed], column: Column, cells: Cells) -> None:
        """Mark where a cell has `0`, `?` or "unknown", for each field that is read from it."""
        marked = np.any([parsed.placeholders() for parsed in parts.values()], axis=0)
        if not marked.any():
            return
        marked &= column.spread([is_zero_or_unknown(it) for it in column.distinct], bool)
        table = self.table
        marks = {n: table.is_placeholder(n) | (marked & (table.cell(n) == cells)) for n in parts}
        self.table = replace(table, placeholders=table.placeholders | marks)

    def _store(self, name: str, parsed: Parsed, column: Column, cells: Cells) -> None:
        """Log a parsed column's problems, and add its values to the table."""
        for code, where, other in parsed.problems:
            if where.any():
                typed = column.typed(where)
                self.log.add(code, where, cell=cells, field=name, typed=typed, other=other)
        table, given = self.table, np.asarray(pd.notna(parsed.values))
        invalid = parsed.invalid(~given)
        if name in table:
            table = merge_field(table, name, parsed.values, cells, self.log)
        else:
            table = replace(
                table.with_values(**{name: parsed.values}), cells=table.cells | {name: cells}
            )
        self.table = table.invalidate(name, invalid)


def merge_field(table: Table, name: str, values: Any, cells: Cells, log: FindingLog) -> Table:
    """Add `values` to a field that the same row may already give, and log where the two differ.

    For example, a row may have a count in its own column and again in `2 x 700`.
    """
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
