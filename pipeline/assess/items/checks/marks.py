"""Draught marks and scales: item 13."""

from collections.abc import Iterator
from functools import partial

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules import rounding
from hawse.rules.bounds import choose
from hawse.rules.editions.items import Marks
from hawse.rules.items import marks


def _marks(craft: Craft, rule: Marks) -> Iterator[Figure]:
    """Yields the number and position of the draught marks, and whether scales are needed."""
    marked, length = ~craft.is_a(*rule.without) & ~craft.canal, craft["length_m"]
    figure = partial(Figure, item="13", provision=rule.provision, grace=rule.grace)
    pairs = marks.pairs(length, craft.carries_goods, rule)
    yield figure("draught_marks", required=choose(marked, pairs, 0.0))
    from_ends = rounding.hundredths(marks.from_ends(length, rule))
    outer = choose(marked & craft.carries_goods, from_ends, 0.0)
    yield figure("draught_marks_from_end_m", required=outer, limit="about")
    scales = choose(marked & marks.needs_scales(craft["draught_m"], rule), 1.0, 0.0)
    yield figure("draught_scales", required=scales, limit="yes", provision=rule.scales_provision)


CHECKS = (Check("marks", _marks),)
