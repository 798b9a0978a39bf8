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
_OF_ITEM_38 = [(f"cert_{end}_chain_kn", f"cert_{end}_weaker_chain_kn") for end in ENDS]


def with_hidden(rows: Table, vessels: int) -> Table:
    """The rows of vessels, in which no assumption or other source can stand in for such a field."""
    own = Groups(rows.vessel, vessels)
    for total, names in _WITH_A_TOTAL.items():
        for name in names:
            rows = _opened(rows, name, rows.is_invalid(total) & ~rows.on_record(name), total)
    # Against another source's `308 / 247`, one strength says that there is no weaker one.
    for strength, weaker in _OF_ITEM_38:
        paired = own.any(rows.on_record(strength) & rows.on_record(weaker))[rows.vessel]
        alone, said = paired & ~rows.on_record(weaker), rows.numbers(strength)
        rows = _opened(rows, weaker, alone & rows.is_invalid(strength), strength)
        rows = rows.put(weaker, alone & rows.given(strength), said, rows.cell(strength))
    # A type may say that the vessel pushes, though another source's type counts.
    typed = own.any(rows.given("vessel_type"))[rows.vessel]
    may_push = rows.is_invalid("vessel_type") & typed & (rows.numbers("pushes") != 1)
    return _opened(rows, "pushes", may_push, "vessel_type")


def as_typed(vessels: Facts, rows: Table) -> Facts:
    """The settled vessels, without a weaker strength that none of their `rows` has typed."""
    for _, name in _OF_ITEM_38:
        if name in vessels.listed:
            weaker, own = vessels[name], Groups(rows.vessel, len(vessels))
            typed = own.any(rows.numbers(name) == weaker.value[rows.vessel])
            vessels = vessels.with_facts(**{name: weaker.blanked(weaker.known & ~typed)})
    return vessels


def _opened(rows: Table, name: str, where: Flags, by: str) -> Table:
    return rows.put(name, where, np.nan, rows.cell(by)).invalidate(name, where)
