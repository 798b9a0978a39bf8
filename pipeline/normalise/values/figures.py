"""Parses columns of figures: single numbers, sizes, anchor masses and pairs of strengths."""

from dataclasses import dataclass, field

import numpy as np

from hawse.pipeline.model.table import Table
from hawse.pipeline.normalise.values import compound
from hawse.pipeline.normalise.values.conventions import (
    PlausibleRange,
    drop_if_mostly_implausible,
    likely_unit,
)
from hawse.pipeline.normalise.values.numbers import parse_numbers
from hawse.pipeline.normalise.values.parsed import Parsed
from hawse.pipeline.read.grid import Column
from hawse.rules.bounds import Flags, Floats
from hawse.validators import fields, plausibility

KINDS = ("number", "count", "size", "masses")


@dataclass
class FigureParser:
    """Parses one column of figures.

    `table` has the fields that were read before it. `factor` converts from the header's unit.
    """

    table: Table
    factor: float
    decimal_mark: str | None
    # For each field whose values were mostly implausible: the unit that would suit them, or None.
    likely_units: set[str | None] = field(default_factory=set)

    def parse(self, name: str, column: Column) -> dict[str, Parsed]:
        """Return the parsed values of each field that the column gives."""
        kind = fields.field(name).kind
        if kind == "size":
            return self._size(name, column)
        if kind == "masses":
            return self._masses(name, column)
        if name.startswith("cert_") and name.endswith("_chain_kn"):
            return self._strengths(name, column)
        return {name: self._numbers(name, column)}

    def _suits_hull(self, tonnages: Floats) -> Flags:
        """Return which tonnages fit the dimensions in their row."""
        size = (self.table.numbers(dimension) for dimension in fields.DIMENSIONS)
        return plausibility.tonnage_fits(tonnages, *size)

    def _numbers(self, name: str, column: Column) -> Parsed:
        """Parse a column with one number per cell."""
        least, most = fields.table_kinds()[self.table.kind].range(name) or (0, np.inf)
        is_tonnage = name in (*plausibility.TONNAGES, fields.DEADWEIGHT_OR_DISPLACEMENT)
        credible = PlausibleRange(least, most, self._suits_hull if is_tonnage else None)
        unit = "pieces" if fields.field(name).kind == "count" else fields.field(name).unit
        parsed, bare = parse_numbers(column, unit, self.factor, self.decimal_mark, credible)
        # One figure alone is more likely a slip than another unit.
        if len(figures := drop_if_mostly_implausible(parsed, bare, credible)) > 1:
            self.likely_units.add(likely_unit(figures / self.factor, name, unit, credible))
        return parsed

    def _size(self, name: str, column: Column) -> dict[str, Parsed]:
        """Parse `86 x 9,5 x 3,2` into length, breadth and draught."""
        figures = compound.split_size(column)
        parts = {
            part: self._numbers(part, figure)
            for part, figure in zip(fields.dimensions_in(name), figures, strict=False)
        }
        # A cell that is no size may have given any of them.
        length = parts["length_m"]
        whole = length.invalid(np.isnan(length.values)) & ~figures[1].filled
        for part in parts.keys() - {"length_m"}:
            parts[part].denies_default |= whole & ~self.table.given(part)
        if "draught_m" not in parts:
            parts["length_m"].problems.append(("third_figure_unused", figures[2].filled, None))
        return parts

    def _masses(self, name: str, column: Column) -> dict[str, Parsed]:
        """Parse `2x 700` or `1000 + 900` into the total, the count and the heavier anchor."""
        counts, firsts, seconds = compound.split_masses(column)
        count = counts.spread([value or np.nan for value in counts.distinct], float)
        first = self._numbers(name, firsts)
        if np.isnan(count).all():
            return {name: first}
        second, unlike = self._numbers(name, seconds), seconds.filled
        total = np.where(unlike, first.values + second.values, first.values * np.fmax(count, 1))
        # Of "2 x 500 + 300" nothing is certain, not even the count.
        count = np.where(np.isnan(total), np.nan, count)
        heavier = np.where(unlike, np.maximum(first.values, second.values), first.values)
        parts = {
            name: Parsed(total, first.problems + second.problems),
            name.replace("_kg", "_count"): Parsed(count),
        }
        if not name.startswith("cert_"):
            one = name.replace("_anchor", "_heavier_anchor")
            parts[one] = Parsed(np.where(count > 1, heavier, np.nan))
        return parts

    def _strengths(self, name: str, column: Column) -> dict[str, Parsed]:
        """Parse item 38's `308 / 247` into the stronger and the weaker chain."""
        firsts, seconds = compound.split_pair(column)
        first = self._numbers(name, firsts)
        if not seconds.filled.any():
            return {name: first}
        second = self._numbers(name, seconds)
        other = np.where(seconds.filled, second.values, first.values)
        weaker = np.where(seconds.filled, np.minimum(first.values, other), np.nan)
        return {
            name: Parsed(np.maximum(first.values, other), first.problems + second.problems),
            name.replace("_chain", "_weaker_chain"): Parsed(weaker),
        }


def overrule_size(parts: dict[str, Parsed], table: Table) -> int:
    """Remove, in place, each combined size that the row's own dimension columns overrule.

    They overrule a size that is nearly the same, and one that is both shorter and narrower, as a
    hold's is. Any other size stays, so that the fact is disputed. If most sizes differ, none fills
    an empty cell. Return the number of differing sizes that were overruled.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.array([it.values / table.numbers(name) for name, it in parts.items()])
        disputed = (np.maximum(ratios, 1 / ratios) > plausibility.SAME_SIZE).any(axis=0)
    disputed &= ~(ratios[:2] < 1 / plausibility.SAME_SIZE).all(axis=0)
    compared = ~np.isnan(ratios)
    differs = (compared & (ratios != 1)).any(axis=0)
    distrusted = differs | (differs.sum() * 2 > compared.any(axis=0).sum())
    for parsed, has_own in zip(parts.values(), compared, strict=True):
        out = distrusted & ~(disputed & has_own)
        parsed.values = np.where(out, np.nan, parsed.values)
        parsed.problems = [(code, where & ~out, other) for code, where, other in parsed.problems]
    return int((differs & ~disputed).sum())
