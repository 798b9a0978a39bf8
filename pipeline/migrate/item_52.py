"""The new text of item 52, which a migration enters along with the figures."""

from collections.abc import Sequence

import pandas as pd

from hawse.pipeline.describe.certificate.annex import annex
from hawse.pipeline.describe.results import Results

FIELD = "cert_item_52"


def item_52_amendments(results: Results, places: Sequence[int]) -> pd.DataFrame:
    """A row of amendments for each of these vessels whose new item 52 is known in full."""
    say, rows = results.wording, []
    for place, dossier in zip(places, results.dossiers(places), strict=True):
        new = annex(dossier, say, "draft", {})
        if new.kept is None or any(note.unfinished for note in new.notes):
            continue
        # An empty cell would mean that item 52 is unknown.
        after = new.text or say("migration.no_entries")
        rows.append((place, dossier.inputs[FIELD], after, dossier.inputs["row@"]))
    table = pd.DataFrame(rows, columns=["vessel", "before", "after", "row"])
    return table.assign(item="52", field=FIELD, provision=say("migration.item_52"))


def misread_item_52(amendments: pd.DataFrame, after: Results) -> "pd.Series[int]":
    """The vessels whose new item 52 is read back as another text, as in a rare code page."""
    written = amendments[amendments["field"] == FIELD]
    if written.empty:
        return written["vessel"]
    read_back = after.workings["inputs"][FIELD].fillna("").to_numpy()[written["vessel"]]
    texts = zip(written["after"], read_back, strict=True)
    return written["vessel"][[meant.split() != found.split() for meant, found in texts]]
