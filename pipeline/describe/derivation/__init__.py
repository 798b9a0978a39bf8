"""How each required figure came about. Every number is read from the calculation's workings."""

from collections.abc import Callable, Iterable, Sequence

from hawse.pipeline.describe.derivation.chains import chain_steps
from hawse.pipeline.describe.derivation.checks import check_steps
from hawse.pipeline.describe.derivation.couplings import coupling_steps
from hawse.pipeline.describe.derivation.masses import bow_steps, formation_steps, stern_steps
from hawse.pipeline.describe.derivation.step import Section, Step
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording

__all__ = ["Section", "Step", "coupling_steps", "derivation", "derivations"]


def derivation(dossier: Dossier, say: Wording) -> list[Section]:
    """The sections that apply to the vessel, from bow anchors to couplings."""
    return derivations([dossier], say)[0]


def derivations(dossiers: Sequence[Dossier], say: Wording) -> list[list[Section]]:
    """As `derivation`, a section at a time."""
    found: list[list[Section]] = [[] for _ in dossiers]

    def add(key: str, steps_of: Callable[[Dossier, Wording], Iterable[Step]]) -> None:
        for sections, dossier in zip(found, dossiers, strict=True):
            if steps := [*steps_of(dossier, say)]:
                sections.append(Section(say.texts[key], steps))

    add("explain.bow", bow_steps)
    for sections, dossier in zip(found, dossiers, strict=True):
        for row in dossier.formations:
            title = say("explain.formation", name=row["formation"])
            sections.append(Section(title, [*formation_steps(dossier, row, say)]))
    add("explain.stern", stern_steps)
    add("explain.chains", chain_steps)
    add("explain.gear", check_steps)
    add("explain.couplings", _of_couplings)
    return found


def _of_couplings(dossier: Dossier, say: Wording) -> list[Step]:
    provision = dossier.basis.rulebook.instructions.couplings.provision
    return [step for row in dossier.couplings for step in coupling_steps(row, provision, say)]
