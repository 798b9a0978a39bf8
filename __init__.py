"""Hawse rechecks the anchors, chains and permitted sections of an inland fleet.

The names in `__all__` are the public API. Everything below `hawse.*` may change, but for the
two flows in `hawse.flows`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hawse.pipeline.model.errors import HawseError, InputError, ResultError

if TYPE_CHECKING:
    from hawse.pipeline.api import recheck
    from hawse.pipeline.describe.results import Results

__version__ = "0.3.0"
__all__ = ["HawseError", "InputError", "ResultError", "Results", "__version__", "recheck"]

# Loaded on first use: they import pandas, and `hawse --help` must not.
_LATE = {"recheck": "hawse.pipeline.api", "Results": "hawse.pipeline.describe.results"}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module 'hawse' has no attribute {name!r}")
    return getattr(import_module(_LATE[name]), name)
