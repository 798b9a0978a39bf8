"""A fact: what is known about one field, for every row of a table."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.table import Table, is_text
from hawse.rules.bounds import Bounds, Flags, Floats, Texts, choose
from hawse.rules.doubt import CONTESTED, MissingFacts, depends_on, merge_doubts
from hawse.validators.fields import DATE_KINDS, all_fields, field
from hawse.validators.inputs import date_uncertainty, other_value

Codes = NDArray[np.int8]

EVIDENCE = np.array(field("evidence").terms, dtype=object)
NONE, CERTIFICATE, ON_BOARD = range(3)


class State(IntEnum):
    """How much is known about a field in one row.

    Only an absent fact may be replaced by weaker evidence or by an assumption.
    """

    STATED = 0
    DISPUTED = 1
    UNREADABLE = 2
    ABSENT = 3
    ASSUMED = 4


@dataclass(frozen=True, eq=False)
class Fact:
    """One field of a table, with a state, a value, a source cell and a grade of evidence per row.

    `value` is NaN or None unless the state is stated or assumed. `name` is the name under which the
    field is listed when a verdict is undecided for lack of it.
    """

    name: str
    state: Codes
    value: NDArray[Any]
    cell: Cells
    evidence: Codes
    # The range of a number. If this is None, the range is the value, or anything where there is no
    # value.
    span: Bounds | None = None
    # The sorted tuple of the values that a disputed text may have.
    candidates: Texts | None = None

    @classmethod
    def absent(cls, name: str, rows: Cells) -> "Fact":
        """Return a fact that is absent in every row.

        `rows` has the address of each input row.
        """
        state, value, evidence = _absent_columns(is_text(name.rpartition(".")[2]), rows.shape)
        return cls(name, state, value, rows, evidence)

    @classmethod
    def read(cls, table: Table, field_name: str) -> "Fact":
        """Read a field from each row of a table, without comparing the rows with each other."""
        name = field_name if table.kind == "vessels" else f"{table.kind}.{field_name}"
        if field_name not in table:
            return cls.absent(name, table.rows)
        value, given, invalid = (
            read(field_name) for read in (table.column, table.given, table.is_invalid)
        )
        state = np.select([given, invalid], [State.STATED, State.UNREADABLE], State.ABSENT)
        evidence = (ON_BOARD * (given | invalid)).astype(np.int8)
        fact = cls(name, state.astype(np.int8), value, table.cell(field_name), evidence)
        if table.numbers(date_uncertainty(field_name)).any(
            where=given & table.given(date_uncertainty(field_name))
        ):
            days = table.period(field_name)
            fact = replace(
                fact, span=Bounds.because(days.low, days.high, {name: given}, fact.doubt)
            )
        other = table.numbers(other_value(field_name))
        if (has_two_values := given & ~np.isnan(other)).any():
            fact = fact.made_uncertain(
                has_two_values, State.DISPUTED, np.fmin(value, other), np.fmax(value, other)
            )
        return fact

    def __len__(self) -> int:
        return len(self.state)

    def is_(self, state: State) -> Flags:
        """Return which rows are in this state."""
        return np.asarray(self.state == state.value)

    @property
    def known(self) -> Flags:
        """Which rows have one definite value, stated or assumed."""
        return self.is_(State.STATED) | self.is_(State.ASSUMED)

    @property
    def on_record(self) -> Flags:
        """Which rows have a source that says something: stated, disputed or unreadable."""
        return self.state <= State.UNREADABLE.value

    @property
    def doubt(self) -> MissingFacts:
        """What must be found out for the rows that are not known."""
        return merge_doubts(~self.known, {self.name: np.array(True), CONTESTED: self.on_record})

    @cached_property
    def bounds(self) -> Bounds:
        """The least and the greatest value of a number in each row. Yes is 1 and no is 0."""
        if self.span is not None:
            return self.span
        spec = all_fields().get(self.name.rpartition(".")[2])
        plain = Bounds.of(self.value, least=-np.inf if spec and spec.kind in DATE_KINDS else 0.0)
        return plain if plain.low is plain.high else replace(plain, doubt=self.doubt)

    def take(self, rows: Any) -> "Fact":
        """Return the rows that a mask or an array of positions selects."""
        cell = self.cell[rows]

        def taken(column: NDArray[Any]) -> NDArray[Any]:
            """Select rows, but keep a column that repeats one value from taking up memory."""
            is_one = len(column) > 0 and column.strides == (0,)
            return np.broadcast_to(column[:1], cell.shape) if is_one else column[rows]

        return Fact(
            self.name,
            taken(self.state),
            taken(self.value),
            cell,
            taken(self.evidence),
            None if self.span is None else self.span[rows],
            None if self.candidates is None else self.candidates[rows],
        )

    def where(self, where: Flags, other: "Fact") -> "Fact":
        """Return this fact, replaced by `other` in the rows `where`."""
        if not where.any():
            return self
        span = candidates = None
        if self.value.dtype == object:
            if self.candidates is not None or other.candidates is not None:
                candidates = np.where(where, other._candidates, self._candidates)
        elif self.span is not None or other.span is not None or self.name != other.name:
            span = choose(where, other.bounds, self.bounds)
        state, value, cell, evidence = (
            np.where(where, getattr(other, part), getattr(self, part))
            for part in ("state", "value", "cell", "evidence")
        )
        return Fact(self.name, state, value, cell, evidence, span, candidates)

    def or_else(self, weaker: "Fact", evidence: int | None = None) -> "Fact":
        """Fill the absent rows from a `weaker` fact, graded as `evidence` if that is given."""
        if evidence is not None:
            weaker = replace(weaker, evidence=np.full(len(weaker), evidence, dtype=np.int8))
        return self.where(self.is_(State.ABSENT) & weaker.on_record, weaker)

    def blanked(self, where: Flags) -> "Fact":
        """Return this fact, made absent in the rows `where`."""
        return self.where(where, Fact.absent(self.name, self.cell))

    def set(self, where: Flags, value: Any, state: State = State.STATED) -> "Fact":
        """Return this fact with a definite value and the given state in the rows `where`.

        A stated value gets the evidence "on board", and any other gets no evidence.
        """
        evidence = np.int8(ON_BOARD if state == State.STATED else NONE)
        new = Fact(
            self.name,
            np.asarray(state, np.int8),
            np.asarray(value),
            self.cell,
            np.asarray(evidence),
        )
        return self.where(where, new)

    def made_uncertain(
        self, where: Flags, state: State, low: Any = None, high: Any = np.inf
    ) -> "Fact":
        """In the rows `where`, set `state` and replace the value by the range `low` to `high`.

        Without `low`, the value may be anything. The evidence and the cell stay.
        """
        if not where.any():
            return self
        states = np.full(len(self), state, dtype=np.int8)
        new = replace(Fact.absent(self.name, self.cell), state=states, evidence=self.evidence)
        if low is not None:
            new = replace(
                new,
                span=Bounds.because(
                    low + np.zeros(len(self)), high + np.zeros(len(self)), new.doubt
                ),
            )
        return self.where(where, new)

    def with_range(self, where: Flags, span: Bounds) -> "Fact":
        """Set the rows `where` to a range that was calculated from other facts.

        A row is stated if its range is a single value, and disputed otherwise. Its evidence becomes
        "on board".
        """
        state = np.where(span.known, State.STATED, State.DISPUTED).astype(np.int8)
        evidence = np.asarray(ON_BOARD, np.int8)
        return self.where(where, Fact(self.name, state, span.exact, self.cell, evidence, span))

    @property
    def options(self) -> Texts:
        """The sorted tuple of values that a text may have in each row, or None for any value."""
        codes, distinct = self.coded_options
        return np.asarray(np.append(distinct, np.array(None))[codes])

    @cached_property
    def coded_options(self) -> tuple[NDArray[np.intp], Texts]:
        """`options` in the form of `pandas.factorize`: a code per row, and the distinct tuples."""
        codes, texts = pd.factorize(self.value)
        single = np.fromiter(((text,) for text in texts), object, len(texts))
        if self.candidates is None:
            return codes, single
        return pd.factorize(
            np.where(codes < 0, self.candidates, np.append(single, np.array(None))[codes])
        )

    @property
    def _candidates(self) -> Texts:
        """`candidates` as an array, even where there are none."""
        return np.array(None) if self.candidates is None else self.candidates


def least_if_contested(amount: Bounds) -> Floats:
    """Return the top of each range, or its bottom if a disputed or unreadable cell widened it.

    For a range that starts at 0, the top is always returned.
    """
    contested = depends_on(amount.doubt, CONTESTED, len(amount.low)) & (amount.low > 0)
    return np.where(contested, amount.low, amount.high)


def _absent_columns(text: bool, shape: tuple[int, ...]) -> tuple[NDArray[Any], ...]:
    """Return the state, value and evidence of an absent fact, as read-only broadcast arrays."""
    parts = (np.int8(State.ABSENT), np.array(None if text else np.nan), np.int8(NONE))
    return tuple(np.broadcast_to(each, shape) for each in parts)
