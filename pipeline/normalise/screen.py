"""Checks values against the input schemas. A refused value becomes a finding and is not used."""

from collections.abc import Iterable
from datetime import date

from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register, Table, shown
from hawse.rules.bounds import Flags
from hawse.rules.transition import day
from hawse.validators.fields import field
from hawse.validators.inputs import DATED_IN_FUTURE
from hawse.validators.plausibility import PAST_EVENTS, Limit


def screen(table: Table, limits: Iterable[Limit], log: FindingLog) -> Table:
    """Log each value that breaks a limit, and return the table with those values made invalid."""
    from hawse.validators.schemas.inputs import broken_limits  # pandera is slow to import

    limits = [limit for limit in limits if limit.of[0] in table]
    if not limits or not len(table):
        return table
    for limit, broken in broken_limits(table.frame, limits):
        table = apply_limit(table, limit, broken, log)
    return table


def check_schemas(register: Register) -> None:
    """Check each finished table against its schema, before `facts` gets it."""
    from hawse.validators.schemas.inputs import validate_table

    for kind, table in register.tables.items():
        if len(table):
            validate_table(kind, table.frame)


def apply_limit(table: Table, limit: Limit, broken: Flags, log: FindingLog) -> Table:
    """Log the rows that have `broken` a limit, and invalidate the limit's fields in them."""
    name, values = limit.of[0], [table.column(each) for each in limit.of]
    # Each cell gets one finding: a value that an earlier limit refused is not reported again.
    for each in limit.of if limit.compared_with is None else limit.of[:1]:
        broken = broken & (table.given(each) | ~table.is_invalid(each))
    facts = {"field": name, "cell": table.cell(name), "typed": shown(name, values[0], broken)}
    if limit.compared_with is not None:
        facts |= {"found": values[0], "required": limit.compared_with(*values)}
    elif len(limit.of) > 1:
        second = limit.of[1]
        facts |= {"other_cell": table.cell(second), "other": shown(second, values[1], broken)}
    else:
        facts |= {"found": values[0]}
    log.add(limit.code, broken, **facts)
    for each in limit.invalidates:
        table = table.invalidate(each, broken)
    return table


def without_future_dates(table: Table, as_of: date, log: FindingLog) -> Table:
    """Log and invalidate each date of a past event that is after the as-of date.

    A month or a year alone is in the future only if its first day is.
    """
    for name in PAST_EVENTS:
        if name not in table:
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
