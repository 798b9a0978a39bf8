"""In which year the vessels of a fleet meet each provision's deadline."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.assess.renewal.checklists import Checklists
from hawse.rules.bounds import Floats, Places
from hawse.rules.renewal.profile import Profile, years_later
from hawse.rules.renewal.provision import Provision
from hawse.rules.renewal.questions import OF_REGISTER, Doubt, When
from hawse.rules.transition import day

_Term = tuple[str, date | None, date | None]


@dataclass(frozen=True)
class Years:
    """In vessels. `provisions` has a row for each, and the columns `binding`, `open`, `undated`
    and the years. `deadlines` has a row a year, and a column for each date."""

    provisions: pd.DataFrame
    deadlines: pd.DataFrame


def years(fleet: Checklists) -> Years:
    """Each vessel that a provision may reach is counted in one of its columns."""
    when, sizes = fleet.lists & When.NOT, np.bincount(fleet.list_of, minlength=len(fleet.lists))
    reached = when != When.NOT
    sure = reached & (fleet.lists & (OF_REGISTER | Doubt.SEEN_ON_BOARD) == 0)
    binding = sure & (when == When.BINDING)
    ahead = sure & ~binding
    terms: dict[_Term, list[int]] = {}
    for at in np.flatnonzero(ahead.any(axis=0)):
        row = fleet.provisions[at]
        terms.setdefault((row.trigger, row.deadline, row.hard_stop), []).append(int(at))

    undated = np.zeros(len(fleet.provisions), dtype=np.int64)
    by_year, met = [], []
    for places in terms.values():
        row = fleet.provisions[places[0]]
        if row.trigger == "never" and not row.hard_stop:
            undated[places] = sizes @ ahead[:, places]
            continue
        vessels = np.flatnonzero(ahead[:, places].any(axis=1)[fleet.list_of])
        year = _year_met(row, fleet.vessels, vessels, fleet.as_of)
        vessels, (codes, labels) = vessels[year > 0], pd.factorize(year[year > 0])
        counts = np.zeros((len(sizes), len(labels)))
        np.add.at(counts, (fleet.list_of[vessels], codes), 1)
        by_year.append(pd.DataFrame(ahead[:, places].T @ counts, places, labels))
        met.append(pd.Series(counts.sum(axis=0), labels, name=row.stated_deadline or row.hard_stop))

    last = max((max(each.columns, default=0) for each in by_year), default=0)
    span = range(fleet.as_of.year, max(last, fleet.as_of.year) + 1)
    table = pd.concat([pd.DataFrame(), *by_year]).reindex(range(len(undated)), columns=span)
    table = table.fillna(0).astype(np.int64)
    bound = sizes @ binding
    rest = sizes @ reached - bound - undated - table.sum(axis=1)
    counted = pd.DataFrame({"binding": bound, "open": rest, "undated": undated})
    return Years(pd.concat([counted, table], axis=1), _by_deadline(met, span))


def _by_deadline(met: list["pd.Series[float]"], span: range) -> pd.DataFrame:
    columns: dict[object, pd.Series[float]] = {}
    for each in sorted(met, key=lambda each: str(each.name or "")):
        if each.any():
            columns[each.name] = each.reindex(span, fill_value=0) + columns.get(each.name, 0)
    return pd.DataFrame(columns, index=span).astype(np.int64)


def _year_met(row: Provision, fleet: Profile, vessels: Places, today: date) -> Places:
    """Zero where it is open. Reading: each further certificate runs for its full term."""
    coming, term = fleet.bounds("next_renewal")[vessels], fleet.columns["term"][vessels]

    def year_from(renewal: Floats) -> Places:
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
    return np.where(one_year & (first == last) & (first < today.year + 100), first, 0)


def _year(days: Floats) -> Places:
    return days.astype(np.int64).astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970
