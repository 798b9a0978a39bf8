"""The steps that give the anchor masses of item 37, and each formation's section in item 15."""

from collections.abc import Iterator
from typing import Any

from hawse.pipeline.describe.derivation.step import CalculationStep, cells_of
from hawse.pipeline.describe.vessel.dossier import Dossier, span
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row


def bow_steps(dossier: Dossier, say: Wording) -> Iterator[CalculationStep]:
    """Explain the bow anchors' mass, from the vessel's dimensions to the entry in item 37."""
    hull, provision = dossier.hull, dossier.ends["bow"]["provision"]
    if hull["bow_rule"] == "unknown":
        yield CalculationStep("explain.no_rule", {})
        return
    if hull["from_overall"]:
        size = {"length": span(hull, "length"), "breadth": span(hull, "breadth")}
        yield CalculationStep("explain.from_overall", size, readings=("overall",))
    if hull["bow_high"] == 0:
        if exemptions := dossier.findings("exempt"):
            provision = exemptions[0]["provision"] or ""
        yield CalculationStep("explain.none_asked", {}, provision)
    elif hull["bow_rule"] == "canal":
        yield CalculationStep("explain.fixed_mass", {"mass": span(hull, "bow")}, provision)
    elif hull["slow_basin"]:
        facts = {
            "number": span(hull, "equipment_number"),
            "factor": hull["basin_factor"],
            "mass": span(hull, "bow"),
        }
        yield CalculationStep("explain.equipment_number", facts, provision)
    else:
        yield _coefficient_c(dossier, provision, say)
        yield from _bow_formula(dossier, provision)
        yield from _bow_adjustments(dossier, provision)
    yield from _item_37(dossier, "bow")


def _coefficient_c(dossier: Dossier, provision: str, say: Wording) -> CalculationStep:
    """Explain c, which follows from the kind of craft, the tonnage, or limits on the tonnage."""
    hull, bow_provision = dossier.hull, dossier.edition.cite("bow")
    c, tonnage_range = span(hull, "c"), span(hull, "tonnage_range")
    if hull["own_c"]:
        return CalculationStep("explain.c_fixed", {"c": c}, provision)
    if tonnage_range == (0, hull["volume"]):
        facts = {"volume": hull["volume"], "c": c}
        return CalculationStep("explain.c_by_volume", facts, bow_provision)
    if is_unknown(hull["tonnage"]):
        tonnage = say.format(tonnage_range, "m3" if hull["by_displacement"] else "t")
        return CalculationStep("explain.c_by_range", {"tonnage": tonnage, "c": c}, bow_provision)
    key = "explain.c_displacement" if hull["by_displacement"] else "explain.c_deadweight"
    return CalculationStep(key, {"tonnage": hull["tonnage"], "c": c}, provision)


def _bow_formula(dossier: Dossier, provision: str) -> Iterator[CalculationStep]:
    """Explain k, and then P = k·B·T."""
    hull = dossier.hull
    k, breadth, depth = span(hull, "k"), span(hull, "breadth"), span(hull, "depth")
    if hull["bow_rule"] == "formula":
        yield _coefficient_k(dossier, hull, span(hull, "length"), breadth)
    else:
        yield CalculationStep("explain.k_flat", {"k": k}, provision)
    if hull["bow_rule"] == "side_height":
        yield CalculationStep("explain.side_height", {"depth": depth}, provision)
    facts = {"k": k, "breadth": breadth, "depth": depth, "mass": span(hull, "formula")}
    readings = ("push_tug",) if dossier.vessel["vessel_type"] == "push_tug" else ()
    yield CalculationStep("explain.mass", facts, provision, readings)


def _coefficient_k(dossier: Dossier, row: Row, length: Any, breadth: Any) -> CalculationStep:
    """Explain k for the row of a hull or of a formation."""
    facts = {
        "slenderness": dossier.edition.bow.slenderness,
        "c": span(row, "c"),
        "k": span(row, "k"),
        "length": length,
        "breadth": breadth,
    }
    return CalculationStep("explain.k", facts, dossier.edition.cite("bow"))


def _bow_adjustments(dossier: Dossier, provision: str) -> Iterator[CalculationStep]:
    """Explain what lowers or raises the formula's mass."""
    hull, edition = dossier.hull, dossier.edition
    if hull["short_share"] < 1:
        share = {"share": span(hull, "short_share")}
        yield CalculationStep("explain.short_stretch", share, edition.cite("short_stretch"))
    if hull["zone_share"] < 1:
        share = {"share": span(hull, "zone_share")}
        yield CalculationStep("explain.zone", share, hull["zone_provision"] or "", ("zone",))
    if hull["wind_high"] > 0 and edition.wind_area:
        facts = {
            "rate": edition.wind_area.kg_per_m2,
            "area": dossier.inputs.get("frontal_area_m2"),
            "wind": span(hull, "wind"),
        }
        yield CalculationStep("explain.wind", facts, edition.cite("wind_area"))
    if hull["least_kg"] > 0:
        yield CalculationStep("explain.least_mass", {"mass": hull["least_kg"]}, provision)


def formation_steps(dossier: Dossier, formation: Row) -> Iterator[CalculationStep]:
    """Explain the stern anchors that one formation requires, and the section that it may have."""
    edition, section = dossier.edition, span(formation, "standing")
    provision = edition.cite("formations", "pusher_section")
    length, breadth, full = formation["length_m"], formation["breadth_m"], formation["full"]
    mass, rate = span(formation, "stern"), span(formation, "kg_per_m2")
    facts = {
        "length": length,
        "breadth": breadth,
        "draught": formation["draught_m"],
        "deadweight": formation["deadweight_t"],
        "full": full,
    }
    # A run of an older format has the formation's row, and not the cell of each figure.
    cells = cells_of(formation, "length_m", "breadth_m", "draught_m", "deadweight_t")
    yield CalculationStep("explain.formation_size", facts, cells=cells or (formation["cell"],))
    readings: tuple[str, ...] = (
        ("standing", "both_ways") if formation["both_ways"] else ("standing",)
    )
    cells = cells_of(formation, "cert_section_down_m2", "trial_section_m2")
    facts = {"section": section}
    yield CalculationStep("explain.formation_section", facts, provision, readings, cells)
    if edition.formations:
        yield _coefficient_k(dossier, formation, length, breadth)
        share, k = span(formation, "share", 100), span(formation, "k")
        facts = {"share": share, "k": k, "section": section, "mass": mass}
        yield CalculationStep("explain.formation_mass", facts, provision)
    else:
        facts = {"rate": rate, "section": section, "mass": mass}
        yield CalculationStep("explain.formation_mass_flat", facts, provision)
    if not is_unknown(formation["anchor_section_m2"]):
        anchors = span(formation, "anchors")
        facts = {"anchors": anchors, "rate": rate, "section": formation["anchor_section_m2"]}
        readings = ("loaded_c",) if edition.formations else ()
        yield CalculationStep("explain.anchor_section", facts, provision, readings)
    if formation["limited_by"]:
        facts = {
            "full": full,
            "trial": formation["by_trial"],
            "section": formation["permitted_section_m2"],
            "limit": formation["limited_by"],
        }
        readings = ("trial_stands_in",) if is_unknown(formation["trial_section_m2"]) else ()
        yield CalculationStep("explain.permitted", facts, readings=readings)


def stern_steps(dossier: Dossier) -> Iterator[CalculationStep]:
    """Explain the stern anchors' mass: the vessel's own figure, its formations', and item 37."""
    hull, edition = dossier.hull, dossier.edition
    if hull["bow_rule"] == "unknown" or hull["covered"] == 0:
        return
    if hull["stern_share_high"] == 0:
        yield CalculationStep("explain.no_own_stern", {}, edition.cite("stern", "stern_waiver"))
    elif edition.stern:
        facts = {
            "length": span(hull, "length"),
            "bow": span(hull, "bow"),
            "share": span(hull, "stern_share", 100),
            "mass": span(hull, "stern_before_waiver"),
        }
        yield CalculationStep("explain.own_stern", facts, edition.cite("stern"))
    if edition.stern_waiver and hull["own_stern_high"] == 0 < hull["stern_before_waiver_high"]:
        limit, provision = edition.stern_waiver.below_kg, edition.cite("stern_waiver")
        yield CalculationStep("explain.stern_waived", {"limit": limit}, provision, ("waiver",))
    if hull["for_formations_high"] > 0:
        mass, provision = span(hull, "for_formations"), edition.cite("formations", "pusher_section")
        yield CalculationStep("explain.for_formations", {"mass": mass}, provision, ("highest",))
    yield from _item_37(dossier, "stern")


def _item_37(dossier: Dossier, position: str) -> Iterator[CalculationStep]:
    """Give the rounded mass for one end, and the mass under the 1976 rule for comparison."""
    end, hull, vessel = dossier.ends[position], dossier.hull, dossier.vessel
    rounded, former = vessel[f"required_{position}_kg"], vessel[f"{position}_1976_kg"]
    if end["mass_high"] > 0:
        key = "explain.mass_open" if is_unknown(rounded) else "explain.rounded"
        facts = {"exact": span(end, "mass"), "rounded": rounded}
        yield CalculationStep(key, facts, end["provision"])
    if is_unknown(former) or (former == 0 and end["mass_high"] == 0):
        return
    key, facts = "explain.former", {"mass": former}
    if position == "bow" and former > 0 and not is_unknown(hull["c_1976"]):
        key = "explain.former_bow"
        facts |= {
            "c": hull["c_1976"],
            "breadth": vessel["breadth_m"],
            "draught": vessel["draught_m"],
        }
    yield CalculationStep(key, facts, dossier.basis.rulebook.former_edition.article)
