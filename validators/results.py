"""The former home of the validation, until its user has moved."""

from typing import Any

from hawse.validators.schemas import failures


def schema_faults(schema: Any, table: Any) -> list[str]:
    """Name the failed checks."""
    return [it.check for it in failures(schema, table)]
