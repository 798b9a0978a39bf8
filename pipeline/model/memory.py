"""Freed memory goes back to the system between steps.

NumPy and Arrow each keep what they have freed, and neither can use the other's. At 150,000 vessels
that is a quarter of a run's peak.
"""

import pyarrow as pa

from hawse.pipeline.model import platform


def give_back() -> None:
    pa.default_memory_pool().release_unused()
    platform.trim_heap()
