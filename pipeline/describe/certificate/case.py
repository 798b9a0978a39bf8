"""The final pages, which an inspector signs once a vessel's case is closed."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from hawse.pipeline.describe.certificate.cover import cover_to_sign
from hawse.pipeline.describe.certificate.document import Document, Page, paragraph
from hawse.pipeline.describe.certificate.draft import vessel_document, vessel_title
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.workings import Row
from hawse.validators.findings import finding_kinds


def final_places(workings: Mapping[str, pd.DataFrame]) -> list[int]:
    """Return the row numbers of the vessels that have pages to sign without any blank."""
    return [int(place) for place in np.flatnonzero(workings["cases"]["pages_code"].notna())]


def final(dossier: Dossier, say: Wording, whole: bool = False) -> Document:
    """Return the pages to sign, each with their code, behind a cover if that has anything to say.

    If anything is still missing, raise an `InputError` that lists it.
    """
    form, title = Form(dossier, say, whole=whole), vessel_title(dossier, say)
    pages = form.pages(code=dossier.case["pages_code"] if dossier.case else None)
    if missing := list(dict.fromkeys(_what_is_missing(form, pages, say))):
        listed = "".join(f"\n  - {line}" for line in missing)
        raise InputError("no_pages_to_sign", vessel=title, missing=listed)
    if not pages:
        nothing = Page(title, "", (paragraph(say("draft.nothing_changes")),))
        return vessel_document(dossier, say, "final", [nothing])
    if cover := cover_to_sign(dossier, form, say):
        pages = [Page(title, say("draft.cover_sheet"), cover), *pages]
    return vessel_document(dossier, say, "final", pages)


def _what_is_missing(form: Form, pages: list[Page], say: Wording) -> Iterator[str]:
    """Yield a sentence for each thing that must be settled before the pages can be signed."""
    dossier = form.dossier
    status = dossier.vessel["status"]
    if status not in ("amend", "compliant") and not (form.keeps_gear and pages):
        yield say(f"status.{status}")
        causes = (it for it in dossier.all_findings if finding_kinds()[it["code"]].effect == status)
        yield from (it["message"] for it in causes)
    yield from (_describe_blank(row, say) for row in dossier.awaited)
    if pages and not dossier.vessel["certificate_number"]:
        yield say("wanting.vessels", field="certificate_number", column="certificate_number")
    if pages and (fields := dossier.hull.get("unsettled")):
        yield from (say("wanting.vessels", field=it, column=it) for it in fields.split(", "))
    if unfinished := [page for page in pages if page.has_blank]:
        rows = dossier.awaited or [row for row in dossier.blanks if row["variant"] == "draft"]
        blanks = [_describe_blank(row, say) for row in rows]
        yield from blanks or (say("wanting.on_page", page=page.right) for page in unfinished)


def _describe_blank(row: Row, say: Wording) -> str:
    """Say which input would fill a blank field."""
    key = row["table"]
    if key != "vessels" and row["formation"]:
        key += "_of"
    return say(f"wanting.{key}", field=row["field"], column=row["field"], name=row["formation"])
