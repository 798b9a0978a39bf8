"""Freed memory goes back to the system between steps.

The allocators keep what has been freed. At 150,000 vessels that is a quarter of a run's peak.
"""

import gc

import pyarrow as pa

from hawse.pipeline.model import platform

# Above so many vessels memory counts more than time, and a run does less at once.
LARGE_FLEET = 40_000
# Below this, getting the memory again costs more than having it back is worth.
_SMALL_BYTES = 600 * 2**20


def give_back() -> None:
    if (peak := platform.peak_memory()) is None or peak > _SMALL_BYTES:
        gc.collect(0)
        pa.default_memory_pool().release_unused()
        platform.trim_heap()
