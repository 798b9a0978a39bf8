"""Some cells can give several fields. One that is spoiled leaves each of those open."""

import numpy as np

from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags
from hawse.rules.groups import Groups
from hawse.validators.vocabulary import ENDS

# What `2x 700` or `1000 + 900` says beside the total.
_WITH_A_TOTAL = {
    **{f"{end}_anchor_kg": (f"{end}_anchor_count", f"{end}_heavier_anchor_kg") for end in ENDS},
    **{f"cert_{end}_anchor_kg": (f"cert_{end}_anchor_count",) for end in ENDS},
}


def with_hidden(rows: Table, vessels: int) -> Table:
    """The rows of vessels, in which no assumption or other source can stand in for such a field."""
    for total, names in _WITH_A_TOTAL.items():
        for name in names:
            rows = _opened(rows, name, rows.is_spoiled(total) & ~rows.on_record(name), total)
    # A type may say that the vessel pushes, though another source's type counts.
    typed = Groups(rows.vessel, vessels).any(rows.given("vessel_type"))[rows.vessel]
    may_push = rows.is_spoiled("vessel_type") & typed & (rows.numbers("pushes") != 1)
    return _opened(rows, "pushes", may_push, "vessel_type")


def _opened(rows: Table, name: str, where: Flags, by: str) -> Table:
    return rows.put(name, where, np.nan, rows.cell(by)).spoil(name, where)
