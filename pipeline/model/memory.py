"""A run takes its memory ahead of its use, and gives what is freed back between steps.

The allocators keep what has been freed. At 150,000 vessels that is a quarter of a run's peak.
"""

import gc

import pyarrow as pa

from hawse.pipeline.model import platform

# Above so many vessels memory counts more than time, and a run does less at once.
LARGE_FLEET = 40_000
# Below this, getting the memory again costs more than having it back is worth.
_SMALL_BYTES = 600 * 2**20
# Somewhat less than the heap that a vessel takes, and a byte of a workbook while it is read.
_BYTES_A_VESSEL, _BYTES_A_BYTE = 15_000, 40


def take_ahead(vessels: int) -> None:
    """For a thread on an idle core. The system takes a twentieth of a run to provide the heap."""
    platform.fill_heap(vessels * _BYTES_A_VESSEL)


def take_for_reading(size: int) -> None:
    """As `take_ahead`, for input files of so many bytes."""
    platform.fill_heap(size * _BYTES_A_BYTE)


def give_back() -> None:
    """Returns what is freed to the system, in a run that holds much."""
    if (peak := platform.peak_memory()) is None or peak > _SMALL_BYTES:
        gc.collect(0)
        pa.default_memory_pool().release_unused()
        platform.trim_heap()
