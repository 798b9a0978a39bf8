"""When the rule binds a vessel: chapters 24 and 24a. Dates are days since 1970."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from hawse.rules.bounds import Bounds, Flags, Floats, Truth
from hawse.rules.editions import model

STAGES = ("in_force", "deferred", "at_renewal", "unknown")
IN_FORCE, DEFERRED, AT_RENEWAL, UNKNOWN_STAGE = range(4)


def day(when: date) -> float:
    """Converts a date to days since 1970."""
    return float((when - date(1970, 1, 1)).days)


def days_of_year(year: Bounds) -> Bounds:
    """Converts a range of years to days, from the first day of one to the last of the other."""

    def first_day(years: Floats) -> Floats:
        since = (np.minimum(years, date.max.year) - 1970).astype("datetime64[Y]")
        return since.astype("datetime64[D]").astype(np.float64)

    return Bounds(first_day(year.low), first_day(year.high + 1) - 1, year.doubt)


def is_old(first_certified: Bounds, rule: model.Deadline) -> Truth:
    """Returns whether a vessel was first certified before the rule came."""
    return first_certified < day(rule.old_before)


def was_being_built(keel_laid: Bounds, finished: Bounds, rule: model.Deadline) -> Truth:
    """Article 24.01: a vessel that was on the stocks when the rule came is an old one too."""
    return (keel_laid < day(rule.old_before)) & (finished >= day(rule.old_before))


def is_old_recreational(first_certified: Bounds, built: Bounds, rule: model.Deadline) -> Truth:
    """Returns whether a yacht was built before the rule came. An earlier certificate proves it."""
    return (built < day(rule.old_before)) | (first_certified < day(rule.old_before)).sure


def longest_extension(union: Flags, rule: model.Transition) -> NDArray[np.int64]:
    """Gives the most months of extension: the Rhine's, unless it is surely a Union certificate."""
    rhine = 12 * rule.extension_years
    return np.where(union, rule.union_extension_months or rhine, rhine)


def last_expiry_from_before(
    deadline: date, passenger: Flags, union: Flags, rule: model.Transition
) -> Floats:
    """The latest day on which a certificate issued by the deadline can expire."""
    years = np.where(passenger, rule.passenger_validity_years, rule.validity_years)
    month = np.datetime64(deadline, "M") + 12 * years + longest_extension(union, rule)
    return np.asarray(month.astype("datetime64[D]").astype(np.float64) + deadline.day - 1)


def is_deferred(
    old: Truth, expires: Bounds, last_expiry: Floats, deadline: date, today: date
) -> Truth:
    """Whether the next renewal comes before the deadline, and so does not bring the rule."""
    limit = day(deadline)
    # No certificate that runs today outlasts a deadline that is far enough ahead.
    far_ahead = day(today) + (last_expiry - limit) <= limit
    return old & ((expires <= limit) | far_ahead) & (today < deadline)


def stage(
    old: Truth,
    issued: Bounds,
    expires: Bounds,
    last_expiry: Floats,
    deadline: date,
    deferred: Truth,
) -> NDArray[np.intp]:
    """Returns the index in `STAGES` of the first stage that surely fits each vessel."""
    limit = day(deadline)
    in_force = ~old | (issued > limit) | (expires > last_expiry)
    at_renewal = old & ((issued <= limit) | (expires <= limit)) & ~deferred
    return np.select(
        [in_force.sure, deferred.sure, at_renewal.sure],
        [IN_FORCE, DEFERRED, AT_RENEWAL],
        UNKNOWN_STAGE,
    )


def windlass_waived(off_rhine: Truth, keel_laid: Bounds, rule: model.WindlassGrace) -> Truth:
    """Article 24a.03: off the Rhine, a vessel with an old keel needs no windlass."""
    return off_rhine & (keel_laid < day(date(rule.keel_before_year, 1, 1)))


def may_let_stand(off_rhine: Truth, first_certified: Bounds, rule: model.Tolerance) -> Truth:
    """Tells whether a craft came under the Directive late, and may keep a harmless shortcoming."""
    return off_rhine & (first_certified <= day(rule.certified_by))
