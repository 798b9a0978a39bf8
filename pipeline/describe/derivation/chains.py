"""The steps that give the chains' length and strength, which stand in item 38."""

from collections.abc import Iterator

from hawse.pipeline.describe.derivation.step import CalculationStep
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row


def chain_steps(dossier: Dossier, say: Wording) -> Iterator[CalculationStep]:
    """Explain the length and then the strength of the chains, for each end."""
    edition, hull = dossier.edition, dossier.hull
    if hull["bow_rule"] == "unknown":
        return
    is_canal_barge = hull["bow_rule"] == "canal"
    length_provision = edition.cite("canal_barge" if is_canal_barge else "chain_length")
    strength_provision = edition.cite("canal_barge" if is_canal_barge else "chain_strength")
    for position, end in dossier.ends.items():
        if is_unknown(end["needed"]):
            yield CalculationStep("explain.chains_open", {"position": position}, length_provision)
            continue
        if end["chain_m_high"] > 0 and position == "bow":
            yield _bow_length(dossier, length_provision)
        elif end["chain_m_high"] > 0:
            stops = say.value("stops_downstream", hull["stops_downstream"])
            facts = {"chain": span(end, "chain_m"), "stops": stops}
            yield CalculationStep("explain.stern_chain", facts, length_provision, ("stops",))
        if end["entry_strength_high"] > 0 and end["mass_high"] > 0:
            yield from _strength(dossier, end, strength_provision, say)


def _bow_length(dossier: Dossier, provision: str) -> CalculationStep:
    """Explain the bow chains' length, which follows from the zone, the craft or its length."""
    bow = dossier.ends["bow"]
    facts = {"chain": span(bow, "chain_m")}
    match dossier.hull["bow_chain_rule"]:
        case "zone_2_see":
            provision = dossier.edition.cite("german_zone_2_see")
            return CalculationStep("explain.bow_chain_at_sea", facts, provision)
        case "craft":
            return CalculationStep("explain.bow_chain_fixed", facts, bow["provision"])
    facts["length"] = span(dossier.hull, "length")
    return CalculationStep("explain.bow_chain", facts, provision)


def _strength(
    dossier: Dossier, end: Row, provision: str, say: Wording
) -> Iterator[CalculationStep]:
    """Explain the breaking strength R, and the higher one that a heavier anchor on board needs."""
    position = end["position"]
    rounded = dossier.vessel[f"required_{position}_chain_kn"]
    facts = {"position": position, "exact": span(end, "entry_strength")}
    if is_unknown(rounded):
        yield CalculationStep("explain.strength_open", facts, provision)
        return
    facts |= {
        "count": end["entry_count"],
        "mass": span(end, "entry_mass"),
        "formula": _strength_formula(dossier, end, say),
        "rounded": rounded,
    }
    readings = []
    if end["count_evidence"] == "none":
        readings.append("assumed")
    if end["entry_count"] == 2 and end["first_kg"] > end["second_kg"]:
        readings.append("shares")
    yield CalculationStep("explain.chain_strength", facts, provision, tuple(readings))
    if end["chain_kn"] > rounded:
        facts = {"position": position, "strength": span(end, "chain_kn")}
        yield CalculationStep("explain.real_mass", facts, provision)


def _strength_formula(dossier: Dossier, end: Row, say: Wording) -> str:
    """Return the formula for R with the anchor's mass in it, such as `0.35·400`."""
    rule, mass = dossier.edition.chain_strength, say.format(span(end, "entry_mass"), "n")
    if end["strength_formula"] == "canal" and dossier.edition.canal_barge:
        return f"{mass}/{say.format(dossier.edition.canal_barge.kg_per_kn, 'n')}"
    if rule is None or end["strength_formula"] is None:
        return "R(P′)"
    light = say.format(rule.light_kn_per_kg, "x")
    if end["strength_formula"] == "light":
        return f"{light}·{mass}"
    if end["strength_formula"] == "tapered":
        start = say.format(rule.light_up_to_kg, "x")
        return f"({light} − ({mass} − {start})/{rule.taper_kg:g})·{mass}"
    return f"{say.format(rule.heavy_kn_per_kg, 'x')}·{mass}"
