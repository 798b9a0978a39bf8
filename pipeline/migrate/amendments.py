"""The entries that a run says must change, and which of them the migration holds back."""

from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import OTHER_ITEMS
from hawse.pipeline.migrate.item_52 import item_52_amendments
from hawse.pipeline.store.run import StoredRun
from hawse.rules.bounds import Flags

_ENTRY_KEY = ["vessel", "field", "formation"]
# The column of the workings `cases` that says whether an item's page is among those to sign.
_PAGE_OF_ITEM = {"15": "page_4", "37": "page_6", "38": "page_6", "52": "page_13"}
_PAGE_OF_ITEM |= dict.fromkeys(OTHER_ITEMS, "other_items")


class Amendments:
    """`table` has a row for each entry. Its `vessel` is a row number in `vessels` and `cases`.

    A reason for holding an entry back is a key of the wording's section `held_back`. `before` and
    `after` are numbers, except for item 52.
    """

    def __init__(self, run: StoredRun, results: Callable[[], Results]) -> None:
        """`results` gives the run's results again. It is called only if an item 52 changes."""
        self.vessels: pd.DataFrame = run.table("vessels").to_pandas(date_as_object=False)
        self.cases: pd.DataFrame = run.table("workings/cases").to_pandas(date_as_object=False)
        table = run.table("workings/amendments").to_pandas()
        if places := self.cases.index[self.cases["page_13"]].tolist():
            texts = item_52_amendments(results(), places)
            table = pd.concat([table, texts]).sort_values("vessel", kind="stable")
        types = {"vessel": "int64", "row": "int64", "held_back": object}
        types |= dict.fromkeys(("item", "field", "formation", "provision"), "str")
        self.table: pd.DataFrame = table.astype(types).reset_index(drop=True)
        self._hold_back_related()

    @property
    def is_decided(self) -> Flags:
        """For each vessel, whether a decision admits it although its gear does not pass."""
        return self.vessels["decided_until"].notna().to_numpy()

    @property
    def to_make(self) -> pd.DataFrame:
        """The amendments that are not held back."""
        return self.table[self.table["held_back"].isna()]

    def hold_back_entries(self, where: ArrayLike, reason: str) -> None:
        """Holds back the amendments for which `where` is true. An earlier reason stays."""
        self.table.loc[np.asarray(where) & self.table["held_back"].isna(), "held_back"] = reason
        self._hold_back_related()

    def hold_back_vessels(self, vessels: ArrayLike, reason: str) -> None:
        """Holds back all amendments of the vessels with these row numbers."""
        self.hold_back_entries(np.isin(self.table["vessel"], vessels), reason)

    def hold_back_not_due(self, due_by: date) -> None:
        """Holds back the vessels that the rule does not bind by that day."""
        is_due = self.vessels["due_date"] <= pd.Timestamp(due_by)
        is_due |= self.vessels["transition"] == "in_force"
        self.hold_back_vessels(np.flatnonzero(~is_due), "not_due")

    def hold_back_unsigned(self) -> None:
        """Holds back each entry that stands on no signed page."""
        table, case = self.table, self.cases.iloc[self.table["vessel"]].reset_index(drop=True)
        on_a_page = pd.Series(False, table.index)
        for item, page in _PAGE_OF_ITEM.items():
            on_a_page |= (table["item"] == item) & case[page]
        # Item 35, 39 or 40 is printed only if none of its entries is held back.
        left_out = table["held_back"].notna().groupby([table["vessel"], table["item"]])
        on_a_page &= ~left_out.transform("any").astype(bool)
        self.hold_back_entries(~(on_a_page & case["signed_on"].notna()), "unsigned")

    def _hold_back_related(self) -> None:
        """If an entry of item 15, 37, 38 or 52 is held back, so are all of that vessel's entries.

        There are two exceptions. A decided vessel's item 52 changes while its other entries stay.
        And a register that does not record some figure of items 37 and 38 can do without it,
        unless other pages were signed too: what is left would then need a new signature.
        """
        table, own = self.table, self.table["held_back"]
        unrecorded = (
            table["item"].isin(("37", "38")) & table["before"].isna() & (own == "no_column")
        )
        other_pages = self.cases[["page_4", "other_items", "page_13"]].any(axis=1)
        unrecorded &= ~(other_pages & self.cases["signed_on"].notna()).to_numpy()[table["vessel"]]
        binding = table[~table["item"].isin(OTHER_ITEMS) & ~unrecorded]
        reasons = table["vessel"].map(binding.groupby("vessel")["held_back"].first())
        stands_alone = (table["item"] == "52") & self.is_decided[table["vessel"]]
        table["held_back"] = own.where(own.notna() | stands_alone, reasons)

    def still_wanted_by(self, later: pd.DataFrame) -> "pd.Series[int]":
        """The vessels for which a later run's amendments ask for an entry that was to be made."""
        later = later[_ENTRY_KEY].astype({"field": "str", "formation": "str"})
        return self.to_make.merge(later, on=_ENTRY_KEY)["vessel"]

    def held_back_list(self) -> pd.DataFrame:
        """A row for each vessel and reason, with the fields that were left as they are."""
        fields = self.table.groupby(["vessel", "held_back"])["field"]
        held = fields.agg(lambda names: ", ".join(dict.fromkeys(names))).reset_index()
        vessels = self.vessels[["vessel_id", "name", "status"]].iloc[held["vessel"]]
        return vessels.reset_index(drop=True).assign(reason=held["held_back"], fields=held["field"])
