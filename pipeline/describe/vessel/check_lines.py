"""Each check of the gear in a sentence, made a column at a time."""

from typing import TypedDict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import first_rows, kinds_of, picked, places_among


class CheckLine(TypedDict):
    """A row of the workings `checks`, in words."""

    vessel: int
    position: str
    provision: str
    reading: str | None
    text: str


def check_lines(checks: pa.Table, say: Wording) -> pa.Table:
    """A `CheckLine` for each that had something to go by."""
    checks = checks.filter(places_among(checks["evidence"], ["none"]) < 0)
    for name in ("found", "required"):
        checks = checks.set_column(
            checks.column_names.index(name), name, _measures(checks, name, say)
        )
    sentences = pa.array([say("explain.check_plain"), say("explain.check")], pa.large_string())
    has_figures = np.asarray(pc.is_valid(checks["unit"]), dtype=np.int8)
    checks = checks.append_column("text", say.filled(picked(sentences, has_figures), checks))
    return checks.select(list(CheckLine.__annotations__))


def _measures(checks: pa.Table, name: str, say: Wording) -> pa.Array:
    told = checks.select([name, f"{name}_high", "unit"])
    kinds = kinds_of(told.columns)
    low, high, units = (it.to_pylist() for it in told.take(first_rows(kinds)).columns)
    said = [unit and say.measure((a, b), unit) for a, b, unit in zip(low, high, units, strict=True)]
    return picked(pa.array(said, pa.large_string()), kinds)
