"""A tonnage that does not suit its hull is not used. But the wrong cell may as well be a size."""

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


def misfits(stated: Facts, screened: Facts, log: FindingLog) -> tuple[Facts, dict[str, Fact]]:
    """The screened facts with no such tonnage, and each size that alone could be to blame, opened.

    The screen saw only stated sizes. Here disputed and overall ones count too.
    """
    doubted: dict[str, Fact] = {}
    unscreened = ~np.all([stated.given(size) for size in DIMENSIONS], axis=0)
    for limit in tonnage_limits(table_kinds()[stated.kind]):
        name = limit.of[0]
        if not (stated.on_record(name) & (unscreened | ~screened.given(name))).any():
            continue
        least, most = _sizes(screened)
        light, heavy = (stated.bounds(name).low, most), (stated.bounds(name).high, least)
        if not (misfit := ~_holds(limit, stated, *light) & ~_holds(limit, stated, *heavy)).any():
            continue
        screened = _refused(screened, limit, misfit, most, log)
        too_small = _too_small(limit, stated, light[0], most)
        for size, larger in too_small.items():
            smaller = _holds(limit, stated, heavy[0], least | {size: least[size] / MOST_SLIP})
            for source, speaks in _sources(screened, size):
                fact = doubted.get(source, screened[source])
                low = np.where(smaller, fact.bounds.low / MOST_SLIP, fact.bounds.low)
                # No top, or a cure would be sized for the largest hull that there can be.
                high = np.where(larger, np.inf, fact.bounds.high)
                blamed = misfit & speaks & (larger | smaller) & ~fact.is_(State.UNREADABLE)
                doubted[source] = fact.made_uncertain(blamed, State.DISPUTED, low, high)
    return screened, doubted


def _too_small(limit: Limit, hulls: Facts, tonnage: Floats, sizes: Sizes) -> dict[str, Flags]:
    """For each size, where a larger one would suit the tonnage. If none alone would, all may."""
    kind, alone = table_kinds()[hulls.kind], {}
    for size in DIMENSIONS:
        _, top = kind.range(size) or (0, np.inf)
        alone[size] = _holds(limit, hulls, tonnage, sizes | {size: np.full(len(hulls), top)})
    overfull = _holds(limit, hulls, tonnage, dict.fromkeys(DIMENSIONS, np.full(len(hulls), np.inf)))
    together = overfull & ~np.any(list(alone.values()), axis=0)
    return {size: where | together for size, where in alone.items()}


def _sources(hulls: Facts, size: str) -> Iterator[tuple[str, Flags]]:
    """The fields that tell a size, and where each does."""
    yield size, hulls.on_record(size)
    if overall := OVERALL.get(size):
        yield overall, hulls.on_record(overall) & ~hulls.on_record(size)


def _sizes(hulls: Facts) -> tuple[Sizes, Sizes]:
    """The least and the greatest of each, or NaN where it may be anything."""
    least, most = {}, {}
    for size in DIMENSIONS:
        low = high = np.full(len(hulls), np.nan)
        for source, speaks in _sources(hulls, size):
            span = hulls.bounds(source)
            bounded = speaks & np.isfinite(span.high)
            low, high = np.where(bounded, span.low, low), np.where(bounded, span.high, high)
        least[size], most[size] = low, high
    return least, most


def _holds(limit: Limit, hulls: Facts, tonnage: Floats, sizes: Sizes) -> Flags:
    others = (sizes[name] if name in sizes else hulls.column(name) for name in limit.of[1:])
    return limit.holds(tonnage, *others)


def _refused(hulls: Facts, limit: Limit, where: Flags, sizes: Sizes, log: FindingLog) -> Facts:
    name = limit.of[0]
    fact = hulls[name]
    untold = where & fact.known
    log.add(
        limit.code,
        untold,
        field=name,
        cell=fact.cell,
        typed=shown(name, fact.value, untold),
        found=fact.value,
        required=np.prod(list(sizes.values()), axis=0),
    )
    return hulls.with_facts(**{name: fact.made_uncertain(where, State.UNREADABLE)})
