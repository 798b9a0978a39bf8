"""What other facts say of the absent ones that the certificate's other figures need."""

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.sources.readings import Readings
from hawse.pipeline.model.groups import Groups
from hawse.rules.bounds import Bounds, Flags, Floats

# Each assumption, and the figures that nobody would enter or measure if it were true.
_WITNESSES = {
    "may_tow": ("tow_m", "tow_kn"),
    "bare_lighter": (
        "mooring_1_m", "mooring_2_m", "mooring_3_m", "mooring_kn", "pumps", "pump_1_lmin",
        "lifebuoys", "extinguishers",
    ),
}  # fmt: skip


def completed(vessels: Facts, readings: Readings) -> Facts:
    """The vessels, with each such fact narrowed as far as the others allow."""
    length, draught = vessels.bounds("length_m"), vessels.bounds("draught_m")
    narrowed = {
        "side_height_m": _within(vessels["side_height_m"], draught.low, np.inf),
        "waterline_length_m": _within(vessels["waterline_length_m"], 0.0, length.high),
        "longest_compartment_m": _within(vessels["longest_compartment_m"], 0.0, length.high),
    }
    for name, witnesses in _WITNESSES.items():
        doubted = vessels[name].is_(State.ASSUMED) & _any_of(witnesses, vessels, readings)
        doubted &= vessels[name].value == (name == "bare_lighter")
        narrowed[name] = vessels[name].made_uncertain(doubted, State.ABSENT)
    return vessels.with_facts(**narrowed)


def assumed(vessels: Facts, rows: Facts) -> dict[str, Flags]:
    """By field, the vessels for which it is assumed: of themselves, or in one of their `rows`."""
    own = Groups(rows.vessel, len(vessels))
    found = {name: fact.is_(State.ASSUMED) for name, fact in vessels.listed.items()}
    return found | {
        name: own.any(fact.is_(State.ASSUMED))
        for name, fact in rows.listed.items()
        if name not in found
    }


def unassumed(table: Facts) -> Facts:
    """With each assumed fact absent again."""
    opened = {name: it.blanked(it.is_(State.ASSUMED)) for name, it in table.listed.items()}
    return table.with_facts(**opened)


def lesser(first: Fact, second: Bounds, where: Flags, cell: Fact) -> Fact:
    """A fact, or where it is absent or may be greater, a figure that follows from another."""
    follows = Fact.absent(first.name, cell.cell).with_range(where, second)
    return first.where(where & (~first.on_record | (second.low < first.bounds.low)), follows)


def _within(fact: Fact, low: Floats | float, high: Floats | float) -> Fact:
    return fact.made_uncertain(fact.is_(State.ABSENT), State.ABSENT, low, high)


def _any_of(figures: tuple[str, ...], vessels: Facts, readings: Readings) -> Flags:
    seen, of_vessel = np.zeros(len(vessels), dtype=bool), Groups(readings.vessel, len(vessels))
    for name in figures:
        if (entry := f"cert_{name}") in vessels.listed:
            seen |= vessels.on_record(entry) & (vessels.bounds(entry).high > 0)
        if name in readings:
            seen |= of_vessel.any(readings[name].on_record & (readings[name].bounds.high > 0))
    return seen
