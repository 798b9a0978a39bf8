"""The former home of the migration's schema, until its user has moved."""

from hawse.validators.schemas.migration import change_list_schema

__all__ = ["change_list_schema"]
