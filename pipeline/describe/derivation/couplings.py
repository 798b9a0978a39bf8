"""The force at a coupling, and the strength of its wires."""

from collections.abc import Iterator, Mapping
from typing import Any

from hawse.pipeline.describe.derivation.step import Step
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown


def coupling_steps(row: Mapping[str, Any], provision: str, say: Wording) -> Iterator[Step]:
    """The force at one joint, and what each wire must hold."""
    if is_unknown(row["force_kn"]):
        return
    text = say(
        "explain.coupling",
        joint=row["joint"],
        factor=row["factor"],
        power=row["power_kw"],
        distance=row["distance_m"],
        arm=row["arm"],
        force=row["by_formula_kn"],
    )
    yield Step(text, provision)
    if row["force_kn"] < row["by_formula_kn"]:
        yield Step(say("explain.coupling_enough", force=row["force_kn"]), provision)
    if not is_unknown(row["required_wire_kn"]):
        text = say(
            "explain.coupling_wire", windings=row["draft_windings"], wire=row["required_wire_kn"]
        )
        yield Step(text, provision, ("windings",))
