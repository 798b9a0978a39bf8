"""Counts of the fleet by status, group and shortfall, for the summary workbook and the report."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hawse.pipeline.describe.fleet.offices import offices
from hawse.pipeline.describe.fleet.quality import without_echoes
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.fields import field
from hawse.validators.vocabulary import catalogue

STATUSES = field("status").terms
BASES = field("shortfall_basis").terms
_SHORTFALL_STEPS_KG = (0, 50, 100, 200, 300, 400, 500, 750, 1000)

# Each vessel's group. The categories are the groups' labels, in the order in which they are shown.
Group: TypeAlias = "pd.Categorical[str]"


def status_counts(vessels: pd.DataFrame) -> "pd.Series[int]":
    """Count the vessels by status. A status that no vessel has counts 0."""
    return vessels["status"].value_counts().reindex(STATUSES, fill_value=0)


def groups(vessels: pd.DataFrame, say: Wording) -> dict[str, Group]:
    """Group the vessels by office, type, decade of build, regime, ENI country and due year."""

    def labelled(keys: "pd.Series[Any]", name: str | None = None) -> Group:
        codes, distinct = pd.factorize(keys, sort=True)
        labels = [say.value(name, key) if name else str(key) for key in distinct]
        # An office may itself be called "not given".
        labels = list(dict.fromkeys([*labels, say("label.not_given")]))
        codes = np.where(codes < 0, labels.index(say("label.not_given")), codes)
        return pd.Categorical.from_codes(codes, pd.Index(labels))

    return {
        "office": labelled(offices(vessels)),
        "vessel_type": labelled(vessels["vessel_type"], "vessel_type"),
        "decade": labelled(vessels["year_built"] // 10 * 10),
        "regime": labelled(vessels["regime"], "regime"),
        "country": labelled(_countries(vessels["eni"], say)),
        "due": due_years(vessels, say),
    }


def _countries(enis: "pd.Series[str]", say: Wording) -> "pd.Series[str]":
    by_prefix = dict.fromkeys(
        (f"{number:03}" for number in range(1000)), say("label.other_country")
    )
    for first, last, country in catalogue("countries")["ranges"]:
        by_prefix |= {f"{number:03}": country for number in range(first, last + 1)}
    return enis.str[:3].map(by_prefix)


def is_due_now(vessels: pd.DataFrame) -> "pd.Series[bool]":
    """Flag the vessels that the rule already binds, or that have a fault which cannot wait."""
    return vessels["due_now"] | (vessels["transition"] == "in_force")


def open_upgrades(vessels: pd.DataFrame) -> "pd.Series[bool]":
    """Flag the vessels that must be upgraded, without those that a decision covers."""
    return (vessels["status"] == "upgrade") & vessels["decided_until"].isna()


def in_wave(vessels: pd.DataFrame) -> "pd.Series[bool]":
    """Flag the vessels that are to be upgraded or surveyed. Only these have a due year."""
    return vessels["status"].isin(["upgrade", "unknown"]) & vessels["decided_until"].isna()


def due_now_count(vessels: pd.DataFrame) -> int:
    """Count the open upgrades that are due now."""
    return int((open_upgrades(vessels) & is_due_now(vessels)).sum())


def deferred_upgrades(vessels: pd.DataFrame) -> "pd.Series[bool]":
    """Mark the open upgrades that may wait until a renewal after the next one."""
    return open_upgrades(vessels) & ~is_due_now(vessels) & (vessels["transition"] == "deferred")


def wave(vessels: pd.DataFrame, say: Wording) -> pd.DataFrame:
    """Count the vessels to upgrade and to survey, by the year in which the rule binds them."""
    waiting = vessels[in_wave(vessels)]
    return by_status(waiting, due_years(waiting, say))[["upgrade", "unknown"]]


def due_years(vessels: pd.DataFrame, say: Wording) -> Group:
    """Group the vessels into now, each later year, deferred, no date, and decided."""
    codes, years = pd.factorize(vessels["due_date"].dt.year, sort=True)
    now = is_due_now(vessels)
    deferred = vessels["transition"] == "deferred"
    decided, last = vessels["decided_until"].notna(), len(years)
    codes = np.select(
        [decided, now, deferred, codes < 0], [last + 3, 0, last + 1, last + 2], codes + 1
    )
    labels = [
        say("label.now"),
        *(str(int(year)) for year in years),
        say("term.deferred"),
        say("label.no_date"),
        say("sheet.decided"),
    ]
    return pd.Categorical.from_codes(codes, pd.Index(labels))


def by_status(vessels: pd.DataFrame, group: Group) -> pd.DataFrame:
    """Count the vessels by group (rows) and status (columns). Empty groups are left out."""
    counts = vessels.groupby([pd.Series(group, vessels.index), "status"]).size()
    table = counts.unstack(fill_value=0).reindex(columns=list(STATUSES), fill_value=0)
    return table.set_axis(table.index.astype("str")).rename_axis(columns=None)


def shortfall(vessels: pd.DataFrame) -> "pd.Series[float]":
    """Return the mass that is certainly missing at bow and stern together.

    The result is NaN if no end is known to fall short, and at least one end is unknown.
    """
    ends = vessels[["bow_shortfall_kg", "stern_shortfall_kg"]]
    total = ends.sum(axis=1)
    return total.where((total > 0) | ends.notna().all(axis=1))


def likely_shortfall(vessels: pd.DataFrame) -> "pd.Series[float]":
    """Return the likely shortfall of the `unknown` vessels, and NaN for all others."""
    return vessels["likely_shortfall_kg"].where(vessels["status"] == "unknown")


def shortfall_classes(vessels: pd.DataFrame) -> pd.DataFrame:
    """Count the vessels by missing mass, with a column for each of the `BASES`.

    Vessels that a decision covers are left out.
    """
    steps = _SHORTFALL_STEPS_KG
    labels = [*(f"{low + 1}–{high}" for low, high in pairwise(steps)), f"> {steps[-1]}"]
    kg = likely_shortfall(vessels).fillna(shortfall(vessels))
    kg = kg[in_wave(vessels) & (kg > 0)]
    classes = pd.cut(kg, [*steps, np.inf], labels=labels)
    counts = pd.crosstab(classes.astype("str"), vessels["shortfall_basis"][kg.index])
    counts = counts.reindex(index=labels, columns=list(BASES), fill_value=0)
    return counts.rename_axis(index=None, columns=None).astype(int)


def data_problems(problems: pd.DataFrame) -> pd.DataFrame:
    """Return each kind of data problem with its `count` and first case, commonest first."""
    problems = without_echoes(problems)
    grouped = problems.groupby(["code", "field"], dropna=False, sort=False)
    first = grouped[["severity", "source", "message"]].first()
    return (
        first.assign(count=grouped.size())
        .reset_index()
        .sort_values("count", ascending=False, kind="stable")
    )
