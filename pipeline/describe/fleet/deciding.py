"""For a fleet that is nearly all `unknown`: which missing columns would decide most vessels."""

from typing import NamedTuple

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.validators.findings import codes_with_effect

_NEARLY_ALL, _MAX_COLUMNS = 0.8, 5
_GEAR = "gear_unknown"


class Deciding(NamedTuple):
    """A missing column. `waiting` vessels lack it, and `alone` of those lack nothing else."""

    label: str
    waiting: int
    alone: int


def deciding_columns(results: Results) -> list[Deciding]:
    """Return the columns that most vessels lack; none unless nearly all vessels are `unknown`."""
    say, status = results.wording, results.vessels["status"]
    unknown = status == "unknown"
    if not unknown.any() or unknown.sum() < _NEARLY_ALL * (status != "exempt").sum():
        return []
    findings = results.workings["findings"]
    findings = findings[findings["code"].isin(codes_with_effect("unknown"))]
    findings = findings[findings["vessel"].isin(status.index[unknown])]
    wanted = findings["field"].astype("str").mask(findings["code"] == _GEAR, _GEAR)
    missing = pd.DataFrame({"vessel": findings["vessel"], "field": wanted}).drop_duplicates()
    missing["alone"] = ~missing["vessel"].duplicated(keep=False)
    counts = missing.groupby("field")["alone"].agg(["size", "sum"])
    most = counts.sort_values(["size", "sum"], ascending=False, kind="stable").head(_MAX_COLUMNS)
    return [
        Deciding(say("report.gear") if name == _GEAR else say.format(name, "heading"), size, alone)
        for name, size, alone in most.itertuples()
    ]
