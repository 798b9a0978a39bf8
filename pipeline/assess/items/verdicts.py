"""Compares a required figure with what was found, which gives rows of `items` and findings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.fact import CERTIFICATE, EVIDENCE, NONE, Fact
from hawse.pipeline.model.cells import NO_CELL
from hawse.pipeline.model.groups import flagged_names
from hawse.pipeline.model.workings import Rows
from hawse.rules.bounds import Bounds, Flags, RowIndex, Texts, Truth, differs
from hawse.rules.doubt import CONTESTED, DISCRETION, MissingFacts, merge_doubts
from hawse.validators.fields import all_fields, field

_FAULTS = {"least": "item_short", "above": "item_short", "most": "item_over", "yes": "item_wanting"}
_VERDICTS = np.array(["pass", "fail", "undecided"], dtype=object)


def select_rows(figure: Figure, rows: RowIndex) -> Figure:
    """Returns the figure for some of its rows. A single value for all rows is repeated."""

    def some(values: Any) -> Any:
        return values[rows] if np.ndim(values) else np.full(len(rows), values)

    def span(of: Bounds) -> Bounds:
        return Bounds(
            some(of.low), some(of.high), {name: some(it) for name, it in of.doubt.items()}
        )

    return replace(
        figure,
        required=span(figure.required),
        tolerated=figure.tolerated and span(figure.tolerated),
        instead=[(some(where), provision) for where, provision in figure.instead],
        assumes={name: some(where) for name, where in figure.assumes.items()},
        excuses={name: some(where) for name, where in figure.excuses.items()},
    )


@dataclass(frozen=True, eq=False)
class ListedFigure:
    """A required figure with nothing on record to compare it with, for each `vessel`."""

    craft: Craft
    figure: Figure
    vessel: RowIndex

    @cached_property
    def passes(self) -> Flags:
        """Marks the rows that pass without a record, because a yes is not required of them."""
        return np.asarray((self.figure.required.high == 0) & (self.figure.limit == "yes"))

    @cached_property
    def fails(self) -> Flags:
        """Marks no row, since nothing fails without a record."""
        return np.zeros(len(self.vessel), dtype=bool)

    @property
    def doubt(self) -> MissingFacts:
        """The missing facts that leave the required figure unknown."""
        return self.figure.required.doubt

    @cached_property
    def lacks(self) -> Texts:
        """The names of the missing input fields of each row, separated by commas."""
        wanted = {name: where for name, where in self.doubt.items() if name in all_fields()}
        return flagged_names(dict(sorted(wanted.items())), len(self.vessel))

    @cached_property
    def provision(self) -> Texts:
        """The provision to cite for each row."""
        cite = self.craft.part.law.edition.cite_item
        provisions = np.full(len(self.vessel), np.array(cite(self.figure.provision), dtype=object))
        for where, provision in self.figure.instead:
            provisions[where] = cite(provision)
        return provisions

    @property
    def assumes(self) -> MissingFacts:
        """The fields for which the figure assumes a usual value, each with its rows."""
        return self.figure.assumes

    def rows(self) -> Rows:
        """Returns the rows for the table `items`."""
        figure = self.figure
        verdict = np.select([self.passes, self.fails], [0, 1], 2)
        columns = {
            "vessel": self.vessel,
            "item": figure.item,
            "field": figure.field,
            "limit": figure.limit,
            "required": figure.required.low,
            "required_high": figure.required.high,
            "verdict": _VERDICTS[verdict],
            "evidence": "none",
            "provision": self.provision,
            "lacks": self.lacks,
            "assumed": flagged_names(dict(sorted(self.assumes.items())), len(self.vessel)),
        }
        return Rows(len(self.vessel), columns)


@dataclass(frozen=True, eq=False)
class CheckedFigure(ListedFigure):
    """A required figure with the value `found`. For measurements, `part` names the place."""

    found: Fact
    part: Texts | None = None

    def _meets(self, limit: Bounds) -> Truth:
        """Returns whether the value found keeps to this limit."""
        found = self.found.bounds
        match self.figure.limit:
            case "most":
                return found <= limit
            case "above":
                return found > limit
            case "about":
                told = self.found.on_record
                return ~differs(found, limit) | Truth.possibly(told, {DISCRETION: told})
        return found >= limit

    @cached_property
    def _holds(self) -> Truth:
        """Whether the value keeps to the required figure."""
        return self._meets(self.figure.required)

    @cached_property
    def _excused(self) -> Truth:
        """Whether the value keeps to the laxer limit that may be tolerated."""
        tolerated = self.figure.tolerated
        return self._holds if tolerated is None else self._meets(tolerated)

    @cached_property
    def passes(self) -> Flags:
        """Marks the rows that surely pass. A missing, disputed or unreadable record never does."""
        return self._holds.sure & self.found.on_record & (self.found.known | self._range_is_sound)

    @cached_property
    def _range_is_sound(self) -> Flags:
        """Marks the undisputed values. One may be a range, such as a term between two years."""
        return self.found.on_record & ~self.found.bounds.doubt.get(CONTESTED, np.array(False))

    @cached_property
    def _short(self) -> Flags:
        """Marks the values on record that surely miss the required figure."""
        return self.found.on_record & self._holds.never

    @cached_property
    def spared(self) -> Truth:
        """Whether a transitional provision covers the vessel at its next renewal."""
        return self.craft.spared(self.figure.grace)[self.vessel]

    @cached_property
    def fails(self) -> Flags:
        """Marks the shortfalls that no exception and no transitional provision can cover."""
        if not self._short.any():
            return self._short
        return self._short & self._excused.never & self.spared.never

    @property
    def assumes(self) -> MissingFacts:
        """The assumed fields. A failure also assumes that no exception or transition applies."""
        if not self.fails.any():
            return self.figure.assumes
        sparing = self.craft.without_assumptions.spared(self.figure.grace)[self.vessel].doubt
        unsaid = {name: it for name, it in sparing.items() if name in all_fields()}
        return merge_doubts(
            True, self.figure.assumes, merge_doubts(self.fails, self.figure.excuses, unsaid)
        )

    @property
    def doubt(self) -> MissingFacts:
        """The missing facts behind the requirement, or behind an exception that would excuse it."""
        figure = self.figure
        excuses = merge_doubts(self._short, figure.tolerated.doubt) if figure.tolerated else {}
        sparing = merge_doubts(self._short, self.spared.doubt) if self._short.any() else {}
        return merge_doubts(~self.passes & ~self.fails, figure.required.doubt, excuses, sparing)

    def rows(self) -> Rows:
        """Returns the rows for the table `items`, with the value found and its cell."""
        told, found = self.found.on_record, self.found
        columns: dict[str, Any] = {
            "evidence": EVIDENCE[np.where(told, found.evidence, NONE)],
            "found": np.where(told, found.bounds.low, np.nan),
            "found_high": np.where(told, found.bounds.high, np.nan),
            "cell": np.where(told, found.cell, NO_CELL),
        }
        if self.part is not None:
            columns["part"] = self.part
        return Rows(len(self.vessel), super().rows().columns | columns)

    def log_findings(self) -> None:
        """Logs the findings on the rows that have a value on record and do not pass.

        A row that is undecided for lack of a fact is logged only if its value is a certificate's
        entry or a measurement, and not if the value follows from other columns.
        """
        figure, found = self.figure, self.found
        if not (noted := found.on_record & ~self.passes).any():
            return
        upper, lacks = figure.limit == "most", self.lacks
        facts = {
            "vessel": self.vessel,
            "field": figure.field,
            "cell": found.cell,
            "part": self.part,
            "typed": None if self.part is None else _bracketed(self.part),
            "provision": self.provision,
            "unit": field(figure.field).unit or None,
            "required": _finite(figure.required.high if upper else figure.required.low),
            "found": _finite(found.bounds.low if upper else found.bounds.high),
        }
        log, spared = self.craft.part.log, self._short & self.spared.sure
        entered = found.name.startswith("cert_") & (found.evidence == CERTIFICATE)
        by_entry = self.fails & entered & (figure.limit == "least")
        fault = figure.fails_as or _FAULTS.get(figure.limit, "item_short")
        log.add(fault, self.fails & ~by_entry, **facts)
        log.add("item_entry_short", by_entry, **facts)
        perhaps_spared = self._short & self._excused.never & self.spared.open
        log.add("item_perhaps_spared", perhaps_spared, **facts)
        log.add("item_spared", spared, **facts)
        undecided = noted & ~self.fails & ~spared & ~perhaps_spared
        log.add(figure.tolerated_as, undecided & self._short & pd.isna(lacks), **facts)
        # What merely follows from other columns was not put forward to be judged.
        undecided &= entered | (self.part is not None)
        log.add("item_undecided", undecided & pd.notna(lacks), other=lacks, **facts)


def _bracketed(parts: Texts) -> Texts:
    """Returns each name of a place as " (name)", to follow a word in a sentence, or None."""
    codes, names = pd.factorize(parts)
    return np.asarray(np.array([*(f" ({name})" for name in names), None], dtype=object)[codes])


def _finite(values: Any) -> Any:
    return np.where(np.isfinite(values), values, np.nan)
