"""The work list: in what order vessels are taken, by when, and for what fault."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.statistics import STATUSES, is_due_now
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.findings import codes_with_effect, finding_kinds
from hawse.validators.vocabulary import ENDS

# About the time that an owner needs to order gear and have it fitted.
URGENT_MONTHS = 3
_DEADLINE_WORDS = {
    "now": "label.now",
    "at_renewal": "term.at_renewal",
    "at_latest": "label.or_earlier",
    "deferred": "term.deferred",
    "no_date": "label.date_unknown",
    "decided": "label.decided",
}
DEADLINES = tuple(_DEADLINE_WORDS)
_FAULT_CODES = (*codes_with_effect("upgrade"), *(f"{end}_below_1976" for end in ENDS))


def fleet_order(vessels: pd.DataFrame, as_of: date) -> NDArray[np.int64]:
    """Return the positions of all vessels, in the order of work.

    Vessels go by status, and those with a decision follow all that need work. Within a status:

    1. those that must comply by a renewal within `URGENT_MONTHS`, the earliest renewal first;
    2. the others that are due now, the largest shortfall first;
    3. the rest by due date, and the deferred ones last.

    Vessels that are `unknown` go by their likely shortfall before all that.
    """
    status, due_now = vessels["status"], is_due_now(vessels)
    rank = pd.Index(STATUSES).get_indexer(pd.Index(status))
    after_work = STATUSES.index("amend") + 0.5
    bound = due_now | vessels["due_date"].notna()
    urgent = bound & expires_within(vessels, as_of, URGENT_MONTHS)
    # A vessel that has missed the renewal by which it had to comply is as late as one due now.
    late = due_now | (vessels["due_date"] < pd.Timestamp(as_of))
    keys = pd.DataFrame(
        {
            "status": np.where(vessels["decided_until"].isna(), rank, after_work),
            "likely_shortfall": -vessels["likely_shortfall_kg"].where(status == "unknown"),
            "urgent_renewal": vessels["certificate_expires"].where(urgent),
            "due_later": ~late,
            "deferred": ~late & (vessels["transition"] == "deferred"),
            "due_date": vessels["due_date"].mask(late),
            "shortfall": -vessels[["bow_shortfall_kg", "stern_shortfall_kg"]].sum(axis=1),
            "id": vessels["vessel_id"],
        }
    ).reset_index(drop=True)
    return keys.sort_values(list(keys.columns)).index.to_numpy(np.int64)


def expires_within(vessels: pd.DataFrame, as_of: date, months: int) -> "pd.Series[bool]":
    """Flag the vessels whose certificate is valid on the as-of date and ends within the months."""
    today = pd.Timestamp(as_of)
    return vessels["certificate_expires"].between(today, today + pd.DateOffset(months=months))


def deadlines(vessels: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """Return `when` each vessel must comply, as one of `DEADLINES`, and the `day` if it has one.

    The day of a vessel that is due now is the as-of date, and that of a decided vessel is the end
    of the decision. A vessel that passes has neither.
    """
    passes, decided = vessels["status"].isin(["compliant", "exempt"]), vessels["decided_until"]
    now, dated = is_due_now(vessels), vessels["due_date"].notna()
    conditions = {
        None: passes,
        "decided": decided.notna(),
        "now": now,
        "at_renewal": dated & (vessels["transition"] == "at_renewal"),
        "at_latest": dated,
        "deferred": vessels["transition"] == "deferred",
    }
    codes = [DEADLINES.index(name) if name else -1 for name in conditions]
    when = np.select(list(conditions.values()), codes, DEADLINES.index("no_date"))
    day = decided.fillna(vessels["due_date"].mask(now, pd.Timestamp(as_of))).mask(passes)
    return pd.DataFrame({"when": pd.Categorical.from_codes(when, pd.Index(DEADLINES)), "day": day})


def deadline_labels(say: Wording) -> list[str]:
    """Return the words for each of `DEADLINES`."""
    return [say(key) for key in _DEADLINE_WORDS.values()]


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
