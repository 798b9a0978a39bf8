"""Compares the entries that item 52 should have with those that the register holds."""

import pandas as pd

from hawse.pipeline.assess.cases.progress import may_get_pages
from hawse.pipeline.describe.certificate.annex import annex
from hawse.pipeline.describe.certificate.carry_over import present_entries
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.vocabulary import LANGUAGES


def compare_item_52(results: Results) -> pd.DataFrame:
    """Return whether item 52 `changes`, and the entries that are `kept`, by vessel.

    Only vessels that can get pages to sign, and that have or need an entry, are listed. The answer
    does not depend on the run's language: a Dutch entry is as good as an English one.
    """
    texts = results.workings["inputs"].reindex(columns=["cert_item_52"])["cert_item_52"]
    has_entry = texts.isin([text for text in texts.dropna().unique() if present_entries(text)])
    compared = may_get_pages(results) & (has_entry | results.workings["hulls"]["needs_item_52"])
    places = list(results.vessels.index[compared])
    rows = [_compare(dossier) for dossier in results.dossiers(places)] if places else []
    table = pd.DataFrame(rows, pd.Index(places, dtype="int64"), ["changes", "kept"])
    return table.astype({"changes": bool, "kept": "str"})


def _compare(dossier: Dossier) -> tuple[bool, str | None]:
    annexes = (annex(dossier, Wording.of(language), "draft", {}) for language in LANGUAGES)
    first = next(annexes)
    changes = first.changes
    # Only an entry that is there already can be the same entry in another language.
    if changes and (first.kept or first.replaced):
        changes = all(other.changes for other in annexes)
    # While the gear does not pass, the page is replaced only to enter the decision.
    if dossier.vessel["decided_until"]:
        changes &= any(note.subject == "decision" for note in first.notes)
    return changes, "\n".join(first.kept or ()) or None
