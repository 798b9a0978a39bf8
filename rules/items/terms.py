"""How long a certificate runs, and how long an old vessel is spared. Dates are days since 1970."""

import numpy as np

from hawse.rules.bounds import Bounds, Floats, Truth, choose
from hawse.rules.editions.items import Grace, Validity
from hawse.rules.transition import day

MONTHS_A_YEAR = 12


def longest_term(passenger_or_fast: Truth, rule: Validity) -> Bounds:
    """Articles 2.06 and 22b.02: returns the longest term of a certificate, in years."""
    return choose(passenger_or_fast, rule.short_years, rule.years)


def term(issued: Bounds, expires: Bounds) -> Bounds:
    """Returns the years from issue to expiry, rounded up to 0.01 so that one day too many shows."""
    shortest = np.nan_to_num(_years(issued.high, expires.low), nan=0.0)
    longest = np.nan_to_num(_years(issued.low, expires.high), nan=np.inf)
    return Bounds.because(shortest, longest, issued.doubt, expires.doubt)


def _years(first: Floats, last: Floats) -> Floats:
    dated = np.isfinite(first) & np.isfinite(last)
    days = [np.where(dated, each, 0).astype("datetime64[D]") for each in (first, last)]
    months = [each.astype("datetime64[M]") for each in days]
    first_day, last_day = (each - month for each, month in zip(days, months, strict=True))
    # A part of a month counts by a month longer than any, so that it never makes a whole one.
    between = (months[1] - months[0]).astype(float) + (last_day - first_day).astype(float) / 32
    years = np.ceil(np.round(between / MONTHS_A_YEAR * 100, 6)) / 100
    return np.where(dated, np.maximum(years, 0.0), np.nan)


def spared(since: Bounds, next_renewal: Bounds, grace: Grace) -> Truth:
    """Returns whether an old vessel is still spared at its next renewal.

    Reading: "after" is strict.
    """
    old = since < day(grace.old_before)
    return old if grace.deadline is None else old & (next_renewal <= day(grace.deadline))
