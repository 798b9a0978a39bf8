"""Records why a figure is unknown: for each missing fact, the rows whose figure depends on it.

This *doubt* travels with `Bounds` and `Truth` through every formula, and drops out where a result
is certain. So the facts that an undecided check lacks are read from its answer, and never listed by
hand.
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
# Accompanies the name of a fact that is on record, but is disputed or unreadable.
CONTESTED = "(the record is contested)"


def merge_doubts(where: Flags | bool, *doubts: MissingFacts) -> MissingFacts:
    """Joins several doubts into one, and keeps it only for the rows where `where` holds."""
    if not any(doubts):
        return {}
    merged: dict[str, Flags] = {}
    for doubt in doubts:
        for name, rows in doubt.items():
            merged[name] = merged[name] | rows if name in merged else rows
    kept = ((name, np.asarray(rows & where)) for name, rows in merged.items())
    return {name: rows for name, rows in kept if np.count_nonzero(rows)}


def doubt_of_rows(doubt: MissingFacts, rows: Any) -> MissingFacts:
    """Selects some rows of a doubt."""
    return {name: where[rows] for name, where in doubt.items()}


def depends_on(doubt: MissingFacts, name: str, count: int) -> Flags:
    """Marks which of `count` rows have `name` among their missing facts."""
    return np.broadcast_to(doubt.get(name, False), count)
