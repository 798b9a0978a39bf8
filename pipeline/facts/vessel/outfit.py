"""Prepares the facts for the checks of the certificate's other items, such as pumps and lines."""

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.readings import Readings
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Bounds, Flags, Floats

# Each assumption, and the figures that nobody would enter or measure if it were true.
_COUNTER_EVIDENCE = {
    "may_tow": ("tow_m", "tow_kn"),
    "bare_lighter": (
        "mooring_1_m", "mooring_2_m", "mooring_3_m", "mooring_kn", "pumps", "pump_1_lmin",
        "lifebuoys", "extinguishers",
    ),
}  # fmt: skip


def completed(vessels: Facts, readings: Readings) -> Facts:
    """Narrow the absent dimensions, and withdraw assumptions that entered figures speak against.

    For example, an absent side height is at least the draught. `readings` are the measurements
    taken on board.
    """
    length, draught = vessels.bounds("length_m"), vessels.bounds("draught_m")
    narrowed = {
        "side_height_m": _narrow_absent(vessels["side_height_m"], draught.low, np.inf),
        "waterline_length_m": _narrow_absent(vessels["waterline_length_m"], 0.0, length.high),
        "longest_compartment_m": _narrow_absent(vessels["longest_compartment_m"], 0.0, length.high),
    }
    for name, figures in _COUNTER_EVIDENCE.items():
        doubted = vessels[name].is_(State.ASSUMED) & _has_any_figure(figures, vessels, readings)
        doubted &= vessels[name].value == (name == "bare_lighter")
        narrowed[name] = vessels[name].made_uncertain(doubted, State.ABSENT)
    return vessels.with_facts(**narrowed)


def assumed(vessels: Facts, rows: Facts) -> dict[str, Flags]:
    """Return, for each field, a mask of the vessels for which its value is assumed.

    `rows` is another table of these vessels. For a field that only `rows` has, a vessel is marked
    if the value is assumed in any of its rows.
    """
    by_vessel = Groups(rows.vessel, len(vessels))
    found = {name: fact.is_(State.ASSUMED) for name, fact in vessels.listed.items()}
    return found | {
        name: by_vessel.any(fact.is_(State.ASSUMED))
        for name, fact in rows.listed.items()
        if name not in found
    }


def unassumed(table: Facts) -> Facts:
    """Return the table with every assumed fact made absent again."""
    absent = {name: it.blanked(it.is_(State.ASSUMED)) for name, it in table.listed.items()}
    return table.with_facts(**absent)


def lesser(first: Fact, second: Bounds, where: Flags, cell: Fact) -> Fact:
    """Replace `first` by the range `second` in the rows `where`, if it is absent or may be greater.

    The new value points to the cell of the fact `cell`.
    """
    follows = Fact.absent(first.name, cell.cell).with_range(where, second)
    return first.where(where & (~first.on_record | (second.low < first.bounds.low)), follows)


def _narrow_absent(fact: Fact, low: Floats | float, high: Floats | float) -> Fact:
    """Limit the absent rows of a fact to the range from `low` to `high`."""
    return fact.made_uncertain(fact.is_(State.ABSENT), State.ABSENT, low, high)


def _has_any_figure(figures: tuple[str, ...], vessels: Facts, readings: Readings) -> Flags:
    """Return which vessels have any of these figures entered or measured, and maybe above zero."""
    seen, of_vessel = np.zeros(len(vessels), dtype=bool), Groups(readings.vessel, len(vessels))
    for name in figures:
        if (entry := f"cert_{name}") in vessels.listed:
            seen |= vessels.on_record(entry) & (vessels.bounds(entry).high > 0)
        if name in readings:
            seen |= of_vessel.any(readings[name].on_record & (readings[name].bounds.high > 0))
    return seen
