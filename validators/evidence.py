"""What the figures of the results are held against: the workings, and the numbers of the law."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from hawse.validators.vocabulary import ENDS

Figures = NDArray[np.float64]
Holds = NDArray[np.bool_]
# Whether it holds, for each row of a table.
Invariant = Callable[[pd.DataFrame], Any]

# A figure in the results is rounded, and so is some of what it is held against.
HALF = 0.5 + 1e-5


class Evidence:
    """Each array has a row a vessel, in the order of `vessels`.

    `tables` has the results, the workings, the `terms` of each edition by its name, and the craft
    of the `former` rule.
    """

    def __init__(self, tables: Mapping[str, pd.DataFrame]) -> None:
        self.tables, self.vessels, self.hulls = tables, tables["vessels"], tables["hulls"]
        self._checks: dict[tuple[str, str], pd.DataFrame] = {}

    @cached_property
    def terms(self) -> pd.DataFrame:
        """The numbers of each vessel's own edition."""
        listed = self.tables["terms"].set_index("edition")
        return listed.iloc[places_in(self.vessels["edition"], listed.index.to_series())]

    @cached_property
    def ends(self) -> dict[str, pd.DataFrame]:
        """The figures among the workings of each end."""
        listed = self.tables["ends"]
        numbers = listed.select_dtypes(float)
        return {end: numbers[(listed["position"] == end).to_numpy()] for end in ENDS}

    def check(self, end: str, key: str) -> pd.DataFrame:
        """One check's figures, and whether it `passes` or `fails`. NaN where it is not made."""
        if (end, key) not in self._checks:
            listed = self.tables["checks"]
            rows = listed[(listed["position"] == end) & (listed["check"] == key)]
            told = rows[["required", "required_high", "found", "found_high"]].assign(
                passes=rows["verdict"] == "pass", fails=rows["verdict"] == "fail"
            )
            told = told.astype(float).set_axis(rows["vessel"])
            self._checks[end, key] = told.reindex(range(len(self.vessels)))
        return self._checks[end, key]

    def has_verdict(self, *verdicts: str, end: str | None = None) -> Holds:
        """Where some check, at this end or at either, has one of these verdicts."""
        listed = self.tables["checks"]
        rows = listed["verdict"].isin(verdicts) & (listed["position"] == end if end else True)
        return self._at(listed["vessel"][rows])

    def gear_fails(self, end: str | None = None) -> Holds:
        """Where a check fails, at this end or at either."""
        return self.has_verdict("fail", "fail_in_a_case", end=end)

    def has_finding(self, *codes: str) -> Holds:
        """Where a vessel has a finding with one of these codes."""
        owners, kinds, names = self._findings
        return self._at(owners[np.isin(names, codes)[kinds] & (owners >= 0)])

    @cached_property
    def _findings(self) -> tuple[NDArray[np.intp], NDArray[np.intp], list[str]]:
        listed = self.tables["findings"]
        kinds, names = pd.factorize(listed["code"], use_na_sentinel=False)
        return places_in(listed["vessel_id"], self.vessels["vessel_id"]), kinds, list(names)

    @cached_property
    def weak_couplings(self) -> pd.DataFrame:
        """The workings of each coupling that fails."""
        listed = self.tables["couplings"]
        return listed[listed["fails"].astype(bool)]

    @property
    def coupling_fails(self) -> Holds:
        return self._at(self.weak_couplings["vessel"])

    def _at(self, places: ArrayLike) -> Holds:
        return np.bincount(places, minlength=len(self.vessels)) > 0


def figures(table: pd.DataFrame, name: str) -> Figures:
    """A column of numbers, with NaN where it is empty."""
    return table[name].to_numpy(dtype=float, na_value=np.nan)


def days(table: pd.DataFrame, name: str) -> Figures:
    """A column of dates as days since 1970, with NaN where it is empty."""
    dates = table[name].to_numpy().astype("datetime64[D]")
    return np.where(np.isnat(dates), np.nan, dates.astype(np.float64))


def span(table: pd.DataFrame, name: str) -> tuple[Figures, Figures]:
    """The least and the most that a figure of the workings may be."""
    return figures(table, name), figures(table, f"{name}_high")


def same(one: Figures, other: Figures, within: float = 1e-6) -> Holds:
    """Equal, or both empty."""
    close: Holds = np.abs(one - other) <= within
    return close | np.equal(one, other) | (np.isnan(one) & np.isnan(other))


def outside(figure: Figures, least: Figures | float, most: Figures | float) -> Holds:
    """Surely below the one or above the other. What is empty is neither."""
    return (figure < least) | (figure > most)


def places_in(ids: "pd.Series[str]", known: "pd.Series[str]") -> NDArray[np.intp]:
    """The place of each among the `known`, or -1. pandas takes seconds for a large fleet."""
    found = pc.index_in(pyarrow.array(ids, "large_string"), pyarrow.array(known, "large_string"))
    return np.asarray(found.fill_null(-1), dtype=np.intp)


def among(ids: "pd.Series[str]", known: "pd.Series[str]") -> Holds:
    """As `isin`."""
    return places_in(ids, known) >= 0
