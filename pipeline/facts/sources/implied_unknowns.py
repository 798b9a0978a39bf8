"""Some cells can give several fields, and then speak of each, even where they give just one."""

from dataclasses import replace

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import Table
from hawse.rules.bounds import Flags
from hawse.validators.vocabulary import ENDS

# The figures for which the certificate would stand in, each with the fields that can give it.
_GIVEN_BY = {
    "count": ("count",),
    "mass_kg": ("mass_kg",),
    "chain_m": ("chain_m",),
    "chain_kn": ("chain_kn", "chain_mm"),
}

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
    return rows.invalidate(name, where, rows.cell(by))


def with_placeholders_unreadable(gear: dict[str, GearSources]) -> dict[str, GearSources]:
    """The claims on each end, with such cells made unreadable. `log` has the reading's findings."""
    if not any(it.claims.table.placeholders for it in gear.values()):
        return gear
    figures = [name for names in _GIVEN_BY.values() for name in names]
    rows_with_gear = np.concatenate(
        [it.claims.table.rows[it.claims.having_value(*figures)] for it in gear.values()]
    )
    return {end: _made_unreadable(it, rows_with_gear) for end, it in gear.items()}


def _made_unreadable(gear: GearSources, rows_with_gear: Cells) -> GearSources:
    claims, table = gear.claims, gear.claims.table
    # With no anchors at this end, a mass or a chain of 0 only says so again.
    beside_gear = np.isin(table.rows, rows_with_gear) & (table.numbers("count") != 0)
    for name, given_by in _GIVEN_BY.items():
        stated = claims.having_value(*given_by)
        placeholder = beside_gear & table.is_placeholder(name) & ~stated
        table = table.invalidate(name, placeholder & ~_stated_elsewhere(gear, placeholder, stated))
    return replace(gear, claims=replace(claims, table=table))


def _stated_elsewhere(gear: GearSources, placeholder: Flags, stated: Flags) -> Flags:
    """For each row of the vessels' table, whether a source that is no worse gives the figure."""
    claims = gear.claims
    best = claims.best_ranked(placeholder | stated)
    return np.asarray(claims.about.any(best & stated)[claims.about.parent_row] & ~gear.surveyed)
