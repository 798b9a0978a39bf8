"""Name the law that a letter or a certificate page rests on."""

from hawse.pipeline.describe.vessel.dossier import Dossier, edition_name
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.rules.editions import BUILT_IN


def law_in_footer(dossier: Dossier, say: Wording) -> str:
    """Cite the law now in force if it has replaced the edition, and otherwise the edition's law.

    An authority's own edition inherits its citation, so its name is given too.
    """
    if successor := dossier.basis.rulebook.successor_on(dossier.basis.as_of):
        return say("law.footer", law=cited(successor.article, say))
    edition, law = dossier.edition, cited(dossier.edition.article, say)
    if edition.name not in BUILT_IN:
        return f"{law} · {say.labelled(say('label.edition'), edition_name(edition, say))}"
    return law if edition.verified else f"{law} ({say('explain.unverified')})"


def law_in_letter(dossier: Dossier, say: Wording) -> str:
    """Say in whole sentences which law was applied.

    An edition that the user chose by name is not called the law in force.
    """
    applied = cited(dossier.edition.article, say)
    if successor := dossier.basis.rulebook.successor_on(dossier.basis.as_of):
        return say("law.in_force", law=cited(successor.article, say), former=applied)
    sentence = say("law.applied", law=applied)
    return sentence if dossier.edition.verified else f"{sentence} {say('label.unverified')}"
