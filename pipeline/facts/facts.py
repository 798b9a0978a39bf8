"""A table of facts. The rules see vessels, anchors, formations and trials only in this form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Texts, Truth
from hawse.validators import fields
from hawse.validators.inputs import date_uncertainty


@dataclass(frozen=True, eq=False)
class Facts:
    """The facts about some rows, by field. Asking for any other field gives an absent fact.

    `vessel` is the position of each row's vessel, and `formation` that of its formation or -1.
    """

    kind: str
    rows: Cells
    vessel: RowIndex
    formation: RowIndex
    listed: dict[str, Fact] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> "Facts":
        """Turn each row of a table into a row of facts, with the catalogue's defaults filled in."""
        columns = fields.table_kinds()[table.kind].columns
        listed = {name: Fact.read(table, name) for name in columns if name in table}
        return cls(table.kind, table.rows, table.vessel, table.formation_index, listed).assuming({})

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Fact:
        if name in self.listed:
            return self.listed[name]
        return Fact.absent(name if self.kind == "vessels" else f"{self.kind}.{name}", self.rows)

    def bounds(self, name: str) -> Bounds:
        """Return the range of a number, or the days that a date may mean."""
        return self[name].bounds

    def truth(self, name: str) -> Truth:
        """Return a yes-or-no field as true, false or undecided."""
        return self.bounds(name) > 0.0

    def one_of(self, name: str, *values: str) -> Truth:
        """Return whether a choice is among `values`, as true, false or undecided."""
        codes, distinct = self[name].coded_options
        sure = np.array([*(all(it in values for it in each) for each in distinct), False])
        maybe = np.array([*(any(it in values for it in each) for each in distinct), True])
        return Truth.because(sure[codes], maybe[codes], self[name].doubt)

    def options(self, name: str) -> Texts:
        """Return the tuple of values that a choice may have in each row, or None for any value."""
        return self[name].options

    def on_record(self, name: str) -> Flags:
        """Return which rows have a source that says something about the field."""
        return self[name].on_record

    def given(self, name: str) -> Flags:
        """Return which rows have one definite value, stated or assumed."""
        return self[name].known

    def column(self, name: str) -> NDArray[Any]:
        """Return the definite values, with NaN or None in the other rows."""
        return self[name].value

    def numbers(self, name: str) -> Floats:
        """Return the definite values of a number, with NaN in the other rows."""
        return self[name].value

    def texts(self, name: str) -> Texts:
        """Return the definite values of a text, with None in the other rows."""
        return self[name].value

    def cell(self, name: str) -> Cells:
        """Return the address of each value, or of its row if no source has such a column."""
        return self[name].cell

    def with_facts(self, **changed: Fact) -> Self:
        """Return the table with these facts added or replaced."""
        return replace(self, listed=self.listed | changed)

    def assuming(self, defaults: Mapping[str, str | bool | float]) -> Self:
        """Fill absent facts with the user's `defaults`, or else the catalogue's, as assumed."""
        assumed = {}
        for name in fields.table_kinds()[self.kind].columns:
            if (default := defaults.get(name, fields.field(name).empty)) is not None:
                value = np.array(default, dtype=object if isinstance(default, str) else float)
                assumed[name] = self[name].set(self[name].is_(State.ABSENT), value, State.ASSUMED)
        return self.with_facts(**assumed)

    def take(self, rows: Any) -> Self:
        """Return the rows that a mask or an array of positions selects."""
        listed = {name: fact.take(rows) for name, fact in self.listed.items()}
        return type(self)(
            self.kind, self.rows[rows], self.vessel[rows], self.formation[rows], listed
        )

    def of_vessels(self, places: RowIndex) -> Self:
        """Keep the rows of some vessels.

        `places` has each vessel's new position, or -1 to drop it.
        """
        vessel = places[self.vessel]
        moved = replace(self, vessel=vessel)
        return moved if (vessel >= 0).all() else moved.take(np.flatnonzero(vessel >= 0))

    def as_table(self) -> Table:
        """Return the definite values as a `Table`. Disputed and unreadable ones become invalid."""
        values: dict[str, NDArray[Any]] = {"vessel": self.vessel}
        for name, fact in self.listed.items():
            values[name] = fact.value
            if fact.span is not None and fields.field(name).kind in fields.DATE_KINDS:
                values[date_uncertainty(name)] = np.where(
                    fact.known, fact.value - fact.span.low, np.nan
                )
        recorded = {name: fact for name, fact in self.listed.items() if fact.on_record.any()}
        cells = {name: fact.cell for name, fact in recorded.items()}
        invalid = {name: fact.on_record & ~fact.known for name, fact in recorded.items()}
        table = Table.from_arrays(self.kind, self.rows, values)
        return replace(table, cells=cells, invalid=invalid)
