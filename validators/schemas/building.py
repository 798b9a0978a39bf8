"""The kinds of column and of check from which the schemas are built."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hawse.validators.fields import all_fields, field
from hawse.validators.schemas.pandera_config import Check, Column, DataFrameSchema
from hawse.validators.vocabulary import choice_values

# A rule takes a table, and says for each row whether the row obeys it.
Rule = Callable[[pd.DataFrame], Any]

# Sections are rounded to 0.01 m², so they may exceed a limit by half of that.
SECTION_ROUNDING = 0.005 + 1e-9


def text(*checks: Check, nullable: bool = True) -> Column:
    """A text."""
    return Column("str", list(checks), nullable=nullable, metadata={"dtype": "str"})


def category(*checks: Check, nullable: bool = True) -> Column:
    """A text in a long table, where each distinct value is stored only once."""
    return Column("category", list(checks), nullable=nullable)


def number(*, nullable: bool = True) -> Column:
    """A number of either sign."""
    return Column("float64", nullable=nullable)


def amount() -> Column:
    """A number that cannot be negative, such as a mass or a length."""
    return Column("float64", Check.ge(0), nullable=True)


def whole_number() -> Column:
    """A count or a year."""
    return Column("Int64", Check.ge(0), nullable=True)


def flag(*, nullable: bool = True) -> Column:
    """Yes or no."""
    return Column("boolean" if nullable else "bool", nullable=nullable)


def date() -> Column:
    """A date, held in milliseconds: nanoseconds, which pandera assumes, end in the year 2262."""
    return Column("datetime64[ms]", nullable=True, metadata={"dtype": "datetime64[ms]"})


def one_of(values: Iterable[str]) -> Check:
    """Allow only these values."""
    return Check.isin(list(values))


def listed_for(name: str) -> Check:
    """Allow the values that the catalogue lists for this field."""
    return one_of(field(name).terms or choice_values(field(name).choices))


def named_checks(**rules: Rule) -> list[Check]:
    """Turn rules into checks of a whole table. A failure is reported under the rule's name."""

    def check(name: str, rule: Rule) -> Check:
        return Check(
            lambda table: pd.Series(rule(table), table.index, dtype=bool),
            name=name,
            ignore_na=False,
            n_failure_cases=1,  # only shortens pandera's report: every row is still checked
        )

    return [check(name, rule) for name, rule in rules.items()]


def implies(condition: Any, consequence: Any) -> Any:
    """Return False for the rows where the condition holds and the consequence does not."""
    return ~condition | consequence


def equal(one: Any, other: Any, within: float = 1e-6) -> Any:
    """Return True for the rows where two numbers are equal, or both are empty."""
    return np.isclose(one, other, rtol=0, atol=within, equal_nan=True)


def published_table(
    name: str, columns: Mapping[str, Column], checks: Iterable[Check] = (), key: str | None = None
) -> DataFrameSchema:
    """Define a table with exactly these columns in this order. Each needs a label."""
    if unlabelled := sorted(columns.keys() - all_fields().keys()):
        raise LookupError(f"Add {unlabelled} of the table {name} to catalogue/results.toml")
    return DataFrameSchema(
        dict(columns), list(checks), unique=key, strict=True, ordered=True, name=name
    )
