"""An anchor test as a record for other programs, and step by step in words."""

from datetime import date

import numpy as np

from hawse.pipeline.assess.trials.approval import Approval
from hawse.pipeline.describe.derivation import Section, Step
from hawse.pipeline.describe.trials.runs import Record, Sheets
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.cells import addresses
from hawse.rules import rounding


def approval_problems(result: Approval, sheets: Sheets, say: Wording) -> list[str]:
    """Return a sentence for each reason why the test is not valid."""
    missing = (
        say.labelled(addresses(cells[:1], sheets)[0].as_py(), say("condition.missing", field=name))
        for name, cells in result.missing.items()
    )
    return [*missing, *(say(f"condition.{key}", **facts) for key, facts in result.problems)]


def approval_record(result: Approval, name: str, approved_on: date, say: Wording) -> Record:
    """Return the result for JSON. Its `settings` has the lines that add the type to hawse.toml."""
    settings = (
        f'[anchor_types."{say.format(name, "toml")}"]\n'
        f"reduction_pct = {result.granted_pct:g}\n"
        f"approved = {approved_on}"
    )
    return {
        "reduction_pct": result.reduction_pct,
        "approved": result.approved,
        "runs": result.frame().to_dict("records"),
        "settings": settings if result.approved else None,
    }


def approval_section(result: Approval, record: Record, say: Wording) -> Section:
    """Explain the steps from the measured curves to the mean reduction."""
    rule = result.rule
    steps = [
        Step(say("approval.formula", scale=rule.scale_pct, weight=rule.weight), rule.provision)
    ]
    for run in record["runs"]:
        keys = ("run", "scaled") if run["scaled"] else ("run",)
        steps.append(Step(" ".join(say(f"approval.{key}", **run) for key in keys)))
    # Round down, so that a mean just below the minimum is not shown as equal to it.
    shown = float(rounding.down(np.asarray(result.reduction_pct), 2))
    mean = say("approval.mean", reduction=shown, least=rule.least_reduction_pct)
    return Section(say("approval.title"), [*steps, Step(mean, rule.provision)])
