"""The workings that record what was read and found, beside the figures of `workings`.

A run stores these tables, so a change here is a change of the stored format. `vessel` is a row
number in the table of vessels.
"""

import numpy as np

from hawse.validators.fields import table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.inputs import dtype_of
from hawse.validators.schemas.building import (
    category,
    date,
    listed_for,
    named_checks,
    number,
    one_of,
    text,
)
from hawse.validators.schemas.pandera_config import Column
from hawse.validators.schemas.workings import Columns, address, flags, ranges, workings_table


def _fields_with_cells(kind: str) -> Columns:
    """Return a column `name` for each field's value, and a column `name@` for its cell.

    Both are optional, since a table has only the fields that were given. A flag is stored as 1 or
    0, and a date as days since 1970.
    """
    columns = {"row@": address()}
    for name in table_kinds()[kind].columns:
        dtype = "str" if dtype_of(name) == "str" else "float64"
        columns[name] = Column(dtype, nullable=True, required=False)
        columns[f"{name}@"] = Column("int64", required=False)
    return columns


# One row for each vessel, with its values as they were read. Runs are compared by `fingerprint`.
INPUTS = workings_table(
    "inputs",
    {**_fields_with_cells("vessels"), "fingerprint": Column("uint64")},
    named_checks(inputs_follow_the_vessels_row_for_row=lambda i: i.vessel == np.arange(len(i))),
)

# One row for each row of a survey of anchors that is in use.
ANCHORS = workings_table(
    "anchors",
    _fields_with_cells("anchors"),
    named_checks(anchors_are_sorted_by_vessel=lambda a: a.vessel == a.vessel.cummax()),
)

# The published findings, with the facts from which their messages are worded. A finding about no
# vessel has the `vessel` -1. `decided_until` is in days since 1970.
FINDINGS = workings_table(
    "findings",
    {
        "code": category(one_of(finding_kinds()), nullable=False),
        "category": category(listed_for("category"), nullable=False),
        "severity": category(listed_for("severity"), nullable=False),
        **{name: category() for name in ("field", "part", "typed", "other")},
        **{name: category() for name in ("evidence", "provision", "unit")},
        **{name: number() for name in ("required", "found", "decided_until")},
        "source": text(),
        "other_source": text(),
        "row": address(),
    },
    named_checks(
        findings_are_sorted_by_vessel=lambda f: (f.vessel < 0) | (f.vessel == f.vessel.cummax())
    ),
)

_RENEWAL_FLAGS = (
    "rhine", "union", "old_rhine", "old_union", "german_zones", "passenger", "floating_equipment",
    "recreational", "canal_barge", "ferry", "bare_lighter", "cabin", "day_trip", "pushing",
    "high_speed", "gear_replaced", "lapsed",
)  # fmt: skip
# One row for each vessel, with the facts that the transitional provisions ask for.
RENEWAL = workings_table(
    "renewal",
    {
        # The years for which a certificate is valid.
        "term": Column("int64"),
        # `name` says that the fact is certain, and `name_high` that it is possible.
        **flags(*_RENEWAL_FLAGS, *(f"{name}_high" for name in _RENEWAL_FLAGS)),
        # The length and the breadth, and then dates in days since 1970.
        **ranges("L", "B"),
        **ranges("built", "keel", "certified", "last_renewal", "next_renewal", "extended"),
    },
    named_checks(renewal_follows_the_vessels_row_for_row=lambda r: r.vessel == np.arange(len(r))),
)

# One row for each certificate that does not count, of a vessel that is assessed.
OTHER_CERTIFICATES = workings_table(
    "other_certificates",
    {
        "certificate_number": text(),
        "certificate_issued": date(),
        "certificate_expires": date(),
        "reason": text(nullable=False),
        "source": text(),
    },
    named_checks(other_certificate_has_a_vessel=lambda c: c.vessel >= 0),
)

RECORDS = (INPUTS, ANCHORS, FINDINGS, RENEWAL, OTHER_CERTIFICATES)
