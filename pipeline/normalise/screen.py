"""Turns what the input schemas refuse into findings, at the cost of that value alone."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Table, shown
from hawse.rules.bounds import Flags, Floats
from hawse.rules.transition import day
from hawse.validators.fields import DATE_KINDS, field
from hawse.validators.plausibility import PAST_EVENTS, Limit

# The column that marks the rows whose `surveyed_on` was after the as-of day.
DATED_IN_FUTURE = "dated_in_future"


def screen(table: Table, limits: Sequence[Limit], log: FindingLog) -> Table:
    """The table without the values that break a limit, each of which is logged."""
    from hawse.validators.inputs import breaches  # pandera takes half a second to import

    limits = [limit for limit in limits if limit.of[0] in table.values]
    if not limits or not len(table):
        return table
    columns = {name: _comparable(table, name, limit) for limit in limits for name in limit.of}
    for limit, broken in breaches(columns, limits):
        table = apply_limit(table, limit, broken, log)
    return table


def _comparable(table: Table, name: str, limit: Limit) -> Floats:
    """An imprecise first date of a pair counts from its first day, so that it is never too late."""
    early = name == limit.of[0] and field(name).kind in DATE_KINDS
    return (
        np.where(table.given(name), table.period(name).low, np.nan) if early else table.column(name)
    )


def apply_limit(table: Table, limit: Limit, broken: Flags, log: FindingLog) -> Table:
    """Logs the `broken` rows, and makes unknown what the limit spoils in them."""
    name, values = limit.of[0], [table.column(each) for each in limit.of]
    # One finding a cell: a value that an earlier limit took is not reported again.
    for each in limit.of if limit.against is None else limit.of[:1]:
        broken = broken & (table.given(each) | ~table.is_invalid(each))
    facts = {"field": name, "cell": table.cell(name), "typed": shown(name, values[0], broken)}
    if limit.against is not None:
        facts |= {"found": values[0], "required": limit.against(*values)}
    elif len(limit.of) > 1:
        second = limit.of[1]
        facts |= {"other_cell": table.cell(second), "other": shown(second, values[1], broken)}
    else:
        facts |= {"found": values[0]}
    log.add(limit.code, broken, **facts)
    for each in limit.spoils:
        table = table.invalidate(each, broken)
    return table


def without_future_dates(table: Table, as_of: date, log: FindingLog) -> Table:
    """Logs each date of a past event that is after the as-of day, and makes it unknown.

    A month or a year alone is in the future only if its first day is.
    """
    for name in PAST_EVENTS:
        if name not in table.values:
            continue
        if field(name).kind == "year":
            future = table.numbers(name) > as_of.year
        else:
            future = table.period(name).low > day(as_of)
        log.add(
            "date_in_future",
            future,
            field=name,
            cell=table.cell(name),
            typed=shown(name, table.numbers(name), future),
            other=as_of.isoformat(),
        )
        table = table.invalidate(name, future)
        if name == "surveyed_on":
            table = table.put(DATED_IN_FUTURE, future, 1.0)
    return table
