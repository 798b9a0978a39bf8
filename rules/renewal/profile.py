"""The facts about a vessel that transitional provisions may ask for. Dates are days since 1970."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hawse.rules.bounds import Bounds, Floats, Truth, choose
from hawse.rules.editions.model import Transition
from hawse.rules.requirement.fact_table import FactTable
from hawse.rules.requirement.timing import old_in_each_area
from hawse.rules.transition import day, days_of_year, longest_extension

_UNPOWERED = ("barge", "lighter", "shipborne_lighter")
_MAY_BE_FAST = ("passenger", "recreational", "launch", "ferry", "other")


@dataclass(frozen=True, eq=False)
class Profile:
    """The facts of all vessels. Each is two columns: `name` its least, `name_high` its greatest."""

    columns: Mapping[str, NDArray[Any]]

    def __len__(self) -> int:
        return len(self.columns["rhine"])

    def __getitem__(self, rows: Any) -> "Profile":
        return Profile({name: values[rows] for name, values in self.columns.items()})

    def bounds(self, name: str) -> Bounds:
        """Returns the range of a figure or a date."""
        return Bounds(self.columns[name], self.columns[f"{name}_high"])

    def truth(self, name: str) -> Truth:
        """Gives a yes or no. A fact that no register holds, such as going to sea, is undecided."""
        if name not in self.columns:
            return Truth.possibly(np.ones(len(self), dtype=bool))
        return Truth(self.columns[name], self.columns[f"{name}_high"])


def profile(vessels: FactTable, rule: Transition, today: date) -> Profile:
    """Collects the vessels' facts. A vessel is old here exactly where it is old for its anchors."""
    rhine, crafts = vessels.truth("sails_rhine"), _crafts(vessels)
    short_term = (crafts["passenger"] | crafts["high_speed"]).sure
    term = np.where(short_term, rule.passenger_validity_years, rule.validity_years)
    extension = longest_extension(vessels.one_of("regime", "union").sure, rule) / 12
    facts: dict[str, Truth | Bounds] = {
        "rhine": rhine,
        "union": ~rhine,
        **{f"old_{area}": there for area, there in old_in_each_area(vessels, rule).items()},
        **crafts,
        "gear_replaced": vessels.truth("gear_replaced"),
        "L": vessels.bounds("length_m"),
        "B": vessels.bounds("breadth_m"),
        **_origins(vessels),
        **_certificate(vessels, term, extension, day(today)),
    }
    columns: dict[str, Any] = {"term": term}
    for name, fact in facts.items():
        ends = (fact.sure, fact.maybe) if isinstance(fact, Truth) else (fact.low, fact.high)
        columns[name], columns[f"{name}_high"] = (np.broadcast_to(it, len(vessels)) for it in ends)
    return Profile(columns)


def years_later(days: Floats, years: ArrayLike) -> Floats:
    """Adds years to dates, keeping the day of the month. An infinite date stays infinite."""
    dated = np.isfinite(days)
    moments = np.where(dated, days, 0).astype(np.int64).astype("datetime64[D]")
    months = moments.astype("datetime64[M]")
    moved = (months + np.rint(12 * np.asarray(years)).astype(np.int64)).astype("datetime64[D]") + (
        moments - months
    )
    return np.where(dated, moved.astype(np.float64), days)


def _crafts(vessels: FactTable) -> dict[str, Truth]:
    """Returns whether each vessel is of each kind of craft that a provision can name."""

    def kind(*names: str) -> Truth:
        return vessels.one_of("vessel_type", *names)

    def stated(flag: str, otherwise: Truth) -> Truth:
        told = vessels.on_record(flag)
        return (vessels.truth(flag) & told) | (otherwise & ~told)

    named = ("passenger", "floating_equipment", "recreational", "canal_barge", "ferry")
    lighter = kind("lighter", "shipborne_lighter")
    cabin = stated("cabins", Truth.possibly(np.ones(len(vessels), dtype=bool)))
    return {name: kind(name) for name in named} | {
        # Reading: a lighter is bare unless the register says otherwise.
        "bare_lighter": lighter & stated("bare_lighter", lighter),
        "cabin": cabin,
        "day_trip": ~cabin,
        "german_zones": vessels.truth("german_zone_3_4"),
        "pushing": kind("pusher", "push_tug")
        | stated("pushes", Truth.possibly(~kind(*_UNPOWERED).sure)),
        "high_speed": stated("high_speed", Truth.possibly(kind(*_MAY_BE_FAST).maybe)),
    }


def _origins(vessels: FactTable) -> dict[str, Bounds]:
    """Returns the possible dates of the build, the keel and the first certificate.

    Reading: a keel is up to two years older than the year built, and a first certificate up to one
    year younger.
    """
    year, first, keel = map(vessels.bounds, ("year_built", "first_certified", "keel_laid"))
    built = days_of_year(year)
    built = Bounds(built.low, np.minimum(built.high, np.maximum(first.high, built.low)))
    likely_keel = Bounds(years_later(built.low, -1) - 1, built.high)
    likely_first = Bounds(built.low, years_later(built.high, 1))
    return {
        "built": built,
        "keel": choose(vessels.on_record("keel_laid"), keel, likely_keel),
        "certified": choose(vessels.on_record("first_certified"), first, likely_first),
    }


def _certificate(
    vessels: FactTable, term: NDArray[np.int64], extension: Floats, today: float
) -> dict[str, Truth | Bounds]:
    """Returns the possible dates of the last and the next renewal, and whether it has lapsed.

    Each date limits the other, and a lapsed certificate is renewed today.
    """
    issued, expires = map(vessels.bounds, ("certificate_issued", "certificate_expires"))
    longest = term + extension
    earliest = np.maximum(issued.low, np.minimum(years_later(expires.low, -longest), today))
    latest = np.where(np.isfinite(issued.high), issued.high, np.minimum(expires.high, today))
    last = Bounds(earliest, np.maximum(latest, earliest))
    end = np.where(np.isfinite(expires.high), expires.high, years_later(last.high, longest))
    ends = Bounds(np.maximum(expires.low, last.low), end)
    return {
        "lapsed": ends < today,
        "last_renewal": last,
        "next_renewal": ends.map(lambda days: np.maximum(days, today)),
        "extended": ends.map(lambda days: years_later(days, extension)),
    }
