"""The result tables as a program gets them."""

from datetime import date

import pandas as pd

from hawse import recheck

DAY = date(2026, 12, 22)


def test_a_program_that_changes_one_of_two_equal_columns_leaves_the_other():
    barge = dict(eni="02400001", vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5)
    vessels = recheck(pd.DataFrame([barge | dict(deadweight_t=1350)]), as_of=DAY).vessels
    required = vessels.loc[0, "required_bow_kg"]
    vessels.loc[0, "required_bow_min_kg"] = 1
    assert list(vessels.loc[0, ["required_bow_kg", "required_bow_max_kg"]]) == [required] * 2
