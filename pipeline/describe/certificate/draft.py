"""A vessel's draft: a cover, the calculation, and the certificate's pages that change."""

from collections import Counter
from collections.abc import Iterable, Iterator

from hawse.pipeline.describe.certificate.cover import cover
from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Document,
    Heading,
    Kind,
    Line,
    Page,
    grid,
    paragraph,
)
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.describe.derivation import derivation
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.law import law_in_footer
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError

# The names by which a user can ask for the remedy of a smaller permitted section.
_SMALLER_SECTION = (*RESTRICTIONS, "restrict")


def draft(
    dossier: Dossier, say: Wording, option: str | None = None, whole: bool = False
) -> Document:
    """Return a vessel's draft.

    With an `option`, the certificate's pages are those for that remedy alone. With `whole`, the
    pages that do not change are included.
    """
    forms = _forms(dossier, say, option, whole)
    certificate_pages = [page for form in forms for page in form.pages()]
    cover_blocks = list(cover(dossier, forms, say, with_options=option is None))
    if not certificate_pages:
        cover_blocks.append(paragraph(say("draft.nothing_changes")))
    name, title = vessel_title(dossier, say), say("draft.title")
    cover_page = Page(name, title, tuple(cover_blocks))
    calculation_page = Page(name, title, tuple(_calculation(dossier, say)))
    return vessel_document(
        dossier, say, "draft", [cover_page, calculation_page, *certificate_pages]
    )


def _forms(dossier: Dossier, say: Wording, option: str | None, whole: bool) -> list[Form]:
    """Return one set of pages, or two if a smaller section can take the place of new anchors."""
    if option is not None:
        return [_form_for_option(dossier, say, option, whole)]
    form = Form(dossier, say, whole=whole)
    if dossier.ends["stern"]["restriction_offered"] and not form.keeps_gear:
        return [
            Form(dossier, say, "draft", say("draft.alternative_a"), whole=whole),
            Form(dossier, say, "restricted", say("draft.alternative_b"), whole=whole),
        ]
    return [form]


def vessel_title(dossier: Dossier, say: Wording) -> str:
    """Return the vessel's name and id, for a heading."""
    vessel = dossier.vessel
    return " · ".join(filter(None, [say.format(vessel["name"], "quote"), vessel["vessel_id"]]))


def vessel_document(dossier: Dossier, say: Wording, kind: Kind, pages: Iterable[Page]) -> Document:
    """Return a document about a vessel, with the edition and the as-of date in its footer."""
    return Document(
        kind=kind,
        language=say.language,
        title=vessel_title(dossier, say),
        banner=say("draft.banner") if kind == "draft" else "",
        edition=law_in_footer(dossier, say),
        as_of=f"{say('label.as_of')} {say.format(dossier.basis.as_of, 'date')}",
        pages=tuple(pages),
    )


def _form_for_option(dossier: Dossier, say: Wording, option: str, whole: bool) -> Form:
    """Return the pages for one remedy.

    An end that does not have this option gets new ordinary anchors, if it needs any.
    """
    ends_by_option: dict[str, list[str]] = {}
    for row in dossier.options:
        name = RESTRICTIONS[0] if row["option"] in RESTRICTIONS else row["option"]
        ends_by_option.setdefault(name, []).append(row["position"])
    if any(line.lstrip().startswith(say("cure.special")) for line in dossier.cure):
        ends_by_option["special"] = ends_by_option["ordinary"]
    option = RESTRICTIONS[0] if option in _SMALLER_SECTION else option
    if option not in ends_by_option:
        vessel, offered = vessel_title(dossier, say), list(ends_by_option) or "–"
        raise InputError("draft_option_not_offered", vessel=vessel, name=option, offered=offered)
    title = say.format(option, "option")
    title = title[0].upper() + title[1:]
    if option == RESTRICTIONS[0]:
        return Form(dossier, say, "restricted", title, whole=whole)
    return Form(dossier, say, "draft", title, dict.fromkeys(ends_by_option[option], option), whole)


def _calculation(dossier: Dossier, say: Wording) -> Iterator[Block]:
    """Yield the calculation step by step, and then the readings of the law that it relies on."""
    rows: list[Line] = []
    readings: list[str] = []
    for section in derivation(dossier, say):
        rows.append((Cell(section.title, "head", across=2),))
        for step, times in Counter(section.steps).items():
            text = step.text if times == 1 else f"{step.text} ({times}\u00a0×)"
            rows.append((Cell(text), Cell(cited(step.reference, say), "small")))
            readings += step.readings
    yield Heading(say("draft.calculation"))
    yield grid("plain", (66, 34), rows)
    for key in dict.fromkeys(readings):
        yield paragraph(say("explain.reading", text=say(f"reading.{key}")), "small")
