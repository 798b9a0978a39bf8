"""The outcome of an assessment: the published tables, and the workings behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.history import CERTIFICATE, History
from hawse.pipeline.model.table import Register, RowCount
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.fields import all_fields
from hawse.validators.schemas import PUBLISHED, columns_of, dtypes_of


@dataclass(frozen=True)
class Assessment:
    """The results as figures and codes, in no language. `validators.schemas` defines the tables.

    Each table in `workings` is sorted by its column `vessel`, which is a row number in `vessels`.
    The published formations, findings, cures and items follow their workings row for row.
    """

    vessels: pd.DataFrame
    rows: RowCount
    as_of: date
    rulebook: Rulebook
    workings: dict[str, pd.DataFrame]
    # The file and the name of each input sheet.
    sheets: list[tuple[str, str]]
    # The types of special anchor, by their reduction.
    special_anchors: dict[float, list[str]]
    # The cells of each rejected input row, as they were typed.
    rejected: dict[int, list[str]]
    # The vessels whose certificate no longer counts, each with the reason.
    left_out: pd.DataFrame = field(default_factory=lambda: History.empty().left_out, kw_only=True)

    def with_history(self, register: Register) -> Self:
        """Add the vessels that are left out, and each vessel's certificates that do not count."""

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

    @cached_property
    def formations(self) -> pd.DataFrame:
        return self._published("formations", columns_of("formations"))

    @cached_property
    def cures(self) -> pd.DataFrame:
        return self._published("cures", columns_of("cures"))

    @cached_property
    def items(self) -> pd.DataFrame:
        """The table has about twenty rows for each vessel, so all its texts are categories."""
        items = self.workings["items"]
        required = items[["required", "required_high"]].replace([np.inf, -np.inf], np.nan)
        least, most = required["required"], required["required_high"]
        units = {name: spec.unit for name, spec in all_fields().items() if spec.unit}
        cell_codes, cells = pd.factorize(items["cell"].to_numpy())
        sources = pd.Categorical(pd.array(addresses(cells, self.sheets), dtype="str"))
        published = items.assign(
            vessel_id=pd.Categorical(self.vessels["vessel_id"]).take(items["vessel"].to_numpy()),
            required=least.where(least == most),
            found=items["found"].where(items["found"] == items["found_high"]),
            required_min=least,
            required_max=most,
            unit=items["field"].map(units).astype("str").astype("category"),
            source=sources.take(cell_codes),
        )
        return published[columns_of("items")]

    def _published(self, name: str, columns: Sequence[str]) -> pd.DataFrame:
        """Return columns of a table of the workings, with vessel ids and the published types."""
        table, dtypes = self.workings[name].reset_index(drop=True), dtypes_of(PUBLISHED[name])
        ids = self.vessels["vessel_id"].array.take(table["vessel"].to_numpy(), allow_fill=True)
        table = table.assign(vessel_id=ids)
        return pd.DataFrame({it: as_dtype(table[it], dtypes[it]) for it in columns}, copy=False)


def as_dtype(column: "pd.Series[Any]", dtype: Any) -> "pd.Series[Any]":
    """Convert a column to its published type. The calculation holds a date as a number of days."""
    if pd.api.types.is_datetime64_dtype(dtype) and column.dtype == float:
        column = pd.Series(column.to_numpy().astype("datetime64[D]"), column.index)
    converted: pd.Series[Any] = column.astype(dtype)
    return converted


def to_arrow(frame: pd.DataFrame) -> pa.Table:
    """Convert a table to Arrow. Timestamps become dates, for which pandas has no type."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    fields = [
        f.with_type(pa.date32()) if pa.types.is_timestamp(f.type) else f for f in table.schema
    ]
    return table.cast(pa.schema(fields))


def no_changes() -> pd.DataFrame:
    """Return the empty table of changes that a first run has."""
    return pd.DataFrame(columns=columns_of("changes"), dtype="str")


def count_changes(changes: pd.DataFrame) -> dict[str, int]:
    """Count the vessels that were added, removed or changed, and those whose status changed."""
    counts = changes.groupby("change")["vessel_id"].nunique()
    kinds = {kind: int(counts.get(kind, 0)) for kind in ("added", "removed", "changed")}
    return kinds | {"statuses": int((changes["field"] == "status").sum())}
