"""pandera, with nothing left to the environment: no switch may weaken a guard or stop a run."""

import os
from contextlib import AbstractContextManager

# pandera reads its switches as it is imported, and fails there on a value that it does not know.
_hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("PANDERA_")}
try:
    import pandera.pandas as pa
    from pandera import config
    from pandera.errors import SchemaErrors
finally:
    os.environ.update(_hidden)

__all__ = ["SchemaErrors", "config", "full_validation", "pa"]


def full_validation() -> AbstractContextManager[None]:
    """Every check, by pandas, whatever a program that imported pandera before us has set."""
    # pandera keeps one back end for the whole process, so this switch cannot be set for a while.
    config.set_config(use_narwhals_backend=False)
    return config.config_context(
        validation_enabled=True,
        validation_depth=config.ValidationDepth.SCHEMA_AND_DATA,
        cache_dataframe=False,
        keep_cached_dataframe=False,
        use_narwhals_backend=False,
    )
