"""Arithmetic and logic for values that may be unknown.

A missing figure is every figure that it could be. `Bounds` carries the least and the greatest
through a formula, and a comparison of bounds is a `Truth`: sure, ruled out, or open. A rule is
written once, as the law states it, and never mistakes unknown for zero.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hawse.rules.doubt import NOT_AT_HAND, MissingFacts, doubt_of_rows, merge_doubts

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
RowIndex: TypeAlias = NDArray[np.intp]
Texts: TypeAlias = NDArray[np.object_]
Amount: TypeAlias = "Bounds | Floats | float"

# 8 · 10 · 5.0 is 400 in law, whatever the last bit of the product says.
NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Truth:
    """A statement that may be undecided, with a row for each case.

    `sure` marks the rows where it holds for every possible input, and `maybe` those where it holds
    for some. `doubt` names the missing facts of the undecided rows.
    """

    sure: Flags
    maybe: Flags
    doubt: MissingFacts = field(default_factory=dict)

    @classmethod
    def of(cls, value: Truth | ArrayLike) -> Truth:
        """Makes a statement from booleans, or from 1, 0 and NaN for yes, no and unknown."""
        if isinstance(value, Truth):
            return value
        flags = np.asarray(value)
        return cls(flags, flags) if flags.dtype == bool else cls(flags == 1, flags != 0)

    @classmethod
    def because(cls, sure: Flags, maybe: Flags, *doubts: MissingFacts) -> Truth:
        """Makes a statement, and keeps the `doubts` only for the rows where it is undecided."""
        if sure is maybe or not any(doubts):
            return cls(sure, maybe)
        return cls(sure, maybe, merge_doubts(maybe & ~sure, *doubts))

    @classmethod
    def possibly(cls, where: Flags, *doubts: MissingFacts) -> Truth:
        """Makes a statement that is undecided where `where` holds, and false elsewhere."""
        return cls.because(np.zeros_like(where), where, *doubts)

    @property
    def is_plain(self) -> bool:
        """Whether `sure` and `maybe` are one array, so that no row is undecided."""
        return self.sure is self.maybe

    @property
    def never(self) -> Flags:
        """Marks the rows where the statement is surely false."""
        return ~self.maybe

    @property
    def open(self) -> Flags:
        """Marks the rows where the statement is undecided."""
        return self.maybe & ~self.sure

    def as_floats(self) -> Floats:
        """Returns 1 for true, 0 for false and NaN for undecided."""
        return np.where(self.open, np.nan, self.sure)

    def _with(self, other: Truth, rising: Callable[[Flags, Flags], Flags]) -> Truth:
        sure, plain = rising(self.sure, other.sure), self.is_plain and other.is_plain
        maybe = sure if plain else rising(self.maybe, other.maybe)
        return Truth.because(sure, maybe, self.doubt, other.doubt)

    def __and__(self, other: Truth | ArrayLike) -> Truth:
        return self._with(Truth.of(other), np.bitwise_and)

    def __or__(self, other: Truth | ArrayLike) -> Truth:
        return self._with(Truth.of(other), np.bitwise_or)

    def __invert__(self) -> Truth:
        never = ~self.maybe
        return Truth(never, never if self.is_plain else ~self.sure, self.doubt)

    def __getitem__(self, rows: Any) -> Truth:
        sure = self.sure[rows]
        return Truth(
            sure, sure if self.is_plain else self.maybe[rows], doubt_of_rows(self.doubt, rows)
        )


@dataclass(frozen=True, eq=False)
class Bounds:
    """The least and the greatest value that a quantity may have in each row. It is never negative.

    `doubt` names the missing facts of the rows where the two differ.
    """

    low: Floats
    high: Floats
    doubt: MissingFacts = field(default_factory=dict)

    @classmethod
    def of(cls, value: Amount, least: float = 0.0) -> Bounds:
        """Makes exact bounds from numbers. NaN becomes the range from `least` to infinity."""
        if isinstance(value, Bounds):
            return value
        numbers = np.asarray(value, dtype=np.float64)
        if isinstance(value, float | int) and value == value:
            return cls(numbers, numbers)
        if not np.count_nonzero(unknown := np.isnan(numbers)):
            return cls(numbers, numbers)
        return cls(np.where(unknown, least, numbers), np.where(unknown, np.inf, numbers))

    @classmethod
    def because(cls, low: Floats, high: Floats, *doubts: MissingFacts) -> Bounds:
        """Makes bounds, and keeps the `doubts` only for the rows where they differ."""
        if low is high:
            return cls(low, low)
        if not (is_open := low != high).any() and low.shape == high.shape:
            return cls(low, low)
        return cls(low, high, merge_doubts(is_open, *doubts))

    @property
    def known(self) -> Flags:
        """Marks the rows that have exactly one possible value."""
        return np.asarray(self.low == self.high)

    @property
    def exact(self) -> Floats:
        """The value where only one is possible, else NaN."""
        return np.where(self.known & np.isfinite(self.low), self.low, np.nan)

    def map(self, rising: Callable[[Floats], Floats]) -> Bounds:
        """Applies a function to both bounds. The function must never fall as its input rises."""
        low = rising(self.low)
        return Bounds.because(low, low if self.low is self.high else rising(self.high), self.doubt)

    def _with(self, other: Bounds, rising: Callable[[Floats, Floats], Floats]) -> Bounds:
        low = rising(self.low, other.low)
        high = low if _plain(self, other) else rising(self.high, other.high)
        return Bounds.because(low, high, self.doubt, other.doubt)

    def __add__(self, other: Amount) -> Bounds:
        return self._with(Bounds.of(other), np.add)

    def __mul__(self, other: Amount) -> Bounds:
        return self._with(Bounds.of(other), _product)

    def __truediv__(self, other: Amount) -> Bounds:
        b = Bounds.of(other)
        with np.errstate(divide="ignore", invalid="ignore"):
            low = self.low / b.high
            if _plain(self, b) and (low >= 0).all():
                return Bounds(low, low)
            high = self.high / b.low
        return Bounds.because(np.fmax(low, 0.0), np.fmin(high, np.inf), self.doubt, b.doubt)

    def __gt__(self, other: Amount) -> Truth:
        b = Bounds.of(other)
        sure = self.low > b.high + NOISE
        maybe = sure if _plain(self, b) else self.high > b.low + NOISE
        return Truth.because(sure, maybe, self.doubt, b.doubt)

    def __lt__(self, other: Amount) -> Truth:
        return Bounds.of(other) > self

    def __le__(self, other: Amount) -> Truth:
        return ~(self > other)

    def __ge__(self, other: Amount) -> Truth:
        return ~(self < other)

    def __getitem__(self, rows: Any) -> Bounds:
        low = self.low[rows]
        high = low if self.low is self.high else self.high[rows]
        return Bounds(low, high, doubt_of_rows(self.doubt, rows))


def anything(*doubts: MissingFacts) -> Bounds:
    """Returns the range from 0 to infinity, with these missing facts as its doubt."""
    return Bounds.because(np.zeros(()), np.full((), np.inf), *doubts)


# A figure that the edition's text would give, if it were at hand.
UNKNOWN = anything({NOT_AT_HAND: np.array(True)})


def _plain(a: Bounds, b: Bounds) -> bool:
    """Returns whether both are exact in all rows, so that one calculation serves both bounds."""
    return a.low is a.high and b.low is b.high


def _product(a: Floats, b: Floats) -> Floats:
    """Multiplies, with 0 times infinity giving 0 and not NaN."""
    with np.errstate(invalid="ignore"):
        return np.fmax(a * b, 0.0)


def choose(condition: Truth | ArrayLike, then: Amount, otherwise: Amount) -> Bounds:
    """Picks `then` or `otherwise` for each row. An undecided condition gives the span of both."""
    holds, a, b = Truth.of(condition), Bounds.of(then), Bounds.of(otherwise)
    # Most conditions are the same for a whole fleet.
    shape = np.broadcast(a.low, b.low, holds.sure).shape
    if b.low.shape == shape and not np.count_nonzero(holds.maybe):
        return b
    if a.low.shape == shape and np.count_nonzero(holds.sure) == holds.sure.size:
        return a
    low = np.where(holds.sure, a.low, b.low)
    high = low if _plain(a, b) else np.where(holds.sure, a.high, b.high)
    if not holds.is_plain and (either := holds.open).any():
        low = np.where(either, np.minimum(a.low, b.low), low)
        high = np.where(either, np.maximum(a.high, b.high), high)
    doubts = (holds.doubt, merge_doubts(holds.maybe, a.doubt), merge_doubts(~holds.sure, b.doubt))
    return Bounds.because(low, high, *doubts)


def larger(first: Amount, second: Amount) -> Bounds:
    """Returns the greater of two amounts. One that cannot be the greater leaves no doubt."""
    a, b = Bounds.of(first), Bounds.of(second)
    if not (a.doubt or b.doubt):
        return a._with(b, np.maximum)
    doubts = merge_doubts(a.high > b.low, a.doubt), merge_doubts(b.high > a.low, b.doubt)
    return Bounds.because(np.maximum(a.low, b.low), np.maximum(a.high, b.high), *doubts)


def smaller(first: Amount, second: Amount) -> Bounds:
    """Returns the lesser of two amounts. One that cannot be the lesser leaves no doubt."""
    a, b = Bounds.of(first), Bounds.of(second)
    if not (a.doubt or b.doubt):
        return a._with(b, np.minimum)
    doubts = merge_doubts(a.low < b.high, a.doubt), merge_doubts(b.low < a.high, b.doubt)
    return Bounds.because(np.minimum(a.low, b.low), np.minimum(a.high, b.high), *doubts)


def differs(first: Amount, second: Amount) -> Truth:
    """Returns whether two amounts are unequal."""
    return (Bounds.of(first) < second) | (Bounds.of(first) > second)


def any_in_group(flags: Flags, group: RowIndex, count: int) -> Flags:
    """Returns for each of `count` groups whether one of its rows is flagged."""
    found = np.zeros(count, dtype=bool)
    found[group[np.broadcast_to(np.asarray(flags, dtype=bool), group.shape)]] = True
    return found


def true_in_group(holds: Truth, group: RowIndex, count: int) -> Truth:
    """Returns whether a statement holds for some row of each group, such as for some formation."""
    sure, maybe = (any_in_group(flags, group, count) for flags in (holds.sure, holds.maybe))
    doubt = {name: any_in_group(rows, group, count) for name, rows in holds.doubt.items()}
    return Truth.because(sure, maybe, doubt)


def highest_in_group(values: Bounds, group: RowIndex, count: int) -> Bounds:
    """Returns the highest value of each group, or 0 for a group without rows.

    A row that cannot be the highest leaves no doubt.
    """
    low, high = np.zeros(count), np.zeros(count)
    np.fmax.at(low, group, values.low)
    np.fmax.at(high, group, values.high)
    deciding = merge_doubts(values.high > low[group], values.doubt)
    doubt = {name: any_in_group(rows, group, count) for name, rows in deciding.items()}
    return Bounds.because(low, high, doubt)
