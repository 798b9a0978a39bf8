"""A typed input table that remembers the cell of each value, and the register of all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.rules.bounds import Bounds, Flags, Floats, Texts
from hawse.validators import fields

# The column that marks the rows of a survey sheet that Hawse wrote: the day it was written.
WRITTEN_ON = "written_on"


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, by field. A field that no source had is simply absent.

    Numbers are floats, flags are 1 and 0, dates are days since 1970, and NaN is unknown. Texts
    are objects, and None is unknown. `vessel` is the place of a row's vessel among the vessels.
    """

    kind: str
    rows: Cells
    values: dict[str, NDArray[Any]] = field(default_factory=dict)
    cells: dict[str, Cells] = field(default_factory=dict)
    # Where something was typed but could not be used. Only `facts` decides what that means.
    invalid: dict[str, Flags] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def vessel(self) -> NDArray[np.intp]:
        return self.values.get("vessel", np.zeros(0, dtype=np.intp))

    def numbers(self, name: str) -> Floats:
        """A column of figures, all NaN if no source has it."""
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def texts(self, name: str) -> Texts:
        """A column of texts, all None if no source has it."""
        return self.values[name] if name in self.values else np.full(len(self), None)

    def column(self, name: str) -> NDArray[Any]:
        """Texts or figures, as the field is."""
        return self.texts(name) if is_text(name) else self.numbers(name)

    def given(self, name: str) -> Flags:
        """Where a row has a value."""
        if name not in self.values:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(pd.notna(self.values[name]))

    def period(self, name: str) -> Bounds:
        """The first and last day that a date may be: `2029` is a whole year."""
        last = Bounds.of(self.numbers(name), least=-np.inf)
        return Bounds(last.low - np.nan_to_num(self.numbers(date_uncertainty(name))), last.high)

    def cell(self, name: str) -> Cells:
        """The cell of each value, or the row where its source has no such column."""
        return self.cells.get(name, self.rows)

    def is_invalid(self, name: str) -> Flags:
        """Where a cell holds something that is not used."""
        return self.invalid.get(name, np.zeros(len(self), dtype=bool))

    def on_record(self, name: str) -> Flags:
        """Where a row has a value or a spoiled cell."""
        return self.given(name) | self.is_invalid(name)

    def take(self, rows: NDArray[Any]) -> Self:
        """These rows."""
        return replace(
            self,
            rows=self.rows[rows],
            values={name: column[rows] for name, column in self.values.items()},
            cells={name: column[rows] for name, column in self.cells.items()},
            invalid={name: column[rows] for name, column in self.invalid.items()},
        )

    def with_values(self, **columns: NDArray[Any]) -> Self:
        """With these columns in place of its own."""
        return replace(self, values=self.values | columns)

    def put(self, name: str, where: Flags, values: Any, cells: Cells | None = None) -> Self:
        """With `values` in place of a field's own, where `where` holds."""
        if not where.any():
            return self
        moved = {} if cells is None else {name: np.where(where, cells, self.cell(name))}
        column = np.where(where, values, self.column(name))
        return replace(self, values=self.values | {name: column}, cells=self.cells | moved)

    def invalidate(self, name: str, where: Flags) -> Self:
        """With a field made unknown where `where` holds."""
        if not where.any():
            return self
        blanked = self.put(name, where, None if is_text(name) else np.nan)
        return replace(blanked, invalid=self.invalid | {name: self.is_invalid(name) | where})

    def of_vessels(self, chosen: NDArray[np.intp], count: int) -> Self:
        """The rows of the `chosen` among `count` vessels, renumbered to their places there."""
        places = np.full(count, -1, dtype=np.intp)
        places[chosen] = np.arange(len(chosen))
        renumbered = places[self.vessel]
        return self.with_values(vessel=renumbered).take(renumbered >= 0)

    def series(self, name: str) -> "pd.Series[Any]":
        """A field as results show it."""
        return as_series(name, self.column(name))

    @classmethod
    def stack(cls, kind: str, parts: Sequence["Table"]) -> "Table":
        """The rows of all parts, with every column that any has."""
        if len(parts) < 2:
            return parts[0] if parts else cls(kind, np.zeros(0, dtype=np.int64))

        def joined(names: set[str], method: Any) -> dict[str, NDArray[Any]]:
            return {n: np.concatenate([method(part, n) for part in parts]) for n in sorted(names)}

        return cls(
            kind,
            np.concatenate([part.rows for part in parts]),
            joined({name for part in parts for name in part.values}, cls.column),
            joined({name for part in parts for name in part.cells}, cls.cell),
            joined({name for part in parts for name in part.invalid}, cls.is_invalid),
        )


def date_uncertainty(name: str) -> str:
    """The column that says how many days earlier an imprecise date may be."""
    return f"{name}_slack"


def other_value(name: str) -> str:
    """The column with a second value, where one row gives two for a field."""
    return f"{name}_rival"


def is_text(name: str) -> bool:
    """Whether a field's values are held as texts, and not as numbers."""
    spec = fields.all_fields().get(name)
    numeric = fields.NUMERIC_KINDS | fields.DATE_KINDS | {"flag"}
    return spec is not None and spec.kind not in numeric


def as_series(name: str, values: NDArray[Any]) -> "pd.Series[Any]":
    """A field's values in the type that the result tables give it."""
    kind = fields.field(name).kind
    if kind in fields.DATE_KINDS:
        return pd.Series(values.astype("datetime64[D]").astype("datetime64[ms]"))
    if kind in ("count", "year"):
        return pd.Series(values).astype("Int64")
    if kind == "flag":
        return pd.Series(values).astype("boolean")
    return pd.Series(values, dtype="str" if is_text(name) else "float64")


def shown(name: str, values: NDArray[Any], where: Flags) -> Texts:
    """Parsed values as text for a message, where `where` holds."""
    kind, texts = fields.field(name).kind, np.full(len(values), None)
    if kind in fields.DATE_KINDS:
        texts[where] = values[where].astype("datetime64[D]").astype(str).tolist()
    elif kind == "flag":
        texts[where] = np.where(values[where] == 1, "yes", "no").tolist()
    else:
        texts[where] = [f"{v:.10g}" if isinstance(v, float) else v for v in values[where].tolist()]
    return texts


@dataclass(frozen=True)
class RowCount:
    read: int = 0
    used: int = 0
    merged: int = 0
    rejected: int = 0
    # Rows that do not count on the as-of date, with all rows of vessels that are left out.
    past: int = 0


@dataclass(frozen=True, eq=False)
class Register:
    """All input, typed, and each row with the place of its vessel. Nothing is merged yet."""

    tables: dict[str, Table]
    vessel_count: int
    # By `bow`, `stern` and `formations`: the vessels that may have more than the rows show.
    # By `bow_survey` and `stern_survey`: those for which that may be a whole survey.
    lost: dict[str, Flags]
    sheets: list[tuple[str, str]]
    log: FindingLog
    rows: RowCount
    # Each rejected row as it was typed, and the vessel of each row that has one.
    rejected: dict[int, list[str]]
    owners: "pd.Series[int]"
    # The columns that the setting `keep` names, by their name in the results: a text a vessel.
    kept: dict[str, Texts] = field(default_factory=dict)
    history: History = field(default_factory=History.empty)

    def vessels_of(self, rows: Cells) -> NDArray[np.intp]:
        """The place of the vessel of each of these rows, or -1."""
        return np.array(self.owners.reindex(rows, fill_value=-1), dtype=np.intp)
