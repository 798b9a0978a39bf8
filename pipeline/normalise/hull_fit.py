"""Which of some unnamed columns of figures would make a hull, with those that are known."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from hawse.rules.bounds import Floats
from hawse.validators.fields import DIMENSIONS
from hawse.validators.plausibility import USUAL

FIELDS = (*DIMENSIONS, "deadweight_t")
_FEWEST_ROWS, _MOST_RIVALS, _MOST_ROWS = 3, 4, 0.8
# Length over breadth, and deadweight over L·B·T, of nearly all inland vessels.
_SLENDERNESS, _FULLNESS = (2.2, 14.0), (0.45, 1.05)


def hull_columns(known: Mapping[str, Floats], unnamed: Mapping[int, Floats]) -> dict[int, str]:
    """A column is named only if each of the fullest hulls that can be made uses it alike."""
    free = [name for name in FIELDS if name not in known]
    rivals = [[at for at, values in unnamed.items() if _is_usual(name, values)] for name in free]
    options = ([None, *listed] if len(listed) <= _MOST_RIVALS else [None] for listed in rivals)
    hulls = []
    for columns in product(*options):
        hull = {at: name for at, name in zip(columns, free, strict=True) if at is not None}
        figures = {**known, **{name: unnamed[at] for at, name in hull.items()}}
        once_each = len(hull) == len(columns) - columns.count(None)
        if once_each and set(hull.values()) <= set(_borne_out(figures)):
            hulls.append(hull)
    fullest = [hull for hull in hulls if len(hull) == max(map(len, hulls))]
    return {at: it for at, it in fullest[0].items() if all(h.get(at) == it for h in fullest)}


def _mostly(values: Floats, least: float, most: float) -> bool:
    values = values[values > 0]
    within = (values >= least) & (values <= most)
    return len(values) >= _FEWEST_ROWS and bool(within.mean() >= _MOST_ROWS)


def _is_usual(name: str, values: Floats) -> bool:
    """Whole numbers alone may as well count the crew, the holds or the years."""
    given = values[values > 0]
    measured = name in ("length_m", "deadweight_t") or bool((given % 1 > 0).any())
    return measured and _mostly(values, *USUAL[name]) and len(np.unique(given)) > 1


def _borne_out(figures: Mapping[str, Floats]) -> Iterator[str]:
    """The fields that fit each other. A range alone is no evidence."""
    if not figures.keys() >= {"length_m", "breadth_m"}:
        return
    length, breadth = figures["length_m"], figures["breadth_m"]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if not _mostly(length / breadth, *_SLENDERNESS):
            return
        yield from ("length_m", "breadth_m")
        if figures.keys() >= {"draught_m", "deadweight_t"}:
            box = length * breadth * figures["draught_m"]
            if _mostly(figures["deadweight_t"] / box, *_FULLNESS):
                yield from ("draught_m", "deadweight_t")
