"""From the name of an anchor type, as typed, to the reduction that it earns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.model.table import Texts
from hawse.rules.bounds import Bounds, Flags, Truth, choose
from hawse.rules.editions.model import Edition, SpecialAnchor
from hawse.validators.vocabulary import anchor_key, words

_SEVERAL = re.compile(r"[+/&,;]|\b(?:en|and|und|et)\b|\b\d\s*x\b", re.IGNORECASE)
_ANY = (0.0, 1.0)


@dataclass(frozen=True)
class _Reading:
    """The span of reductions that one name may stand for, on an old vessel and on a new one."""

    old: tuple[float, float] = (0.0, 0.0)
    new: tuple[float, float] = (0.0, 0.0)
    problem: str | None = None
    one_type: bool = True


@dataclass(frozen=True)
class Reductions:
    """For each anchor, its reduction, and the code of a finding where its name gives cause.

    `kind` is its name where that stands for one type, so that namesakes have one reduction.
    """

    share: Bounds
    problem: Texts
    kind: Texts


class AnchorTypes:
    """The types approved on one date: an edition's, and those of the authority's settings."""

    def __init__(self, edition: Edition, own: Mapping[str, SpecialAnchor], as_of: date) -> None:
        listed = edition.special_anchors.types if edition.special_anchors else {}
        replaced = {anchor_key(name): name for name in own}
        self._types = dict(own)
        self._names: dict[str, set[str]] = {}
        for name, entry in (*listed.items(), *own.items()):
            current = replaced.get(anchor_key(name), name)
            self._types.setdefault(current, entry)
            # A name such as "anchor" has no key, and must not reach every cell that says so.
            for key in filter(None, map(anchor_key, (name, *entry.aliases))):
                self._names.setdefault(key, set()).add(current)
        self._for_existing = {
            replaced.get(anchor_key(name), name)
            for name, entry in (*listed.items(), *own.items())
            if entry.existing_vessels_only
        }
        self._as_of = as_of
        self._list_unknown = "special_anchors" in edition.not_at_hand

    def _in_force(self, name: str) -> bool:
        approved = self._types[name].approved
        return approved is None or approved <= self._as_of

    def by_reduction(self) -> dict[float, list[str]]:
        """What an owner can buy today, by rising reduction in per cent."""
        offers: dict[float, list[str]] = {}
        for name, entry in sorted(self._types.items()):
            if entry.reduction_pct and self._in_force(name) and name not in self._for_existing:
                offers.setdefault(entry.reduction_pct, []).append(name)
        return dict(sorted(offers.items()))

    def reductions(self, names: Texts, unread: Flags, old: Truth) -> Reductions:
        codes, distinct = pd.factorize(names)
        # Code -2 is a name that could not be read, and -1 is none: an ordinary anchor.
        readings = [*map(self._read, distinct), _Reading(_ANY, _ANY, one_type=False), _Reading()]
        codes = np.where(unread, -2, codes)
        if_old, if_new = (
            Bounds(*np.array(spans)[codes].T)
            for spans in ([r.old for r in readings], [r.new for r in readings])
        )
        problems = np.array([reading.problem for reading in readings], dtype=object)[codes]
        one_type = np.array([reading.one_type for reading in readings])[codes]
        kinds = np.where(one_type, names, np.array(None))
        return Reductions(choose(old, if_old, if_new), problems, kinds)

    def _read(self, name: str) -> _Reading:
        whole = anchor_key(name)
        known = whole in self._names or whole in words("ordinary_anchors")
        keys = [whole] if known else [key for key in map(anchor_key, _SEVERAL.split(name)) if key]
        options = [option for key in keys for option in self._options(key)] or [_Reading()]
        return _Reading(
            (min(o.old[0] for o in options), max(o.old[1] for o in options)),
            (min(o.new[0] for o in options), max(o.new[1] for o in options)),
            next((option.problem for option in options if option.problem), None),
            one_type=len(set(keys)) < 2,
        )

    def _options(self, key: str) -> list[_Reading]:
        options = [self._approved(name) for name in sorted(self._names.get(key, ()))]
        unlisted = _Reading(_ANY, _ANY, "anchor_reduction_unknown")
        if key in words("ordinary_anchors"):
            maybe_special = self._list_unknown and key in words("anchor_families")
            return [*options, unlisted if maybe_special else _Reading()]
        if self._list_unknown:
            return options or [unlisted]
        return options or [_Reading(problem="anchor_type_unrecognised")]

    def _approved(self, name: str) -> _Reading:
        if not self._in_force(name):
            return _Reading(problem="anchor_type_not_approved")
        percent = self._types[name].reduction_pct
        span = _ANY if percent is None else (percent / 100, percent / 100)
        problem = "anchor_reduction_unknown" if percent is None else None
        return _Reading(span, (0.0, 0.0) if name in self._for_existing else span, problem)
