"""Word the findings. A run stores only their codes and facts, so any language can be had later."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.findings import finding_kinds

# For these codes, the column `other` names the broken condition, which has a sentence of its own.
_WITH_CONDITION = ("trial_invalid", "coupling_incomplete")


def finding_message(finding: Mapping[str, Any], say: Wording) -> str:
    """Return the message of one row of the findings."""
    keys = [f"finding.{finding_kinds()[finding['code']].key}"]
    if finding["code"] in _WITH_CONDITION and not is_unknown(finding["other"]):
        keys.append(f"condition.{finding['other']}")
    if finding["evidence"] == "certificate":
        keys.append("finding_end.certificate")
    return " ".join([say.fill(say.texts[key], finding) for key in keys])


def finding_messages(findings: pd.DataFrame, say: Wording) -> "pd.Series[str]":
    """Return the message of each row, with the table's index."""
    names = list(findings.columns)
    rows = zip(*(findings[name].tolist() for name in names), strict=True)
    texts = [finding_message(dict(zip(names, row, strict=True)), say) for row in rows]
    return pd.Series(texts, index=findings.index, dtype="str")
