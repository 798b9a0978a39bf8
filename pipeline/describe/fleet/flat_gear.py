"""Each vessel's gear in columns of its own: on board, in the certificate, and its remedy."""

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.least_work import least_work
from hawse.pipeline.model.columns import places_among
from hawse.rules.groups import Groups
from hawse.validators.outputs import ALTERNATIVE_CURES

_FIGURES = ("anchor_count", "anchor_kg", "chain_m", "chain_kn")
_OF_A_REMEDY = ("option", "count", "mass_kg", "chains_stay", "chain_m", "chain_kn")
_FOR_THE_ANCHORS = (*ALTERNATIVE_CURES, "anchors_of_unknown_mass", "remove_cast_iron")


def gear_figures(results: Results, end: str) -> dict[str, "pd.Series[float]"]:
    """By input field. A figure of the certificate never stands in a column of what is on board."""
    inputs = results.workings["inputs"]
    names = [f"{end}_{name}" for name in _FIGURES]
    typed = inputs.reindex(columns=[*names, *(f"cert_{name}" for name in names)]).astype(float)
    # The rows of a vessel's anchors may outdate its own cells, so only the assessment can tell.
    by_anchor = inputs["vessel"].isin(results.workings["anchors"]["vessel"])
    figures = {str(name): figures for name, figures in typed.items()}
    for name, assessed in zip(names, _assessed_on_board(results, end), strict=True):
        figures[name] = assessed.reindex(inputs.index).fillna(typed[name].mask(by_anchor))
    return figures


def _assessed_on_board(results: Results, end: str) -> list["pd.Series[float]"]:
    """By vessel, in the order of `_FIGURES`."""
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


def remedy_figures(results: Results, ends: tuple[str, ...]) -> dict[str, pa.Table]:
    """For each end a row a vessel: the remedy that is least work, if any is needed there."""
    parts = [_remedies(part, ends) for part in results.in_parts()]
    return {end: pa.concat_tables(part[end] for part in parts) for end in ends}


def _remedies(results: Results, ends: tuple[str, ...]) -> dict[str, pa.Table]:
    cures = least_work(results)
    owners = Groups(cures["vessel"].to_numpy(), len(results.vessels))
    further = places_among(cures["option"], _FOR_THE_ANCHORS) < 0
    at_end, tables = places_among(cures["position"], ends), {}
    for at, end in enumerate(ends):
        places = owners.first(at_end == at, further)
        tables[end] = cures.select(_OF_A_REMEDY).take(pa.array(places, mask=places < 0))
    return tables
