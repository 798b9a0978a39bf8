"""The gear held against the requirement."""

from collections.abc import Iterator

from hawse.pipeline.describe.derivation.step import Step
from hawse.pipeline.describe.vessel.cures import grade_name
from hawse.pipeline.describe.vessel.dossier import Dossier, anchors_of
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import EndRow


def check_steps(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """For each end of which something is known: its gear, and then each check."""
    for position, end in dossier.ends.items():
        checks = [
            Step(it["text"], it["provision"], (it["reading"],) if it["reading"] else ())
            for it in dossier.checks
            if it["position"] == position
        ]
        if checks:
            yield from _gear(dossier, end, say)
            yield from checks


def _gear(dossier: Dossier, end: EndRow, say: Wording) -> Iterator[Step]:
    edition, position, anchors = dossier.edition, end["position"], list(anchors_of(end))
    readings = ("assumed",) * (f"{position}_pair_assumed_equal" in dossier.codes)
    readings += ("heavier_counts",) * (f"{position}_anchors_not_counted" in dossier.codes)
    for it in anchors:
        if is_unknown(it.kg):
            continue
        if it.reduction_pct[1] > 0:
            facts = {"kind": it.kind, "reduction": it.reduction_pct, "equivalent": it.equivalent}
            text = say("explain.equivalent", position=position, mass=it.kg, **facts)
            yield Step(text, edition.cite("special_anchors"), readings)
        else:
            yield Step(say("explain.ordinary", position=position, mass=it.kg), "", readings)
    if end["single_share"] < 1:
        text = say("explain.single", position=position, share=end["single_share"] * 100)
        yield Step(text, edition.cite("single_anchor"))
    measured = [(it.chain_mm, it.chain_grade, it.chain_kn) for it in anchors if it.chain_mm > 0]
    for mm, grade, strength in dict.fromkeys(measured):
        chain = {"diameter": mm, "grade": grade_name(grade, say), "strength": strength}
        yield Step(
            say("explain.by_diameter", position=position, **chain), edition.cite("chain_grades")
        )
