"""An input table that knows the cell of each value, and the register of all such tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.history import History
from hawse.rules.bounds import Bounds, Flags, Floats, RowIndex, Texts
from hawse.validators.inputs import (
    DATE,
    FORMATION_INDEX,
    VESSEL,
    date_uncertainty,
    dtype_of,
    to_array,
    to_series,
)


@dataclass(frozen=True, eq=False)
class Table:
    """A DataFrame of input values, together with where each value came from.

    `frame` has the dtypes of `validators/inputs.py`, and no column for a field that no source has.
    The methods take and return NumPy arrays, in the form that `to_array` describes.
    """

    kind: str
    # The address of each row.
    rows: Cells
    frame: pd.DataFrame
    # By field: the address of each value.
    cells: dict[str, Cells] = field(default_factory=dict)
    # By field: the rows where something was typed that cannot be used.
    invalid: dict[str, Flags] = field(default_factory=dict)
    # By field: the rows that have `0`, `?` or a word such as "unknown" in place of a figure.
    placeholders: dict[str, Flags] = field(default_factory=dict)
    _arrays: dict[str, NDArray[Any]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_arrays(cls, kind: str, rows: Cells, columns: Mapping[str, NDArray[Any]]) -> Self:
        """Build a table from arrays, giving each column its dtype."""
        return cls(kind, rows, _frame_of(columns, len(rows)))

    @classmethod
    def stack(cls, kind: str, parts: Sequence["Table"]) -> "Table":
        """Concatenate tables. The result has every column that any part has."""
        if len(parts) < 2:
            return parts[0] if parts else cls.from_arrays(kind, np.zeros(0, dtype=np.int64), {})

        def joined(names: set[str], method: Any) -> dict[str, NDArray[Any]]:
            return {n: np.concatenate([method(part, n) for part in parts]) for n in sorted(names)}

        return cls(
            kind,
            np.concatenate([part.rows for part in parts]),
            pd.concat([part.frame for part in parts], ignore_index=True),
            joined({name for part in parts for name in part.cells}, cls.cell),
            joined({name for part in parts for name in part.invalid}, cls.is_invalid),
            joined({name for part in parts for name in part.placeholders}, cls.is_placeholder),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.frame.columns

    @property
    def vessel(self) -> RowIndex:
        """The position of each row's vessel, or -1 where that is not known."""
        return self._positions(VESSEL)

    @property
    def formation_index(self) -> RowIndex:
        """The position of each row's formation, or -1 where the row has none."""
        return self._positions(FORMATION_INDEX)

    def column(self, name: str) -> NDArray[Any]:
        """Return a column as an array. It is all unknown if no source has the field."""
        if name not in self._arrays:
            self._arrays[name] = to_array(self.frame, name)
        return self._arrays[name]

    def numbers(self, name: str) -> Floats:
        """Return a column of numbers, flags or dates as floats."""
        return self.column(name)

    def texts(self, name: str) -> Texts:
        """Return a column of texts as objects."""
        return self.column(name)

    def series(self, name: str) -> "pd.Series[Any]":
        """Return a column with its dtype, even if no source has the field."""
        return self.frame[name] if name in self else to_series(name, self.column(name))

    def period(self, name: str) -> Bounds:
        """Return the first and the last day that each date may mean: `2029` is a whole year."""
        last = Bounds.of(self.numbers(name), least=-np.inf)
        return Bounds(last.low - np.nan_to_num(self.numbers(date_uncertainty(name))), last.high)

    def cell(self, name: str) -> Cells:
        """Return the address of each value, or of its row if the source has no such column."""
        return self.cells.get(name, self.rows)

    def given(self, name: str) -> Flags:
        """Return which rows have a usable value for the field."""
        if name not in self:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(pd.notna(self.column(name)))

    def is_invalid(self, name: str) -> Flags:
        """Return which rows have something typed for the field that cannot be used."""
        return self.invalid.get(name, np.zeros(len(self), dtype=bool))

    def is_placeholder(self, name: str) -> Flags:
        """Return which rows have `0`, `?` or "unknown" in place of a figure for the field."""
        return self.placeholders.get(name, np.zeros(len(self), dtype=bool))

    def on_record(self, name: str) -> Flags:
        """Return which rows say anything about the field, whether usable or invalid."""
        return self.given(name) | self.is_invalid(name)

    def take(self, rows: NDArray[Any]) -> Self:
        """Return the rows that a mask or an array of positions selects."""
        return replace(
            self,
            rows=self.rows[rows],
            frame=self.frame.iloc[rows].reset_index(drop=True),
            cells={name: column[rows] for name, column in self.cells.items()},
            invalid={name: column[rows] for name, column in self.invalid.items()},
            placeholders={name: column[rows] for name, column in self.placeholders.items()},
        )

    def select(self, new_names: Mapping[str, str]) -> Self:
        """Return only the columns that are keys of `new_names`, renamed to its values."""

        def renamed(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
            return {new: columns[old] for old, new in new_names.items() if old in columns}

        return replace(
            self,
            frame=self.frame.filter(list(new_names)).rename(columns=new_names),
            cells=renamed(self.cells),
            invalid=renamed(self.invalid),
            placeholders=renamed(self.placeholders),
        )

    def with_values(self, **columns: NDArray[Any]) -> Self:
        """Return the table with these columns added or replaced."""
        replaced = [name for name in columns if name in self]
        kept = self.frame.drop(columns=replaced) if replaced else self.frame
        return replace(self, frame=pd.concat([kept, _frame_of(columns, len(self))], axis=1))

    def put(self, name: str, where: Flags, values: Any, cells: Cells | None = None) -> Self:
        """Return the table with a field set to `values`, from `cells`, in the rows `where`."""
        if not where.any():
            return self
        moved = {} if cells is None else {name: np.where(where, cells, self.cell(name))}
        column = np.where(where, values, self.column(name))
        return replace(self.with_values(**{name: column}), cells=self.cells | moved)

    def invalidate(self, name: str, where: Flags, cells: Cells | None = None) -> Self:
        """Return the table with a field marked invalid, and its value removed, in the rows `where`.

        `cells` are the cells to blame, if those are not the field's own.
        """
        if not where.any():
            return self
        blanked = self.put(name, where, None if is_text(name) else np.nan, cells)
        return replace(blanked, invalid=self.invalid | {name: self.is_invalid(name) | where})

    def of_vessels(self, chosen: RowIndex, count: int) -> Self:
        """Return the rows of the `chosen` among `count` vessels, which are numbered anew from 0."""
        positions = np.full(count, -1, dtype=np.intp)
        positions[chosen] = np.arange(len(chosen))
        renumbered = positions[self.vessel]
        return self.with_values(vessel=renumbered).take(renumbered >= 0)

    def _positions(self, name: str) -> RowIndex:
        return self.column(name) if name in self else np.full(len(self), -1, dtype=np.intp)


def _frame_of(columns: Mapping[str, NDArray[Any]], length: int) -> pd.DataFrame:
    typed = {name: to_series(name, values) for name, values in columns.items()}
    return pd.DataFrame(typed, index=pd.RangeIndex(length), copy=False)


def is_text(name: str) -> bool:
    """Return whether a column holds texts, and not numbers, flags or dates."""
    return dtype_of(name) == "str"


def shown(name: str, values: NDArray[Any], where: Flags) -> Texts:
    """Format a field's values for a message, in the rows `where`. The other rows get None."""
    texts = np.full(len(values), None)
    if dtype_of(name) == DATE:
        texts[where] = values[where].astype("datetime64[D]").astype(str).tolist()
    elif dtype_of(name) == "boolean":
        texts[where] = np.where(values[where] == 1, "yes", "no").tolist()
    else:
        texts[where] = [f"{v:.10g}" if isinstance(v, float) else v for v in values[where].tolist()]
    return texts


@dataclass(frozen=True)
class RowCount:
    """What became of the rows that were read."""

    read: int = 0
    used: int = 0
    merged: int = 0
    rejected: int = 0
    # Rows that do not count on the as-of date, with all rows of vessels that are left out.
    past: int = 0


@dataclass(frozen=True, eq=False)
class Register:
    """All input as typed tables, each row with its vessel. A vessel may still have several rows."""

    tables: dict[str, Table]
    vessel_count: int
    # By `bow`, `stern` and `formations`: the vessels to which a rejected row of that kind may
    # belong. By `bow_survey` and `stern_survey`: those for which it may be a whole survey.
    lost: dict[str, Flags]
    # The file name and the sheet name of each sheet.
    sheets: list[tuple[str, str]]
    log: FindingLog
    rows: RowCount
    # The cells of each rejected row as they were typed, by the row's address.
    rejected: dict[int, list[str]]
    # The position of each row's vessel, indexed by the row's address.
    vessel_by_row: "pd.Series[int]"
    # The columns that the setting `keep` names, by their name in the results: one text per vessel.
    kept: dict[str, Texts] = field(default_factory=dict)
    history: History = field(default_factory=History.empty)

    def vessels_of(self, rows: Cells) -> RowIndex:
        """Return the position of the vessel of each of these rows, or -1 if it has none."""
        return np.array(self.vessel_by_row.reindex(rows, fill_value=-1), dtype=np.intp)
