"""The problems in the input data that somebody should look at."""

import pandas as pd

# These findings only say that a value is lacking, which an unusable cell brings about too.
_LACKING = ("input_missing", "formation_input_missing")


def without_echoes(problems: pd.DataFrame) -> pd.DataFrame:
    """Drop each finding of a lacking value whose cause is among the other findings.

    A draught of 25 m is implausible, and so the draught is also missing. That is one problem.
    """
    lacking = problems["code"].isin(_LACKING)
    sources = problems["source"].astype("str")
    # An address such as "fleet.csv, 4:4" is a whole row, and says nothing about one of its cells.
    bad_cells = sources[~lacking & sources.str.contains(r"[ !][A-Z]+[0-9]+$", na=False)]
    return problems[~(lacking & sources.isin(bad_cells))]
