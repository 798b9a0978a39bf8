"""A vessel's draft: a cover of old against new, the calculation, then the pages that change."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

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
from hawse.pipeline.describe.derivation import Section, Step, derivations
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.law import law_in_footer
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError

_SMALLER_SECTION = (*RESTRICTIONS, "restrict")


def draft(
    dossier: Dossier, say: Wording, option: str | None = None, whole: bool = False
) -> Document:
    """With an `option`, the pages of that remedy alone. `whole` adds those that do not change."""
    return drafts([dossier], say, option, whole)[0]


def drafts(
    dossiers: Sequence[Dossier], say: Wording, option: str | None = None, whole: bool = False
) -> list[Document]:
    """As `draft`. One part is made for all before the next, which keeps its code in the cache."""
    forms = [_forms(dossier, say, option, whole) for dossier in dossiers]
    changed = [[page for form in own for page in form.pages()] for own in forms]
    covers = [[*cover(*it, say, option is None)] for it in zip(dossiers, forms, strict=True)]
    calculations = [tuple(_calculation(it, say)) for it in derivations(dossiers, say)]
    documents, title = [], say("draft.title")
    for dossier, front, steps, pages in zip(dossiers, covers, calculations, changed, strict=True):
        front += [] if pages else [paragraph(say("draft.nothing_changes"))]
        name = named(dossier, say)
        sheets = [Page(name, title, tuple(front)), Page(name, title, steps), *pages]
        documents.append(framed(dossier, say, "draft", sheets))
    return documents


def _forms(dossier: Dossier, say: Wording, option: str | None, whole: bool) -> list[Form]:
    if option is not None:
        return [_for_option(dossier, say, option, whole)]
    if dossier.ends["stern"]["restriction_offered"]:
        return [
            Form(dossier, say, "draft", say("draft.alternative_a"), whole=whole),
            Form(dossier, say, "restricted", say("draft.alternative_b"), whole=whole),
        ]
    return [Form(dossier, say, whole=whole)]


def named(dossier: Dossier, say: Wording) -> str:
    """The vessel's name and id."""
    vessel = dossier.vessel
    return " · ".join(filter(None, [say.format(vessel["name"], "quote"), vessel["vessel_id"]]))


def framed(dossier: Dossier, say: Wording, kind: Kind, pages: Iterable[Page]) -> Document:
    """Pages about a vessel, with the rules and the day that they rest on."""
    return Document(
        kind=kind,
        language=say.language,
        title=named(dossier, say),
        banner=say("draft.banner") if kind == "draft" else "",
        edition=law_in_footer(dossier, say),
        as_of=f"{say('label.as_of')} {say.format(dossier.basis.as_of, 'date')}",
        pages=tuple(pages),
    )


def _for_option(dossier: Dossier, say: Wording, option: str, whole: bool) -> Form:
    """An end that does not have the option gets new ordinary anchors, if it needs any."""
    ends: dict[str, list[str]] = {}
    for row in dossier.options:
        name = RESTRICTIONS[0] if row["option"] in RESTRICTIONS else row["option"]
        ends.setdefault(name, []).append(row["position"])
    if any(line.lstrip().startswith(say("cure.special")) for line in dossier.cure):
        ends["special"] = ends["ordinary"]
    option = RESTRICTIONS[0] if option in _SMALLER_SECTION else option
    if option not in ends:
        vessel, offered = named(dossier, say), ", ".join(ends) or "–"
        raise InputError(f"{vessel}: has no option `{option}`. Its options are: {offered}")
    title = say.format(option, "option")
    title = title[0].upper() + title[1:]
    if option == RESTRICTIONS[0]:
        return Form(dossier, say, "restricted", title, whole=whole)
    return Form(dossier, say, "draft", title, dict.fromkeys(ends[option], option), whole)


def _calculation(sections: list[Section], say: Wording) -> Iterator[Block]:
    rows: list[Line] = []
    readings: list[str] = []
    for section in sections:
        rows.append((Cell(section.title, "head", 2),))
        counted: dict[Step, int] = {}
        for step in section.steps:
            counted[step] = counted.get(step, 0) + 1
        for step, times in counted.items():
            text = step.text if times == 1 else f"{step.text} ({times}\u00a0×)"
            rows.append((Cell(text), _reference(step.reference, say)))
            readings += step.readings
    yield Heading(say("draft.calculation"))
    yield grid("plain", (66, 34), rows)
    yield from (_reading(key, say) for key in dict.fromkeys(readings))


@lru_cache(maxsize=1000)
def _reference(provision: str, say: Wording) -> Cell:
    return Cell(cited(provision, say), "small")


@lru_cache(maxsize=1000)
def _reading(key: str, say: Wording) -> Block:
    return paragraph(say("explain.reading", text=say(f"reading.{key}")), "small")
