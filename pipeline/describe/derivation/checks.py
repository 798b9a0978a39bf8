"""The steps that compare the gear on record with the requirement."""

from collections.abc import Iterator

from hawse.pipeline.describe.derivation.step import CalculationStep, cells_of
from hawse.pipeline.describe.vessel.cures import grade_name
from hawse.pipeline.describe.vessel.dossier import Dossier, anchors_of, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row


def check_steps(dossier: Dossier, say: Wording) -> Iterator[CalculationStep]:
    """Describe the gear at each end, and then each check that had evidence to go by."""
    for position, end in dossier.ends.items():
        checks = [
            _check(dossier, check, say)
            for check in dossier.checks
            if check["position"] == position and check["evidence"] != "none"
        ]
        if checks:
            yield from _anchors(dossier, end)
            yield from _chains_by_diameter(dossier, end, say)
            yield from checks


def _check(dossier: Dossier, check: Row, say: Wording) -> CalculationStep:
    """Give the verdict of one check, with both figures if it has any."""
    key = "explain.check_plain"
    facts = {name: check[name] for name in ("position", "check", "verdict")}
    if check["unit"]:
        key = "explain.check"
        facts["found"] = say.measure(span(check, "found"), check["unit"])
        facts["required"] = say.measure(span(check, "required"), check["unit"])
        facts["evidence"] = check["evidence"]
    readings = (check["reading"],) if check["reading"] else ()
    return CalculationStep(key, facts, check["provision"], readings, _cells(dossier, check))


def _cells(dossier: Dossier, check: Row) -> tuple[int, ...]:
    """Return the cell of the figure that was checked, and those of the other anchors at that end.

    A check keeps one cell, though a surveyed pair has a row for each anchor.
    """
    anchors = [row for row in dossier.anchors if row["position"] == check["position"]]
    for row in anchors:
        for column, cell in row.items():
            if cell == check["cell"] and column.endswith("@") and column != "row@":
                name = column.removesuffix("@")
                return tuple(dict.fromkeys(it for each in anchors for it in cells_of(each, name)))
    return (check["cell"],) if check["cell"] >= 0 else ()


def _anchors(dossier: Dossier, end: Row) -> Iterator[CalculationStep]:
    """Give the mass that each anchor at one end counts for."""
    edition, position = dossier.edition, end["position"]
    findings = {"assumed": "pair_assumed_equal", "heavier_counts": "anchors_not_counted"}
    readings = tuple(key for key, code in findings.items() if f"{position}_{code}" in dossier.codes)
    for anchor in anchors_of(end):
        if is_unknown(anchor.kg):
            continue
        facts = {"position": position, "mass": anchor.kg}
        if anchor.reduction_pct[1] > 0:
            facts |= {
                "kind": anchor.kind,
                "reduction": anchor.reduction_pct,
                "equivalent": anchor.equivalent,
            }
            provision = edition.cite("special_anchors")
            yield CalculationStep("explain.equivalent", facts, provision, readings)
        else:
            yield CalculationStep("explain.ordinary", facts, readings=readings)
    if end["single_share"] < 1:
        facts = {"position": position, "share": end["single_share"] * 100}
        yield CalculationStep("explain.single", facts, edition.cite("single_anchor"))


def _chains_by_diameter(dossier: Dossier, end: Row, say: Wording) -> Iterator[CalculationStep]:
    """Give the strength of the chains that are known by diameter. Equal chains share a step."""
    chains = [
        (anchor.chain_mm, anchor.chain_grade, anchor.chain_kn)
        for anchor in anchors_of(end)
        if anchor.chain_mm > 0
    ]
    for diameter, grade, strength in dict.fromkeys(chains):
        facts = {
            "position": end["position"],
            "diameter": diameter,
            "grade": grade_name(grade, say),
            "strength": strength,
        }
        yield CalculationStep("explain.by_diameter", facts, dossier.edition.cite("chain_grades"))
