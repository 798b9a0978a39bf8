"""The work list: in what order vessels are taken, by when, and for what fault."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.fleet.statistics import STATUSES
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.findings import by_kind
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import joined, joined_by_owner, kinds_of, places_among
from hawse.rules.groups import Groups
from hawse.validators.findings import codes_with_effect, finding_kinds
from hawse.validators.vocabulary import ENDS

_FAULTS = (*codes_with_effect("upgrade"), *(f"{end}_below_1976" for end in ENDS))


def fleet_order(vessels: pd.DataFrame) -> NDArray[np.int64]:
    """The places of all vessels by status, and those with a decision after all that need work.

    What is due now comes first, the largest shortfall at the top; then the rest by due date.
    Vessels that are `unknown` go by their likely shortfall.
    """
    status, now = vessels["status"], _due_now(vessels)
    rank = places_among(status, STATUSES)
    keys = pa.table(
        {
            "status": np.where(
                vessels["decided_until"].isna(), rank, STATUSES.index("amend") + 0.5
            ),
            "likely": -vessels["likely_shortfall_kg"].where(status == "unknown"),
            "later": ~now,
            "deferred": vessels["transition"] == "deferred",
            "due": vessels["due_date"].mask(now),
            "short": -vessels[["bow_shortfall_kg", "stern_shortfall_kg"]].sum(axis=1),
            "id": vessels["vessel_id"],
        }
    )
    order = pc.sort_indices(keys, [(name, "ascending") for name in keys.column_names])
    return np.asarray(order, dtype=np.int64)


def _due_now(vessels: pd.DataFrame) -> "pd.Series[bool]":
    return vessels["due_now"] | (vessels["transition"] == "in_force")


def when_texts(vessels: pa.Table, say: Wording) -> pa.Array:
    """“Now” where the rule binds already or a fault cannot wait; else when it will bind."""
    now = _due_now(vessels.select(["due_now", "transition"]).to_pandas())
    later = say.formatted(vessels["transition"], "term")
    return pc.if_else(now.to_numpy(), say("label.now"), later)


def fault_texts(results: Results) -> pa.Array:
    """For each vessel, what is wrong with its gear in a few words, a line an end."""
    say, noted, count = results.wording, results.workings["findings"], len(results.vessels)
    faults = results.arrow("findings").select(["vessel", "code", "part", "evidence"])
    faults = faults.filter(np.asarray(noted["code"].isin(_FAULTS)))
    once = np.sort(np.unique(kinds_of(faults.columns[:2]), return_index=True)[1])
    # A fault at neither end is one of the couplings, which come last.
    part = places_among(faults["part"], ENDS) % (len(ENDS) + 1)
    line = faults["vessel"].to_numpy() * (len(ENDS) + 1) + part
    order = once[np.argsort(line[once], kind="stable")]
    faults, part, line = faults.take(order), part[order], line[order]
    owners = faults["vessel"].to_numpy()
    bow, stern = (results.vessels[f"{end}_shortfall_kg"].to_numpy()[owners] for end in ENDS)
    table = pa.table({"short": (short := np.where(part == 0, bow, stern))})
    first, last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    kinds = [faults["code"], *map(pa.array, (part, first, last, short > 0))]
    said = say.filled(by_kind(kinds, lambda kind: _fault(kind, say)), table)
    lines = pc.utf8_ltrim(joined_by_owner(said, owners, count, ""), "\n")
    on_paper = Groups(owners, count).any(places_among(faults["evidence"], ["certificate"]) == 0)
    return joined(lines, pc.if_else(on_paper, f" {say('fault.on_paper')}", ""))


def _fault(kind: str, say: Wording) -> str:
    """With what parts it from the fault before it."""
    code, part, first, last, short = kind.split("|")
    key = finding_kinds()[code].key
    text = say(f"fault.{key}_by" if (key, short) == ("mass_short", "true") else f"fault.{key}")
    where = [*(say.format(end, "term") for end in ENDS), say("fault.couplings")][int(part)]
    start = f"\n{say.labelled(where, '')}" if first == "true" else ", "
    return start + text + ("." if last == "true" else "")
