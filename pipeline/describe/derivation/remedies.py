"""Each remedy with the provision that asks for it, and the steps that give its figures."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import asdict

from hawse.pipeline.describe.derivation.step import CalculationStep
from hawse.pipeline.describe.vessel.cures import OPTION_INDENT, RESTRICTIONS, cures_by_line
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import is_unknown
from hawse.pipeline.model.workings import Row
from hawse.validators.findings import finding_kinds

_KEEPS_ONE_ANCHOR = ("keep_heavier", "keep_lighter", "second_anchor")


class Remedy(NamedTuple):
    """One line of a vessel's remedies. An alternative replaces the remedy above it."""

    text: str
    is_alternative: bool
    provision: str
    steps: list[CalculationStep]


def remedies(dossier: Dossier) -> list[Remedy]:
    """Return the vessel's remedies. The rule for chains is explained at its first use only."""
    found: list[Remedy] = []
    for line, cures in zip(dossier.cure, cures_by_line(dossier.cures), strict=True):
        steps = list(_steps(dossier, cures))
        explained = [step for remedy in found for step in remedy.steps]
        steps = [step for step in steps if step not in explained]
        is_alternative = line.startswith(OPTION_INDENT)
        found.append(Remedy(line.lstrip(), is_alternative, _provision(dossier, cures[0]), steps))
    return found


def _provision(dossier: Dossier, cure: Row) -> str:
    """Cite the provision that sets the remedy's figure, or those of the checks that it mends."""
    edition, option = dossier.edition, cure["option"]
    if option == "coupling":
        return dossier.basis.rulebook.instructions.couplings.provision
    if option in RESTRICTIONS:
        return edition.cite("formations", "pusher_section")
    if option == "special":
        return edition.cite("special_anchors")
    mended = [
        check["provision"]
        for check in dossier.checks
        if check["position"] == cure["position"]
        and check["verdict"] != "pass"
        and finding_kinds()[f"bow_{check['check']}"].remedy == option
    ]
    return "; ".join(dict.fromkeys(mended)) or dossier.ends[cure["position"]]["provision"] or ""


def _steps(dossier: Dossier, cures: list[Row]) -> Iterator[CalculationStep]:
    """Explain the figures of one line: the anchors or the sections, and then the chains."""
    cure = cures[-1]
    if cure["option"] == "coupling":
        return  # The calculation of the couplings has the wire's strength.
    end = dossier.ends[cure["position"]]
    yield from _anchor_steps(dossier, end, cure)
    for restriction in (each for each in cures if each["option"] in RESTRICTIONS):
        yield from _restriction_steps(dossier, restriction)
    if cure["option"] != "special":
        yield from _chain_steps(dossier, end, cure)


def _anchor_steps(dossier: Dossier, end: Row, cure: Row) -> Iterator[CalculationStep]:
    edition, option = dossier.edition, cure["option"]
    facts = {"required": span(end, "mass"), "count": cure["count"], "mass": cure["mass_kg"]}
    if option == "ordinary":
        yield CalculationStep("explain.remedy_ordinary", facts, end["provision"])
        if cure["count"] == 1 and end["single_share"] < 1:
            facts = {"position": end["position"], "share": end["single_share"] * 100}
            yield CalculationStep("explain.single", facts, edition.cite("single_anchor"))
    elif option == "special":
        facts["reduction"] = cure["reduction_pct"]
        yield CalculationStep("explain.remedy_special", facts, edition.cite("special_anchors"))
    elif option in _KEEPS_ONE_ANCHOR and edition.lighter_anchor:
        kept = "second" if option == "keep_lighter" else "first"
        facts["kept"] = span(end, f"{kept}_equivalent")
        facts["share"] = edition.lighter_anchor.share * 100
        yield CalculationStep("explain.remedy_one_kept", facts, edition.cite("lighter_anchor"))


def _restriction_steps(dossier: Dossier, cure: Row) -> Iterator[CalculationStep]:
    provision = dossier.edition.cite("formations", "pusher_section")
    for formation in dossier.formations:
        if formation["formation"] == cure["formation"] and not is_unknown(cure["section_m2"]):
            facts = {
                "name": cure["formation"],
                "anchors": span(formation, "anchors"),
                "rate": span(formation, "kg_per_m2"),
                "section": cure["section_m2"],
                "breadth": formation["breadth_m"],
                "draught": cure["draught_m"],
            }
            yield CalculationStep("explain.remedy_section", facts, provision)


def _chain_steps(dossier: Dossier, end: Row, cure: Row) -> Iterator[CalculationStep]:
    edition = dossier.edition
    if not is_unknown(cure["chain_kn"]):
        if end["strength_formula"] == "canal" and edition.canal_barge:
            facts = {"divisor": edition.canal_barge.kg_per_kn}
            yield CalculationStep("explain.remedy_canal", facts, edition.cite("canal_barge"))
        elif rule := edition.chain_strength:
            facts = asdict(rule)
            del facts["provision"]
            yield CalculationStep("explain.remedy_chain", facts, edition.cite("chain_strength"))
    if cure["rode"] == "cable" and edition.cable:
        facts = {"factor": edition.cable.factor}
        yield CalculationStep("explain.remedy_wire", facts, edition.cite("cable"))
    if not is_unknown(cure["swivel_kn"]) and cure["chains_stay"] != 1 and edition.swivel:
        facts = {"factor": edition.swivel.factor}
        yield CalculationStep("explain.remedy_swivel", facts, edition.cite("swivel"))
