"""The anchor mass of item 37, and each formation's section in item 15."""

from collections.abc import Iterator

from hawse.pipeline.describe.derivation.step import Step
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import FormationRow


def _item_37(dossier: Dossier, position: str, say: Wording) -> Iterator[Step]:
    end, vessel = dossier.ends[position], dossier.vessel
    rounded, former = vessel[f"required_{position}_kg"], vessel[f"{position}_1976_kg"]
    if end["mass_high"] > 0:
        key = "explain.mass_open" if is_unknown(rounded) else "explain.rounded"
        yield Step(say(key, exact=span(end, "mass"), rounded=rounded), end["provision"])
    if is_unknown(former) or (former == 0 and end["mass_high"] == 0):
        return
    by_formula = position == "bow" and former > 0 and not is_unknown(dossier.hull["c_1976"])
    text = say(
        "explain.former_bow" if by_formula else "explain.former",
        c=dossier.hull["c_1976"],
        breadth=vessel["breadth_m"],
        draught=vessel["draught_m"],
        mass=former,
    )
    yield Step(text, dossier.basis.rulebook.former_edition.article)


def bow_steps(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """From the dimensions to item 37's mass at the bow."""
    hull, provision = dossier.hull, dossier.ends["bow"]["provision"]
    if hull["bow_rule"] == "unknown":
        yield Step(say("explain.no_rule"))
        return
    if hull["from_overall"]:
        size = {name: span(hull, name) for name in ("length", "breadth")}
        yield Step(say("explain.from_overall", **size), "", ("overall",))
    if hull["bow_high"] == 0:
        exempting = dossier.findings("exempt")
        yield Step(
            say("explain.none_asked"), (exempting[0]["provision"] or "") if exempting else provision
        )
    elif hull["bow_rule"] == "canal":
        yield Step(say("explain.fixed_mass", mass=span(hull, "bow")), provision)
    elif hull["slow_basin"]:
        facts = {"number": span(hull, "equipment_number"), "factor": hull["basin_factor"]}
        yield Step(say("explain.equipment_number", mass=span(hull, "bow"), **facts), provision)
    else:
        yield from _bow_formula(dossier, provision, say)
        yield from _adjustments(dossier, provision, say)
    yield from _item_37(dossier, "bow", say)


def _adjustments(dossier: Dossier, provision: str, say: Wording) -> Iterator[Step]:
    hull, edition = dossier.hull, dossier.edition
    if hull["short_share"] < 1:
        text = say("explain.short_stretch", share=span(hull, "short_share"))
        yield Step(text, edition.cite("short_stretch"))
    if hull["zone_share"] < 1:
        text = say("explain.zone", share=span(hull, "zone_share"))
        yield Step(text, hull["zone_provision"] or "", ("zone",))
    if hull["wind_high"] > 0 and edition.wind_area:
        facts = {"rate": edition.wind_area.kg_per_m2, "area": dossier.inputs.get("frontal_area_m2")}
        yield Step(say("explain.wind", wind=span(hull, "wind"), **facts), edition.cite("wind_area"))
    if hull["least_kg"] > 0:
        yield Step(say("explain.least_mass", mass=hull["least_kg"]), provision)


def _bow_formula(dossier: Dossier, provision: str, say: Wording) -> Iterator[Step]:
    hull, vessel, table = dossier.hull, dossier.vessel, dossier.edition.cite("bow")
    c, k, breadth = span(hull, "c"), span(hull, "k"), span(hull, "breadth")
    tonnage, depth = span(hull, "tonnage_range"), span(hull, "depth")
    if hull["own_c"]:
        yield Step(say("explain.c_fixed", c=c), provision)
    elif tonnage == (0, hull["volume"]):
        yield Step(say("explain.c_by_volume", volume=hull["volume"], c=c), table)
    elif is_unknown(hull["tonnage"]):
        within = say.format(tonnage, "m3" if hull["by_displacement"] else "t")
        yield Step(say("explain.c_by_range", tonnage=within, c=c), table)
    else:
        key = "explain.c_displacement" if hull["by_displacement"] else "explain.c_deadweight"
        yield Step(say(key, tonnage=hull["tonnage"], c=c), provision)
    if hull["bow_rule"] == "formula":
        size = {"length": span(hull, "length"), "breadth": breadth}
        yield Step(
            say("explain.k", slenderness=dossier.edition.bow.slenderness, c=c, k=k, **size), table
        )
    else:
        yield Step(say("explain.k_flat", k=k), provision)
    if hull["bow_rule"] == "side_height":
        yield Step(say("explain.side_height", depth=depth), provision)
    text = say("explain.mass", k=k, breadth=breadth, depth=depth, mass=span(hull, "formula"))
    yield Step(text, provision, ("push_tug",) if vessel["vessel_type"] == "push_tug" else ())


def formation_steps(dossier: Dossier, row: FormationRow, say: Wording) -> Iterator[Step]:
    """From a formation's size to the mass that it asks and the section that it may have."""
    edition, standing = dossier.edition, span(row, "standing")
    provision = edition.cite("formations", "pusher_section")
    size = {"length": row["length_m"], "breadth": row["breadth_m"]}
    load = {"draught": row["draught_m"], "deadweight": row["deadweight_t"], "full": row["full"]}
    yield Step(say("explain.formation_size", **size, **load), dossier.address(row["cell"]))
    readings = ("standing", "both_ways") if row["both_ways"] else ("standing",)
    yield Step(say("explain.formation_section", section=standing), provision, readings)
    if edition.formations:
        facts = {"slenderness": edition.bow.slenderness, "c": span(row, "c"), "k": span(row, "k")}
        yield Step(say("explain.k", **facts, **size), edition.cite("bow"))
        facts = {"share": span(row, "share", 100), "k": span(row, "k"), "mass": span(row, "stern")}
        yield Step(say("explain.formation_mass", section=standing, **facts), provision)
    else:
        facts = {"rate": span(row, "kg_per_m2"), "mass": span(row, "stern")}
        yield Step(say("explain.formation_mass_flat", section=standing, **facts), provision)
    if not is_unknown(row["anchor_section_m2"]):
        facts = {"anchors": span(row, "anchors"), "rate": span(row, "kg_per_m2")}
        text = say("explain.anchor_section", section=row["anchor_section_m2"], **facts)
        yield Step(text, provision, ("loaded_c",) if edition.formations else ())
    if row["limited_by"]:
        text = say(
            "explain.permitted",
            full=row["full"],
            trial=row["by_trial"],
            section=row["permitted_section_m2"],
            limit=row["limited_by"],
        )
        yield Step(text, "", ("trial_stands_in",) if is_unknown(row["trial_section_m2"]) else ())


def stern_steps(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """The vessel's own figure and its formations', and item 37's mass from both."""
    hull, edition = dossier.hull, dossier.edition
    if hull["bow_rule"] == "unknown" or (hull["covered"] == 0):
        return
    if hull["stern_share_high"] == 0:
        yield Step(say("explain.no_own_stern"), edition.cite("stern", "stern_waiver"))
    elif edition.stern:
        text = say(
            "explain.own_stern",
            length=span(hull, "length"),
            bow=span(hull, "bow"),
            share=span(hull, "stern_share", 100),
            mass=span(hull, "stern_before_waiver"),
        )
        yield Step(text, edition.cite("stern"))
    if edition.stern_waiver and hull["own_stern_high"] == 0 < hull["stern_before_waiver_high"]:
        text = say("explain.stern_waived", limit=edition.stern_waiver.below_kg)
        yield Step(text, edition.cite("stern_waiver"), ("waiver",))
    if hull["for_formations_high"] > 0:
        text = say("explain.for_formations", mass=span(hull, "for_formations"))
        yield Step(text, edition.cite("formations", "pusher_section"), ("highest",))
    yield from _item_37(dossier, "stern", say)
