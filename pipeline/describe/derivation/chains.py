"""The length and strength of item 38."""

from collections.abc import Iterator

from hawse.pipeline.describe.derivation.step import Step
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import EndRow


def _strength_formula(dossier: Dossier, end: EndRow, say: Wording) -> str:
    """The formula for R that holds for this mass, with the mass in it."""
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


def chain_steps(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """For each end, the length and then the strength."""
    edition = dossier.edition
    canal = edition.cite("canal_barge") if dossier.hull["bow_rule"] == "canal" else None
    for end in dossier.ends.values() if dossier.hull["bow_rule"] != "unknown" else ():
        position, length = end["position"], span(end, "chain_m")
        provision = canal or edition.cite("chain_length")
        if is_unknown(end["needed"]):
            yield Step(say("explain.chains_open", position=position), provision)
            continue
        if position == "bow" and length[1] > 0:
            yield _bow_length(dossier, length, provision, say)
        elif length[1] > 0:
            stops = say.value("stops_downstream", dossier.hull["stops_downstream"])
            yield Step(say("explain.stern_chain", chain=length, stops=stops), provision, ("stops",))
        if end["entry_strength_high"] > 0 and end["mass_high"] > 0:
            yield from _strength(dossier, end, canal or edition.cite("chain_strength"), say)


def _bow_length(dossier: Dossier, chain: tuple[float, float], provision: str, say: Wording) -> Step:
    match dossier.hull["bow_chain_rule"]:
        case "zone_2_see":
            provision = dossier.edition.cite("german_zone_2_see")
            return Step(say("explain.bow_chain_at_sea", chain=chain), provision)
        case "craft":
            return Step(
                say("explain.bow_chain_fixed", chain=chain), dossier.ends["bow"]["provision"]
            )
    return Step(
        say("explain.bow_chain", length=span(dossier.hull, "length"), chain=chain), provision
    )


def _strength(dossier: Dossier, end: EndRow, provision: str, say: Wording) -> Iterator[Step]:
    position, exact = end["position"], span(end, "entry_strength")
    rounded = dossier.vessel[f"required_{position}_chain_kn"]
    if is_unknown(rounded):
        yield Step(say("explain.strength_open", position=position, exact=exact), provision)
        return
    text = say(
        "explain.chain_strength",
        position=position,
        count=end["entry_count"],
        mass=span(end, "entry_mass"),
        formula=_strength_formula(dossier, end, say),
        exact=exact,
        rounded=rounded,
    )
    unequal = end["entry_count"] == 2 and end["first_kg"] > end["second_kg"]
    readings = ("assumed",) * (end["count_evidence"] == "none") + ("shares",) * unequal
    yield Step(text, provision, readings)
    if end["chain_kn"] > rounded:
        text = say("explain.real_mass", position=position, strength=span(end, "chain_kn"))
        yield Step(text, provision)
