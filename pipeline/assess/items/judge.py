"""One figure held against what was found: its rows of the table, and its findings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.table import Coded, named
from hawse.pipeline.facts.fact import CERTIFICATE, EVIDENCE, NONE, Fact, State
from hawse.pipeline.model.frames import Rows
from hawse.rules.bounds import Bounds, Flags, Places, Texts, Truth, differs
from hawse.rules.doubt import CONTESTED, DISCRETION, gathered
from hawse.validators.fields import all_fields, field
from hawse.validators.items import VERDICTS

_FAULTS = {"least": "item_short", "above": "item_short", "most": "item_over", "yes": "item_wanting"}


def rows_of(figure: Figure, rows: Places | Flags, count: int) -> Figure:
    """The figure for some of its `count` rows. Any of its parts may be one value for all."""

    def some(values: Any) -> Any:
        return np.broadcast_to(values, count)[rows]

    def span(of: Bounds) -> Bounds:
        doubt = {name: some(where) for name, where in of.doubt.items()}
        low = some(of.low)
        return Bounds(low, low if of.low is of.high else some(of.high), doubt)

    return replace(
        figure,
        required=span(figure.required),
        tolerated=figure.tolerated and span(figure.tolerated),
        instead=[(some(where), provision) for where, provision in figure.instead],
        spared=Truth(some(figure.spared.sure), some(figure.spared.maybe)),
        assumes={name: some(where) for name, where in figure.assumes.items()},
    )


@dataclass(frozen=True)
class Judged:
    """A row each: `figure`, the `vessel` and `part` that it is about, and what was `found`."""

    craft: Craft
    figure: Figure
    vessel: Places
    found: Fact
    part: Texts | None = None

    def _meets(self, limit: Bounds) -> Truth:
        found = self.found.bounds
        match self.figure.limit:
            case "most":
                return found <= limit
            case "above":
                return found > limit
            case "about":
                return ~differs(found, limit) | Truth.possibly(
                    found.known, {DISCRETION: found.known}
                )
        return found >= limit

    @cached_property
    def _holds(self) -> Truth:
        return self._meets(self.figure.required)

    @cached_property
    def _excused(self) -> Truth:
        tolerated = self.figure.tolerated
        return self._holds if tolerated is None else self._meets(tolerated)

    @cached_property
    def passes(self) -> Flags:
        """With nothing on record, only where nothing is asked. A contested record never does."""
        nothing_asked = (self.figure.required.high == 0) & (self.figure.limit in ("least", "yes"))
        shown = self.found.known | self._follows
        return np.asarray((self._holds.sure & shown) | (nothing_asked & ~self.found.on_record))

    @cached_property
    def _follows(self) -> Flags:
        """A range that follows from sound facts, such as a term between two bare years."""
        return self.found.on_record & ~self.found.bounds.doubt.get(CONTESTED, np.array(False))

    @cached_property
    def _short(self) -> Flags:
        return self.found.on_record & self._holds.never

    @cached_property
    def fails(self) -> Flags:
        return self._short & self._excused.never & ~self.figure.spared.sure

    @cached_property
    def provision(self) -> Coded:
        provisions, codes = [self.figure.provision], np.zeros(len(self.vessel), dtype=np.int8)
        for where, provision in self.figure.instead:
            codes[where] = len(provisions)
            provisions.append(provision)
        return Coded(codes, [*map(self.craft.part.law.edition.cite_item, provisions)])

    @cached_property
    def _lacks(self) -> Coded:
        """What the requirement hangs on, or an exception that would mend a shortfall."""
        figure = self.figure
        excuses = gathered(self._short, figure.tolerated.doubt) if figure.tolerated else {}
        doubt = gathered(~self.passes & ~self.fails, figure.required.doubt, excuses)
        own = (figure.field, self.found.name)
        wanted = {n: where for n, where in doubt.items() if n in all_fields() and n not in own}
        return named(wanted, len(self.vessel))

    @cached_property
    def assumed(self) -> Coded:
        facts = self.craft.facts
        resting = {
            name: where & (facts[name].state[self.vessel] == State.ASSUMED)
            for name, where in self.figure.assumes.items()
        }
        return named(resting, len(self.vessel))

    def rows(self) -> Rows:
        """Its part of the workings."""
        figure, told, count = self.figure, self.found.on_record, len(self.vessel)
        columns: dict[str, Any] = {
            "vessel": self.vessel,
            "item": figure.item,
            "field": figure.field,
            "limit": figure.limit,
            "required": figure.required.low,
            "required_high": figure.required.high,
            "verdict": Coded(np.select([self.passes, self.fails], [0, 1], 2), VERDICTS),
            "evidence": Coded(np.where(told, self.found.evidence, NONE), EVIDENCE),
            "provision": self.provision,
            "lacks": self._lacks,
            "assumed": self.assumed,
        }
        if told.any():
            columns["found"] = np.where(told, self.found.bounds.low, np.nan)
            columns["found_high"] = np.where(told, self.found.bounds.high, np.nan)
            columns["cell"] = np.where(told, self.found.cell, -1)
        if self.part is not None:
            columns["part"] = Coded(*pd.factorize(self.part))
        return Rows(count, columns)

    def note(self) -> None:
        """A finding for each row that has something on record and does not pass."""
        figure, found = self.figure, self.found
        if not (noted := found.on_record & ~self.passes).any():
            return
        upper, lacks = figure.limit == "most", self._lacks.texts()
        facts = {
            "vessel": self.vessel,
            "field": figure.field,
            "cell": found.cell,
            "part": self.part,
            "typed": None if self.part is None else _bracketed(self.part),
            "provision": self.provision.texts(),
            "unit": field(figure.field).unit or None,
            "required": _finite(figure.required.high if upper else figure.required.low),
            "found": _finite(found.bounds.low if upper else found.bounds.high),
        }
        log, spared = self.craft.part.log, self._short & figure.spared.sure
        by_entry = self.fails & (found.evidence == CERTIFICATE) & (figure.fails_as is None)
        fault = figure.fails_as or _FAULTS.get(figure.limit, "item_short")
        log.add(fault, self.fails & ~by_entry, **facts)
        log.add("item_entry_short", by_entry, **facts)
        log.add("item_perhaps_spared", self.fails & figure.spared.maybe, **facts)
        log.add("item_spared", spared, **facts)
        undecided = noted & ~self.fails & ~spared
        log.add(figure.tolerated_as, undecided & self._short & pd.isna(lacks), **facts)
        # What merely follows from other columns was not put forward to be judged.
        entered = found.name.startswith("cert_") & (found.evidence == CERTIFICATE)
        undecided &= entered | (self.part is not None)
        log.add("item_undecided", undecided & pd.notna(lacks), other=lacks, **facts)


def _bracketed(parts: Texts) -> Texts:
    codes, names = pd.factorize(parts)
    return np.asarray(np.array([*(f" ({name})" for name in names), None], dtype=object)[codes])


def _finite(values: Any) -> Any:
    return np.where(np.isfinite(values), values, np.nan)
