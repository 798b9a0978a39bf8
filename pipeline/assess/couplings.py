"""Couplings as a table of a run: their findings, their cures, and the vessels that they fail."""

from hawse.pipeline.assess.trials.couplings import evaluate_couplings
from hawse.pipeline.assess.trials.evaluation import Evaluation
from hawse.pipeline.assess.trials.records import about_formation, note_breaches
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.frames import Rows, rows_where
from hawse.pipeline.model.table import Table
from hawse.rules.editions.instructions import Couplings


def check_couplings(joints: Table, vessels: Table, rule: Couplings, log: FindingLog) -> Evaluation:
    name = "pusher_breadth_m"
    empty = ~joints.given(name) & ~joints.is_spoiled(name)
    joints = joints.put(name, empty, vessels.numbers("breadth_m")[joints.vessel])
    result = evaluate_couplings(joints, rule)
    note_breaches(joints, result.conditions, "coupling_incomplete", rule.provision, log)
    for code, name, fault, required in (
        ("coupling_weak", "wire_kn", "wire_weak", "required_wire_kn"),
        ("coupling_points", "points", "too_few_points", "draft_points"),
        ("coupling_windings", "windings", "too_many_windings", "draft_windings"),
    ):
        log.add(
            code,
            result[fault],
            field=name,
            required=result[required],
            found=result[name],
            other=result["joint"],
            cell=joints.cell(name),
            evidence="on_board",
            **about_formation(joints, rule.provision),
        )
    return result


def coupling_cures(joints: Table, result: Evaluation) -> Rows:
    return rows_where(
        result["fails"],
        vessel=joints.vessel,
        option="coupling",
        formation=result["formation"],
        joint=result["joint"],
        wire_kn=result["required_wire_kn"],
        windings=result["draft_windings"],
    )
