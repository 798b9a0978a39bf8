"""The list of changes that a migration makes to a register."""

import pandas as pd

from hawse.validators.fields import field, table_kinds
from hawse.validators.schemas.building import date, named_checks, one_of, text
from hawse.validators.schemas.pandera_config import DataFrameSchema

_ITEM_52 = "cert_item_52"


def change_list_schema(vessels: pd.DataFrame) -> DataFrameSchema:
    """Return the schema for changes that come from a run with these vessels.

    `before` and `after` are texts, because item 52 is one. For any other entry they spell a number.
    """
    passing = set(vessels.vessel_id[vessels.status.isin(["amend", "compliant", "exempt"])])
    decided = set(vessels.vessel_id[vessels.decided_until.notna()])
    columns = (*table_kinds()["vessels"].columns, *table_kinds()["formations"].columns)
    entries = [name for name in columns if name.startswith("cert_") or name == "downstream"]
    ranges = {name: field(name).range or (0, 1) for name in entries}
    least = {name: low for name, (low, _) in ranges.items()}
    most = {name: high for name, (_, high) in ranges.items()}

    def is_struck_or_plausible(changes: pd.DataFrame) -> "pd.Series[bool]":
        after = pd.to_numeric(changes.after, errors="coerce")
        low, high = (changes.field.map(limit).astype(float) for limit in (least, most))
        return (changes.field == _ITEM_52) | (after == 0) | after.between(low, high)

    return DataFrameSchema(
        {
            "vessel_id": text(nullable=False),
            "formation": text(),
            "field": text(one_of(entries), nullable=False),
            "before": text(),
            "after": text(nullable=False),
            "provision": text(nullable=False),
            "source": text(nullable=False),
            "certificate_number": text(),
            "record_id": text(),
            "file": text(nullable=False),
            "header": text(nullable=False),
            "signed_on": date(),
            "sheet": text(),
            "new_cell": text(),
        },
        named_checks(
            only_a_passing_vessel_is_changed=lambda c: (
                c.vessel_id.isin(passing) | (c.vessel_id.isin(decided) & (c.field == _ITEM_52))
            ),
            change_changes_something=lambda c: c.before != c.after,
            new_entry_is_struck_or_plausible=is_struck_or_plausible,
        ),
        unique=["vessel_id", "field", "source"],
        strict=True,
        ordered=True,
        name="migration",
    )
