"""Marks fields as invalid where a cell implies that they are unknown.

No assumption, certificate or older row may then stand in for such a field.
"""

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

# The fields that a total such as `2x 700` or `1000 + 900` also gives.
_GIVEN_WITH_A_TOTAL = {
    **{f"{end}_anchor_kg": (f"{end}_anchor_count", f"{end}_heavier_anchor_kg") for end in ENDS},
    **{f"cert_{end}_anchor_kg": (f"cert_{end}_anchor_count",) for end in ENDS},
}
_ITEM_38_STRENGTHS = [(f"cert_{end}_chain_kn", f"cert_{end}_weaker_chain_kn") for end in ENDS]


def with_implied_fields(rows: Table, vessels: int) -> Table:
    """Mark what a cell implies about the other fields that the same cell could have given.

    A cell such as "2x 600" gives both a count and a mass. If it is unreadable, both are unknown.
    The same holds for item 38's two strengths, and for a vessel type that may imply pushing.
    `vessels` is the number of vessels. Where one source gives two strengths and another just one,
    that one is also entered as the weaker chain's, so that the sources can be compared.
    """
    by_vessel = Groups(rows.vessel, vessels)
    for total, names in _GIVEN_WITH_A_TOTAL.items():
        for name in names:
            unknown = rows.is_invalid(total) & ~rows.on_record(name)
            rows = rows.invalidate(name, unknown, rows.cell(total))
    # If another source has `308 / 247`, a single strength here says that there is no weaker chain.
    for strength, weaker in _ITEM_38_STRENGTHS:
        paired = by_vessel.any(rows.on_record(strength) & rows.on_record(weaker))[rows.vessel]
        alone, stated_kn = paired & ~rows.on_record(weaker), rows.numbers(strength)
        rows = rows.invalidate(weaker, alone & rows.is_invalid(strength), rows.cell(strength))
        rows = rows.put(weaker, alone & rows.given(strength), stated_kn, rows.cell(strength))
    # An unreadable type may mean that the vessel pushes, even if another source's type is used.
    typed = by_vessel.any(rows.given("vessel_type"))[rows.vessel]
    may_push = rows.is_invalid("vessel_type") & typed & (rows.numbers("pushes") != 1)
    return rows.invalidate("pushes", may_push, rows.cell("vessel_type"))


def without_implied_strengths(vessels: Facts, rows: Table) -> Facts:
    """Remove each weaker chain strength that `with_implied_fields` added and no row states."""
    for _, name in _ITEM_38_STRENGTHS:
        if name in vessels.listed:
            weaker, by_vessel = vessels[name], Groups(rows.vessel, len(vessels))
            typed = by_vessel.any(rows.numbers(name) == weaker.value[rows.vessel])
            vessels = vessels.with_facts(**{name: weaker.blanked(weaker.known & ~typed)})
    return vessels


def with_placeholders_unreadable(gear: dict[str, GearSources]) -> dict[str, GearSources]:
    """Make a `0` or `?` unreadable where its row gives other gear on board.

    In an otherwise empty row, these only fill the column. Beside surveyed gear they say that a
    piece is missing, or that nobody knows its size.
    """
    if not any(it.source_rows.table.placeholders for it in gear.values()):
        return gear
    figures = [name for names in _GIVEN_BY.values() for name in names]
    rows_with_gear = np.concatenate(
        [it.source_rows.table.rows[it.source_rows.having_value(*figures)] for it in gear.values()]
    )
    return {end: _invalidate_placeholders(it, rows_with_gear) for end, it in gear.items()}


def _invalidate_placeholders(gear: GearSources, rows_with_gear: Cells) -> GearSources:
    """Invalidate the placeholders in `rows_with_gear`, unless another source has the figure."""
    source_rows, table = gear.source_rows, gear.source_rows.table
    # With no anchors at this end, a mass or a chain of 0 only says so again.
    beside_gear = np.isin(table.rows, rows_with_gear) & (table.numbers("count") != 0)
    for name, given_by in _GIVEN_BY.items():
        stated = source_rows.having_value(*given_by)
        placeholder = beside_gear & table.is_placeholder(name) & ~stated
        table = table.invalidate(name, placeholder & ~_stated_elsewhere(gear, placeholder, stated))
    return replace(gear, source_rows=replace(source_rows, table=table))


def _stated_elsewhere(gear: GearSources, placeholder: Flags, stated: Flags) -> Flags:
    """Return for each row of the vessels whether a source that ranks no lower gives the figure."""
    source_rows = gear.source_rows
    best = source_rows.best_ranked(placeholder | stated)
    by_vessel = source_rows.groups
    return np.asarray(by_vessel.any(best & stated)[by_vessel.parent_row] & ~gear.surveyed)
