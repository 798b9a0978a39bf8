"""The wear of a chain. The law sets no limit, so a chain fails only by the authority's own."""

from hawse.pipeline.assess.anchors.check import Answer, Check
from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import Fact
from hawse.rules import chain_grades, rounding


def _within_wear(
    counted: CountedAnchors, nominal: Fact, worn: Fact, loss_pct: float | None
) -> Answer | None:
    """Checks that each measured chain in use has lost less than `loss_pct` of its diameter.

    `nominal` is the diameter when new and `worn` the measured one, both in mm. Returns None if
    there is no limit or no measurement.
    """
    if loss_pct is None or not worn.on_record.any():
        return None
    limit = rounding.hundredths(chain_grades.worn_diameter(nominal.bounds, loss_pct))
    asked = counted.in_use & counted.required.crafts.under("chain_strength")
    return Answer(
        worn.on_record & asked.maybe, (worn.bounds > limit) | ~asked, worn, limit, worn.bounds
    )


def _class_limit(counted: CountedAnchors, chain_mm: Fact, chain_worn_mm: Fact) -> Answer | None:
    """Warns at the wear limit of the classification societies, unless the authority has its own."""
    rule = counted.required.edition.chain_wear
    if rule is None or counted.settings.chain_wear_limit_pct is not None:
        return None
    return _within_wear(counted, chain_mm, chain_worn_mm, rule.warn_at_pct)


def _own_limit(counted: CountedAnchors, chain_mm: Fact, chain_worn_mm: Fact) -> Answer | None:
    """Checks the wear against the limit in the authority's settings, if there is one."""
    return _within_wear(counted, chain_mm, chain_worn_mm, counted.settings.chain_wear_limit_pct)


CHECKS = (
    Check("chain_worn", "{end}_chain_worn_mm", ("chain_wear",), _class_limit, unit="mm"),
    Check("chain_worn_out", "{end}_chain_worn_mm", ("chain_wear",), _own_limit, unit="mm"),
)
