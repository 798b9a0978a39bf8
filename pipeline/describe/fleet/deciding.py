"""Where nearly all of a fleet is `unknown`: the columns that would decide most."""

from typing import NamedTuple

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.validators.findings import codes_with_effect

_NEARLY_ALL, _MOST_NAMED = 0.8, 5
_GEAR = "gear_unknown"


class Deciding(NamedTuple):
    """How many vessels wait for a column, and how many of them for nothing else so far."""

    label: str
    waiting: int
    alone: int


def deciding_columns(results: Results) -> list[Deciding]:
    """The most wanted first. None where a fair part of the fleet has a verdict."""
    say, status = results.wording, results.vessels["status"]
    unknown = status == "unknown"
    if not unknown.any() or unknown.sum() < _NEARLY_ALL * (status != "exempt").sum():
        return []
    noted = results.workings["findings"]
    noted = noted[noted["code"].isin(codes_with_effect("unknown"))]
    noted = noted[noted["vessel"].isin(status.index[unknown])]
    wanted = noted["field"].astype("str").mask(noted["code"] == _GEAR, _GEAR)
    waits = pd.DataFrame({"vessel": noted["vessel"], "field": wanted}).drop_duplicates()
    waits["alone"] = ~waits["vessel"].duplicated(keep=False)
    counts = waits.groupby("field")["alone"].agg(["size", "sum"])
    most = counts.sort_values(["size", "sum"], ascending=False, kind="stable").head(_MOST_NAMED)
    return [
        Deciding(say("report.gear") if name == _GEAR else say.format(name, "heading"), size, alone)
        for name, size, alone in most.itertuples()
    ]
