"""The pandera schemas of the input tables, made from the field catalogue.

`table_schema("anchors")` is the definition of the table of anchors as `normalise` hands it to
`facts`: its columns, their dtypes, and a named check for each range.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.fields import DATE_KINDS, field, table_kinds
from hawse.validators.inputs import (
    ADDED_COLUMNS,
    VESSEL,
    date_uncertainty,
    dtype_of,
    other_value,
    to_array,
)
from hawse.validators.plausibility import Limit, range_limits
from hawse.validators.schemas.pandera_config import (
    Check,
    Column,
    DataFrameSchema,
    SchemaErrors,
    full_validation,
)


def table_schema(kind: str, only: Collection[str] | None = None) -> DataFrameSchema:
    """Return the schema of one kind of table, or of `only` some of its columns.

    Every column but `vessel` is optional, since a table has only the fields of its sources.
    """
    spec = table_kinds()[kind]
    names = [name for name in _column_names(kind) if only is None or name in only]
    columns = {name: Column(dtype_of(name), nullable=True, required=False) for name in names}
    columns[VESSEL] = Column("int64", Check.ge(0, name="each row belongs to a vessel"))
    checks = [_check(limit) for limit in range_limits(spec) if limit.of[0] in columns]
    return DataFrameSchema(columns, checks=checks, name=kind)


def validate_table(kind: str, frame: pd.DataFrame) -> None:
    """Raise an error if a finished table breaks its schema. That is a fault in Hawse itself."""
    with full_validation():
        table_schema(kind, frame.columns).validate(frame)


def broken_limits(
    frame: pd.DataFrame, limits: Sequence[Limit]
) -> Iterator[tuple[Limit, NDArray[np.bool_]]]:
    """Yield each limit that the user's values break, with a mask of the rows that break it."""
    by_name = {limit.name: limit for limit in limits}
    needed = {each for it in limits for name in it.of for each in (name, date_uncertainty(name))}
    schema = DataFrameSchema(checks=[_check(limit) for limit in limits])
    try:
        with full_validation():
            schema.validate(frame[[name for name in frame if name in needed]], lazy=True)
    except SchemaErrors as failure:
        for error in failure.schema_errors:
            if error.check_output is None:
                raise
            yield by_name[error.check.name], ~error.check_output.to_numpy(dtype=bool)


def _column_names(kind: str) -> Iterator[str]:
    yield from ADDED_COLUMNS
    for name in table_kinds()[kind].fields:
        if field(name).kind == "size" or field(name).of_record:
            continue  # `normalise` splits a size, and drops the columns that say if a row counts.
        yield name
        if field(name).kind in DATE_KINDS:
            yield date_uncertainty(name)
        elif dtype_of(name) != "str":
            yield other_value(name)


def _check(limit: Limit) -> Check:
    def holds(frame: pd.DataFrame) -> "pd.Series[bool]":
        first, *others = (to_array(frame, name) for name in limit.of)
        # An imprecise first date counts from its first day: 2029 is not after 1 June 2029.
        first = first - np.nan_to_num(to_array(frame, date_uncertainty(limit.of[0])))
        return pd.Series(limit.holds(first, *others))

    # This shortens only pandera's own report, which is slow. `check_output` still has every row.
    return Check(holds, name=limit.name, ignore_na=False, n_failure_cases=1)
