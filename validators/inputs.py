"""pandera schemas for the normalised input, derived from the field catalogue."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.pandera_config import SchemaErrors, full_validation, pa
from hawse.validators.plausibility import Limit


def schema(limits: Sequence[Limit]) -> pa.DataFrameSchema:
    """Each limit as a check on the column that its finding is about."""

    def check(limit: Limit, number: int) -> pa.Check:
        def holds(frame: pd.DataFrame) -> "pd.Series[bool]":
            return pd.Series(limit.holds(*(frame[name].to_numpy() for name in limit.of)))

        # Only pandera's own report is cut short, which is slow and unused: `breaches` has all rows.
        return pa.Check(holds, name=str(number), ignore_na=False, n_failure_cases=1)

    columns = {limit.of[0]: pa.Column(float, nullable=True) for limit in limits}
    return pa.DataFrameSchema(columns, checks=[check(each, at) for at, each in enumerate(limits)])


def breaches(
    columns: Mapping[str, NDArray[Any]], limits: Sequence[Limit]
) -> Iterator[tuple[Limit, NDArray[np.bool_]]]:
    """Each limit that some row breaks, with the rows that do."""
    try:
        with full_validation():
            schema(limits).validate(pd.DataFrame(columns, copy=False), lazy=True, inplace=True)
    except SchemaErrors as failure:
        for error in failure.schema_errors:
            if error.check_output is None:
                raise
            yield limits[int(error.check.name)], ~error.check_output.to_numpy(dtype=bool)
