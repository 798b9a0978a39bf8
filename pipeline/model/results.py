"""What an assessment gives: the contract's tables, and the workings behind them."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd
import pyarrow as pa

from hawse.pipeline.model.items import published
from hawse.pipeline.model.table import RowCount, as_series
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.outputs import COLUMNS


@dataclass(frozen=True)
class Assessment:
    """Figures and codes, in no language.

    Each table in `workings` is sorted by its column `vessel`, a place in `vessels`.
    """

    vessels: pd.DataFrame
    rows: RowCount
    as_of: date
    rulebook: Rulebook
    workings: dict[str, pd.DataFrame]
    sheets: list[tuple[str, str]]
    special_anchors: dict[float, list[str]]
    rejected: dict[int, list[str]]

    @property
    def wordless_findings(self) -> pd.DataFrame:
        """The findings with every column but `message`."""
        table = self._with_ids("findings")
        until = as_series("decided_until", table["decided_until"].to_numpy())
        named = [name for name in COLUMNS["findings"] if name != "message"]
        return table.assign(decided_until=until)[named]

    @cached_property
    def formations(self) -> pd.DataFrame:
        table = self._with_ids("formations")
        typed = {"downstream": as_series("downstream", table["downstream"].to_numpy())}
        return table.assign(**typed)[list(COLUMNS["formations"])]

    @cached_property
    def cures(self) -> pd.DataFrame:
        table = self._with_ids("cures")
        return table[["vessel_id", *table.columns.drop(["vessel", "vessel_id"])]]

    @cached_property
    def items(self) -> pd.DataFrame:
        return published(self.workings["items"], self.vessels["vessel_id"], self.sheets)

    def arrow(self, name: str) -> pa.Table:
        """A table of the workings."""
        return pa.Table.from_pandas(self.workings[name], preserve_index=False, nthreads=1)

    def _with_ids(self, name: str) -> pd.DataFrame:
        table = self.workings[name]
        ids = self.vessels["vessel_id"].array.take(table["vessel"].to_numpy(), allow_fill=True)
        return table.assign(vessel_id=ids)


def as_arrow(frame: pd.DataFrame) -> pa.Table:
    """With dates as dates: pandas can only hold them as moments."""
    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1).replace_schema_metadata()
    dated = [f.with_type(pa.date32()) if pa.types.is_timestamp(f.type) else f for f in table.schema]
    return table.cast(pa.schema(dated))


def no_changes() -> pd.DataFrame:
    """The table of changes of a first run."""
    return pd.DataFrame({name: pd.array([], dtype="str") for name in COLUMNS["changes"]})


def count_changes(changes: pd.DataFrame) -> dict[str, int]:
    """In vessels."""
    counts = changes.groupby("change")["vessel_id"].nunique()
    kinds = {kind: int(counts.get(kind, 0)) for kind in ("added", "removed", "changed")}
    return kinds | {"statuses": int((changes["field"] == "status").sum())}
