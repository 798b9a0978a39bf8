"""Parses measurements: the check that each row names, and its value in that check's unit."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from hawse.pipeline.model.errors import closest
from hawse.pipeline.normalise.values.conventions import PlausibleRange
from hawse.pipeline.normalise.values.numbers import parse_numbers
from hawse.pipeline.normalise.values.parsed import Outcome, Parsed, parse_distinct, tidy
from hawse.pipeline.normalise.values.words import read_flag
from hawse.pipeline.read.grid import Column, Value, as_text
from hawse.rules.bounds import Flags, Floats, Texts
from hawse.validators.checks import check_names, checks_by_word
from hawse.validators.fields import field
from hawse.validators.vocabulary import fold, unit_factors

_WITH_UNIT = re.compile(
    r"([-+−]?\s*[.,]?\d[\d.,'’ ]*?)\s*((?![eE][-+]?\d)(?:[^\W\d_]|[%°]).{0,20})"
)
_LONGEST_NAME = 120


def parse_checks(column: Column, valued: Flags) -> Parsed:
    """Parse the names or labels of checks. `valued` rows have a value, and so need a check."""

    def read(cell: Value) -> Outcome:
        text = as_text(cell)[:_LONGEST_NAME]
        if name := checks_by_word().get(fold(text)):
            return Outcome(name)
        known = {word: name for name in check_names() for word in (name, *field(name).headers)}
        return Outcome(
            code="check_unknown", other=known[closest(text, known, 0) or check_names()[0]]
        )

    parsed = Parsed.of(column, parse_distinct(column, read), object)
    parsed.problems.append(("check_missing", valued & ~column.filled, None))
    return parsed


def parse_values(column: Column, checks: Texts, units: Column, decimal_mark: str | None) -> Parsed:
    """Parse each value by its row's check. Yes is 1 and no is 0.

    The unit may stand in the cell, or in the column `units`.
    """
    codes, names = pd.factorize(checks)

    def of_check(trait: Callable[[str], object], unknown: object) -> Texts:
        return np.asarray(np.array([*map(trait, names), unknown])[codes])

    is_yes_no = of_check(lambda name: field(name).kind == "flag", False).astype(bool)
    measured = (codes >= 0) & ~is_yes_no
    whole = of_check(lambda name: field(name).kind == "count", False).astype(bool)
    least, most = of_check(lambda name: field(name).range or (0, 1), (0, 0)).astype(float).T

    split = [_split_unit(cell) for cell in column.distinct]
    factor = _unit_factors(
        checks,
        column.spread([unit for _, unit in split], object),
        units.spread(units.texts, object),
    )
    figures = column.mapped([figure for figure, _ in split]).blanked(~measured)

    def credible(values: Floats) -> Flags:
        in_unit = (values * factor).round(9)
        return np.asarray((in_unit >= least) & (in_unit <= most) & (~whole | (in_unit % 1 == 0)))

    parsed, _ = parse_numbers(
        figures, "", 1.0, decimal_mark, PlausibleRange(-np.inf, np.inf, credible)
    )
    answers = Parsed.of(column, parse_distinct(column, lambda cell: read_flag(cell, {})), float)
    parsed.problems += [(code, where & is_yes_no, other) for code, where, other in answers.problems]
    read = ~np.isnan(parsed.values)
    wrong_unit = read & np.isnan(factor)
    impossible = read & ~wrong_unit & ~credible(parsed.values)
    # An unreadable value is reported as impossible, so that the finding names its check.
    for code, where, _ in parsed.problems:
        if code == "cell_unreadable":
            impossible |= where
    problems = [each for each in parsed.problems if each[0] != "cell_unreadable"]
    problems += [
        ("reading_unit_wrong", wrong_unit, checks),
        ("reading_impossible", impossible, checks),
    ]
    values = np.where(is_yes_no, answers.values, (parsed.values * factor).round(9))
    return Parsed(np.where(impossible, np.nan, values), problems)


def _split_unit(cell: Value) -> tuple[Value, str]:
    """Split a cell into its figure and its unit, which may be empty."""
    match = _WITH_UNIT.fullmatch(tidy(cell)) if isinstance(cell, str) else None
    return (match[1], match[2]) if match else (cell, "")


def _unit_factors(checks: Texts, in_cell: Texts, in_column: Texts) -> Floats:
    """Return the factor from each row's unit to that of its check.

    The factor is NaN if the unit does not suit the check, or the cell and the column disagree.
    """
    rows, kinds = pd.factorize(
        pd.MultiIndex.from_arrays([np.where(pd.isna(checks), "", checks), in_cell, in_column])
    )

    def factor(check: str, *typed: str) -> float:
        known = unit_factors(_unit_of(check)) if check else {}
        words = (fold(unit.replace("%", "pct").replace("°", "deg")) for unit in typed)
        factors = {known.get(word, np.nan) for word in words if word} or {1.0}
        return factors.pop() if len(factors) == 1 else np.nan

    return np.array([factor(*kind) for kind in kinds], dtype=float)[rows]


def _unit_of(check: str) -> str:
    """Return a check's unit. The catalogue has none for months and for counts."""
    return field(check).unit or ("months" if check.endswith("_months") else "pieces")
