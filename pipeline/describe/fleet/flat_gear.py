"""Each vessel's gear in columns of its own: on board, in the certificate, and its remedy."""

import numpy as np
import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.least_work import least_work_cures
from hawse.validators.schemas import ALTERNATIVE_CURES
from hawse.validators.vocabulary import ENDS

_GEAR_FIELDS = ("anchor_count", "anchor_kg", "chain_m", "chain_kn")
_REMEDY_FIELDS = ["option", "count", "mass_kg", "chains_stay", "chain_m", "chain_kn"]
_ANCHOR_CURES = (*ALTERNATIVE_CURES, "anchors_of_unknown_mass", "remove_cast_iron")


def gear_figures(results: Results, end: str) -> pd.DataFrame:
    """Return each vessel's gear at one end, on board and as certified, under the input's fields.

    A figure from the certificate never stands in for one on board.
    """
    inputs = results.workings["inputs"]
    names = [f"{end}_{name}" for name in _GEAR_FIELDS]
    figures = inputs.reindex(columns=[*names, *(f"cert_{name}" for name in names)]).astype(float)
    # Rows in the table of anchors may be newer than the vessel's own cells. For a vessel that has
    # such rows, only the assessment knows what is on board.
    has_anchor_rows = inputs["vessel"].isin(results.workings["anchors"]["vessel"])
    for name, assessed in zip(names, _assessed_on_board(results, end), strict=True):
        figures[name] = assessed.reindex(inputs.index).fillna(figures[name].mask(has_anchor_rows))
    return figures


def _assessed_on_board(results: Results, end: str) -> list["pd.Series[float]"]:
    """Return the `_GEAR_FIELDS` that the assessment found on board, each indexed by vessel."""
    ends, checks = results.workings["ends"], results.workings["checks"]
    read = ["vessel", "count", "count_evidence", "first_kg", "second_kg"]
    own = ends.loc[ends["position"] == end, read].set_index("vessel")
    seen = checks[(checks["position"] == end) & (checks["evidence"] == "on_board")]
    known = seen[seen["found"] == seen["found_high"]]
    count = own["count"].where(own["count_evidence"] == "on_board")
    mass = own["first_kg"] + np.where(own["count"] == 1, 0, own["second_kg"])
    weighed = own.index.isin(seen.loc[seen["check"] == "mass_short", "vessel"])
    return [
        count,
        mass.where(weighed & (own["count"] <= 2)).mask(count == 0, 0),
        *(
            known[known["check"] == check].set_index("vessel")["found"]
            for check in ("chain_short", "chain_weak")
        ),
    ]


def remedy_figures(results: Results) -> dict[str, pd.DataFrame]:
    """Return, for bow and stern, each vessel's remedy that is least work; NaN if it needs none.

    Where an end needs several cures, the one for the anchors is shown.
    """
    cures = least_work_cures(results)
    cures = cures.assign(is_minor=~cures["option"].isin(_ANCHOR_CURES))
    cures = cures.sort_values("is_minor", kind="stable").drop_duplicates(["vessel", "position"])
    cures = cures.set_index("vessel")
    return {
        end: cures.loc[cures["position"] == end, _REMEDY_FIELDS].reindex(results.vessels.index)
        for end in ENDS
    }
