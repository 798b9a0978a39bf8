"""What an assessment gives: the contract's tables, and the workings behind them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.columns import arrow_table
from hawse.pipeline.model.history import CERTIFICATE, History
from hawse.pipeline.model.items import published
from hawse.pipeline.model.table import Register, RowCount, as_series
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.outputs import COLUMNS

VESSELS_IN_PART = 20_000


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
    # The vessels whose certificate no longer counts, each with the reason.
    left_out: pd.DataFrame = field(default_factory=lambda: History.empty().left_out, kw_only=True)

    def with_history(self, register: Register) -> Self:
        """Add the vessels that are left out, and the workings `other_certificates`."""

        def with_source(rows: pd.DataFrame) -> pd.DataFrame:
            source = pd.array(addresses(rows["row"].to_numpy(), self.sheets), dtype="str")
            return rows.assign(source=source).drop(columns="row").reset_index(drop=True)

        past = register.history.past.query("table == 'vessels' and current_row >= 0")
        past = past.assign(vessel=register.vessels_of(past["current_row"].to_numpy()))
        past = past.sort_values(["vessel", "certificate_issued"], ascending=[True, False])
        others = with_source(
            past.loc[past["vessel"] >= 0, ["vessel", *CERTIFICATE, "reason", "row"]]
        )
        return replace(
            self,
            workings=self.workings | {"other_certificates": others},
            left_out=with_source(register.history.left_out),
        )

    def wordless_findings(self, names: Sequence[str], rows: Any = slice(None)) -> pd.DataFrame:
        """These columns of the findings, or of some `rows` of them. `message` is not among them."""
        stored = ["vessel" if name == "vessel_id" else name for name in names]
        table = self._with_ids(self.workings["findings"][stored].iloc[rows])
        if "decided_until" in names:
            table["decided_until"] = as_series("decided_until", table["decided_until"].to_numpy())
        return table[list(names)]

    @cached_property
    def formations(self) -> pd.DataFrame:
        table = self._with_ids(self.workings["formations"])
        typed = {"downstream": as_series("downstream", table["downstream"].to_numpy())}
        return table.assign(**typed)[list(COLUMNS["formations"])]

    @cached_property
    def cures(self) -> pd.DataFrame:
        table = self._with_ids(self.workings["cures"])
        return table[["vessel_id", *table.columns.drop(["vessel", "vessel_id"])]]

    @cached_property
    def items(self) -> pd.DataFrame:
        return published(self.workings["items"], self.vessels["vessel_id"], self.sheets)

    def arrow(self, name: str) -> pa.Table:
        """A table of the workings."""
        if name not in self.in_arrow:
            self.in_arrow[name] = arrow_table(self.workings[name])
        return self.in_arrow[name]

    @cached_property
    def in_arrow(self) -> dict[str, pa.Table]:
        """Those of the workings that have been converted."""
        return {}

    def in_parts(self) -> Iterator[Self]:
        """Some vessels at a time, with their rows, so that what is made of them stays small.

        Rows about no vessel go with the last part.
        """
        count = len(self.vessels)
        if count <= VESSELS_IN_PART:
            yield self
            return
        starts, edges = range(0, count, VESSELS_IN_PART), {}
        for name, table in self.workings.items():
            owners = np.where(table["vessel"] < 0, count, table["vessel"])
            edges[name] = [*owners.searchsorted(starts), len(table)]
        for number, start in enumerate(starts):
            workings = {
                name: _counted_from(start, table.iloc[slice(*edges[name][number : number + 2])])
                for name, table in self.workings.items()
            }
            vessels = self.vessels.iloc[start : start + VESSELS_IN_PART].reset_index(drop=True)
            yield replace(self, vessels=vessels, workings=workings)

    def _with_ids(self, table: pd.DataFrame) -> pd.DataFrame:
        """And with plain texts, where the workings have categories."""
        columns = {
            str(name): column.cat.categories.array.take(
                column.cat.codes.to_numpy(), allow_fill=True
            )
            for name, column in table.select_dtypes("category").items()
        }
        ids = self.vessels["vessel_id"].array.take(table["vessel"].to_numpy(), allow_fill=True)
        return table.reset_index(drop=True).assign(vessel_id=ids, **columns)


def _counted_from(start: int, rows: pd.DataFrame) -> pd.DataFrame:
    vessel = rows["vessel"].to_numpy()
    return rows.assign(vessel=np.where(vessel < 0, vessel, vessel - start)).reset_index(drop=True)


def to_arrow(frame: pd.DataFrame) -> pa.Table:
    """Convert a table to Arrow. Timestamps become dates, for which pandas has no type."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    fields = [
        f.with_type(pa.date32()) if pa.types.is_timestamp(f.type) else f for f in table.schema
    ]
    return table.cast(pa.schema(fields))


def no_changes() -> pd.DataFrame:
    """The table of changes of a first run."""
    return pd.DataFrame({name: pd.array([], dtype="str") for name in COLUMNS["changes"]})


def count_changes(changes: pd.DataFrame) -> dict[str, int]:
    """In vessels."""
    counts = changes.groupby("change")["vessel_id"].nunique()
    kinds = {kind: int(counts.get(kind, 0)) for kind in ("added", "removed", "changed")}
    return kinds | {"statuses": int((changes["field"] == "status").sum())}
