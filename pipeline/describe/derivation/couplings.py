"""The steps that give the force at a coupling and the strength of its wires."""

from collections.abc import Iterator, Mapping
from typing import Any

from hawse.pipeline.describe.derivation.step import CalculationStep
from hawse.pipeline.describe.wording.sentences import is_unknown


def joint_steps(joint: Mapping[str, Any], provision: str) -> Iterator[CalculationStep]:
    """Explain the force at one joint, and what each wire must hold."""
    if is_unknown(joint["force_kn"]):
        return
    facts = {
        "joint": joint["joint"],
        "factor": joint["factor"],
        "power": joint["power_kw"],
        "distance": joint["distance_m"],
        "arm": joint["arm"],
        "force": joint["by_formula_kn"],
    }
    yield CalculationStep("explain.coupling", facts, provision)
    if joint["force_kn"] < joint["by_formula_kn"]:
        yield CalculationStep("explain.coupling_enough", {"force": joint["force_kn"]}, provision)
    if not is_unknown(joint["required_wire_kn"]):
        facts = {"windings": joint["draft_windings"], "wire": joint["required_wire_kn"]}
        yield CalculationStep("explain.coupling_wire", facts, provision, ("windings",))
