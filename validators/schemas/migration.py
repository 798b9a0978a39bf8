"""The list of changes that a migration makes to a register."""

import pandas as pd

from hawse.validators.fields import field, table_kinds
from hawse.validators.schemas.building import named_checks, number, one_of, text
from hawse.validators.schemas.pandera_config import DataFrameSchema


def change_list_schema(vessels: pd.DataFrame) -> DataFrameSchema:
    """Return the schema for changes that come from a run with these vessels."""
    passing = vessels.vessel_id[vessels.status.isin(["amend", "compliant", "exempt"])]
    columns = (*table_kinds()["vessels"].columns, *table_kinds()["formations"].columns)
    entries = [name for name in columns if name.startswith("cert_") or name == "downstream"]
    ranges = {name: field(name).range or (0, 1) for name in entries}
    least = {name: low for name, (low, _) in ranges.items()}
    most = {name: high for name, (_, high) in ranges.items()}
    return DataFrameSchema(
        {
            "vessel_id": text(nullable=False),
            "formation": text(),
            "field": text(one_of(entries), nullable=False),
            "before": number(),
            "after": number(nullable=False),
            "provision": text(nullable=False),
            "source": text(nullable=False),
        },
        named_checks(
            only_a_passing_vessel_is_changed=lambda c: c.vessel_id.isin(set(passing)),
            change_changes_something=lambda c: c.before != c.after,
            new_entry_is_struck_or_plausible=lambda c: (
                (c.after == 0)
                | c.after.between(c.field.map(least).astype(float), c.field.map(most).astype(float))
            ),
        ),
        unique=["vessel_id", "field", "source"],
        strict=True,
        ordered=True,
        name="migration",
    )
