"""Gives each vessel an id, and finds the vessel that a row refers to.

The id is the ENI. A vessel without an ENI gets an id that stays the same from run to run.
"""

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

_IDENTIFYING_FIELDS = (
    "vessel_type",
    "length_m",
    "breadth_m",
    "draught_m",
    "deadweight_t",
    "year_built",
)


def stated_ids(table: Table) -> Texts:
    """Return each row's ENI, or else the id that Hawse gave its vessel earlier, or else None."""
    return np.where(table.given("eni"), table.texts("eni"), table.texts("vessel_id"))


def in_register(vessels: Table) -> Flags:
    """Return which rows may add a vessel to the fleet. Rows of a survey sheet may not.

    If there are only survey sheets, their rows with a vessel's name may.
    """
    listed = ~vessels.given(WRITTEN_ON)
    return listed if listed.any() else vessels.given("name")


def vessel_ids(vessels: Table) -> Texts:
    """Return the id of each row's vessel, making one up where the row states none.

    A made-up id depends on the name alone if that is unique, so that it survives a corrected size.
    """
    ids = stated_ids(vessels)
    without_id = np.flatnonzero(pd.isna(ids))
    rest = vessels.take(without_id)
    names = ["-".join(tokens(name or "")) for name in rest.texts("name")]
    traits = list(zip(*(rest.column(name).tolist() for name in _IDENTIFYING_FIELDS), strict=True))
    name_counts = Counter(names)
    seeds = [
        name if name and name_counts[name] == 1 else f"{name}{own}"
        for name, own in zip(names, traits, strict=True)
    ]
    # Vessels with the same name and size are told apart by all their other values, not by row
    # order.
    columns = [rest.column(name) for name in sorted(rest.frame.columns)]
    twins, seen = Counter(seeds), Counter[str]()

    def details(at: int) -> str:
        return repr([column[at] for column in columns]) if twins[seeds[at]] > 1 else ""

    for at in sorted(range(len(seeds)), key=details):
        seen[seeds[at]] += 1
        ids[without_id[at]] = _made_up_id(names[at], seeds[at], seen[seeds[at]])
    return ids


def _made_up_id(name: str, seed: str, twin: int) -> str:
    """Build an id from a readable name, a hash of `seed`, and a number for identical vessels."""
    readable = name.encode("ascii", "ignore").decode()[:24].strip("-")
    digest = hashlib.sha256(seed.encode()).hexdigest()[:10]
    return "-".join(filter(None, ["no-eni", readable, digest, str(twin) if twin > 1 else ""]))


def vessel_references(table: Table) -> Texts:
    """Return how each row refers to its vessel: by ENI, by id, by the register's key, or None."""
    ids = stated_ids(table)
    return np.where(pd.isna(ids) & table.given(OWN_KEY), table.texts(OWN_KEY), ids)


class KnownVessels:
    """The vessels of the register, with a look-up for the vessel of any other row.

    `ids` lists the vessels. `places` has the position of the vessel of each row of `rows`, or -1.
    """

    def __init__(self, rows: Table, files: Sequence[str]) -> None:
        self._files = np.array(files, dtype=object)
        listed = in_register(rows)
        refers = pd.isna(stated_ids(rows)) & (row_of(rows.cell("vessel_id")) != rows.rows)
        own = listed & ~refers & ~self._refers_by_key(rows, listed)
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
        """Return the position of each row's vessel, or -1.

        The vessel is found by ENI or id, else by the parent record, else by the register's own key.
        """
        if not len(table):
            return np.zeros(0, dtype=np.intp)
        stated = stated_ids(table)
        places = self.ids.get_indexer(pd.Index(stated, dtype=object))
        if (unidentified := pd.isna(stated)).any():
            parents = row_of(table.cell("vessel_id")[unidentified])
            places[unidentified] = self._by_row.reindex(parents, fill_value=-1).to_numpy()
        if (keyed := unidentified & (places < 0) & table.given(OWN_KEY)).any():
            places[keyed] = self._by_key(table.take(keyed))
        return places

    def _refers_by_key(self, rows: Table, listed: Flags) -> Flags:
        """Return the rows with no ENI or name whose key matches one named row in another sheet."""
        named = rows.on_record("eni") | rows.given("vessel_id") | rows.given("name")
        keyed = listed & rows.given(OWN_KEY)
        if not (keyed & ~named).any():
            return np.zeros(len(rows), dtype=bool)
        keys, sheets = pd.Series(rows.texts(OWN_KEY)), sheet_of(rows.rows)
        parents = pd.Series(sheets, keys)[keyed & named]
        parent = parents[~parents.index.duplicated(keep=False)].reindex(keys).to_numpy()
        return np.asarray(keyed & ~named & ~np.isnan(parent) & (parent != sheets))

    @cached_property
    def _keys(self) -> pd.DataFrame:
        """The register's own keys, each with its file and the position of its vessel."""
        keys = {"key": self._own.texts(OWN_KEY), "place": self._places}
        listed = pd.DataFrame(keys | {"file": self._files[sheet_of(self._own.rows)]})
        return listed.dropna().drop_duplicates()

    def _by_key(self, rows: Table) -> RowIndex:
        """Return the position of each row's vessel by the register's own key, or -1.

        Two registers may both number from 1, so a file with keys of its own uses only those.
        """
        keys, files = rows.texts(OWN_KEY), self._files[sheet_of(rows.rows)]
        in_file = self._keys.drop_duplicates(["file", "key"], keep=False).set_index(["file", "key"])
        anywhere = self._keys.drop_duplicates(["key", "place"]).drop_duplicates("key", keep=False)
        found = np.where(
            pd.Index(files).isin(self._keys["file"]),
            in_file["place"].reindex(pd.MultiIndex.from_arrays([files, keys]), fill_value=-1),
            anywhere.set_index("key")["place"].reindex(keys, fill_value=-1),
        )
        # The results give a vessel's ENI as its id, so an unknown key may be an ENI.
        as_eni = self.ids.get_indexer(pd.Index([key.zfill(8) for key in keys], dtype=object))
        return np.where(pd.Index(keys).isin(self._keys["key"]), found, as_eni)
