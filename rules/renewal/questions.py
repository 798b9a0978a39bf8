"""Splits a transitional provision into questions about a vessel, and combines the answers.

An answer is a small number: a `When` in its lowest bits, and above them a bit for each
`Uncertainty`. The answers to a provision's questions are joined by a bitwise or.
"""

import operator
from collections.abc import Callable, Iterator
from datetime import date
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hawse.rules.bounds import Bounds, Truth
from hawse.rules.renewal.profile import Profile
from hawse.rules.renewal.provision import BY_RENEWAL, SIZE, Provision
from hawse.rules.transition import day

Answers: TypeAlias = NDArray[np.uint16]
# A function of the vessels and the day, and its further arguments. Equal ones are asked once.
Question: TypeAlias = tuple[Callable[..., Answers], tuple[Any, ...]]


class When(IntEnum):
    """When a provision binds. `NOT` has all the bits of the others, so it wins in a bitwise or."""

    DUE = 1
    PERHAPS = 2
    BINDING = 3
    LATER = 4
    NOT = 7


class Uncertainty(IntEnum):
    """The bits for what the register leaves open. `PARTLY` and `EXTENSION` are only remarks."""

    AREA = 1 << 3
    AGE = 1 << 4
    CERTIFIED = 1 << 5
    BUILT = 1 << 6
    KEEL_FROM = 1 << 7
    KEEL_BEFORE = 1 << 8
    SIZE = 1 << 9
    CRAFT = 1 << 10
    NOT_FOR = 1 << 11
    DATES = 1 << 12
    SEEN_ON_BOARD = 1 << 13
    PARTLY = 1 << 14
    EXTENSION = 1 << 15


_WHEN = np.uint16(When.NOT)
OF_REGISTER = Uncertainty.SEEN_ON_BOARD - Uncertainty.AREA
# Few registers say these, so they are conditions like those on the gear.
SEEN_ON_BOARD = ("pushing", "high_speed", "seagoing", "day_trip", "cabin")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def questions(row: Provision) -> Iterator[Question]:
    """Yields each question that decides whether and when a provision binds a vessel."""
    yield _is, (row.area, True, Uncertainty.AREA)
    if row.age:
        yield _is, (f"old_{row.area}", row.age == "old", Uncertainty.AGE)
    for craft in row.craft:
        yield (
            _is,
            (
                craft,
                True,
                Uncertainty.SEEN_ON_BOARD if craft in SEEN_ON_BOARD else Uncertainty.CRAFT,
            ),
        )
    for craft in row.not_for:
        yield _is, (craft, False, Uncertainty.NOT_FOR)
    for fact, sign, limit, doubt in (
        ("certified", "<", row.certified_before, Uncertainty.CERTIFIED),
        ("built", "<", row.built_before, Uncertainty.BUILT),
        ("keel", ">=", row.keel_from, Uncertainty.KEEL_FROM),
        ("keel", "<", row.keel_before, Uncertainty.KEEL_BEFORE),
    ):
        if limit:
            yield _compares, (fact, sign, day(limit), doubt)
    if size := SIZE.match(row.size or ""):
        yield _compares, (size[1], size[2], float(size[3]), Uncertainty.SIZE)
    if row.needs == "engine":
        yield _has_engine, ()
    if row.partly_before:
        yield _partly_relieved, (row.partly_before,)
    yield _timing, (row.trigger, row.deadline, row.hard_stop, row.binds_if)


def combine_answers(joined: Answers, conditional: bool) -> Answers:
    """Turns the joined answers into a provision's final one. An unknown never drops a provision.

    An unknown fact of the register makes it `PERHAPS`, whatever its date. A condition that only a
    survey can settle does so where the provision would be due.
    """
    when, doubts = joined & _WHEN, joined & ~_WHEN
    on_board = conditional | (doubts & int(Uncertainty.SEEN_ON_BOARD) > 0)
    perhaps = (doubts & OF_REGISTER > 0) | (on_board & (when == int(When.DUE)))
    return np.where(when == _WHEN, _WHEN, np.where(perhaps, doubts | int(When.PERHAPS), joined))


def _reaches(holds: Truth, doubt: Uncertainty) -> Answers:
    """Encodes a statement: `NOT` where it is false, and the bit `doubt` where it is undecided."""
    return np.asarray(holds.never * _WHEN + holds.open * np.uint16(doubt))


def _is(vessels: Profile, today: date, fact: str, wanted: bool, doubt: Uncertainty) -> Answers:
    """Answers whether a yes-or-no fact has the wanted value."""
    return _reaches(vessels.truth(fact) if wanted else ~vessels.truth(fact), doubt)


def _compares(
    vessels: Profile, today: date, fact: str, sign: str, limit: float, doubt: Uncertainty
) -> Answers:
    """Answers whether a figure or date compares with `limit` as `sign` says."""
    return _reaches(_COMPARISONS[sign](vessels.bounds(fact), limit), doubt)


def _has_engine(vessels: Profile, today: date) -> Answers:
    """Leaves it to the survey whether a bare lighter has an engine, such as one on deck."""
    return np.asarray(vessels.truth("bare_lighter").sure * np.uint16(Uncertainty.SEEN_ON_BOARD))


def _partly_relieved(vessels: Profile, today: date, before: date) -> Answers:
    """Sets the remark `PARTLY` where the keel may have been laid before the date."""
    return np.asarray((vessels.bounds("keel") < day(before)).maybe * np.uint16(Uncertainty.PARTLY))


def _timing(
    vessels: Profile,
    today: date,
    trigger: str,
    deadline: date | None,
    hard_stop: date | None,
    binds_if: str | None,
) -> Answers:
    """Answers whether a provision binds already, is due at the next renewal, or comes later.

    Reading: "after" is strict, so a renewal on the deadline itself does not count.
    """
    last, coming, extended = map(vessels.bounds, ("last_renewal", "next_renewal", "extended"))
    near = within_extension = Truth.of(np.zeros(len(vessels), dtype=bool))
    binding = vessels.truth(binds_if) if binds_if else near
    if trigger in BY_RENEWAL and deadline:
        binding |= last > day(deadline)
        near, within_extension = coming > day(deadline), extended > day(deadline)
    elif trigger in BY_RENEWAL:
        near = ~near
    for fixed in filter(None, (deadline if trigger == "fixed_date" else None, hard_stop)):
        binding |= Bounds.of(day(today)) >= day(fixed)
        near |= coming >= day(fixed)
        within_extension |= extended >= day(fixed)
    due, later = ~binding & near, ~binding & ~near
    return np.select(
        [binding.sure, due.sure, later.sure & within_extension.maybe, later.sure],
        [When.BINDING, When.DUE, When.LATER | Uncertainty.EXTENSION, When.LATER],
        When.PERHAPS | Uncertainty.DATES,
    ).astype(np.uint16)
