"""The wear of a chain. The regulations set no limit, so it fails only where the authority does."""

from hawse.pipeline.assess.anchors.check import NEW_CHAINS, Answer, Check
from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.rules import chain_grades, rounding


def _worn_by(rigs: CountedAnchors, loss_pct: float | None) -> Answer | None:
    worn = rigs.anchor["chain_worn_mm"]
    if loss_pct is None or not worn.on_record.any():
        return None
    limit = rounding.hundredths(
        chain_grades.worn_diameter(rigs.anchor.bounds("chain_mm"), loss_pct)
    )
    asked = rigs.in_use & rigs.required.crafts.under("chain_strength")
    return Answer(
        worn.on_record & asked.maybe, (worn.bounds > limit) | ~asked, worn, limit, worn.bounds
    )


def _worn(rigs: CountedAnchors) -> Answer | None:
    rule = rigs.required.edition.chain_wear
    unlimited = rigs.settings.chain_wear_limit_pct is None
    return _worn_by(rigs, rule.warn_at_pct if rule and unlimited else None)


def _worn_out(rigs: CountedAnchors) -> Answer | None:
    return _worn_by(rigs, rigs.settings.chain_wear_limit_pct)


CHECKS = (
    Check("chain_worn", "{end}_chain_worn_mm", ("chain_wear",), NEW_CHAINS, _worn, unit="mm"),
    Check(
        "chain_worn_out", "{end}_chain_worn_mm", ("chain_wear",), NEW_CHAINS, _worn_out, unit="mm"
    ),
)
