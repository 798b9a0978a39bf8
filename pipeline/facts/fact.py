"""One field as it is known: for each row its state, its range, its evidence and its cell."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.table import Table, is_text
from hawse.rules.bounds import Bounds, Flags, Floats, Texts, choose
from hawse.rules.doubt import CONTESTED, MissingFacts, merge_doubts, depends_on
from hawse.validators.fields import DATE_KINDS, all_fields, field
from hawse.validators.inputs import date_uncertainty, other_value

Codes = NDArray[np.int8]

EVIDENCE = np.array(field("evidence").terms, dtype=object)
NONE, CERTIFICATE, ON_BOARD = range(3)


class State(IntEnum):
    """Only an absent fact lets weaker evidence or an assumption stand in."""

    STATED = 0
    DISPUTED = 1
    UNREADABLE = 2
    ABSENT = 3
    ASSUMED = 4


@dataclass(frozen=True, eq=False)
class Fact:
    """`value` is NaN or None unless it is stated or assumed. `name` is what doubt calls it."""

    name: str
    state: Codes
    value: NDArray[Any]
    cell: Cells
    evidence: Codes
    # For a figure, its range where that is not simply its value, or anything without one.
    span: Bounds | None = None
    # For a disputed text, the sorted tuple of what it may be.
    candidates: Texts | None = None

    @classmethod
    def absent(cls, name: str, rows: Cells) -> "Fact":
        """A field that no source has."""
        state, value, evidence = _nothing(is_text(name.rpartition(".")[2]), rows.shape)
        return cls(name, state, value, rows, evidence)

    @classmethod
    def read(cls, table: Table, field_name: str) -> "Fact":
        """What each row by itself says of a field."""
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
        if (twice := given & ~np.isnan(other)).any():
            fact = fact.made_uncertain(
                twice, State.DISPUTED, np.fmin(value, other), np.fmax(value, other)
            )
        return fact

    def __len__(self) -> int:
        return len(self.state)

    def is_(self, state: State) -> Flags:
        """The rows in this state."""
        # NumPy would widen the whole column to compare it with an enum.
        return np.asarray(self.state == state.value)

    @property
    def known(self) -> Flags:
        return self.is_(State.STATED) | self.is_(State.ASSUMED)

    @property
    def on_record(self) -> Flags:
        """Stated, disputed or unreadable."""
        return self.state <= State.UNREADABLE.value

    @property
    def doubt(self) -> MissingFacts:
        """Why the fact is not known."""
        return merge_doubts(~self.known, {self.name: np.array(True), CONTESTED: self.on_record})

    @cached_property
    def bounds(self) -> Bounds:
        """The range of a figure. Yes is 1 and no is 0."""
        if self.span is not None:
            return self.span
        spec = all_fields().get(self.name.rpartition(".")[2])
        plain = Bounds.of(self.value, least=-np.inf if spec and spec.kind in DATE_KINDS else 0.0)
        return plain if plain.low is plain.high else replace(plain, doubt=self.doubt)

    def take(self, rows: Any) -> "Fact":
        """The fact of these rows."""
        cell = self.cell[rows]

        def taken(column: NDArray[Any]) -> NDArray[Any]:
            """One value for all rows stays one, and takes no memory."""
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
        """With `other` in its place, where `where` holds."""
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
        """With weaker evidence standing in, where the fact is absent and that is on record."""
        if evidence is not None:
            weaker = replace(weaker, evidence=np.full(len(weaker), evidence, dtype=np.int8))
        return self.where(self.is_(State.ABSENT) & weaker.on_record, weaker)

    def blanked(self, where: Flags) -> "Fact":
        """As if nobody had said it."""
        return self.where(where, Fact.absent(self.name, self.cell))

    def set(self, where: Flags, value: Any, state: State = State.STATED) -> "Fact":
        """With a value, such as an assumption or what a remedy brings about."""
        graded = np.int8(ON_BOARD if state == State.STATED else NONE)
        new = Fact(
            self.name, np.asarray(state, np.int8), np.asarray(value), self.cell, np.asarray(graded)
        )
        return self.where(where, new)

    def made_uncertain(
        self, where: Flags, state: State, low: Any = None, high: Any = np.inf
    ) -> "Fact":
        """No longer known, but anything from `low` to `high`. The evidence and cell stay."""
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
        """On record through other facts, which give this range and these doubts."""
        state = np.where(span.known, State.STATED, State.DISPUTED).astype(np.int8)
        evidence = np.asarray(ON_BOARD, np.int8)
        return self.where(where, Fact(self.name, state, span.exact, self.cell, evidence, span))

    @property
    def options(self) -> Texts:
        """For a text, the sorted tuple of what it may be, or None if it may be anything."""
        codes, distinct = self.coded_options
        return np.asarray(np.append(distinct, np.array(None))[codes])

    @cached_property
    def coded_options(self) -> tuple[NDArray[np.intp], Texts]:
        """Each row's place among the distinct `options` or -1, and those."""
        codes, texts = pd.factorize(self.value)
        single = np.fromiter(((text,) for text in texts), object, len(texts))
        if self.candidates is None:
            return codes, single
        return pd.factorize(
            np.where(codes < 0, self.candidates, np.append(single, np.array(None))[codes])
        )

    @property
    def _candidates(self) -> Texts:
        return np.array(None) if self.candidates is None else self.candidates


def least_if_contested(amount: Bounds) -> Floats:
    """The top of a range, or its bottom where that is known and a cell on record opens it."""
    contested = depends_on(amount.doubt, CONTESTED, len(amount.low)) & (amount.low > 0)
    return np.where(contested, amount.low, amount.high)


@lru_cache(maxsize=64)
def _nothing(text: bool, shape: tuple[int, ...]) -> tuple[NDArray[Any], ...]:
    """The state, value and evidence of an absent fact. They take no memory, and cannot change."""
    parts = (np.int8(State.ABSENT), np.array(None if text else np.nan), np.int8(NONE))
    return tuple(np.broadcast_to(each, shape) for each in parts)
