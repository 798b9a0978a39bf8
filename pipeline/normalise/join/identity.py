"""The id of a vessel: its ENI, or else one that stays the same from night to night."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import row_of, sheet_of
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags, RowIndex, Texts
from hawse.validators.inputs import OWN_KEY, WRITTEN_ON
from hawse.validators.vocabulary import tokens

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
    columns = [rest.column(name) for name in sorted(rest.frame.columns)]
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


def named_as(table: Table) -> Texts:
    """What each row calls its vessel, if anything."""
    ids = stated_ids(table)
    return np.where(pd.isna(ids) & table.given(OWN_KEY), table.texts(OWN_KEY), ids)


class KnownVessels:
    """`ids` are the vessels, and `places` has the vessel of each row of their table, or -1."""

    def __init__(self, rows: Table, files: Sequence[str]) -> None:
        self._files = np.array(files, dtype=object)
        listed = in_register(rows)
        refers = pd.isna(stated_ids(rows)) & (row_of(rows.cell("vessel_id")) != rows.rows)
        own = listed & ~refers & ~self._only_keyed(rows, listed)
        self._own = rows if own.all() else rows.take(own)
        self._places, distinct = pd.factorize(vessel_ids(self._own))
        self.ids = pd.Index(distinct, dtype=object)
        self._by_row = pd.Series(self._places, self._own.rows)
        self.places = np.full(len(rows), -1, dtype=np.intp)
        self.places[own] = self._places
        if not own.all():
            self.places[~own] = self.places_of(rows.take(~own))
            self._by_row = pd.Series(self.places, rows.rows)

    def places_of(self, table: Table) -> RowIndex:
        """By the ENI or Hawse's id, else by the record that holds the row, else by its key."""
        if not len(table):
            return np.zeros(0, dtype=np.intp)
        stated = stated_ids(table)
        places = self.ids.get_indexer(pd.Index(stated, dtype=object))
        if (silent := pd.isna(stated)).any():
            holders = row_of(table.cell("vessel_id")[silent])
            places[silent] = self._by_row.reindex(holders, fill_value=-1).to_numpy()
        if (keyed := silent & (places < 0) & table.given(OWN_KEY)).any():
            places[keyed] = self._by_key(table.take(keyed))
        return places

    def _only_keyed(self, rows: Table, listed: Flags) -> Flags:
        """Rows with no ENI and no name, whose key is that of one named row in another sheet."""
        named = rows.on_record("eni") | rows.given("vessel_id") | rows.given("name")
        keyed = listed & rows.given(OWN_KEY)
        if not (keyed & ~named).any():
            return np.zeros(len(rows), dtype=bool)
        keys, sheets = pd.Series(rows.texts(OWN_KEY)), sheet_of(rows.rows)
        holders = pd.Series(sheets, keys)[keyed & named]
        holder = holders[~holders.index.duplicated(keep=False)].reindex(keys).to_numpy()
        return np.asarray(keyed & ~named & ~np.isnan(holder) & (holder != sheets))

    @cached_property
    def _keys(self) -> pd.DataFrame:
        keys = {"key": self._own.texts(OWN_KEY), "place": self._places}
        listed = pd.DataFrame(keys | {"file": self._files[sheet_of(self._own.rows)]})
        return listed.dropna().drop_duplicates()

    def _by_key(self, rows: Table) -> RowIndex:
        """Two registers may both number from 1, so a file with keys of its own uses only those."""
        keys, files = rows.texts(OWN_KEY), self._files[sheet_of(rows.rows)]
        in_file = self._keys.drop_duplicates(["file", "key"], keep=False).set_index(["file", "key"])
        anywhere = self._keys.drop_duplicates(["key", "place"]).drop_duplicates("key", keep=False)
        found = np.where(
            pd.Index(files).isin(self._keys["file"]),
            in_file["place"].reindex(pd.MultiIndex.from_arrays([files, keys]), fill_value=-1),
            anywhere.set_index("key")["place"].reindex(keys, fill_value=-1),
        )
        # The results give a vessel's ENI as her id.
        as_eni = self.ids.get_indexer(pd.Index([key.zfill(8) for key in keys], dtype=object))
        return np.where(pd.Index(keys).isin(self._keys["key"]), found, as_eni)
