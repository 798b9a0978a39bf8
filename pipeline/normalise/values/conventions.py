"""A column has one writer, so its decimal mark and its unit are decided from all its cells."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.normalise.values.parsed import Parsed
from hawse.rules.bounds import Flags, Floats
from hawse.validators.plausibility import USUAL
from hawse.validators.vocabulary import alternatives, catalogue

OTHER_MARK = {".": ",", ",": "."}
# A sea-going ship's 21,500 t is out of range, but that does not make it 21.5 t.
_FAR_OUT = 20
_PROOFS_A_SLIP = 20
_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Credible:
    """What a field's figures may be: its range, and for a tonnage what suits each row's hull."""

    least: float
    most: float
    suits_row: Callable[[Floats], Flags] | None = None

    def __call__(self, values: Floats, beyond: float = 1) -> Flags:
        """Whether each suits, with the top of the range stretched by `beyond`."""
        within = (values >= self.least) & (values <= self.most * beyond)
        return within if self.suits_row is None else within & self.suits_row(values)


def settle_mark(
    parsed: Parsed, grouped: Floats, marks: NDArray[np.str_], chosen: str | None, credible: Credible
) -> None:
    """Gives each cell with two readings one of them, or none. `chosen` is the settings' mark."""
    decimal, unsure = parsed.values, ~np.isnan(grouped)
    if chosen is not None:
        parsed.values = np.where(unsure & (marks != chosen), grouped, decimal)
        return
    only_decimal = unsure & credible(decimal) & ~credible(grouped, _FAR_OUT)
    only_grouped = unsure & credible(grouped, _FAR_OUT) & ~credible(decimal)
    proofs = {
        mark: int(((marks == mark) & (~unsure | only_decimal)).sum())
        + int(((marks == other) & only_grouped).sum())
        for mark, other in OTHER_MARK.items()
    }
    usual = max(proofs, key=lambda mark: proofs[mark])
    most, fewest = proofs[usual], proofs[OTHER_MARK[usual]]
    if not most and (grouping := _only_groups(decimal, unsure, marks)):
        usual, most = OTHER_MARK[grouping], 1
    # In a column typed by several hands, a cell that allows one reading only keeps it.
    follows = unsure & ~only_decimal & ~only_grouped
    decided = most > 0 and most >= _PROOFS_A_SLIP * fewest
    as_grouped = only_grouped | (follows & decided & (marks != usual))
    left = follows & (not decided)
    parsed.values = np.select([as_grouped, left], [grouped, np.nan], decimal)
    odd = (only_grouped & (marks == usual)) | (only_decimal & (marks != usual))
    odd &= most > fewest
    parsed.problems.append(("cell_ambiguous", left, _readings(left, decimal, grouped)))
    parsed.problems.append(("cell_repaired", odd, _readings(odd, parsed.values)))


def _only_groups(decimal: Floats, unsure: Flags, marks: NDArray[np.str_]) -> str | None:
    """As in 950, 1,350 and 2,727: one mark, and only where a figure would need four digits."""
    bare = decimal[~unsure & ~np.isnan(decimal)]
    used = set(marks[unsure].tolist())
    is_pattern = len(np.unique(decimal[unsure])) > 1 and len(bare) and bare.max() < 1000
    # Beside 3 and 12, the figure 2.646 is as likely to be a small one.
    return used.pop() if is_pattern and len(used) == 1 and np.median(bare) >= 100 else None


def _readings(where: Flags, *values: Floats) -> NDArray[np.object_]:
    texts = np.full(len(where), None)
    each = zip(*(column[where] for column in values), strict=True)
    texts[where] = [" / ".join(f"{value:.10g}" for value in row) for row in each]
    return texts


def settle_unit(parsed: Parsed, own_factors: Floats, factor: float, credible: Credible) -> None:
    """Where most cells name one unit that is not the header's, a bare figure may be in it too."""
    given = ~np.isnan(parsed.values)
    named, bare = given & ~np.isnan(own_factors), given & np.isnan(own_factors)
    factors = np.unique(own_factors[named])
    if len(factors) != 1 or factors[0] == factor or named.sum() < bare.sum():
        return
    headed, like_others = parsed.values, parsed.values / factor * factors[0]
    both = bare & credible(like_others) & credible(headed)
    follows = bare & credible(like_others) & ~both
    parsed.values = np.select([follows, both], [like_others, np.nan], headed)
    parsed.problems.append(("cell_ambiguous", both, _readings(both, headed, like_others)))
    parsed.problems.append(("cell_repaired", follows, _readings(follows, like_others)))


def distrust(parsed: Parsed, bare: Flags, credible: Credible) -> Floats:
    """Takes out the rest of a column of which most is too large, or too small.

    Returns the figures of such a column, else none. A cell that names its unit is left alone.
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


def likely_unit(figures: Floats, name: str, unit: str, credible: Credible) -> str | None:
    """The one unit in which the figures, as typed, would be usual ones for a field."""
    least, most = USUAL.get(name.removeprefix("cert_"), (credible.least, credible.most))
    fitting = []
    for names, factor in catalogue("vocabulary")["units"].get(unit, {}).items():
        values = figures * factor
        within = (values >= credible.least) & (values <= credible.most)
        if within.mean() >= _NEARLY_ALL and least <= np.median(values) <= most:
            fitting.append(alternatives(names)[0])
    return fitting[0] if len(fitting) == 1 else None
