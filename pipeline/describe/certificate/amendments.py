"""Describes the entries of each certificate that must change, for the fleet's work list."""

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.fields import field

# The labels of these fields say "certificate", which a list of amendments need not repeat.
_GEAR_FIELDS = ("cert_bow_anchor", "cert_bow_chain", "cert_stern_anchor", "cert_stern_chain")


def amendment_table(results: Results) -> pd.DataFrame:
    """Return two texts for each vessel, in the order of `results.vessels`.

    `entries` has a line for each entry that must change. `pages` says whether the pages are ready
    to sign, or else why they are not.
    """
    say, amendments = results.wording, results.workings["amendments"]
    vessels = pd.RangeIndex(len(results.vessels))
    changes = amendments[["field", "before", "after", "formation"]]
    distinct = changes.drop_duplicates()
    lines = [_describe(say, *change) + "\n" for change in distinct.itertuples(index=False)]
    worded = changes.merge(distinct.assign(line=lines), how="left")["line"].astype("str")
    entries = worded.groupby(amendments["vessel"].to_numpy()).sum().str.removesuffix("\n")

    cases = results.workings["cases"]
    changes_52 = cases["page_13"].map({True: f"\n{say.label('cert_item_52')}", False: ""})
    entries = (entries.reindex(vessels, fill_value="") + changes_52).str.lstrip("\n")

    pages = pd.Series(say("label.blanks_left"), index=vessels)
    held_back = amendments.drop_duplicates("vessel").set_index("vessel")["held_back"].dropna()
    pages[held_back.index] = held_back.astype("str").map(lambda reason: say(f"held_back.{reason}"))
    pages[cases["pages_code"].notna()] = say("label.ready")
    return pd.DataFrame({"entries": entries.where(entries != ""), "pages": pages})


def _describe(say: Wording, name: str, before: float, after: float, formation: str | None) -> str:
    """Return one change as a line with the field's label, the old figure and the new figure."""
    what = say.label(name.removeprefix("cert_") if name.startswith(_GEAR_FIELDS) else name)
    if formation and not is_unknown(formation):
        what = say("change.of_formation", what=what, name=formation)
    old = say("label.no_entry") if is_unknown(before) else say.value(name, before)
    is_struck = after == 0 and field(name).kind != "flag"
    new = say("label.struck") if is_struck else say.value(name, after)
    return say.labelled(what, f"{old} → {new}")
