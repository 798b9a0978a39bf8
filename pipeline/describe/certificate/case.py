"""The final pages, which an inspector signs once a vessel's case is closed."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from hawse.pipeline.describe.certificate.cover import cover_to_sign
from hawse.pipeline.describe.certificate.document import Document, Page, paragraph
from hawse.pipeline.describe.certificate.draft import vessel_document, vessel_title
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.describe.vessel.dossier import OTHER_ITEMS, Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.workings import Row
from hawse.validators.findings import finding_kinds


def final_places(workings: Mapping[str, pd.DataFrame]) -> list[int]:
    """Return the row numbers of the vessels that get pages to sign.

    Such a vessel has a closed case, a certificate number, an entry that changes, and no blanks.
    """
    hulls, amendments, blanks = (workings[name] for name in ("hulls", "amendments", "blanks"))
    # One entry that is held back holds back its whole item.
    others = amendments[amendments["item"].isin(OTHER_ITEMS)]
    held_back = others["held_back"].notna().groupby([others["vessel"], others["item"]]).any()
    with_other_item = held_back.index.get_level_values("vessel")[~held_back.to_numpy()]
    changes = hulls["amended"] | hulls["vessel"].isin(with_other_item)
    has_blanks = hulls["vessel"].isin(blanks["vessel"][blanks["variant"] == "draft"])
    numbers = workings["inputs"].get("certificate_number")
    has_number = False if numbers is None else numbers.notna().to_numpy()
    ready = hulls["closed"] & has_number & changes & ~has_blanks
    return [int(place) for place in np.flatnonzero(ready)]


def final(dossier: Dossier, say: Wording, whole: bool = False) -> Document:
    """Return the pages to sign, with a cover if they rest on assumptions.

    If anything is still missing, raise an `InputError` that lists it.
    """
    form = Form(dossier, say, whole=whole)
    pages = form.pages()
    missing = list(dict.fromkeys(_what_is_missing(dossier, pages, say)))
    if missing:
        listed = "".join(f"\n  - {line}" for line in missing)
        raise InputError("no_pages_to_sign", vessel=vessel_title(dossier, say), missing=listed)
    nothing = Page(vessel_title(dossier, say), "", (paragraph(say("draft.nothing_changes")),))
    if pages and (cover := cover_to_sign(dossier, form, say)):
        pages = [Page(vessel_title(dossier, say), say("draft.cover_sheet"), cover), *pages]
    return vessel_document(dossier, say, "final", pages or [nothing])


def _what_is_missing(dossier: Dossier, pages: list[Page], say: Wording) -> Iterator[str]:
    """Yield a sentence for each thing that must be settled before the pages can be signed."""
    status = dossier.vessel["status"]
    if status not in ("amend", "compliant"):
        yield say(f"status.{status}")
        causes = (it for it in dossier.all_findings if finding_kinds()[it["code"]].effect == status)
        yield from (it["message"] for it in causes)
    if pages and not dossier.vessel["certificate_number"]:
        yield say("wanting.vessels", field="certificate_number", column="certificate_number")
    if pages and (fields := dossier.hull.get("unsettled")):
        yield from (say("wanting.vessels", field=it, column=it) for it in fields.split(", "))
    if unfinished := [page for page in pages if page.has_blank]:
        blanks = [_describe_blank(row, say) for row in dossier.blanks if row["variant"] == "draft"]
        yield from blanks or (say("wanting.on_page", page=page.right) for page in unfinished)


def _describe_blank(row: Row, say: Wording) -> str:
    """Say which input would fill a blank field."""
    key = row["table"]
    if key != "vessels" and row["formation"]:
        key += "_of"
    return say(f"wanting.{key}", field=row["field"], column=row["field"], name=row["formation"])
