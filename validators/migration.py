"""The pandera schema of a migration's list of changes."""

import pandas as pd
import pandera.pandas as pa

from hawse.validators.fields import field, table_kinds
from hawse.validators.results import named_checks

_PASSING = ("amend", "compliant", "exempt")


def change_list_schema(vessels: pd.DataFrame) -> pa.DataFrameSchema:
    """Held against the `vessels` of the run that the changes come from."""
    passing = vessels.loc[vessels["status"].isin(_PASSING), "vessel_id"]
    columns = (*table_kinds()["vessels"].columns, *table_kinds()["formations"].columns)
    entries = [name for name in columns if name.startswith("cert_") or name == "downstream"]

    def plausible(changes: pd.DataFrame) -> "pd.Series[bool]":
        least, most = (
            changes["field"]
            .map({name: (field(name).range or (0, 1))[end] for name in entries})
            .astype(float)
            for end in (0, 1)
        )
        return (changes["after"] == 0) | changes["after"].between(least, most)

    invariants = {
        "only a vessel whose gear passes is changed": lambda c: c["vessel_id"].isin(set(passing)),
        "a change changes something": lambda c: c["before"] != c["after"],
        "a new entry is struck, or one that a register may hold": plausible,
    }
    return pa.DataFrameSchema(
        {
            "vessel_id": pa.Column("str"),
            "formation": pa.Column("str", nullable=True),
            "field": pa.Column("str", pa.Check.isin(entries)),
            "before": pa.Column(float, nullable=True),
            "after": pa.Column(float),
            "provision": pa.Column("str"),
            "source": pa.Column("str"),
        },
        checks=named_checks(invariants),
        unique=["vessel_id", "field", "source"],
        strict=True,
        ordered=True,
        name="migration",
    )
