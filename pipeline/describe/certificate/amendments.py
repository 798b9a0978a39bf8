"""The entries of a certificate that must change, in a line each."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import each_distinct, flat, joined, joined_by_owner
from hawse.validators.fields import field

# Their labels say “certificate”, which goes without saying here.
_OF_AN_END = ("cert_bow_anchor", "cert_bow_chain", "cert_stern_anchor", "cert_stern_chain")


def amendment_texts(results: Results, places: NDArray[np.int64]) -> tuple[pa.Array, pa.Array]:
    """For these vessels, each entry that must change, and whether the pages can be signed."""
    say, rows = results.wording, results.arrow("amendments")
    rows = rows.filter(np.isin(rows["vessel"].to_numpy(), places))
    facts = joined(*rows.select(["field", "before", "after", "formation"]).columns, separator="\0")
    lines = each_distinct(facts, lambda fact: _entry(say, *fact.split("\0", 3)))
    entries = joined_by_owner(lines, rows["vessel"].to_numpy(), len(results.vessels), "\n")

    held_back = each_distinct(rows["held_back"], lambda key: key and say(f"held_back.{key}"))
    first = pc.index_in(pa.array(places), flat(rows["vessel"]))
    has_blanks = np.isin(places, results.workings["blanks"]["vessel"])
    free = pc.if_else(has_blanks, say("label.blanks_left"), say("label.ready"))
    return entries.take(places), pc.coalesce(held_back.take(first), free.cast(pa.large_string()))


def _entry(say: Wording, name: str, before: str, after: str, formation: str) -> str:
    """The figures come as text, and an empty one is not known."""
    what = say.label(name.removeprefix("cert_") if name.startswith(_OF_AN_END) else name)
    if formation:
        what = say("change.of_formation", what=what, name=formation)
    old = say.value(name, float(before)) if before else say("label.no_entry")
    new = say.value(name, float(after) if after else None)
    if after == "0" and field(name).kind != "flag":
        new = say("label.struck")
    return say.labelled(what, f"{old} → {new}")
