"""The fleet in groups, for the summary workbook and the report."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import each_distinct, places_among
from hawse.validators.fields import field
from hawse.validators.vocabulary import catalogue

STATUSES = field("status").terms
_SHORTFALL_STEPS_KG = (0, 50, 100, 200, 300, 400, 500, 750, 1000)


Group: TypeAlias = "pd.Categorical[str]"


def status_counts(vessels: pd.DataFrame) -> "pd.Series[int]":
    """Vessels by status, with the statuses that none has too."""
    return vessels["status"].value_counts().reindex(STATUSES, fill_value=0)


def groups(vessels: pd.DataFrame, say: Wording) -> dict[str, Group]:
    """Each vessel's group under each way of dividing the fleet, in the order of showing."""

    def labelled(keys: "pd.Series[Any]", name: str | None = None) -> Group:
        codes, distinct = pd.factorize(keys, sort=True)
        labels = [say.value(name, key) if name else str(key) for key in distinct]
        codes = np.where(codes < 0, len(labels), codes)
        return pd.Categorical.from_codes(codes, pd.Index([*labels, say("label.not_given")]))

    return {
        "vessel_type": labelled(vessels["vessel_type"], "vessel_type"),
        "decade": labelled(vessels["year_built"] // 10 * 10),
        "regime": labelled(vessels["regime"], "regime"),
        "country": labelled(_countries(vessels["eni"], say)),
        "due": _due(vessels, say),
    }


def _countries(enis: "pd.Series[str]", say: Wording) -> "pd.Series[str]":
    by_prefix = dict.fromkeys(
        (f"{number:03}" for number in range(1000)), say("label.other_country")
    )
    for first, last, country in catalogue("countries")["ranges"]:
        by_prefix |= {f"{number:03}": country for number in range(first, last + 1)}
    prefixes = pc.utf8_slice_codeunits(pa.array(enis), 0, 3)
    return pd.Series(pd.array(each_distinct(prefixes, by_prefix.get), dtype="str"))


def _due(vessels: pd.DataFrame, say: Wording) -> Group:
    codes, years = pd.factorize(vessels["due_date"].dt.year, sort=True)
    now = vessels["due_now"] | (vessels["transition"] == "in_force")
    deferred = vessels["transition"] == "deferred"
    codes = np.select([now, deferred, codes < 0], [0, len(years) + 1, len(years) + 2], codes + 1)
    labels = [
        say("label.now"),
        *(str(int(year)) for year in years),
        say("term.deferred"),
        say("label.no_date"),
    ]
    return pd.Categorical.from_codes(codes, pd.Index(labels))


def by_status(vessels: pd.DataFrame, group: Group) -> pd.DataFrame:
    """Vessels by group and status, without the groups that are empty."""
    status = places_among(vessels["status"], STATUSES)
    size = len(group.categories) * len(STATUSES)
    counts = np.bincount(group.codes.astype(int) * len(STATUSES) + status, minlength=size)
    table = pd.DataFrame(counts.reshape(-1, len(STATUSES)), group.categories, list(STATUSES))
    return table[table.sum(axis=1) > 0]


def shortfall(vessels: pd.DataFrame) -> "pd.Series[float]":
    """What is surely missing at bow and stern together, or NaN where neither is known to be."""
    ends = vessels[["bow_shortfall_kg", "stern_shortfall_kg"]]
    total = ends.sum(axis=1)
    return total.where((total > 0) | ends.notna().all(axis=1))


def likely_shortfall(vessels: pd.DataFrame) -> "pd.Series[float]":
    """That of the `unknown` vessels alone."""
    return vessels["likely_shortfall_kg"].where(vessels["status"] == "unknown")


def shortfall_classes(vessels: pd.DataFrame) -> pd.DataFrame:
    """Vessels by the mass that they lack: `certain` by a check, or `likely` by the 1976 figure."""
    steps = _SHORTFALL_STEPS_KG
    labels = [*(f"{low + 1}–{high}" for low, high in pairwise(steps)), f"> {steps[-1]}"]
    return pd.DataFrame(
        {
            name: np.bincount(np.searchsorted(steps, kg[kg > 0]) - 1, minlength=len(labels))
            for name, kg in (("certain", shortfall(vessels)), ("likely", likely_shortfall(vessels)))
        },
        index=labels,
    )


def data_problems(problems: pd.DataFrame) -> pd.DataFrame:
    """Each kind of problem in the data, commonest first, with its `count` and its first case."""
    grouped = problems.groupby(["code", "field"], dropna=False, sort=False)
    first = grouped[["severity", "source", "message"]].first()
    return (
        first.assign(count=grouped.size())
        .reset_index()
        .sort_values("count", ascending=False, kind="stable")
    )
