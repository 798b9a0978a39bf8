"""Applies the authority's decisions. They shorten the work lists, and change no verdict."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import shown
from hawse.pipeline.model.workings import rows_where, stack
from hawse.rules.bounds import Flags, Floats
from hawse.rules.transition import day
from hawse.validators.findings import codes_with_effect, finding_kinds

# This one waives nothing: it chooses a remedy.
RESTRICT = "restrict"


def about_decisions(decisions: Facts) -> dict[str, Any]:
    """Returns the arguments for `FindingLog.add` that every finding on a decision has.

    Beside `vessel` and `cell`, `part` is the code of the finding that was decided on, `typed` is
    the decision's reference, and `other` is its end date.
    """
    until = decisions.numbers("until")
    return {
        "vessel": decisions.vessel,
        "cell": decisions.rows,
        "part": decisions.texts("code"),
        "typed": np.where(decisions.given("reference"), decisions.texts("reference"), "–"),
        "other": shown("until", until, ~np.isnan(until)),
    }


def apply_decisions(
    decisions: Facts, findings: pd.DataFrame, as_of: date
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Gives each finding that a running decision covers its end date, `decided_until`.

    Returns two tables: the findings, and the decisions that cover a finding. The findings gain one
    for each decision, which says whether it was applied, has ended or is unused. Decisions to
    `restrict` are left out, because they choose a remedy and waive nothing.
    """
    decisions = decisions.take(np.flatnonzero(decisions.texts("decision") != RESTRICT))
    until, decided = decisions.numbers("until"), np.full(len(findings), np.nan)
    running = until >= day(as_of)
    applied = np.zeros(len(decisions), dtype=bool)
    if running.any():
        finding, decision = _match_findings(decisions, running, findings)
        np.fmax.at(decided, finding, until[decision])
        applied[decision] = True
    facts, log = about_decisions(decisions), FindingLog()
    log.add("decision_applied", applied, **facts)
    log.add("decision_ended", ~running, **facts)
    log.add("decision_unused", running & ~applied, **facts)
    texts = {name: decisions.texts(name) for name in ("code", "decision", "reason", "reference")}
    findings = findings.assign(decided_until=decided)
    if len(decisions):
        categories = dict.fromkeys(findings.select_dtypes("category"), "category")
        findings = pd.concat([findings, log.frame("category")], ignore_index=True).astype(
            categories
        )
    return findings, stack([rows_where(applied, vessel=decisions.vessel, until=until, **texts)])


def _match_findings(decisions: Facts, running: Flags, findings: pd.DataFrame) -> NDArray[np.intp]:
    """Pairs each running decision with the findings that it covers, and gives both row numbers."""
    listed = pd.DataFrame({"vessel": decisions.vessel, "decided": decisions.texts("code")})
    candidates = findings[["vessel", "code"]].assign(finding=np.arange(len(findings)))
    candidates = candidates[candidates["vessel"].isin(listed["vessel"])].astype({"code": "str"})
    pairs = candidates.merge(listed[running].reset_index(names="decision"), on="vessel")
    # A hardship without a code covers whatever is wrong with the gear.
    kinds = finding_kinds().values()
    faults = [kind.code for kind in kinds if (kind.category, kind.severity) == ("gear", "error")]
    for_all = pairs["decided"].isna() & pairs["code"].isin(faults)
    covers = for_all | (pairs["code"] == pairs["decided"])
    return pairs.loc[covers, ["finding", "decision"]].to_numpy(dtype=np.intp).T


def off_list_until(findings: pd.DataFrame, status: "pd.Series[str]") -> Floats:
    """Returns the day until which each vessel stays off the work lists, or NaN.

    A vessel is off them only if decisions cover all findings behind its status. The earliest end
    counts.
    """
    until = np.full(len(status), np.inf)
    vessel, decided = findings["vessel"].to_numpy(), findings["decided_until"].to_numpy()
    for listed in ("upgrade", "unknown") if not np.isnan(decided).all() else ():
        behind = findings["code"].isin(codes_with_effect(listed)).to_numpy() & (vessel >= 0)
        behind &= (status == listed).to_numpy()[vessel]
        with np.errstate(invalid="ignore"):
            np.minimum.at(until, vessel[behind], decided[behind])
    return np.where(np.isinf(until), np.nan, until)
