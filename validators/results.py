"""pandera schemas for the results: each column by the catalogue, and what holds between them."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from hawse.validators import vocabulary
from hawse.validators.cures import cure_invariants
from hawse.validators.evidence import (
    HALF,
    Evidence,
    Holds,
    Invariant,
    among,
    figures,
    places_in,
    same,
    span,
)
from hawse.validators.fields import DATE_KINDS, field
from hawse.validators.findings import codes_with_effect, finding_kinds
from hawse.validators.outputs import ALTERNATIVE_CURES, COLUMNS, FURTHER_CURES
from hawse.validators.pandera_config import SchemaErrors, full_validation, pa
from hawse.validators.vessels import CHECK_INVARIANTS, required_range, vessel_invariants

_NEVER_NULL = {
    "vessels": {"vessel_id", "status", "evidence", "edition", "transition", "due_now"},
    "formations": {"vessel_id", "formation"},
    "findings": {"code", "category", "severity", "message"},
    "cures": {"vessel_id", "option"},
    "changes": {"vessel_id", "change", "cause"},
}
HALF_A_STEP = 0.005 + 1e-9  # sections are rounded to 0.01 m²
# The one thing that no part of a fleet shows by itself.
UNIQUE_VESSELS = pa.DataFrameSchema(unique=["vessel_id"], name="vessels")


def _not_negative(column: "pd.Series[float]") -> "pd.Series[bool]":
    """As `Check.ge(0)`, which first copies the column to drop what is empty."""
    return pd.Series(~(column.to_numpy(dtype=float, na_value=np.nan) < 0), column.index)


@cache
def _column(table: str, name: str) -> pa.Column:
    spec, checks = field(name), []
    dtype = {"count": "Int64", "year": "Int64", "number": "float64", "masses": "float64"}.get(
        spec.kind, "str"
    )
    if spec.kind in DATE_KINDS:
        dtype = "datetime64[ms]"
    elif spec.kind == "flag":
        dtype = "bool" if name in _NEVER_NULL[table] else "boolean"
    if spec.range and table != "findings":
        checks.append(pa.Check(_not_negative, name="greater_than_or_equal_to", ignore_na=False))
    if allowed := spec.terms or (spec.choices and vocabulary.choice_values(spec.choices)):
        checks.append(pa.Check.isin(list(allowed)))
    if name == "code":
        checks.append(pa.Check.isin(list(finding_kinds())))
    if name == "option":
        checks.append(pa.Check.isin([*ALTERNATIVE_CURES, *FURTHER_CURES]))
    if name == "vessel_id" and table == "vessels":
        checks.append(pa.Check.str_matches(r"^([0-9]{8}|no-eni-[a-z0-9-]+)$"))
    return pa.Column(dtype, checks, nullable=name not in _NEVER_NULL[table])


def named_checks(invariants: Mapping[str, Invariant]) -> list[pa.Check]:
    """Each invariant as a check of a whole table."""

    def by_row(test: Invariant) -> Invariant:
        def holds(table: pd.DataFrame) -> "pd.Series[bool]":
            with np.errstate(invalid="ignore", divide="ignore"):  # ranges may be infinite
                return pd.Series(test(table), table.index, dtype=bool)

        return holds

    return [
        pa.Check(by_row(test), name=name, ignore_na=False, n_failure_cases=1)
        for name, test in invariants.items()
    ]


def table_schema(
    table: str, invariants: Mapping[str, Invariant] | None = None
) -> pa.DataFrameSchema:
    """A result table's columns as the catalogue has them, and these invariants."""
    return pa.DataFrameSchema(
        {name: _column(table, name) for name in COLUMNS[table]},
        checks=named_checks(invariants or {}),
        unique=["vessel_id"] if table == "vessels" else None,
        strict=True,
        ordered=True,
        name=table,
    )


def _formation_invariants(on: Evidence) -> dict[str, Invariant]:
    def asks_no_more_than_its_vessel(formations: pd.DataFrame) -> Holds:
        vessel = places_in(formations["vessel_id"], on.vessels["vessel_id"])
        most = required_range(on.vessels, "stern")[1][vessel]
        return ~((figures(formations, "required_stern_kg") > most) & (most > 0))

    def as_worked(formations: pd.DataFrame) -> Holds:
        stated = figures(formations, "required_stern_kg")
        low, high = span(on.tables["convoys"], "stern")
        return np.where(
            np.isnan(stated), low < high, same(stated, low, HALF) & same(stated, high, HALF)
        )

    return {
        "the permitted section is never above the trial's": lambda f: (
            ~(f["permitted_section_m2"] > f["trial_section_m2"] + HALF_A_STEP)
        ),
        "the permitted section is never above B·T": lambda f: (
            ~(f["permitted_section_m2"] > f["breadth_m"] * f["draught_m"] + HALF_A_STEP)
        ),
        "a permitted section says what limits it": lambda f: (
            f["permitted_section_m2"].isna() == f["limited_by"].isna()
        ),
        "a formation has a vessel": lambda f: among(f["vessel_id"], on.vessels["vessel_id"]),
        "a formation's size is never 0": lambda f: (
            f[["length_m", "breadth_m", "draught_m"]].ne(0).all(axis="columns")
        ),
        "a formation's stern mass is that of the workings": as_worked,
        "a vessel needs at least what each formation does": asks_no_more_than_its_vessel,
    }


def _finding_invariants(vessels: pd.DataFrame) -> dict[str, Invariant]:
    return {
        "a finding's vessel exists": lambda f: (
            f["vessel_id"].isna() | among(f["vessel_id"], vessels["vessel_id"])
        ),
        "a gear fault names its provision and its cell": lambda f: (
            ~f["code"].isin(codes_with_effect("upgrade"))
            | (f["provision"].notna() & f["source"].notna())
        ),
    }


_ROW_INVARIANTS: dict[str, Invariant] = {
    "each input row is accounted for": lambda r: (
        r["read"] == r["used"] + r["merged"] + r["rejected"] + r["past"]
    ),
    "each rejected row has its reason": lambda r: r["rejected"] == r["explained"],
}


def schemas(tables: Mapping[str, pd.DataFrame]) -> list[pa.DataFrameSchema]:
    """For each result table and the count of rows, held against each other and the workings."""
    on = Evidence(tables)
    return [
        table_schema("vessels", vessel_invariants(on)),
        table_schema("formations", _formation_invariants(on)),
        table_schema("findings", _finding_invariants(on.vessels)),
        table_schema("cures", cure_invariants(on)),
        pa.DataFrameSchema(checks=named_checks(CHECK_INVARIANTS), name="checks"),
        pa.DataFrameSchema(checks=named_checks(_ROW_INVARIANTS), name="rows"),
    ]


def _vessel_in(row: "pd.Series[Any]") -> str | None:
    return f"vessel {row['vessel_id']}" if "vessel_id" in row else None


def schema_faults(
    schema: pa.DataFrameSchema,
    table: pd.DataFrame,
    describe_row: Callable[["pd.Series[Any]"], str | None] = _vessel_in,
) -> Iterator[str]:
    """A line for each check that the table fails, which describes the first row that does."""
    try:
        with full_validation():
            # pandera keeps a hook on what it validates, and must not on a table that lives on.
            schema.validate(table.copy(deep=False), lazy=True, inplace=True)
    except SchemaErrors as failure:
        for error in failure.schema_errors:
            what = getattr(error.check, "name", None) or error.check
            column = f".{error.schema.name}" if error.schema.name != schema.name else ""
            label = _first_failing_row(error)
            first = describe_row(table.loc[[label]].iloc[0]) if label in table.index else None
            yield f"{schema.name}{column}: {what}" + (f" (first: {first})" if first else "")


def _first_failing_row(error: Any) -> Any:
    """Its label in the table's index. A fault of a whole column, such as its type, has none."""
    if isinstance(error.check_output, pd.Series):
        return error.check_output.idxmin()
    cases = error.failure_cases
    return cases["index"].iloc[0] if isinstance(cases, pd.DataFrame) and "index" in cases else None
