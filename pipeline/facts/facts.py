"""A table of facts: all that the rules get to see of vessels, anchors, formations or trials."""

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
    """`vessel` is the place of each row's vessel, and `formation` that of its formation or -1."""

    kind: str
    rows: Cells
    vessel: RowIndex
    formation: RowIndex
    listed: dict[str, Fact] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> "Facts":
        """Of a table in which each row stands by itself, with empty cells as the catalogue says."""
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
        """A figure, or the days that a date may be."""
        return self[name].bounds

    def truth(self, name: str) -> Truth:
        """A yes or no."""
        return self.bounds(name) > 0.0

    def one_of(self, name: str, *values: str) -> Truth:
        """Whether a choice is among these values."""
        codes, distinct = self[name].coded_options
        sure = np.array([*(all(it in values for it in each) for each in distinct), False])
        maybe = np.array([*(any(it in values for it in each) for each in distinct), True])
        return Truth.because(sure[codes], maybe[codes], self[name].doubt)

    def options(self, name: str) -> Texts:
        """For a choice, the sorted tuple of what it may be, or None if it may be anything."""
        return self[name].options

    def on_record(self, name: str) -> Flags:
        """Where some source speaks of it, so that nothing may stand in."""
        return self[name].on_record

    def given(self, name: str) -> Flags:
        """Where it has one value."""
        return self[name].known

    def column(self, name: str) -> NDArray[Any]:
        """The value where there is one, else NaN or None."""
        return self[name].value

    def numbers(self, name: str) -> Floats:
        """As `column`, for a figure."""
        return self[name].value

    def texts(self, name: str) -> Texts:
        """As `column`, for a text."""
        return self[name].value

    def cell(self, name: str) -> Cells:
        """The cell of each fact, or the row where no source has such a column."""
        return self[name].cell

    def with_facts(self, **changed: Fact) -> Self:
        """With these facts in place of its own."""
        return replace(self, listed=self.listed | changed)

    def assuming(self, own: Mapping[str, str | bool | float]) -> Self:
        """With each absent fact given its usual meaning: the user's `own`, else the catalogue's."""
        assumed = {}
        for name in fields.table_kinds()[self.kind].columns:
            if (usual := own.get(name, fields.field(name).empty)) is not None:
                value = np.array(usual, dtype=object if isinstance(usual, str) else float)
                assumed[name] = self[name].set(self[name].is_(State.ABSENT), value, State.ASSUMED)
        return self.with_facts(**assumed)

    def take(self, rows: Any) -> Self:
        """These rows."""
        listed = {name: fact.take(rows) for name, fact in self.listed.items()}
        return type(self)(
            self.kind, self.rows[rows], self.vessel[rows], self.formation[rows], listed
        )

    def of_vessels(self, places: RowIndex) -> Self:
        """The rows of some vessels. `places` gives each vessel's new place, or -1."""
        vessel = places[self.vessel]
        moved = replace(self, vessel=vessel)
        return moved if (vessel >= 0).all() else moved.take(np.flatnonzero(vessel >= 0))

    def as_table(self) -> Table:
        """The values that are known, to screen or to store."""
        values: dict[str, NDArray[Any]] = {"vessel": self.vessel}
        for name, fact in self.listed.items():
            values[name] = fact.value
            if fact.span is not None and fields.field(name).kind in fields.DATE_KINDS:
                values[date_uncertainty(name)] = np.where(
                    fact.known, fact.value - fact.span.low, np.nan
                )
        told = {name: fact for name, fact in self.listed.items() if fact.on_record.any()}
        cells = {name: fact.cell for name, fact in told.items()}
        invalid = {name: fact.on_record & ~fact.known for name, fact in told.items()}
        table = Table.from_arrays(self.kind, self.rows, values)
        return replace(table, cells=cells, invalid=invalid)
