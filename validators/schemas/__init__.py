"""The definition of each result table, as a pandera schema.

Start with `published`. The checks say what must hold of any result. They do not work the law out
a second time: the tests do that.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from hawse.validators.schemas import published
from hawse.validators.schemas.pandera_config import (
    DataFrameSchema,
    SchemaError,
    SchemaErrors,
    full_validation,
)
from hawse.validators.schemas.published import ALTERNATIVE_CURES, FURTHER_CURES, PUBLISHED

__all__ = [
    "ALTERNATIVE_CURES",
    "FORMATION_INPUTS",
    "FORMATION_RESULTS",
    "FURTHER_CURES",
    "PUBLISHED",
    "VESSEL_INPUTS",
    "VESSEL_RESULTS",
    "Failure",
    "columns_of",
    "dtypes_of",
    "failures",
]

# The names of the published columns that repeat the input, and of those that Hawse works out.
VESSEL_INPUTS = tuple(published.VESSEL_INPUTS)
VESSEL_RESULTS = tuple(published.VESSEL_RESULTS)
FORMATION_INPUTS = tuple(published.FORMATION_INPUTS)
FORMATION_RESULTS = tuple(published.FORMATION_RESULTS)


class Failure(NamedTuple):
    """A failed check, such as `vessels.status: isin`, and the first row that fails it, if any."""

    check: str
    row: "pd.Series[Any] | None"


def columns_of(table: str) -> list[str]:
    """Return the columns of a published table, in their order."""
    return list(PUBLISHED[table].columns)


def dtypes_of(schema: DataFrameSchema) -> dict[str, Any]:
    """Return the pandas dtype of each column."""
    return {
        name: (it.metadata or {}).get("dtype", str(it.dtype)) for name, it in schema.columns.items()
    }


def failures(schema: DataFrameSchema, table: pd.DataFrame) -> Iterator[Failure]:
    """Validate a table, and yield each check that it fails."""
    try:
        with full_validation():
            # pandera attaches the schema to what it validates, so it gets a shallow copy.
            schema.validate(table.copy(deep=False), lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            check = getattr(error.check, "name", None) or error.check
            column = f".{error.schema.name}" if error.schema.name != schema.name else ""
            label = _first_failing_label(error)
            row = table.loc[[label]].iloc[0] if label in table.index else None
            yield Failure(f"{schema.name}{column}: {check}", row)


def _first_failing_label(error: SchemaError) -> Any:
    """Return the row's index label, or None for a fault of a whole column, such as its type."""
    if isinstance(error.check_output, pd.Series):
        return error.check_output.idxmin()
    cases = error.failure_cases
    return cases["index"].iloc[0] if isinstance(cases, pd.DataFrame) and "index" in cases else None
