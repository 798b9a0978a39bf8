"""Works out which of an edition's kinds of craft each vessel may be."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hawse.rules.bounds import Bounds, Flags, RowIndex, Texts, Truth, choose
from hawse.rules.doubt import NOT_AT_HAND, MissingFacts, doubt_of_rows, merge_doubts
from hawse.rules.editions.model import Craft, Edition, Waivable
from hawse.rules.requirement.fact_table import FactTable

_UNKNOWN = Craft(provision="{article}", source="", bow="unknown", stern="unknown")


@dataclass(frozen=True, eq=False)
class Crafts:
    """The rules that apply to each vessel. `kinds[index[row]]` lists the craft that it may be."""

    edition: Edition
    kinds: tuple[tuple[Craft, ...], ...]
    index: RowIndex
    doubt: MissingFacts

    def __getitem__(self, rows: Any) -> "Crafts":
        return replace(self, index=self.index[rows], doubt=doubt_of_rows(self.doubt, rows))

    @cached_property
    def known(self) -> Flags:
        """Marks the vessels for which the edition has a rule, whichever craft they are."""
        return self._each([*map(_has_rule, self.kinds)])

    def where(self, test: Callable[[Craft], object]) -> Truth:
        """Tells whether each vessel's craft passes `test`. For an unknown kind it is undecided."""
        sure = [_has_rule(kind) and all(map(test, kind)) for kind in self.kinds]
        maybe = [not _has_rule(kind) or any(map(test, kind)) for kind in self.kinds]
        if all(sure[at] == maybe[at] for at in self._present):
            return Truth.of(self._each(sure))
        return Truth.because(self._each(sure), self._each(maybe), self.doubt)

    def bow_is(self, *modes: str) -> Truth:
        """Returns whether the bow mass is calculated in one of these ways."""
        return self.where(lambda craft: craft.bow in modes)

    def under(self, provision: Waivable) -> Truth:
        """Returns whether a provision applies to each vessel's craft."""
        return self.where(lambda craft: provision not in craft.without)

    def own_figure(self, figure: Callable[[Craft], float | None], usual: Bounds) -> Bounds:
        """Returns the craft's own `figure` where the edition gives one, and else `usual`."""
        own = [[x for x in map(figure, kind) if x is not None] or [0.0] for kind in self.kinds]
        low, high = (np.array([*map(pick, own)], dtype=float)[self.index] for pick in (min, max))
        has_own = self.where(lambda craft: figure(craft) is not None) & self.known
        return choose(has_own, Bounds.because(low, high, self.doubt), usual)

    def if_known(self, amount: Bounds) -> Bounds:
        """Returns `amount`, or the range of all values for a craft of unknown kind."""
        anything = Bounds(np.zeros(()), np.full((), np.inf), self.doubt)
        return choose(self.known, amount, anything)

    def open_if_unknown(self, holds: Truth) -> Truth:
        """Returns `holds`, or undecided for a craft of unknown kind."""
        return (holds & self.known) | Truth.possibly(~self.known, self.doubt)

    def named(self, trait: Callable[[Craft], str]) -> Texts:
        """Returns a text to show for each vessel: the `trait` of the first craft that it may be."""
        shown = [
            trait(kind[0] if _has_rule(kind) or len(kind) == 1 else _UNKNOWN) for kind in self.kinds
        ]
        return np.array(shown, dtype=object)[self.index]

    @property
    def provision(self) -> Texts:
        """The provision on the craft's bow anchors."""
        return self.named(lambda craft: craft.provision.replace("{article}", self.edition.article))

    @cached_property
    def _present(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.index)).tolist()

    def _each(self, by_kind: list[bool]) -> Flags:
        return np.array(by_kind, dtype=bool).take(self.index)


def _has_rule(kind: tuple[Craft, ...]) -> bool:
    return all(craft.bow != "unknown" for craft in kind)


def crafts_by_type(vessels: FactTable, edition: Edition) -> Crafts:
    """Looks up the edition's kind of craft for each vessel's type."""
    codes, options = pd.factorize(vessels.options("vessel_type"))
    kinds = [tuple(edition.craft.get(name, _UNKNOWN) for name in names) for names in options]
    crafts = Crafts(edition, (*kinds, (_UNKNOWN,)), np.where(codes < 0, len(kinds), codes), {})
    # Any type needs the dimensions, so they are asked for at once.
    size = (vessels.bounds(name).doubt for name in ("length_m", "breadth_m", "draught_m"))
    doubts = (
        vessels.one_of("vessel_type", *edition.craft).doubt,
        *(vessels.one_of("vessel_type", names[0]).doubt for names in options if len(names) > 1),
        merge_doubts(codes < 0, *size),
        {NOT_AT_HAND: ~crafts.known & (codes >= 0)},
    )
    return replace(crafts, doubt=merge_doubts(True, *doubts))


def special_regimes(edition: Edition) -> dict[str, tuple[Craft, Callable[[Craft], bool]]]:
    """Returns, by yes-or-no column, the other rules that a yes brings, and a test for whom."""
    regimes: dict[str, tuple[str, Callable[[Craft], bool]]] = {
        "anchor_waiver": ("waived", lambda craft: craft.may_be_waived),
        "built_to_94_25": (
            "recreational_94_25",
            lambda craft: craft is edition.craft.get("recreational"),
        ),
    }
    return {
        flag: (edition.craft[name], reaches)
        for flag, (name, reaches) in regimes.items()
        if name in edition.craft
    }


def crafts_by_circumstance(vessels: FactTable, crafts: Crafts) -> Crafts:
    """Swaps a craft's rules where a waiver or the like applies, and keeps both where it may."""
    for flag, (special, reaches) in special_regimes(crafts.edition).items():
        applies = vessels.truth(flag) & (crafts.where(reaches).maybe & crafts.known)
        if applies.maybe.any():
            changed = [tuple(special if reaches(c) else c for c in kind) for kind in crafts.kinds]
            either = [own + other for own, other in zip(crafts.kinds, changed, strict=True)]
            index = crafts.index + len(changed) * (applies.sure + 2 * applies.open)
            doubt = merge_doubts(True, crafts.doubt, applies.doubt)
            crafts = Crafts(crafts.edition, (*crafts.kinds, *changed, *either), index, doubt)
    return crafts
