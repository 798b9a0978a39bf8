"""Reads from the events where each vessel's letters stand, and whether its pages are signed."""

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Fleet
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.results import as_dtype
from hawse.pipeline.setup.authority import Authority
from hawse.rules.bounds import Floats
from hawse.validators.vocabulary import choice_values, fold

DATE = "datetime64[ms]"


def event_table(fleet: Fleet) -> pd.DataFrame:
    """Returns each vessel's events, oldest first. An event that is recorded twice is listed once.

    Events of one day are in the order of a case: letter, reminder, reply, signature.
    """
    events = fleet.tables["events"]
    table = pd.DataFrame({"vessel": events.vessel.astype(np.int64)})
    for name in ("event", "reference", "recorded_by", "pages"):
        table[name] = pd.Series(events.texts(name), dtype="str")
    for name in ("event_on", "reply_by"):
        table[name] = as_dtype(pd.Series(events.numbers(name), dtype=float), DATE)
    stage = pd.Index(choice_values("event")).get_indexer(pd.Index(table["event"]))
    table = table.assign(cell=events.rows, stage=stage).drop_duplicates(list(table.columns))
    table = table.sort_values(["vessel", "event_on", "stage", "cell"], ignore_index=True)
    return table.drop(columns="stage")


def last_survey(fleet: Fleet) -> Floats:
    """Returns the day of each vessel's latest dated survey, or NaN if it has none."""
    tables = [*fleet.tables.values(), Facts.of(fleet.anchors)]
    days = [Groups(it.vessel, len(fleet.vessels)).max(it.numbers("surveyed_on")) for it in tables]
    latest = np.max(days, axis=0)
    return np.where(np.isfinite(latest), latest, np.nan)


def events_that_count(
    events: pd.DataFrame, codes: "pd.Series[str]", surveyed_on: "pd.Series[pd.Timestamp]"
) -> "pd.Series[bool]":
    """Marks the events that bear on today's case.

    `codes` has the codes that stand for today's entries, indexed by vessel. A vessel without
    complete pages has none. `surveyed_on` has a row for each vessel.

    A signature with a code counts for the entries that give this code. Without a code, it counts
    until a later survey. A signature also ends the letters before it, so that a vessel that fails
    again years later gets a new letter.
    """
    typed = pd.MultiIndex.from_arrays([events["vessel"], events["pages"].fillna("").map(fold)])
    same_code = typed.isin(list(codes.map(fold).items()))
    surveyed_since = events["event_on"] < surveyed_on.to_numpy()[events["vessel"].to_numpy()]
    without_code = events["pages"].isna() & events["vessel"].isin(codes.index) & ~surveyed_since
    signature_counts = without_code | same_code
    is_signature = events["event"] == "signed"
    last_signed = events["event_on"].where(is_signature).groupby(events["vessel"]).transform("max")
    # While the signature counts, the letters that led to it are still part of the case.
    case_goes_on = (is_signature & signature_counts).groupby(events["vessel"]).transform("any")
    letter_counts = case_goes_on | ~(events["event_on"] < last_signed)
    return (is_signature & signature_counts) | (~is_signature & letter_counts)


def case_dates(
    events: pd.DataFrame, offices: "pd.Series[str]", authority: Authority
) -> pd.DataFrame:
    """Returns each vessel's dates from the events that count, and the reference of its letter.

    `offices` has each vessel's office, which sets the time to reply where no event gives a date.

    The columns are `letter_on`, `letter_reference`, `reply_by`, `replied_on` and `signed_on`.
    `replied_on` is empty if the reply is older than the last letter or reminder.
    """

    def latest(*kinds: str) -> pd.DataFrame:
        rows = events[events["event"].isin(kinds)].drop_duplicates("vessel", keep="last")
        return rows.set_index("vessel").reindex(offices.index)

    # A reminder or a reply shows that a letter went out, even if nobody recorded the letter.
    first = events[events["event"] != "signed"].drop_duplicates("vessel").set_index("vessel")
    first = first.reindex(offices.index)
    letter, request = latest("letter_sent"), latest("letter_sent", "reminder_sent")
    asked_on, replied_on = request["event_on"], latest("reply")["event_on"]
    undated = asked_on[request["reply_by"].isna()].dropna()
    senders = {name: authority.sender(name) for name in offices.fillna("").unique()}
    usual_date = [
        senders[office].reply_date(day.date())
        for office, day in zip(offices.fillna("")[undated.index], undated, strict=True)
    ]
    return pd.DataFrame(
        {
            "letter_on": letter["event_on"].fillna(first["event_on"]),
            "letter_reference": letter["reference"].fillna(first["reference"]),
            "reply_by": request["reply_by"].fillna(pd.Series(usual_date, undated.index, DATE)),
            # A reply from before the last letter or reminder does not answer it.
            "replied_on": replied_on.mask(replied_on < asked_on),
            "signed_on": latest("signed")["event_on"],
        }
    )
