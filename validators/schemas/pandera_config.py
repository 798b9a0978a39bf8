"""Imports and configures pandera so that no environment variable can turn validation off."""

import os
from contextlib import AbstractContextManager

# pandera reads its variables on import, and fails there on a value that it does not know.
_hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("PANDERA_")}
try:
    from pandera import config
    from pandera.errors import SchemaError, SchemaErrors
    from pandera.pandas import Check, Column, DataFrameSchema
finally:
    os.environ.update(_hidden)

__all__ = ["Check", "Column", "DataFrameSchema", "SchemaError", "SchemaErrors", "full_validation"]


def full_validation() -> AbstractContextManager[None]:
    """Run every check, whatever was set by a program that imported pandera before Hawse did."""
    # pandera has one back end for the whole process, so this setting cannot be temporary.
    config.set_config(use_narwhals_backend=False)
    return config.config_context(
        validation_enabled=True,
        validation_depth=config.ValidationDepth.SCHEMA_AND_DATA,
        cache_dataframe=False,
        keep_cached_dataframe=False,
        use_narwhals_backend=False,
    )
