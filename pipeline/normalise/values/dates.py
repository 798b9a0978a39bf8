"""Parses dates and years as people type them. A parsed date is a number of days since 1970."""

import calendar
import re
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from hawse.pipeline.normalise.values.parsed import (
    PLACEHOLDER,
    Outcome,
    Parsed,
    parse_distinct,
    says_unknown,
)
from hawse.pipeline.read.grid import Column, Value, as_text
from hawse.rules.bounds import Floats
from hawse.rules.transition import day
from hawse.validators.vocabulary import months, tokens, words

FIRST_YEAR, LAST_YEAR = 1800, 2200
_SERIALS = (10_000, 80_000)  # 1927 to 2119; a smaller number is a year, or a mistake
_ORIGIN_1900, _ORIGIN_1904 = date(1899, 12, 30), date(1904, 1, 1)
# What databases and spreadsheets put for no date.
_NO_DATES = (
    _ORIGIN_1900, date(1899, 12, 31), date(1900, 1, 1), _ORIGIN_1904,
    date(1970, 1, 1), date(1969, 12, 31),  # zero in Unix time, east and west of Greenwich
)  # fmt: skip
_LONGEST = 200
_CLEAR_MAJORITY = 20
_LATEST_SHORT_END = 2069

_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.,]*\s?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)")
# A time of day after a date, with any zone. Oracle and Db2 write it with dots, as in 12.00.00.000:
# that counts only with a fraction or AM, since 12.05.29 alone is a date.
_TIME = re.compile(
    r"""
    (?: [T\s]\d{1,2}:\d\d (?::\d\d (?:[.,:]\d+)? )?
      | [-\s]\d{1,2}\.\d\d\.\d\d (?:[.,]\d{3,} | (?=\s?[AP]M\b))
    )
    (?:\s?[AP]M)?
    (?:\s?[-+]\d\d:?\d\d$ | \s[A-Z]+/\w+$)?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NUMBER_OR_WORD = re.compile(r"\d+|[^\W\d_]+")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|e|ste|de)\b(?: of\b)?", re.IGNORECASE)
_SHORT_YEAR = re.compile(r"[^\W\d_][. ]*[-'’/]\d\d\b")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
# A database's least and greatest day, which stand for no date and for no end.
_NEVER = re.compile(
    r"""
    ^(?: [2-9]999- | 4712-12-31 | 0001-01-0 | (?:1000|1601|1753)-01-01 | 99991231 | -?infinity$
       | \d\d?[-./]\w{1,3}[-./](?:[2-9]999|4712)\b
       | 0?1[-./](?:0?1|jan)[-./](?:0001|1000|1601|1753)\b
    )""",
    re.VERBOSE | re.IGNORECASE,
)
# Since 1970: milliseconds, as JavaScript, ArcGIS and pandas give them, or seconds.
_TICKS = re.compile(r"(?:/Date\()?(-?\d{9,13})(?:[-+]\d{4})?(?:\)/)?")
_AN_HOUR, _A_DAY = 3600, 86_400
_YEAR_AS_FLOAT = re.compile(r"^(\d{4})[.,]0$")
_GROUPED_YEAR = re.compile(r"([12])[.,' \u00a0\u202f](\d{3})")


@dataclass(frozen=True)
class DateStyle:
    """What is needed to read one column's dates. `from_1904` is the workbook's date system."""

    zone: ZoneInfo
    from_1904: bool = False
    # An end date may lie decades ahead, and its cell may say "valid until".
    is_end: bool = False
    endless_if_empty: bool = False


@dataclass(frozen=True)
class Period:
    """The days that a cell may mean: one day, a month or a year.

    If day and month can be exchanged, `swapped` is the month-first date. If they cannot, `proves`
    names the order that the cell must have.
    """

    first: date
    last: date
    swapped: date | None = None
    proves: str | None = None


def read_date(cell: Value, style: DateStyle) -> Period | None:
    """Return the days that a cell may mean, or None if it is no date."""
    try:
        period = (
            _from_stored_date(cell) if isinstance(cell, date) else _from_text(as_text(cell), style)
        )
    except (ValueError, OverflowError):
        return None
    return period if period and FIRST_YEAR <= period.last.year <= LAST_YEAR else None


def _from_stored_date(when: date) -> Period | None:
    """Read a cell that is stored as a date. Refuse a year that a date format made a day in 1905."""
    return None if FIRST_YEAR <= (when - _ORIGIN_1900).days <= LAST_YEAR else _one_day(when)


def _from_text(text: str, style: DateStyle) -> Period | None:
    """Read a timestamp, a serial number or a written date.

    An impossible date may raise an error.
    """
    if len(text) > _LONGEST:
        return None
    if _TIMESTAMP.fullmatch(text):
        moment = datetime.fromisoformat(re.sub(r"\s?(Z|UTC)$", "+00:00", text))
        return _one_day(moment.astimezone(style.zone).date())
    if ticks := _TICKS.fullmatch(text):
        return _from_unix_time(ticks[1], style.zone)
    if _SERIAL.fullmatch(text):
        origin = _ORIGIN_1904 if style.from_1904 else _ORIGIN_1900
        serial = int(text[:5])
        return (
            _one_day(origin + timedelta(serial)) if _SERIALS[0] <= serial <= _SERIALS[1] else None
        )
    text = _ORDINAL.sub("", _TIME.sub(" ", _YEAR_AS_FLOAT.sub(r"\1", text)))
    parts = _NUMBER_OR_WORD.findall(" ".join(tokens(text)))
    numbers = [part for part in parts if part.isdecimal()]
    named = [months()[part] for part in parts if part in months()]
    other = [part for part in parts if part.isalpha() and part not in months()]
    if style.is_end and not _may_be_end(other, bare_year=len(numbers) + len(named) == 1):
        return None
    # A date's parts stand together: "zone 2 until 2029" is not February.
    kinds = "".join("-" if part in other else "d" for part in parts)
    if "-" in kinds.strip("-") or len(named) > 1 or {*other} & words("parts_of_year"):
        return None
    if not named:
        return _from_numbers(numbers, style)
    # "Mar-27" is a spreadsheet's March 2027, but "27 March" is a day without its year.
    if len(numbers) == 1 and len(numbers[0]) < 4 and not _SHORT_YEAR.search(text):
        return None
    return _with_named_month(numbers, named[0], style)


def _from_unix_time(ticks: str, zone: ZoneInfo) -> Period | None:
    """Read seconds or milliseconds since 1970.

    A number of under 13 digits counts only on the full hour, since it may be a certificate's
    number.
    """
    digits = len(ticks.lstrip("-"))
    seconds = int(ticks) / (1000 if digits > 10 else 1)
    if digits < 13 and seconds % _AN_HOUR:
        return None
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)
    return _one_day((moment.astimezone(zone) if seconds % _A_DAY else moment).date())


def _may_be_end(other_words: list[str], bare_year: bool) -> bool:
    """Return whether the words around a date allow an end date.

    "Issued 2020" and "no. 2029" don't.
    """
    phrases = {*other_words, *(a + b for a, b in pairwise(other_words))}
    if phrases & words("since"):
        return False
    return not (bare_year and phrases) or bool(phrases & words("until"))


def _one_day(when: date) -> Period:
    return Period(when, when)


def _whole_month(year: int, month: int) -> Period:
    return Period(date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1]))


def _year(digits: str, style: DateStyle) -> int:
    """Read a year of two or four digits. Any other length gives 0, which is no valid year."""
    if len(digits) != 2:
        return int(digits) if len(digits) == 4 else 0
    latest = _LATEST_SHORT_END if style.is_end else datetime.now(style.zone).year
    # What has happened cannot lie in a year to come, whatever day the run is as of.
    return int(digits) + (2000 if 2000 + int(digits) <= latest else 1900)


def _with_named_month(numbers: list[str], month: int, style: DateStyle) -> Period | None:
    """Build a date or a month from the numbers beside a month's name."""
    if len(numbers) == 1:
        return _whole_month(_year(numbers[0], style), month)
    if len(numbers) != 2:
        return None
    day_of_month, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _one_day(date(_year(year, style), month, int(day_of_month)))


def _from_numbers(numbers: list[str], style: DateStyle) -> Period | None:
    """Build a date, a month or a year from numbers alone, going by how many digits each has."""
    match [len(number) for number in numbers], numbers:
        case [4], [year]:
            return Period(date(int(year), 1, 1), date(int(year), 12, 31))
        case [8], [packed] if int(packed[4:6]) > 12:  # no month, so the start of a year
            return _day_and_month(int(packed[:2]), int(packed[2:4]), int(packed[4:]))
        case [8], [packed]:
            return _one_day(date(int(packed[:4]), int(packed[4:6]), int(packed[6:])))
        case ([1 | 2, 4], [month, year]) | ([4, 1 | 2], [year, month]):
            return _whole_month(int(year), int(month))
        case [4, 1 | 2, 1 | 2], [year, month, day_of_month]:
            return _one_day(date(int(year), int(month), int(day_of_month)))
        case [1 | 2, 1 | 2, 2 | 4], [first, second, year]:
            return _day_and_month(int(first), int(second), _year(year, style))
    return None


def _day_and_month(first: int, second: int, year: int) -> Period:
    """Build a date from a day and a month in unknown order. If both orders work, day is first."""
    if second > 12:
        when = date(year, first, second)
        return Period(when, when, proves="month_first")
    when = date(year, second, first)
    if first > 12:
        return Period(when, when, proves="day_first")
    return Period(when, when, swapped=date(year, first, second) if first != second else None)


def read_dates(column: Column, style: DateStyle) -> list[Outcome]:
    """Read each distinct cell as a `Period`, leaving the order of day and month undecided."""

    def parse(cell: Value) -> Outcome | None:
        if not isinstance(cell, date) and not as_text(cell).strip("0-./: "):
            return PLACEHOLDER
        if _NEVER.search(as_text(cell)):
            return PLACEHOLDER
        if style.endless_if_empty and (unknown := says_unknown(as_text(cell))):
            return unknown
        period = read_date(cell, style)
        if period and period.first == period.last and period.last in _NO_DATES:
            return PLACEHOLDER
        return Outcome(period) if period else None

    outcomes = parse_distinct(column, parse)
    if not _is_half_converted(column, outcomes):
        return outcomes
    return [
        _maybe_swapped(cell) if isinstance(cell, date) and outcome.value else outcome
        for cell, outcome in zip(column.distinct, outcomes, strict=True)
    ]


def _is_half_converted(column: Column, outcomes: list[Outcome]) -> bool:
    """Whether a spreadsheet seems to have swapped day and month when it opened these dates.

    An American Excel stores 01/05/2029 as 5 January, and leaves 21/05/2029 as text. So no stored
    date has a day above 12, and every text has. Such texts are most of a real column; one among
    many stored dates was simply typed later.
    """
    dated = [
        (cell, it.value) for cell, it in zip(column.distinct, outcomes, strict=True) if it.value
    ]
    stored = [cell for cell, _ in dated if isinstance(cell, date)]
    texts = [period for cell, period in dated if not isinstance(cell, date)]
    left_as_text = sum(period.proves is not None for period in texts)
    return (
        all(cell.day <= 12 for cell in stored)
        and not any(period.swapped for period in texts)
        and left_as_text * 4 >= len(stored) > 0
    )


def _maybe_swapped(stored: date) -> Outcome:
    """Return a stored date as ambiguous, unless exchanging its day and month changes nothing."""
    swapped = date(stored.year, stored.day, stored.month)
    if swapped == stored:
        return Outcome(_one_day(stored))
    return Outcome(None, "cell_ambiguous", f"{stored} / {swapped}")


def count_orders(read: list[Outcome]) -> Counter[str]:
    """Count the distinct dates that must be day first, and those that must be month first."""
    return Counter(each.value.proves for each in read if each.value and each.value.proves)


def majority_order(proofs: Counter[str]) -> str | None:
    """Return the order that a clear majority of dates has, or None if the column mixes both.

    Without any evidence, the day comes first.
    """
    day_first, month_first = proofs["day_first"], proofs["month_first"]
    if day_first >= _CLEAR_MAJORITY * month_first:
        return "day_first"
    return "month_first" if month_first >= _CLEAR_MAJORITY * day_first else None


def settle_dates(column: Column, read: list[Outcome], order: str | None) -> tuple[Parsed, Floats]:
    """Return each date's last possible day, and how many days earlier it may be."""
    uncertainty = [(o.value.last - o.value.first).days if o.value else 0 for o in read]
    outcomes = [_in_order(o.value, order) if o.value else o for o in read]
    return Parsed.of(column, outcomes, float), column.spread(uncertainty, float)


def _in_order(period: Period, order: str | None) -> Outcome:
    """Read a period in the column's `order`, which is None if the column mixes both orders."""
    if period.first != period.last:
        return Outcome(day(period.last), "date_imprecise", period.last.isoformat())
    if period.swapped and order is None:
        return Outcome(None, "cell_ambiguous", f"{period.last} / {period.swapped}")
    if period.proves and order and period.proves != order:
        return Outcome(day(period.last), "cell_repaired", period.last.isoformat())
    return Outcome(
        day(period.swapped if period.swapped and order == "month_first" else period.last)
    )


def read_year(cell: Value) -> Outcome | None:
    """Read a year. Of several years, return the earliest, with the latest for the finding."""
    if _is_no_date(cell):
        return PLACEHOLDER
    if isinstance(cell, date):
        return Outcome(float(cell.year)) if _from_stored_date(cell) else None
    text = re.sub(r"[.,]0{1,2}$", "", as_text(cell))
    if not text.strip("0"):
        return PLACEHOLDER
    if grouped := _GROUPED_YEAR.fullmatch(text):
        text = grouped[1] + grouped[2]
    if text.isdecimal() and len(text) < 9:
        return Outcome(float(text))
    found = {int(digits) for digits in re.findall(r"(?<!\d)\d{4}(?!\d)", text[:_LONGEST])}
    years = sorted(year for year in found if FIRST_YEAR <= year <= LAST_YEAR)
    if not years:
        return None
    return Outcome(float(years[0]), "several_years" if len(years) > 1 else None, str(years[-1]))


def latest_years(outcomes: list[Outcome]) -> list[float | None]:
    """Return the latest year of each cell with several, such as the hull's and a new midship's."""
    return [float(it.other) if it.code == "several_years" and it.other else None for it in outcomes]


def _is_no_date(cell: Value) -> bool:
    """Return whether a cell holds a day that databases use for "no date", such as 1900-01-01."""
    period = read_date(cell, DateStyle(ZoneInfo("UTC")))
    return period is not None and period.first == period.last and period.last in _NO_DATES
