"""Decides a column's decimal mark and unit from all its cells, which usually have one author."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.normalise.values.parsed import Parsed
from hawse.rules.bounds import Flags, Floats
from hawse.validators.plausibility import USUAL
from hawse.validators.vocabulary import alternatives, catalogue

OTHER_MARK = {".": ",", ",": "."}
# A value must be this many times too large before it decides the mark. A sea-going ship's 21,500 t
# is out of range, but that does not make it 21.5 t.
_FAR_OUT = 20
_CLEAR_MAJORITY = 20
_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class PlausibleRange:
    """The plausible values of a field: a range, and optionally a test that differs by row."""

    least: float
    most: float
    suits_row: Callable[[Floats], Flags] | None = None

    def __call__(self, values: Floats, beyond: float = 1) -> Flags:
        """Return which values are plausible, with the top of the range multiplied by `beyond`."""
        within = (values >= self.least) & (values <= self.most * beyond)
        return within if self.suits_row is None else within & self.suits_row(values)


def resolve_decimal_mark(
    parsed: Parsed,
    grouped: Floats,
    marks: NDArray[np.str_],
    chosen: str | None,
    credible: PlausibleRange,
) -> None:
    """Decide, in place, whether each ambiguous dot or comma is a decimal mark or groups digits.

    `1.832` can mean 1832 or 1.832. The `chosen` mark of the settings decides first. Otherwise the
    plausible range and the rest of the column do: if it holds `2,52`, the comma is the decimal
    mark. A cell that stays ambiguous loses its value.
    """
    decimal, unsure = parsed.values, ~np.isnan(grouped)
    if chosen is not None:
        parsed.values = np.where(unsure & (marks != chosen), grouped, decimal)
        return
    only_decimal = unsure & credible(decimal) & ~credible(grouped, _FAR_OUT)
    only_grouped = unsure & credible(grouped, _FAR_OUT) & ~credible(decimal)
    evidence = {
        mark: int(((marks == mark) & (~unsure | only_decimal)).sum())
        + int(((marks == other) & only_grouped).sum())
        for mark, other in OTHER_MARK.items()
    }
    usual = max(evidence, key=lambda mark: evidence[mark])
    most, fewest = evidence[usual], evidence[OTHER_MARK[usual]]
    if not most and (grouping := _grouping_mark(decimal, unsure, marks)):
        usual, most = OTHER_MARK[grouping], 1
    # In a column typed by several hands, a cell that allows one reading only keeps it.
    follows = unsure & ~only_decimal & ~only_grouped
    decided = most > 0 and most >= _CLEAR_MAJORITY * fewest
    as_grouped = only_grouped | (follows & decided & (marks != usual))
    left = follows & (not decided)
    parsed.values = np.select([as_grouped, left], [grouped, np.nan], decimal)
    odd = (only_grouped & (marks == usual)) | (only_decimal & (marks != usual))
    odd &= most > fewest
    parsed.problems.append(("cell_ambiguous", left, _format_alternatives(left, decimal, grouped)))
    parsed.problems.append(("cell_repaired", odd, _format_alternatives(odd, parsed.values)))


def _grouping_mark(decimal: Floats, unsure: Flags, marks: NDArray[np.str_]) -> str | None:
    """Return the mark that only appears where thousands would, as in 950, 1,350 and 2,727."""
    bare = decimal[~unsure & ~np.isnan(decimal)]
    used = set(marks[unsure].tolist())
    is_pattern = len(np.unique(decimal[unsure])) > 1 and len(bare) and bare.max() < 1000
    # Beside 3 and 12, the figure 2.646 is as likely to be a small one.
    return used.pop() if is_pattern and len(used) == 1 and np.median(bare) >= 100 else None


def _format_alternatives(where: Flags, *values: Floats) -> NDArray[np.object_]:
    """Format the possible values of each row `where` as "1.832 / 1832"."""
    texts = np.full(len(where), None)
    each = zip(*(column[where] for column in values), strict=True)
    texts[where] = [" / ".join(f"{value:.10g}" for value in row) for row in each]
    return texts


def resolve_unit(
    parsed: Parsed, own_factors: Floats, factor: float, credible: PlausibleRange
) -> None:
    """Decide, in place, the unit of bare figures where most cells name a unit of their own.

    A bare figure takes that unit if it is implausible in the header's unit. If both units are
    plausible, it loses its value.
    """
    given = ~np.isnan(parsed.values)
    named, bare = given & ~np.isnan(own_factors), given & np.isnan(own_factors)
    factors = np.unique(own_factors[named])
    if len(factors) != 1 or factors[0] == factor or named.sum() < bare.sum():
        return
    headed, like_others = parsed.values, parsed.values / factor * factors[0]
    both = bare & credible(like_others) & credible(headed)
    follows = bare & credible(like_others) & ~both
    parsed.values = np.select([follows, both], [like_others, np.nan], headed)
    parsed.problems.append(
        ("cell_ambiguous", both, _format_alternatives(both, headed, like_others))
    )
    parsed.problems.append(("cell_repaired", follows, _format_alternatives(follows, like_others)))


def drop_if_mostly_implausible(parsed: Parsed, bare: Flags, credible: PlausibleRange) -> Floats:
    """If most `bare` figures are too large, or most too small, remove the others too, in place.

    The whole column is then probably in another unit. Return its bare figures, or else an empty
    array.
    """
    values = parsed.values
    bare = bare & (values > 0)
    over, under = bare & (values > credible.most), bare & (values < credible.least)
    wrong = max(int(over.sum()), int(under.sum()))
    if wrong * 2 <= bare.sum():
        return values[:0]
    rest = bare & ~over & ~under
    parsed.values = np.where(rest, np.nan, values)
    parsed.problems.append(("column_implausible", rest, None))
    return values[bare]


def likely_unit(figures: Floats, name: str, unit: str, credible: PlausibleRange) -> str | None:
    """Return the one unit in which the typed figures would be usual for the field, or None."""
    least, most = USUAL.get(name.removeprefix("cert_"), (credible.least, credible.most))
    fitting = []
    for names, factor in catalogue("vocabulary")["units"].get(unit, {}).items():
        values = figures * factor
        within = (values >= credible.least) & (values <= credible.most)
        if within.mean() >= _NEARLY_ALL and least <= np.median(values) <= most:
            fitting.append(alternatives(names)[0])
    return fitting[0] if len(fitting) == 1 else None
