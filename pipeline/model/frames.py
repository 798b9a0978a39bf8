"""The former home of `model.workings`, until its users have moved."""

from typing import Any

import pandas as pd

from hawse.pipeline.model import workings
from hawse.pipeline.model.workings import Rows, rows_where

__all__ = ["Rows", "appended", "rows_where", "stack"]


def stack(batches: Any, types: Any = None, texts: str = "str") -> pd.DataFrame:
    """See `workings.stack`."""
    return workings.stack(
        batches, {k: texts if v == "str" else v for k, v in (types or {}).items()}
    )


def appended(table: pd.DataFrame, more: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of both."""
    categories = dict.fromkeys(table.select_dtypes("category"), "category")
    return pd.concat([table, more], ignore_index=True).astype(categories) if len(more) else table
