"""One figure for the vessels that have a row of it, before anything is held against it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.table import Coded, named
from hawse.pipeline.model.frames import Rows
from hawse.rules.bounds import Bounds, Flags, RowIndex
from hawse.rules.doubt import MissingFacts
from hawse.validators.fields import all_fields
from hawse.validators.items import VERDICTS


def rows_of(figure: Figure, rows: RowIndex) -> Figure:
    """The figure for some of its rows. Any of its parts may be one value for all."""

    def some(values: Any) -> Any:
        return values[rows] if np.ndim(values) else np.full(len(rows), values)

    def span(of: Bounds) -> Bounds:
        low, doubt = some(of.low), {name: some(where) for name, where in of.doubt.items()}
        return Bounds(low, low if of.low is of.high else some(of.high), doubt)

    return replace(
        figure,
        required=span(figure.required),
        tolerated=figure.tolerated and span(figure.tolerated),
        instead=[(some(where), provision) for where, provision in figure.instead],
        assumes={name: some(where) for name, where in figure.assumes.items()},
        excuses={name: some(where) for name, where in figure.excuses.items()},
    )


@dataclass(frozen=True, eq=False)
class Listed:
    """A row each: `figure`, and the `vessel` that it is about."""

    craft: Craft
    figure: Figure
    vessel: RowIndex

    @cached_property
    def passes(self) -> Flags:
        """With nothing on record, only a yes that is not asked for."""
        return np.asarray((self.figure.required.high == 0) & (self.figure.limit == "yes"))

    @cached_property
    def fails(self) -> Flags:
        return np.zeros(len(self.vessel), dtype=bool)

    @property
    def doubt(self) -> MissingFacts:
        """What keeps a verdict open, other than having nothing on record."""
        return self.figure.required.doubt

    @cached_property
    def lacks(self) -> Coded:
        wanted = {name: where for name, where in self.doubt.items() if name in all_fields()}
        return named(wanted, len(self.vessel))

    @cached_property
    def provision(self) -> Coded:
        provisions, codes = [self.figure.provision], np.zeros(len(self.vessel), dtype=np.int8)
        for where, provision in self.figure.instead:
            codes[where] = len(provisions)
            provisions.append(provision)
        return Coded(codes, [*map(self.craft.part.law.edition.cite_item, provisions)])

    @property
    def assumes(self) -> MissingFacts:
        """The absent facts that the figure or the verdict takes for their usual value."""
        return self.figure.assumes

    def rows(self) -> Rows:
        """Its part of the workings."""
        figure = self.figure
        verdict = np.where(self.passes, np.int8(0), np.int8(2) - self.fails)
        columns = {
            "vessel": self.vessel,
            "item": figure.item,
            "field": figure.field,
            "limit": figure.limit,
            "required": figure.required.low,
            "required_high": figure.required.high,
            "verdict": Coded(verdict, VERDICTS),
            "evidence": "none",
            "provision": self.provision,
            "lacks": self.lacks,
            "assumed": named(self.assumes, len(self.vessel)),
        }
        return Rows(len(self.vessel), columns)
