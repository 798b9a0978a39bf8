"""How each required figure came about. Every number is read from the calculation's workings."""

from hawse.pipeline.describe.derivation.chains import chain_steps
from hawse.pipeline.describe.derivation.checks import check_steps
from hawse.pipeline.describe.derivation.couplings import coupling_steps
from hawse.pipeline.describe.derivation.masses import bow_steps, formation_steps, stern_steps
from hawse.pipeline.describe.derivation.step import Section, Step
from hawse.pipeline.describe.dossier import Dossier
from hawse.pipeline.describe.wording import Wording

__all__ = ["Section", "Step", "coupling_steps", "derivation"]


def derivation(dossier: Dossier, say: Wording) -> list[Section]:
    """The sections that apply to the vessel, from bow anchors to couplings."""
    formations = [
        Section(
            say("explain.formation", name=row["formation"]), [*formation_steps(dossier, row, say)]
        )
        for row in dossier.formations
    ]
    provision = dossier.basis.rulebook.instructions.couplings.provision
    couplings = [step for row in dossier.couplings for step in coupling_steps(row, provision, say)]
    sections = [
        Section(say("explain.bow"), [*bow_steps(dossier, say)]),
        *formations,
        Section(say("explain.stern"), [*stern_steps(dossier, say)]),
        Section(say("explain.chains"), [*chain_steps(dossier, say)]),
        Section(say("explain.gear"), [*check_steps(dossier, say)]),
        Section(say("explain.couplings"), couplings),
    ]
    return [section for section in sections if section.steps]
