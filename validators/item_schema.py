"""The pandera schema of the table of items: no verdict may go beyond its own figures."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from hawse.validators.evidence import Holds, Invariant
from hawse.validators.fields import all_fields, field
from hawse.validators.items import FIGURES, WORDS
from hawse.validators.pandera_config import pa
from hawse.validators.results import named_checks

_NOISE = 1e-9
_NEVER_NULL = ("field", "limit", "verdict", "evidence", "provision", "required", "required_high")


def _is(items: pd.DataFrame, name: str, word: str) -> Holds:
    return (items[name] == word).to_numpy(dtype=bool)


def _verdicts_hold(verdict: str) -> Invariant:
    def holds(items: pd.DataFrame) -> Holds:
        at, sound = np.flatnonzero(_is(items, "verdict", verdict)), np.ones(len(items), dtype=bool)
        least, most, low, high = (items[name].to_numpy()[at] for name in FIGURES)
        upper = _is(items, "limit", "most")[at]
        if verdict == "pass":
            sound[at] = np.where(
                upper, high <= least + _NOISE, (low >= most - _NOISE) | (most == 0)
            )
        else:
            sound[at] = np.where(upper, low > most, high <= least) & (
                items["cell"].to_numpy()[at] >= 0
            )
        return sound

    return holds


_INVARIANTS: dict[str, Invariant] = {
    "a pass meets all that may be required": _verdicts_hold("pass"),
    "a failure misses all that may be required, and has a cell": _verdicts_hold("fail"),
    "a range runs upwards": lambda items: (
        items["required"].to_numpy() <= items["required_high"].to_numpy()
    ),
}


def _among(allowed: Collection[str]) -> pa.Check:
    return pa.Check(
        lambda words: all(it in allowed for it in words.cat.categories),
        name="isin",
        ignore_na=False,
    )


def items_schema() -> pa.DataFrameSchema:
    """For the workings, of which the published table is a view."""
    allowed: dict[str, Collection[str]] = {"field": all_fields()}
    allowed |= {name: field(name).terms for name in ("limit", "verdict", "evidence")}
    kinds = {"vessel": "int64", "cell": "int64"} | dict.fromkeys(FIGURES, "float64")
    columns = {
        name: pa.Column(
            kind,
            [_among(allowed[name])] if name in allowed else [],
            nullable=name not in _NEVER_NULL,
        )
        for name, kind in (kinds | dict.fromkeys(WORDS, "category")).items()
    }
    return pa.DataFrameSchema(columns, checks=named_checks(_INVARIANTS), strict=True, name="items")
