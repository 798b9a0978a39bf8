"""The definition of each result table, as a pandera schema."""

from hawse.validators.outputs import (
    ALTERNATIVE_CURES,
    COLUMNS,
    FORMATION_INPUTS,
    FORMATION_RESULTS,
    FURTHER_CURES,
    VESSEL_INPUTS,
    VESSEL_RESULTS,
)

__all__ = [
    "ALTERNATIVE_CURES",
    "FORMATION_INPUTS",
    "FORMATION_RESULTS",
    "FURTHER_CURES",
    "VESSEL_INPUTS",
    "VESSEL_RESULTS",
    "columns_of",
]


def columns_of(table: str) -> list[str]:
    """Return the columns of a published table, in their order."""
    return list(COLUMNS[table])
