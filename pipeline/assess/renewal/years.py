"""Counts, for each year, the vessels that a transitional provision starts to bind."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.assess.renewal.checklists import Checklists
from hawse.rules.bounds import Flags, Floats, RowIndex
from hawse.rules.renewal.profile import Profile, years_later
from hawse.rules.renewal.provision import Provision
from hawse.rules.renewal.questions import OF_REGISTER, Uncertainty, When
from hawse.rules.transition import day

# A deadline that is met further ahead than this many years is counted as open.
_HORIZON = 64


@dataclass(frozen=True)
class Years:
    """The numbers of vessels that the transitional provisions reach.

    `provisions` has a row for each provision. Its columns count the vessels that it binds already
    (`binding`), that it may bind or binds in an unknown year (`open`), that it binds on no set date
    (`undated`), and that it starts to bind in each year. `deadlines` has a row for each year, and a
    column for each deadline.
    """

    provisions: pd.DataFrame
    deadlines: pd.DataFrame


def years(fleet: Checklists) -> Years:
    """Counts the vessels that each provision starts to bind in each year.

    That is often the year of the first renewal after its deadline. Vessels that are bound already,
    uncertainly or on no set date are counted apart. A second table has the counts by deadline.
    """
    sizes = np.bincount(fleet.list_of, minlength=len(fleet.lists)).astype(float)
    when = fleet.lists & int(When.NOT)
    reached = when != int(When.NOT)
    sure = reached & (fleet.lists & (OF_REGISTER | Uncertainty.SEEN_ON_BOARD) == 0)
    binding = sure & (when == int(When.BINDING))
    ahead = sure & ~binding

    undated, by_year = np.zeros(ahead.shape[1]), np.zeros((ahead.shape[1], _HORIZON))
    by_deadline: dict[date | None, Floats] = {}
    for row, columns in _terms(fleet, ahead.any(axis=0)):
        if row.trigger == "never" and not row.hard_stop:
            undated[columns] = sizes @ ahead[:, columns]
            continue
        vessels = np.flatnonzero(ahead[:, columns].any(axis=1)[fleet.list_of])
        year = _year_met(row, fleet.vessels, vessels) - fleet.as_of.year
        known = (year >= 0) & (year < _HORIZON)
        cells = fleet.list_of[vessels[known]] * _HORIZON + year[known]
        counts = np.bincount(cells, minlength=len(sizes) * _HORIZON).reshape(-1, _HORIZON)
        by_year[columns] = ahead[:, columns].T @ counts.astype(float)
        if known.any():
            deadline = row.stated_deadline or row.hard_stop
            by_deadline[deadline] = by_deadline.get(deadline, 0) + counts.sum(axis=0)

    count = np.flatnonzero(by_year.any(axis=0)).max(initial=0) + 1
    span, bound = range(fleet.as_of.year, fleet.as_of.year + count), sizes @ binding
    rest = sizes @ reached - bound - undated - by_year.sum(axis=1)
    table = np.column_stack([bound, rest, undated, by_year[:, :count]])[fleet.column_of]
    deadlines = sorted(by_deadline, key=lambda deadline: deadline or date.min)
    return Years(
        pd.DataFrame(table.astype(np.int64), columns=["binding", "open", "undated", *span]),
        pd.DataFrame({it: by_deadline[it][:count] for it in deadlines}, span, dtype=np.int64),
    )


def _terms(fleet: Checklists, wanted: Flags) -> list[tuple[Provision, list[int]]]:
    """Groups the `wanted` columns that fall due together and gives one provision for each group."""
    terms: dict[object, tuple[Provision, list[int]]] = {}
    for column, first in zip(*np.unique(fleet.column_of, return_index=True), strict=True):
        row = fleet.provisions[first]
        if wanted[column]:
            terms.setdefault((row.trigger, row.deadline, row.hard_stop), (row, []))[1].append(
                column
            )
    return list(terms.values())


def _year_met(row: Provision, fleet: Profile, vessels: RowIndex) -> RowIndex:
    """Returns the year in which a provision starts to bind each vessel, or 0 if that is unknown.

    Reading: each further certificate runs for its full term.

    `vessels` has the row numbers in `fleet` of the vessels to answer for.
    """
    coming, term = fleet.bounds("next_renewal")[vessels], fleet.columns["term"][vessels]

    def year_from(renewal: Floats) -> RowIndex:
        year = _year(renewal)
        if row.trigger == "never":
            year = np.full_like(year, date.max.year)
        elif row.deadline and row.trigger == "fixed_date":
            year = np.full_like(year, row.deadline.year)
        elif row.deadline:
            steps = np.maximum(-((year - row.deadline.year) // np.maximum(term, 1)), 0)
            steps += years_later(renewal, steps * term) <= day(row.deadline)
            year = year + steps * term
        return np.minimum(year, row.hard_stop.year) if row.hard_stop else year

    first, last = year_from(coming.low), year_from(coming.high)
    # Dates that lie years apart may lead to one year, and those between them to another.
    one_year = (row.trigger == "fixed_date") | (_year(coming.low) == _year(coming.high))
    return np.where(one_year & (first == last), first, 0)


def _year(days: Floats) -> RowIndex:
    """Returns the calendar year of each day, given as days since 1970."""
    since_1970 = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[Y]")
    return np.asarray(since_1970.astype(np.intp) + 1970)
