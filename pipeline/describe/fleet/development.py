"""The fleet's statuses and cases over the runs, as development.parquet holds them."""

from datetime import date

import numpy as np
import pandas as pd

from hawse.pipeline.describe.fleet.offices import offices
from hawse.validators.fields import field

COUNTED = ("status", "case")


def counts_of(run: int, as_of: date, vessels: pd.DataFrame) -> pd.DataFrame:
    """Count one run's vessels by office, status and case. Formats 1 and 2 have no cases."""
    keys = vessels.reindex(columns=["office", *COUNTED])
    keys = keys.assign(office=offices(keys)).astype("str")
    counts = keys.groupby(list(keys.columns), dropna=False).size().reset_index(name="vessels")
    counts.insert(0, "run", run)
    counts.insert(1, "as_of", np.datetime64(as_of, "s"))
    return counts


def by_run(counts: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return a row for each (run, as_of), and a column for each `status` or each `case`.

    The cases of a run that recorded none are NaN.
    """
    runs = pd.MultiIndex.from_frame(counts[["run", "as_of"]].drop_duplicates()).sort_values()
    table = counts.pivot_table("vessels", ["run", "as_of"], name, "sum", fill_value=0)
    return table.reindex(columns=list(field(name).terms), fill_value=0).reindex(runs)


def evenly_spaced(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Keep at most this many runs, among them the first and the last."""
    places = np.linspace(0, len(table) - 1, min(len(table), most)).round().astype(int)
    return table.iloc[places]
