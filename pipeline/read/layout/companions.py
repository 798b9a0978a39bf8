"""Finds the columns that say how to read a field: a unit, a quantity or an anchor's number."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.layout.by_values import sample
from hawse.validators.fields import TableKind, field
from hawse.validators.vocabulary import fold, tokens, unit_factors, words

Role = Literal["unit", "quantity", "serial", "key"]


class Companion(NamedTuple):
    role: Role
    # The fields that it says something of.
    serves: tuple[str, ...]


def companion(
    grid: Grid, first_row: int, at: int, header: str, kind: TableKind, used: Mapping[int, str]
) -> Companion | None:
    """Return the role of the unread column `at`, or None. `used` maps columns to their fields."""
    parts, word = set(tokens(header)), fold(header)
    if parts & words("unit"):
        serves = _measured_in(sample(grid.columns[at], first_row), at, used)
        return Companion("unit", serves) if serves else None
    if kind.name != "vessels":
        return None
    masses = {
        column: name
        for column, name in used.items()
        if field(name).kind == "masses" and not name.startswith("cert_")
    }
    beside = tuple(name for column, name in masses.items() if abs(column - at) == 1)
    if word in words("anchor_number") and masses:
        return Companion("serial", tuple(masses.values()))
    if word in words("serial_number") and beside:
        return Companion("serial", beside)
    uncounted = len(beside) == 1 and beside[0].replace("_kg", "_count") not in used.values()
    if word in words("quantity") and uncounted:
        return Companion("quantity", beside)
    if word in words("own_key") and "vessel_id" not in used.values():
        return Companion("key", ("vessel_id",))
    return None


def _measured_in(units: list[str], at: int, used: Mapping[int, str]) -> tuple[str, ...]:
    """Return the fields that a column of units applies to: those just before it, else after it."""
    for step in (-1, 1):
        unit = field(used[at + step]).unit if at + step in used else ""
        if any(fold(text) in unit_factors(unit) for text in units):
            serves, column = [], at + step
            while column in used and field(used[column]).unit == unit:
                serves.append(used[column])
                column += step
            return tuple(serves)
    return ()
