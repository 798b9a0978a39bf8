"""One question about each vessel's gear, with its answer and what an open answer hangs on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.model.table import Texts
from hawse.rules.bounds import Bounds, Flags, Truth

# A hinge that is no input: whether the authority counts two stern anchors together.
STERN_PAIR = "stern_pair"


@dataclass(frozen=True)
class Check:
    """`failure` is the key of the finding if the answer is no. `slot` is the anchor that decides.

    `hinge` is the one thing to find out where the answer is open, or None if that is an input
    of the requirement itself.
    """

    failure: str
    field: str
    applies: Flags
    holds: Truth
    evidence: NDArray[np.intp]
    required: Bounds
    found: Bounds
    hinge: Texts
    slot: NDArray[np.intp]

    @property
    def fails(self) -> Flags:
        return self.applies & self.holds.never

    @property
    def undecided(self) -> Flags:
        return self.applies & self.holds.open


def first_hinge(*options: tuple[Any, str | None]) -> Texts:
    """For each vessel, the name that goes with the first condition that holds."""
    names = np.array([*(name for _, name in options), None], dtype=object)
    conditions = np.broadcast_arrays(*(condition for condition, _ in options))
    return np.asarray(names[np.select(conditions, list(range(len(options))), -1)])
