"""Checks each tonnage against its hull. If they do not fit, either of them may be wrong."""

from collections.abc import Iterator

import numpy as np

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import shown
from hawse.rules.bounds import Flags, Floats
from hawse.validators.fields import DIMENSIONS, OVERALL, table_kinds
from hawse.validators.plausibility import MOST_SLIP, Limit, tonnage_limits

Sizes = dict[str, Floats]


def check_tonnages(
    stated: Facts, screened: Facts, log: FindingLog
) -> tuple[Facts, dict[str, Fact]]:
    """Refuse each tonnage that cannot fit its hull, and widen the dimensions that may be to blame.

    Return the `screened` facts without those tonnages, and the widened dimensions by field. Unlike
    the schema's checks, this also uses disputed and overall dimensions. `stated` has the facts as
    given, and `screened` the same after the schema's checks. A refused tonnage is logged and
    becomes unreadable.
    """
    doubted: dict[str, Fact] = {}
    unscreened = ~np.all([stated.given(size) for size in DIMENSIONS], axis=0)
    for limit in tonnage_limits(table_kinds()[stated.kind]):
        name = limit.of[0]
        if not (stated.on_record(name) & (unscreened | ~screened.given(name))).any():
            continue
        least, most = _dimension_ranges(screened)
        light, heavy = (stated.bounds(name).low, most), (stated.bounds(name).high, least)
        if not (misfit := ~_holds(limit, stated, *light) & ~_holds(limit, stated, *heavy)).any():
            continue
        screened = _refuse_tonnage(screened, limit, misfit, most, log)
        too_small = _maybe_too_small(limit, stated, light[0], most)
        for size, larger in too_small.items():
            smaller = _holds(limit, stated, heavy[0], least | {size: least[size] / MOST_SLIP})
            for source, applies in _fields_giving(screened, size):
                fact = doubted.get(source, screened[source])
                low = np.where(smaller, fact.bounds.low / MOST_SLIP, fact.bounds.low)
                # The range gets no upper bound, or a cure would be sized for the largest possible
                # hull.
                high = np.where(larger, np.inf, fact.bounds.high)
                blamed = misfit & applies & (larger | smaller) & ~fact.is_(State.UNREADABLE)
                doubted[source] = fact.made_uncertain(blamed, State.DISPUTED, low, high)
    return screened, doubted


def _maybe_too_small(limit: Limit, hulls: Facts, tonnage: Floats, sizes: Sizes) -> dict[str, Flags]:
    """Return by dimension where a larger value would fit the tonnage.

    If no single dimension would be enough, all of them are marked.
    """
    kind, alone = table_kinds()[hulls.kind], {}
    for size in DIMENSIONS:
        _, top = kind.range(size) or (0, np.inf)
        alone[size] = _holds(limit, hulls, tonnage, sizes | {size: np.full(len(hulls), top)})
    overfull = _holds(limit, hulls, tonnage, dict.fromkeys(DIMENSIONS, np.full(len(hulls), np.inf)))
    together = overfull & ~np.any(list(alone.values()), axis=0)
    return {size: where | together for size, where in alone.items()}


def _fields_giving(hulls: Facts, size: str) -> Iterator[tuple[str, Flags]]:
    """Yield the hull's and the overall field for a dimension, each with the rows that use it."""
    yield size, hulls.on_record(size)
    if overall := OVERALL.get(size):
        yield overall, hulls.on_record(overall) & ~hulls.on_record(size)


def _dimension_ranges(hulls: Facts) -> tuple[Sizes, Sizes]:
    """Return the least and the greatest value of each dimension, or NaN where it is unknown."""
    least, most = {}, {}
    for size in DIMENSIONS:
        low = high = np.full(len(hulls), np.nan)
        for source, applies in _fields_giving(hulls, size):
            span = hulls.bounds(source)
            bounded = applies & np.isfinite(span.high)
            low, high = np.where(bounded, span.low, low), np.where(bounded, span.high, high)
        least[size], most[size] = low, high
    return least, most


def _holds(limit: Limit, hulls: Facts, tonnage: Floats, sizes: Sizes) -> Flags:
    """Return where a tonnage and these dimensions meet the limit."""
    others = (sizes[name] if name in sizes else hulls.column(name) for name in limit.of[1:])
    return limit.holds(tonnage, *others)


def _refuse_tonnage(
    hulls: Facts, limit: Limit, where: Flags, sizes: Sizes, log: FindingLog
) -> Facts:
    """Log the tonnage in the rows `where`, and make it unreadable."""
    name = limit.of[0]
    fact = hulls[name]
    unreported = where & fact.known
    log.add(
        limit.code,
        unreported,
        field=name,
        cell=fact.cell,
        typed=shown(name, fact.value, unreported),
        found=fact.value,
        required=np.prod(list(sizes.values()), axis=0),
    )
    return hulls.with_facts(**{name: fact.made_uncertain(where, State.UNREADABLE)})
