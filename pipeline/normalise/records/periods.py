"""Works out from a row's own dates and flags whether it counts on a given day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hawse.pipeline.model.cells import sheet_of
from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.records.columns import DELETED_ON
from hawse.rules.bounds import Flags, RowIndex, Texts


@dataclass(frozen=True, eq=False)
class RowState:
    """One mask for each reason why a row may not count."""

    deleted: Flags
    not_yet: Flags
    ran_out: Flags
    not_current: Flags

    @classmethod
    def of(cls, table: Table, vessel: RowIndex, today: float) -> "RowState":
        """Work out the state of each row on the day `today`.

        A row counts on its first and its last day. If its successor starts on that last day, only
        the successor counts.
        """
        starts, ends = table.period("valid_from").low, table.numbers("valid_to")
        in_sheet = pd.MultiIndex.from_arrays([vessel, sheet_of(table.rows)])
        handed_over = (ends == today) & (starts < today) & in_sheet.isin(in_sheet[starts == today])
        return cls(
            deleted=table.numbers(DELETED_ON) <= today,
            not_yet=starts > today,
            ran_out=(ends < today) | handed_over,
            not_current=table.numbers("is_current") == 0,
        )


def reasons_by_period(table: Table, vessel: RowIndex, today: float) -> Texts:
    """Return why each row does not count, going by its dates and flags, or None if it counts.

    `is_current` refers to the day of the export. On an earlier as-of date, a row that has since
    been replaced still counts if its own dates say so.
    """
    state = RowState.of(table, vessel, today)
    replaced_later = np.isin(vessel, vessel[state.not_yet]) & (table.numbers("valid_to") >= today)
    superseded = state.ran_out | (state.not_current & ~replaced_later)
    return first_reason(deleted=state.deleted, not_yet=state.not_yet, superseded=superseded)


def first_reason(**reasons: Flags) -> Texts:
    """Return for each row the name of the first mask that is true, or None."""
    names = np.array([*reasons, None], dtype=object)
    return np.asarray(names[np.select(list(reasons.values()), range(len(reasons)), len(reasons))])
