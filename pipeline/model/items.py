"""The table of items: its rows in the workings, and the view of them that is published."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import addresses
from hawse.validators.fields import field
from hawse.validators.items import COLUMNS, FIGURES


class ItemRow(TypedDict):
    """One figure of one vessel, or of one `part` of it. `lacks` and `assumed` name fields."""

    vessel: int
    item: str | None
    field: str
    part: str | None
    limit: str
    required: float
    required_high: float
    found: float
    found_high: float
    verdict: str
    evidence: str
    provision: str
    lacks: str | None
    assumed: str | None
    cell: int


def published(
    items: pd.DataFrame, ids: "pd.Series[str]", sheets: Sequence[tuple[str, str]]
) -> pd.DataFrame:
    """A figure is empty unless it is one number. Texts are categories, as most recur."""
    least, most, low, high = (items[name].to_numpy() for name in FIGURES)
    fields = items["field"].cat
    units = pd.Categorical([field(name).unit or None for name in fields.categories])
    cells, sources = items["cell"].to_numpy(), np.full(len(items), -1, dtype=np.int32)
    sources[cells >= 0], distinct = pd.factorize(cells[cells >= 0])
    named = pd.Categorical(pd.array(addresses(distinct, sheets), dtype="str"))
    least, most = (np.where(np.isfinite(each), each, np.nan) for each in (least, most))
    columns = {
        "vessel_id": pd.Categorical.from_codes(
            items["vessel"].to_numpy(), pd.Index(ids), validate=False
        ),
        "required": np.where(least == most, least, np.nan),
        "found": np.where(low == high, low, np.nan),
        "required_min": least,
        "required_max": most,
        "unit": units.take(fields.codes.to_numpy()),
        "source": named.take(sources, allow_fill=True),
    }
    return pd.DataFrame(
        {name: columns[name] if name in columns else items[name] for name in COLUMNS}, copy=False
    )
