"""Looks up the typed name of an anchor type, to find the mass reduction that it earns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.facts.fact import Fact, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Bounds, Flags, RowIndex, Truth, choose
from hawse.rules.doubt import merge_doubts
from hawse.rules.editions.model import Edition, SpecialAnchor
from hawse.validators.vocabulary import anchor_key, fold, words

_SEVERAL = re.compile(r"[+/&,;]|\b(?:en|and|und|et)\b|\b\d\s*(?:x\b|×)", re.IGNORECASE)
_SEPARATOR = re.compile(r"[+/&,;]|\b(?:en|and|und|et)\b", re.IGNORECASE)
_HOW_MANY = re.compile(r"\b([1-6])\s*(?:x\b|×)", re.IGNORECASE)
_ANY = (0.0, 1.0)
# The type name of an ordinary anchor, which is what an empty cell means.
_ORDINARY = ""


@dataclass(frozen=True)
class _Reduction:
    """The least and the greatest reduction that one type name may stand for.

    `old` applies to an existing vessel and `new` to a new one. `problem` is the code of a finding
    about the name. `one_type` is false if the name may cover several types.
    """

    old: tuple[float, float] = (0.0, 0.0)
    new: tuple[float, float] = (0.0, 0.0)
    problem: str | None = None
    one_type: bool = True


# A name that is not known may be that of any special anchor.
_UNRECOGNISED = _Reduction(_ANY, _ANY, "anchor_type_unrecognised")


def _widest(options: list[_Reduction], one_type: bool) -> _Reduction:
    """Return the reduction whose ranges cover all the `options`."""
    return _Reduction(
        (min(o.old[0] for o in options), max(o.old[1] for o in options)),
        (min(o.new[0] for o in options), max(o.new[1] for o in options)),
        next((option.problem for option in options if option.problem), None),
        one_type and all(option.one_type for option in options),
    )


def or_ordinary(names: Fact, where: Flags) -> Fact:
    """Make the type disputed in the rows `where`: it is the named type or an ordinary anchor."""
    if not where.any():
        return names
    candidates = names.options
    where = where & pd.notna(candidates)
    for row in np.flatnonzero(where):
        candidates[row] = tuple(sorted({*candidates[row], _ORDINARY}))
    return replace(names.made_uncertain(where, State.DISPUTED), candidates=candidates)


def type_per_anchor(names: Fact, report: RowIndex, equal: Flags) -> tuple[Fact, Flags]:
    """Give each anchor its own type, where one cell lists the types with their counts.

    "1x HA-DU" for two anchors is one HA-DU and one ordinary anchor. If the anchors are `equal` in
    all else, it does not matter which is which. Otherwise each may be of either type.

    Return the types, and a mask of the anchors that now differ in type from their neighbours.
    `report` numbers the set of anchors that each anchor belongs to.
    """
    codes, distinct = names.coded_options
    counted = [[_listed_types(name) for name in options] for options in distinct]
    fewest = [min((len(it) for it in each if it), default=np.inf) for each in counted]
    has_count = np.isfinite(np.array([*fewest, np.inf]))[codes]
    mixed, unsure = np.zeros((2, len(names)), dtype=bool)
    if not has_count.any():
        return names, mixed
    value, rows = names.value.copy(), np.flatnonzero(has_count)
    for places in pd.Series(rows).groupby([report[rows], names.cell[rows]]).indices.values():
        sharing = rows[places]
        code = codes[sharing[0]]
        missing = len(sharing) - fewest[code]
        if missing >= 0 and (equal & names.known)[sharing].all():
            value[sharing] = [*counted[code][0], *[_ORDINARY] * int(missing)]
            mixed[sharing] = len(set(value[sharing])) > 1
        else:
            unsure[sharing] = missing > 0
    return or_ordinary(replace(names, value=value), unsure), mixed


def _listed_types(text: str) -> list[str]:
    """Return one type name per anchor in "1x HA-DU + 1x Hall", or none if there is no count."""
    if not _HOW_MANY.search(text):
        return []
    names: list[str] = []
    for part in _SEPARATOR.split(text):
        if len(counts := _HOW_MANY.findall(part)) > 1:  # "1x HA-DU 1x Hall"
            names += [part] * sum(map(int, counts))
        elif name := _HOW_MANY.sub("", part).strip(" ()"):
            names += [name] * int(counts[0] if counts else 1)
    return names


class AnchorTypes:
    """The special anchors that are approved on a date, by the edition or by the settings.

    A special anchor holds better than an ordinary one, and so may be lighter by its *reduction*.
    `own` has the types from the settings, which replace the edition's types of the same name.
    """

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
        """Return whether a type has been approved by the as-of date."""
        approved = self._types[name].approved
        return approved is None or approved <= self._as_of

    def by_reduction(self) -> dict[float, list[str]]:
        """Return the types that any owner can buy on the as-of date, by reduction in per cent."""
        offers: dict[float, list[str]] = {}
        for name, entry in sorted(self._types.items()):
            if entry.reduction_pct and self._in_force(name) and name not in self._for_existing:
                offers.setdefault(entry.reduction_pct, []).append(name)
        return dict(sorted(offers.items()))

    def with_reductions(self, anchors: Facts, reducible: Truth, old: Truth) -> Facts:
        """Add each anchor's `reduction`, and a number `kind` that anchors of the same type share.

        Only `reducible` anchors get a reduction. `old` says which belong to an existing vessel.
        """
        fact = anchors["anchor_type"]
        codes, readings = self._reductions(fact)
        if_old, if_new = (
            Bounds(*np.array(spans)[codes].T)
            for spans in ([r.old for r in readings], [r.new for r in readings])
        )
        doubts = {fact.name: np.array(True)}, merge_doubts(fact.on_record, fact.doubt)
        if_old, if_new = (Bounds.because(it.low, it.high, *doubts) for it in (if_old, if_new))
        share = choose(reducible, choose(old, if_old, if_new), 0.0)
        one_type = np.array([reading.one_type for reading in readings])[codes]
        every = np.ones(len(anchors), dtype=bool)
        return anchors.with_facts(
            reduction=anchors["reduction"].with_range(every, share),
            kind=anchors["kind"].set(one_type, codes.astype(float)),
        )

    def log_problems(self, anchors: Facts, where: Flags, end: str, log: FindingLog) -> None:
        """Log each type that is unknown, unapproved or of unknown reduction, once per vessel.

        Only the anchors `where` are looked at.
        """
        fact = anchors["anchor_type"]
        codes, readings = self._reductions(fact)
        problems = np.array([reading.problem for reading in readings], dtype=object)[codes]
        rows = np.flatnonzero(where & pd.notna(problems) & fact.known)
        rows = rows[np.unique([anchors.vessel[rows], codes[rows]], axis=1, return_index=True)[1]]
        for code in sorted(set(problems[rows])):
            log.add(
                code,
                problems[rows] == code,
                vessel=anchors.vessel[rows],
                part=end,
                field=f"{end}_anchor_type",
                typed=fact.value[rows],
                cell=fact.cell[rows],
            )

    def _reductions(self, fact: Fact) -> tuple[RowIndex, list[_Reduction]]:
        """Return a list of reductions, and each anchor's position in that list.

        Position -2 is for an unreadable name, and -1 for no name, which means an ordinary anchor.
        """
        codes, distinct = fact.coded_options
        read = [
            _widest([*map(self._reduction_of_text, names)], len(names) == 1) for names in distinct
        ]
        unread = (codes < 0) & fact.on_record
        return np.where(unread, -2, codes), [
            *read,
            _Reduction(_ANY, _ANY, one_type=False),
            _Reduction(),
        ]

    def _reduction_of_text(self, name: str) -> _Reduction:
        """Return the reduction for the text of a cell, which may name several types."""
        whole = anchor_key(name)
        known = whole in self._names or whole in words("ordinary_anchors")
        keys = [whole] if known else [key for key in map(anchor_key, _SEVERAL.split(name)) if key]
        options = [option for key in keys for option in self._reductions_of_key(key)]
        if not options and any(word in fold(name) for word in words("high_holding")):
            options = [_UNRECOGNISED]
        return _widest(options or [_Reduction()], len(set(keys)) < 2)

    def _reductions_of_key(self, key: str) -> list[_Reduction]:
        """Return the reduction of each type that one normalised name may mean."""
        options = [self._reduction_of_type(name) for name in sorted(self._names.get(key, ()))]
        unlisted = _Reduction(_ANY, _ANY, "anchor_reduction_unknown")
        if key in words("ordinary_anchors"):
            maybe_special = self._list_unknown and key in words("anchor_families")
            return [*options, unlisted if maybe_special else _Reduction()]
        if self._list_unknown:
            return options or [unlisted]
        return options or [_UNRECOGNISED]

    def _reduction_of_type(self, name: str) -> _Reduction:
        """Return the reduction of one listed type. It is zero before the type's approval."""
        if not self._in_force(name):
            return _Reduction(problem="anchor_type_not_approved")
        percent = self._types[name].reduction_pct
        span = _ANY if percent is None else (percent / 100, percent / 100)
        problem = "anchor_reduction_unknown" if percent is None else None
        return _Reduction(span, (0.0, 0.0) if name in self._for_existing else span, problem)
