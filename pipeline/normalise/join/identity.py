"""The id of a vessel: its ENI, or else one that stays the same from night to night."""

import hashlib
from collections import Counter

import numpy as np
import pandas as pd

from hawse.pipeline.model.table import WRITTEN_ON, Table
from hawse.rules.bounds import Flags, Texts
from hawse.validators.vocabulary import tokens

# The column with the key that a register itself gives a vessel.
OWN_KEY = "own_key"
_TRAITS = ("vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t", "year_built")


def stated_ids(table: Table) -> Texts:
    """What each row says its vessel is: the ENI, else an id that Hawse gave out earlier."""
    return np.where(table.given("eni"), table.texts("eni"), table.texts("vessel_id"))


def in_register(vessels: Table) -> Flags:
    """The rows that may bring in a vessel. A survey only speaks of those that others list.

    With no other row at all, a survey sheet that names its vessels is the register.
    """
    listed = ~vessels.given(WRITTEN_ON)
    return listed if listed.any() else vessels.given("name")


def vessel_ids(vessels: Table) -> Texts:
    """An id comes from the name alone where that is enough, so that a corrected size keeps it."""
    ids = stated_ids(vessels)
    nameless = np.flatnonzero(pd.isna(ids))
    rest = vessels.take(nameless)
    names = ["-".join(tokens(name or "")) for name in rest.texts("name")]
    traits = list(zip(*(rest.column(name).tolist() for name in _TRAITS), strict=True))
    namesakes = Counter(names)
    seeds = [
        name if name and namesakes[name] == 1 else f"{name}{own}"
        for name, own in zip(names, traits, strict=True)
    ]
    # Twins are told apart by all else that is known of them, not by which comes first.
    columns = [rest.values[name] for name in sorted(rest.values)]
    twins, seen = Counter(seeds), Counter[str]()

    def details(at: int) -> str:
        return repr([column[at] for column in columns]) if twins[seeds[at]] > 1 else ""

    for at in sorted(range(len(seeds)), key=details):
        seen[seeds[at]] += 1
        ids[nameless[at]] = _own_id(names[at], seeds[at], seen[seeds[at]])
    return ids


def _own_id(name: str, seed: str, twin: int) -> str:
    readable = name.encode("ascii", "ignore").decode()[:24].strip("-")
    digest = hashlib.sha256(seed.encode()).hexdigest()[:10]
    return "-".join(filter(None, ["no-eni", readable, digest, str(twin) if twin > 1 else ""]))
