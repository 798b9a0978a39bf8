"""The work list: in what order vessels are taken, by when, and for what fault."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.statistics import STATUSES, is_due_now
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.findings import codes_with_effect, finding_kinds
from hawse.validators.vocabulary import ENDS

_FAULT_CODES = (*codes_with_effect("upgrade"), *(f"{end}_below_1976" for end in ENDS))


def fleet_order(vessels: pd.DataFrame) -> NDArray[np.int64]:
    """Return the positions of all vessels, in the order of work.

    Vessels go by status, and those with a decision follow all that need work. Within a status,
    those that are due now come first, the largest shortfall at the top, and then the rest by due
    date. Vessels that are `unknown` go by their likely shortfall before all that.
    """
    status, due_now = vessels["status"], is_due_now(vessels)
    rank = pd.Index(STATUSES).get_indexer(pd.Index(status))
    after_work = STATUSES.index("amend") + 0.5
    keys = pd.DataFrame(
        {
            "status": np.where(vessels["decided_until"].isna(), rank, after_work),
            "likely_shortfall": -vessels["likely_shortfall_kg"].where(status == "unknown"),
            "due_later": ~due_now,
            "deferred": vessels["transition"] == "deferred",
            "due_date": vessels["due_date"].mask(due_now),
            "shortfall": -vessels[["bow_shortfall_kg", "stern_shortfall_kg"]].sum(axis=1),
            "id": vessels["vessel_id"],
        }
    ).reset_index(drop=True)
    return keys.sort_values(list(keys.columns)).index.to_numpy(np.int64)


def when_texts(vessels: pd.DataFrame, say: Wording) -> "pd.Series[str]":
    """Return “now” for each vessel that is due now, and for the others when the rule will bind."""
    later = vessels["transition"].map(lambda term: say.format(term, "term"), na_action="ignore")
    return later.astype("str").mask(is_due_now(vessels), say("label.now"))


def fault_texts(results: Results) -> "pd.Series[str]":
    """Return a few words on the faults of each vessel that has any, by the vessel's position.

    Bow, stern and couplings each have a line: “Bow: 80 kg too light, chain too weak.”
    """
    say, findings = results.wording, results.workings["findings"]
    columns = ["vessel", "code", "part", "evidence"]
    faults = findings.loc[findings["code"].isin(_FAULT_CODES), columns]
    faults = faults.drop_duplicates(["vessel", "code"])
    shortfalls = {end: results.vessels[f"{end}_shortfall_kg"].tolist() for end in ENDS}
    headings = {end: say.format(end, "term") for end in ENDS}
    headings["couplings"] = say("fault.couplings")

    by_vessel: dict[int, dict[str, list[str]]] = {}
    for vessel, code, part, _ in faults.to_numpy().tolist():
        key = finding_kinds()[code].key
        if key == "mass_short" and (missing_kg := shortfalls[part][vessel]) > 0:
            text = say("fault.mass_short_by", short=missing_kg)
        else:
            text = say(f"fault.{key}")
        by_part = by_vessel.setdefault(vessel, {})
        by_part.setdefault(part if part in ENDS else "couplings", []).append(text)

    on_paper = set(faults.loc[faults["evidence"] == "certificate", "vessel"])
    texts = {}
    for vessel, by_part in by_vessel.items():
        lines = (
            say.labelled(heading, f"{', '.join(by_part[part])}.")
            for part, heading in headings.items()
            if part in by_part
        )
        remark = f" {say('fault.on_paper')}" if vessel in on_paper else ""
        texts[vessel] = "\n".join(lines) + remark
    return pd.Series(texts, dtype="str")


def join_by_vessel(
    texts: "pd.Series[str]", vessels: "pd.Series[int]", separator: str
) -> "pd.Series[str]":
    """Join the texts that belong to the same vessel. The result is indexed by vessel."""
    joined = (texts.astype("str") + separator).groupby(vessels.to_numpy()).sum()
    return joined.astype("str").str.removesuffix(separator)
