"""Some cells can give several fields, and then speak of each, even where they give just one."""

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags
from hawse.rules.groups import Groups
from hawse.validators.vocabulary import ENDS

# What `2x 700` or `1000 + 900` says beside the total.
_WITH_A_TOTAL = {
    **{f"{end}_anchor_kg": (f"{end}_anchor_count", f"{end}_heavier_anchor_kg") for end in ENDS},
    **{f"cert_{end}_anchor_kg": (f"cert_{end}_anchor_count",) for end in ENDS},
}
# One strength alone says that there is no weaker one, as in another source's `308 / 247`.
_OF_ITEM_38 = [(f"cert_{end}_chain_kn", f"cert_{end}_weaker_chain_kn") for end in ENDS]


def with_hidden(rows: Table, vessels: int) -> Table:
    """The rows of vessels, in which no assumption or other source can stand in for such a field."""
    own = Groups(rows.vessel, vessels)
    for strength, weaker in _OF_ITEM_38:
        paired = own.any(rows.on_record(strength) & rows.on_record(weaker))[rows.vessel]
        alone = paired & ~rows.on_record(weaker)
        rows = _opened(rows, weaker, alone & rows.is_spoiled(strength), strength)
        rows = rows.put(
            weaker, alone & rows.given(strength), rows.numbers(strength), rows.cell(strength)
        )
    for total, names in _WITH_A_TOTAL.items():
        for name in names:
            rows = _opened(rows, name, rows.is_spoiled(total) & ~rows.on_record(name), total)
    # A type may say that the vessel pushes, though another source's type counts.
    typed = own.any(rows.given("vessel_type"))[rows.vessel]
    may_push = rows.is_spoiled("vessel_type") & typed & (rows.numbers("pushes") != 1)
    return _opened(rows, "pushes", may_push, "vessel_type")


def with_one_strength(vessels: Facts) -> Facts:
    """Without a weaker strength in item 38 that has come out the same as the other."""
    for strength, weaker in _OF_ITEM_38:
        if (same := vessels.numbers(weaker) == vessels.numbers(strength)).any():
            vessels = vessels.with_facts(**{weaker: vessels[weaker].blanked(same)})
    return vessels


def _opened(rows: Table, name: str, where: Flags, by: str) -> Table:
    return rows.put(name, where, np.nan, rows.cell(by)).spoil(name, where)
