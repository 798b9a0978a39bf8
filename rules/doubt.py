"""Why a figure is open: for each fact that is wanting, the rows where the figure hangs on it.

Doubt travels with `Bounds` and `Truth` through every formula, and drops out where a result is
certain. So what an undecided check lacks is read from its answer, and never listed by hand.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Flags: TypeAlias = NDArray[np.bool_]
# A key is a vessel's field, `table.field` for another table, or one of the causes below.
MissingFacts: TypeAlias = Mapping[str, Flags]

NOT_AT_HAND = "(the edition's text is not at hand)"
DISCRETION = "(the authority decides)"
UNLISTED_FORMATIONS = "(formations are not on record)"
LATER_TABLE = "(the law in force may require less)"
# Goes with the name of a fact that is on record, and yet not known.
CONTESTED = "(the record is contested)"


def merge_doubts(where: Flags | bool, *doubts: MissingFacts) -> MissingFacts:
    """All of these doubts, in the rows where `where` holds."""
    if not any(doubts):
        return {}
    merged: dict[str, Flags] = {}
    for doubt in doubts:
        for name, rows in doubt.items():
            merged[name] = merged[name] | rows if name in merged else rows
    kept = ((name, np.asarray(rows & where)) for name, rows in merged.items())
    return {name: rows for name, rows in kept if np.count_nonzero(rows)}


def doubt_of_rows(doubt: MissingFacts, rows: Any) -> MissingFacts:
    """The doubt of some rows."""
    return {name: where[rows] for name, where in doubt.items()}


def depends_on(doubt: MissingFacts, name: str, count: int) -> Flags:
    """For each of `count` rows, whether this cause is among its doubts."""
    return np.broadcast_to(doubt.get(name, False), count)


# OLD NAMES
gathered, hangs_on = merge_doubts, depends_on
