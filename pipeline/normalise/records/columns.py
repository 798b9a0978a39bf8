"""Reads the record columns: the dates, flags, status and kind that say whether a row counts."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table, is_text
from hawse.pipeline.normalise.values import dates, words
from hawse.pipeline.normalise.values.parsed import (
    PLACEHOLDER,
    Outcome,
    Parsed,
    parse_distinct,
    without_value,
)
from hawse.pipeline.read import Sheet
from hawse.pipeline.read.grid import Column, Value, as_text
from hawse.pipeline.setup.settings import Settings, time_zone
from hawse.rules.bounds import Flags, RowIndex
from hawse.validators import records
from hawse.validators.fields import DATE_KINDS, all_fields, field
from hawse.validators.inputs import date_uncertainty
from hawse.validators.vocabulary import fold

# The day from which a row is deleted. A plain "yes" is minus infinity.
DELETED_ON = "deleted_on"
# 1 where the column `deleted` is about the vessel, as "Deregistered on" is, and not about the row.
DELETES_VESSEL = "deletes_vessel"
# 1 where the status says that the certificate has merely lapsed.
LAPSED = "lapsed"
# 1 or 0 where the certificate's title says whether it is a Rhine certificate.
TITLED_RHINE = "titled_rhine"
# If one of these cannot be read, nobody knows whether its row counts.
_DECIDING = ("valid_from", "valid_to", "is_current", DELETED_ON, "certificate_status")


def with_record_columns(
    table: Table, sheet: Sheet, rows: RowIndex, settings: Settings, log: FindingLog
) -> Table:
    """Add the record columns of these `rows` of the sheet to their parsed `table`."""
    reader = _RecordReader(table, sheet, rows, settings, log)
    for name in sheet.layout.used:
        if name == "deleted":
            reader.read_deleted()
        elif name == "certificate_status":
            reader.read_status()
        elif name == "certificate_kind":
            reader.read_kind()
        elif name == "is_current":
            reader.read_is_current()
        elif field(name).of_record and field(name).kind in DATE_KINDS:
            reader.read_date(name)
    return reader.table


def is_uncertain(table: Table) -> Flags:
    """Return the rows with an unreadable cell among those that say whether the row counts."""
    return np.asarray(np.any([table.is_invalid(name) for name in _DECIDING], axis=0))


def without_record_columns(table: Table) -> Table:
    """Drop the record columns, which later stages do not need."""
    names = {name for name, spec in all_fields().items() if spec.of_record}
    names |= {*map(date_uncertainty, names), DELETED_ON, DELETES_VESSEL, LAPSED, TITLED_RHINE}
    return table.select({name: name for name in table.frame.columns if name not in names})


class _RecordReader:
    """Parses the record columns of one sheet, adding each to `table`."""

    def __init__(
        self, table: Table, sheet: Sheet, rows: RowIndex, settings: Settings, log: FindingLog
    ) -> None:
        self.table, self.sheet, self.rows = table, sheet, rows
        self.settings, self.log = settings, log

    def read_date(self, name: str) -> None:
        """Read `valid_from` or `valid_to`."""
        parsed, days = self._dates(self._column(name), is_end=field(name).kind == "end_date")
        self._store(name, name, parsed)
        self.table = self.table.with_values(**{date_uncertainty(name): days})

    def read_is_current(self) -> None:
        """Read the yes-or-no column `is_current`."""
        column, mapped = self._column("is_current"), self._mapped("is_current")
        outcomes = parse_distinct(column, lambda cell: words.read_flag(cell, mapped))
        self._store("is_current", "is_current", Parsed.of(column, outcomes, float))

    def read_deleted(self) -> None:
        """Read `deleted`, in which a cell holds yes, no, a word such as "scrapped", or a date."""
        column = self._column("deleted")
        answers = column.spread(
            [each.value for each in parse_distinct(column, _read_deleted)], float
        )
        parsed, _ = self._dates(column.blanked(~np.isnan(answers)), is_end=True)
        parsed.values = np.where(answers == 1, -np.inf, parsed.values)
        self._store("deleted", DELETED_ON, parsed)
        header = fold(self.sheet.layout.used["deleted"].text)
        if header in records.record_words("headers", "vessel_ended"):
            self.table = self.table.with_values(**{DELETES_VESSEL: np.ones(len(self.table))})

    def read_status(self) -> None:
        """Read `certificate_status`, and note where the certificate has merely lapsed."""
        self._read_choice("certificate_status", records.certificate_status_of)
        column, lapsed = self._column("certificate_status"), records.record_words("words", "lapsed")
        answers = [fold(as_text(cell)) in lapsed for cell in column.distinct]
        self.table = self.table.with_values(**{LAPSED: column.spread(answers, float)})

    def read_kind(self) -> None:
        """Read `certificate_kind`, and the regime that the certificate's title implies.

        A word that the settings map to a regime names an ordinary certificate.
        """
        column, own = self._column("certificate_kind"), self._mapped("regime")

        def own_regime(text: str) -> object:
            return own.get(text) or own.get(fold(text))

        def kind(text: str) -> str | None:
            return "ordinary" if own_regime(text) else records.certificate_kind_of(text)

        self._read_choice("certificate_kind", kind)
        regimes = [
            own_regime(text) or records.regime_of(text) for text in map(as_text, column.distinct)
        ]
        rhine = [None if regime is None else regime == "rhine" for regime in regimes]
        self.table = self.table.with_values(**{TITLED_RHINE: column.spread(rhine, float)})

    def _read_choice(self, name: str, value_of: Callable[[str], str | None]) -> None:
        """Read a choice by the settings' words, else by `value_of`, else by the catalogue."""
        column, mapped = self._column(name), self._mapped(name)

        def read(cell: Value) -> Outcome:
            text = as_text(cell)
            if value := mapped.get(text) or mapped.get(fold(text)) or value_of(text):
                return Outcome(value)
            return words.read_choice(cell, name, mapped) or without_value(text)

        self._store(name, name, Parsed.of(column, parse_distinct(column, read), object))

    def _dates(self, column: Column, is_end: bool) -> tuple[Parsed, np.ndarray]:
        """Parse dates.

        If the column does not show the order of day and month, the others decide.
        """
        style = dates.DateStyle(
            time_zone(self.settings.time_zone), self.sheet.grid.dates_from_1904, is_end, True
        )
        read = dates.read_dates(column, style)
        proofs = dates.count_orders(read)
        if not proofs and any(each.value and each.value.swapped for each in read):
            others = (name for name in self.sheet.layout.used if field(name).kind in DATE_KINDS)
            proofs = sum(
                (
                    dates.count_orders(dates.read_dates(self._column(name), style))
                    for name in others
                ),
                Counter(),
            )
        order = self.sheet.options.date_order or dates.majority_order(proofs)
        return dates.settle_dates(column, read, order)

    def _column(self, name: str) -> Column:
        """Return the cells of a field."""
        return self.sheet.grid.columns[self.sheet.layout.used[name].column].take(self.rows)

    def _mapped(self, name: str) -> dict[str, str | bool]:
        """Return the words that the settings map for a field."""
        return words.own_words(self.settings.values.get(name, {}))

    def _store(self, name: str, stored_as: str, parsed: Parsed) -> None:
        """Log the problems of the field `name`, and store its values in the column `stored_as`."""
        cells = self.table.rows + self.sheet.layout.used[name].column + 1
        for code, where, other in parsed.problems:
            # A database ends every current row on 9999-12-31, which is not worth a finding.
            if code != PLACEHOLDER.code and where.any():
                typed = self._column(name).typed(where)
                self.log.add(code, where, cell=cells, field=name, typed=typed, other=other)
        values = parsed.values if is_text(stored_as) else parsed.values.astype(float)
        table = self.table.with_values(**{stored_as: values})
        table = replace(table, cells=table.cells | {stored_as: cells})
        self.table = table.invalidate(stored_as, parsed.invalid(np.asarray(pd.isna(values))))


def _read_deleted(cell: Value) -> Outcome | None:
    """Read yes or no. A word such as "scrapped" or "withdrawn" means yes."""
    if records.certificate_status_of(as_text(cell)) in ("ended", "withdrawn"):
        return Outcome(1.0)
    return words.read_flag(cell, {})
