"""What two instructions conclude from a vessel's own columns, with no reading."""

from collections.abc import Iterator

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules.bounds import Bounds
from hawse.rules.editions.items import Grace


def note_standard_s2(craft: Craft) -> None:
    """Instruction 20: a motor vessel that pushes may meet S2 only alone, or only when pushing."""
    if (survey := craft.part.law.rulebook.instructions.surveys.get("standards")) is None:
        return
    pushing = craft.is_a("cargo", "tanker") & craft.says("pushes") & craft.says("standard_s2")
    winches, thruster = craft.says("powered_winches"), craft.says("has_bow_thruster")
    for code, where in (
        ("s2_alone_only", ~winches & thruster),
        ("s2_pushing_only", winches & ~thruster),
    ):
        craft.note(code, (pushing & where).sure, "standard_s2", survey.provision)


def liquefied_gas(craft: Craft) -> Iterator[Figure]:
    """Instruction 24: a passenger vessel may have gas only if it is short, or old."""
    rule = craft.part.law.rulebook.instructions.liquefied_gas
    has_gas = (craft.passenger & craft.says("liquefied_gas")).sure
    if rule is None or not has_gas.any():
        return
    graces = tuple(
        Grace(
            waters=waters,
            old_by="first_certificate",
            old_before=rule.existing_before,
            deadline=rule.deadline,
        )
        for waters in ("rhine", "other")
    )
    yield Figure(
        "gas_vessel_length_m",
        None,
        Bounds.of(rule.length_m),
        rule.provision,
        "most",
        listed=has_gas,
        found=craft.facts["length_m"].blanked(~has_gas),
        grace=graces,
    )
