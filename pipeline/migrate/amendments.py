"""The entries that a run says must change, and which of them the migration holds back."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hawse.pipeline.store.run import StoredRun
from hawse.pipeline.validate_results import validate_table
from hawse.validators.schemas.migration import change_list_schema

# The fields of items 15, 37 and 38, which decide a vessel's status together.
_STATUS_FIELDS = "cert_(bow|stern|section|load)_|downstream"
_ENTRY_KEY = ["vessel", "field", "formation"]


class Amendments:
    """`table` has a row for each entry. Its `vessel` is a row number in `vessels`.

    A reason for holding an entry back is a key of the wording's section `held_back`.
    """

    def __init__(self, run: StoredRun) -> None:
        self.vessels: pd.DataFrame = run.table("vessels").to_pandas(date_as_object=False)
        self.table: pd.DataFrame = run.table("workings/amendments").to_pandas()
        self.table = self.table.astype({"held_back": object, "field": "str", "formation": "str"})
        self._hold_back_related()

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

    def _hold_back_related(self) -> None:
        """If an entry of item 15, 37 or 38 is held back, so are all of that vessel's entries."""
        of_status = self.table[self.table["field"].str.match(_STATUS_FIELDS)]
        reasons = self.table["vessel"].map(of_status.groupby("vessel")["held_back"].first())
        own = self.table["held_back"]
        self.table["held_back"] = own.where(own.notna(), reasons)

    def still_wanted_by(self, later: pd.DataFrame) -> "pd.Series[int]":
        """The vessels for which a later run's amendments ask for an entry that was to be made."""
        later = later[_ENTRY_KEY].astype({"field": "str", "formation": "str"})
        return self.to_make.merge(later, on=_ENTRY_KEY)["vessel"]

    def change_list(self, sources: "pd.Series[str]") -> pd.DataFrame:
        """The rows of changes.csv. `sources` names the cells of each amendment."""
        made = self.to_make.astype({"provision": "str"})
        changes = made[["formation", "field", "before", "after", "provision"]].assign(
            source=sources.reindex(made.index).astype("str")
        )
        changes.insert(0, "vessel_id", self.vessels["vessel_id"].array.take(made["vessel"]))
        changes = changes.reset_index(drop=True)
        validate_table(change_list_schema(self.vessels), changes)
        return changes

    def held_back_list(self) -> pd.DataFrame:
        """A row for each vessel and reason, with the fields that were left as they are."""
        fields = self.table.groupby(["vessel", "held_back"])["field"]
        held = fields.agg(lambda names: ", ".join(dict.fromkeys(names))).reset_index()
        vessels = self.vessels[["vessel_id", "name", "status"]].iloc[held["vessel"]]
        return vessels.reset_index(drop=True).assign(reason=held["held_back"], fields=held["field"])
