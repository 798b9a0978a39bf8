"""Limits that no real craft breaks. They catch typing errors, and none of them is law.

Each test takes whole columns, and passes where a value that it needs is unknown.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hawse.validators.fields import DIMENSIONS, NUMERIC_KINDS, TableKind, field
from hawse.validators.vocabulary import ENDS

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TONNAGES = ("deadweight_t", "displacement_m3")
# The dates of things that have happened, so that none can be after the as-of day.
PAST_EVENTS = (
    "year_built", "keel_laid", "first_certified", "certificate_issued", "gas_attestation_issued",
    "surveyed_on", "event_on",
)  # fmt: skip
LONGEST_VESSEL_M = 135
# A few bunker tankers are longer than the Rhine allows. No motor vessel is longer than this.
LONGEST_BUILT_M = 150
# Where most of a fleet lies. These only suggest a field or a unit, and never refuse a value.
USUAL = {
    "length_m": (15, 135), "breadth_m": (4, 18), "draught_m": (0.6, 4.5),
    "deadweight_t": (100, 6000), "mass_kg": (50, 3000),
    "bow_anchor_kg": (100, 6000), "stern_anchor_kg": (50, 6000),
}  # fmt: skip
# Two sizes within this factor may be one, measured in two ways.
SAME_SIZE = 1.05
# Interpretation: a mistyped figure is off by at most this factor, as with a slipped decimal mark.
MOST_SLIP = 10
# Interpretation: gear of more than this many times the greatest requirement is a typing error.
MOST_OVER_REQUIRED = 4
CARRIERS = ("cargo", "tanker", "barge", "lighter", "shipborne_lighter", "canal_barge")
# Tonnage over L·B·T. A listed draught is not always the greatest, so a little over 1 is real.
_MOST_FULLNESS, _LEAST_FULLNESS = 1.5, 0.02
# A tug carries next to nothing, but still more than a thousandth of the fullest hull.
_LEAST_FULLNESS_OF_ANY = _MOST_FULLNESS / 1000
_SHALLOWEST_M, _DEEPEST_M = 0.5, 7.0
_WIDEST = 1.5


@dataclass(frozen=True)
class Limit:
    """A condition on some columns of a table, which becomes a named check of its schema."""

    name: str
    # The code of the finding for a row that breaks the limit.
    code: str
    # The columns that `holds` takes. The finding is about the first.
    of: tuple[str, ...]
    holds: Callable[..., Flags]
    # The fields that become invalid in a row that breaks the limit.
    invalidates: tuple[str, ...]
    # Calculates the figure that the message shows beside the value.
    compared_with: Callable[..., Floats] | None = None


def within(values: Floats, least: float, most: float, whole: bool) -> Flags:
    """Return which values lie in the range and, if `whole` is set, are whole numbers."""
    fraction = (values != np.floor(values)) & ~np.isnan(values) if whole else False
    return np.asarray(~((values < least) | (values > most) | fraction))


def range_limits(kind: TableKind) -> list[Limit]:
    """Return a limit for the catalogue's range of each numeric field of a table."""
    limits = []
    for name in kind.columns:
        if field(name).kind in NUMERIC_KINDS:
            least, most = kind.range(name) or (0, np.inf)
            whole = field(name).kind in ("count", "year")
            title = f"{name} is a {'whole ' * whole}number from {least:g} to {most:g}"
            holds = partial(within, least=least, most=most, whole=whole)
            limits.append(Limit(title, "cell_implausible", (name,), holds, (name,)))
    return limits


def tonnage_fits(tonnage: Floats, length: Floats, breadth: Floats, draught: Floats) -> Flags:
    """Return which tonnages are neither too small nor too large for their hull."""
    hull = (length, breadth, draught)
    return _not_too_small(tonnage, *hull) & _not_too_large(tonnage, *hull)


def _not_too_small(tonnage: Floats, length: Floats, breadth: Floats, draught: Floats) -> Flags:
    """Return which tonnages are not implausibly small for their hull."""
    depth = np.where(np.isnan(draught), _SHALLOWEST_M, draught)
    return ~(tonnage < _LEAST_FULLNESS * length * breadth * depth)


def _not_too_large(tonnage: Floats, length: Floats, breadth: Floats, draught: Floats) -> Flags:
    """Return which tonnages are not implausibly large for their hull."""
    depth = np.where(np.isnan(draught), _DEEPEST_M, _MOST_FULLNESS * draught)
    return ~(tonnage > length * breadth * depth + 1e-9)


def _carries_enough(tonnage: Floats, *size_and_type: Floats) -> Flags:
    """Return which deadweights are not too small for the hull and the vessel type.

    A spreadsheet in the wrong locale turns 2.646 t into 2.6 t, which would lower the requirement.
    """
    *size, vessel_type = size_and_type
    others = ~(tonnage < _LEAST_FULLNESS_OF_ANY * _volume(tonnage, *size))
    return np.where(np.isin(vessel_type, CARRIERS), _not_too_small(tonnage, *size), others)


def _volume(_: Floats, length: Floats, breadth: Floats, draught: Floats, *__: Floats) -> Floats:
    """Return length times breadth times draught, from the columns of a tonnage limit."""
    return length * breadth * draught


def floats_at_draught(tonnage: Floats, length: Floats, breadth: Floats, draught: Floats) -> Flags:
    """Return where a box of the hull's dimensions displaces at least the tonnage."""
    return ~(tonnage > length * breadth * draught + 1e-9)


def tonnage_limits(kind: TableKind) -> Iterator[Limit]:
    """Yield the limits between a tonnage and its hull. Each bounds it from one side only."""
    deadweight, displacement = ((name, *DIMENSIONS) for name in TONNAGES)
    if kind.name == "formations":
        yield _suits_hull("is not too large", deadweight, _not_too_large)
        yield _suits_hull("is not too small", deadweight, _not_too_small)
    elif kind.name == "vessels":
        yield _suits_hull("is not too large", deadweight, _not_too_large)
        yield _suits_hull("is not too small", (*deadweight, "vessel_type"), _carries_enough)
        yield _suits_hull("is not too large", displacement, _not_too_large)
        yield _suits_hull("is not too small", displacement, _not_too_small)


def cross_limits(kind: TableKind) -> Iterator[Limit]:
    """Yield the limits between the fields of one row, such as an issue date before the expiry."""
    size = DIMENSIONS
    if "load_pct" in kind.fields:
        # A spreadsheet stores 70 % as 0.7.
        load = ("load_pct",)
        title = "load_pct is a percentage, not a fraction"
        yield Limit(title, "cell_implausible", load, lambda pct: ~((pct > 0) & (pct <= 1)), load)
    if kind.name not in ("vessels", "formations"):
        return
    yield _agree(
        "breadth_m", "is not far above", "length_m", lambda b, length: ~(b > _WIDEST * length)
    )
    yield from tonnage_limits(kind)
    for name in (name for name in TONNAGES if name in kind.fields):
        title = f"{name} is at most length times breadth times draught"
        yield Limit(title, "tonnage_high", (name, *size), floats_at_draught, (), _volume)
    if kind.name == "formations":
        return
    for paper in ("certificate", "gas_attestation"):
        yield _agree(
            f"{paper}_issued", "is not after", f"{paper}_expires", lambda start, end: ~(start > end)
        )
    for end in (*ENDS, *(f"cert_{end}" for end in ENDS)):
        yield _agree(
            f"{end}_anchor_count", "is not 0 beside", f"{end}_anchor_kg", _mass_has_anchors
        )
    for end in ENDS:
        yield _agree(
            f"{end}_anchor_count", "is not 0 beside", f"{end}_heavier_anchor_kg", _mass_has_anchors
        )
        heavier = (f"{end}_heavier_anchor_kg", f"{end}_anchor_kg", f"{end}_anchor_count")
        title = f"{heavier[0]} fits the total mass and the count"
        yield Limit(title, "cells_contradict", heavier, is_heavier_of_total, heavier[:2])


def _mass_has_anchors(count: Floats, kg: Floats) -> Flags:
    """Return where a mass is not given beside a count of zero."""
    return np.asarray(~((count == 0) & (kg > 0)))


def is_heavier_of_total(heavier: Floats, total: Floats, count: Floats) -> Flags:
    """Return where `count` anchors, of which the heaviest weighs `heavier`, can weigh `total`."""
    count = np.where(np.isnan(count), np.where(heavier == total, 1, 2), count)
    alone = ((count == 1) & (heavier < total)) | ((count > 1) & (heavier == total))
    return np.asarray(~((heavier > total) | (heavier * count < total - 1e-6) | alone))


def _suits_hull(condition: str, of: tuple[str, ...], holds: Callable[..., Flags]) -> Limit:
    """Build a limit on a tonnage, which is the first of the columns `of`."""
    return Limit(
        f"{of[0]} {condition} for the hull", "tonnage_impossible", of, holds, of[:1], _volume
    )


def _agree(first: str, relation: str, second: str, holds: Callable[..., Flags]) -> Limit:
    """Build a limit on two fields. If it is broken either may be wrong, so both become invalid."""
    both = (first, second)
    return Limit(f"{first} {relation} {second}", "cells_contradict", both, holds, both)
