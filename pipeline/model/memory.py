"""Freed memory goes back to the system between steps.

NumPy and Arrow each keep what they have freed, and neither can use the other's. At 150,000 vessels
that is a quarter of a run's peak.
"""

import ctypes
import sys

import pyarrow as pa


def give_back() -> None:
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
