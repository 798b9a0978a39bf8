"""pandera, with nothing left to the environment: no switch may weaken a guard or stop a run."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

# pandera reads its switches as it is imported, and fails there on a value that it does not know.
_hidden = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith("PANDERA_")}
try:
    import pandera.pandas as pa
    from pandera import config
    from pandera.errors import SchemaErrors
finally:
    os.environ.update(_hidden)

__all__ = ["SchemaErrors", "full_validation", "pa"]


@contextmanager
def full_validation() -> Iterator[None]:
    """Every check, by pandas, whatever a program that imported pandera before us has set."""
    # The back end is the one switch that pandera keeps for the whole process.
    other_back_end = config.CONFIG.use_narwhals_backend
    config.set_config(use_narwhals_backend=False)
    try:
        with config.config_context(
            validation_enabled=True,
            validation_depth=config.ValidationDepth.SCHEMA_AND_DATA,
            cache_dataframe=False,
            keep_cached_dataframe=False,
            use_narwhals_backend=False,
        ):
            yield
    finally:
        config.set_config(use_narwhals_backend=other_back_end)
