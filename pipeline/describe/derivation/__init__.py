"""Explain how each required figure came about, for `explain`, the drafts and the report alike.

Nothing is calculated here. Every number is read from the workings of the assessment.
"""

from collections.abc import Mapping
from typing import Any

from hawse.pipeline.describe.derivation.chains import chain_steps
from hawse.pipeline.describe.derivation.checks import check_steps
from hawse.pipeline.describe.derivation.couplings import joint_steps
from hawse.pipeline.describe.derivation.masses import bow_steps, formation_steps, stern_steps
from hawse.pipeline.describe.derivation.step import CalculationStep, Section, Step
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording

__all__ = [
    "FINDINGS_IN_CALCULATION",
    "Section",
    "Step",
    "calculation",
    "coupling_steps",
    "derivation",
]

# The only findings that `calculation` reads.
FINDINGS_IN_CALCULATION = (
    "exempt", "bow_pair_assumed_equal", "stern_pair_assumed_equal", "bow_anchors_not_counted",
    "stern_anchors_not_counted",
)  # fmt: skip


def calculation(dossier: Dossier, say: Wording) -> list[tuple[str, list[CalculationStep]]]:
    """Return the title and steps of each section that applies, from bow anchors to couplings."""
    provision = dossier.basis.rulebook.instructions.couplings.provision
    joints = [step for joint in dossier.couplings for step in joint_steps(joint, provision)]
    sections = [
        (say("explain.bow"), list(bow_steps(dossier, say))),
        *(
            (say("explain.formation", name=row["formation"]), list(formation_steps(dossier, row)))
            for row in dossier.formations
        ),
        (say("explain.stern"), list(stern_steps(dossier))),
        (say("explain.chains"), list(chain_steps(dossier, say))),
        (say("explain.gear"), list(check_steps(dossier, say))),
        (say("explain.couplings"), joints),
    ]
    return [(title, steps) for title, steps in sections if steps]


def derivation(dossier: Dossier, say: Wording, with_cells: bool = False) -> list[Section]:
    """Return the vessel's `calculation` with every sentence filled in.

    A draft names no cells, or a new row in the register would change every draft below it.
    """

    def worded(step: CalculationStep) -> Step:
        return step.worded(say, [dossier.address(cell) for cell in step.cells if with_cells])

    return [
        Section(title, [worded(step) for step in steps])
        for title, steps in calculation(dossier, say)
    ]


def coupling_steps(joint: Mapping[str, Any], provision: str, say: Wording) -> list[Step]:
    """Return the worded steps for one joint of a formation, apart from any vessel."""
    return [step.worded(say) for step in joint_steps(joint, provision)]
