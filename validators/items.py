"""The columns of the table of items, as the workings hold it and as it is published."""

from hawse.validators.fields import field

VERDICTS = field("verdict").terms
# In the workings a figure is a range: `name` and `name_high`.
FIGURES = ("required", "required_high", "found", "found_high")
WORDS = ("item", "field", "part", "limit", "verdict", "evidence", "provision", "lacks", "assumed")
# Programs build on these: add, never remove.
COLUMNS = (
    "vessel_id", "item", "field", "required", "found", "verdict", "provision", "part", "limit",
    "required_min", "required_max", "unit", "evidence", "source", "lacks", "assumed",
)  # fmt: skip
