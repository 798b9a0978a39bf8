"""The register's vessels, and the ways in which another row may say which of them it means."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import row_of, sheet_of
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.join.identity import OWN_KEY, in_register, stated_ids, vessel_ids
from hawse.rules.bounds import Flags, RowIndex, Texts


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
