"""The former home of `schemas.pandera_config`, until its user has moved."""

from hawse.validators.schemas.pandera_config import SchemaErrors, full_validation

# isort: split
import pandera.pandas as pa

__all__ = ["SchemaErrors", "full_validation", "pa"]
