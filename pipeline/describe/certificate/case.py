"""The pages to sign: whose case is closed, what another still lacks, and the pages themselves."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from hawse.pipeline.describe.certificate.cover import cover_to_sign
from hawse.pipeline.describe.certificate.document import Document, Page, paragraph
from hawse.pipeline.describe.certificate.draft import framed, named
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.describe.vessel.dossier import OTHER_ITEMS, Dossier
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.workings import BlankRow
from hawse.validators.findings import finding_kinds


def final_places(workings: Mapping[str, pd.DataFrame]) -> list[int]:
    """The vessels whose entries change and whose case is closed."""
    hulls, changes, blanks = (workings[name] for name in ("hulls", "amendments", "blanks"))
    changes = changes[changes["item"].isin(OTHER_ITEMS)]
    held = changes["held_back"].notna().groupby([changes["vessel"], changes["item"]]).any()
    others = held.index.get_level_values("vessel")[~held.to_numpy()]
    closed = hulls["closed"] & ~hulls["vessel"].isin(blanks["vessel"][blanks["variant"] == "draft"])
    numbers = workings["inputs"].get("certificate_number")
    numbered = False if numbers is None else numbers.notna().to_numpy()
    changed = hulls["amended"] | hulls["vessel"].isin(others)
    return [int(place) for place in np.flatnonzero(closed & changed & numbered)]


def final(dossier: Dossier, say: Wording, whole: bool = False) -> Document:
    """The pages that change, behind a list of assumptions. Refused while anything is wanting."""
    pages = Form(dossier, say, whole=whole).pages()
    lacking = list(dict.fromkeys(_wanting(dossier, pages, say)))
    if lacking:
        refusal = f"{named(dossier, say)}: there are no pages to sign yet. What is wanting:"
        raise InputError("\n  - ".join([refusal, *lacking]))
    nothing = Page(named(dossier, say), "", (paragraph(say("draft.nothing_changes")),))
    if pages and (cover := cover_to_sign(dossier, say)):
        pages = [Page(named(dossier, say), say("draft.cover_sheet"), cover), *pages]
    return framed(dossier, say, "final", pages or [nothing])


def _wanting(dossier: Dossier, pages: list[Page], say: Wording) -> Iterator[str]:
    status = dossier.vessel["status"]
    if status not in ("amend", "compliant"):
        yield say(f"status.{status}")
        behind = (it for it in dossier.all_findings if finding_kinds()[it["code"]].effect == status)
        yield from (it["message"] for it in behind)
    if pages and not dossier.vessel["certificate_number"]:
        yield say("wanting.vessels", field="certificate_number", column="certificate_number")
    if pages and (fields := dossier.hull.get("unsettled")):
        yield from (say("wanting.vessels", field=it, column=it) for it in fields.split(", "))
    if unfinished := [page for page in pages if page.has_blank]:
        blanks = [_blank(row, say) for row in dossier.blanks if row["variant"] == "draft"]
        yield from blanks or (say("wanting.on_page", page=page.right) for page in unfinished)


def _blank(row: BlankRow, say: Wording) -> str:
    key = "vessels" if row["table"] == "vessels" else row["table"] + "_of" * bool(row["formation"])
    return say(f"wanting.{key}", field=row["field"], column=row["field"], name=row["formation"])
