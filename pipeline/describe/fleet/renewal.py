"""The renewal checklist in words. A provision is worded once, for all lists that it is on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from hawse.pipeline.assess.renewal.checklists import Checklists, Note
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.rules.editions.model import Transition
from hawse.rules.renewal.provision import BY_RENEWAL, SIZE, Provision
from hawse.rules.renewal.questions import SEEN_ON_BOARD, Uncertainty, When

SECTIONS = (When.DUE, When.PERHAPS, When.BINDING, When.LATER)
_ABBREVIATIONS = re.compile(r"\b(sent\.last|sent\.|subpara\.|(?:with|for|rest)\b)")
_NEEDS_DATE = (
    Uncertainty.CERTIFIED,
    Uncertainty.BUILT,
    Uncertainty.KEEL_FROM,
    Uncertainty.KEEL_BEFORE,
)

# A flag of `Uncertainty` and a text. The text is shown for a vessel that has the flag, or for
# every vessel if the flag is 0.
Clause = tuple[int, str]


class Worded(NamedTuple):
    """A provision in one language. Which `ifs` and `remarks` are shown depends on the vessel."""

    reference: str
    subject: str
    term: str
    ifs: list[Clause]
    remarks: list[Clause]


@dataclass(frozen=True)
class Entry:
    """One line of one vessel's list."""

    provision: Provision
    when: When
    words: Worded
    condition: str
    remark: str


def worded(row: Provision, rule: Transition, missing: int, say: Wording) -> Worded:
    """Word a provision, with a condition or remark for each flag that is set in `missing`."""
    paragraph = _ABBREVIATIONS.sub(lambda it: say(f"paragraph.{_key(it[0])}"), row.paragraph)
    remarks = [(0, _text(row.remark, say))] if row.remark else []
    if missing & Uncertainty.PARTLY:
        remarks.append((Uncertainty.PARTLY, say("renewal.partly", day=row.partly_before)))
    if missing & Uncertainty.EXTENSION:
        remarks.append((Uncertainty.EXTENSION, say("renewal.extension")))
    return Worded(
        reference=visible(f"{row.article} ({paragraph})" if paragraph else row.article),
        subject=_text(row.subject, say),
        term=_term(row, say),
        ifs=list(_conditions(row, rule, missing, say)),
        remarks=remarks,
    )


def entries(fleet: Checklists, vessel: int, say: Wording) -> list[Entry]:
    """Return one vessel's checklist, sorted by section and then by article."""
    found = []
    answers = fleet.lists[fleet.list_of[vessel], fleet.column_of].tolist()
    for row, answer in zip(fleet.provisions, answers, strict=True):
        if (when := When(answer & When.NOT)) != When.NOT:
            words = worded(row, fleet.rules[row.area], answer, say)
            remark = " ".join(text for _, text in words.remarks)
            found.append(Entry(row, when, words, condition(words, say), remark))
    return sorted(found, key=lambda entry: entry.when)


def condition(words: Worded, say: Wording) -> str:
    """Join a provision's conditions into one sentence, or return "" if it has none."""
    clauses = say("renewal.also").join(text for _, text in words.ifs)
    return say("renewal.only_if", clauses=clauses) if clauses else ""


def editions(fleet: Checklists) -> str:
    """Return the editions that the table of provisions cites, as one text."""
    return visible("; ".join(sorted({row.edition for row in fleet.provisions}, reverse=True)))


def preface(fleet: Checklists, say: Wording) -> list[str]:
    """Return the sentences that open every checklist: its edition, scope and translation."""
    said = [say("renewal.edition", edition=editions(fleet)), say("renewal.scope")]
    by_model = any(say.language in row.model_worded for row in fleet.provisions)
    return said + [say("renewal.model_worded")] * by_model


def notes(say: Wording) -> list[Clause]:
    """Return each `Note` flag with the text that stands above the list of a vessel that has it."""
    return [(int(note), say(f"renewal.{note.name.lower()}")) for note in Note]


def heading(when: When, say: Wording) -> str:
    """Return the title of a section of the checklist."""
    return say(f"renewal.{when.name.lower()}")


def _key(abbreviation: str) -> str:
    return abbreviation.rstrip(".").replace(".", "_")


def _text(texts: dict[str, str], say: Wording) -> str:
    """Choose the reader's language, else English, else any: an own table may lack languages."""
    return visible(texts.get(say.language) or texts.get("en") or next(iter(texts.values())))


def _term(row: Provision, say: Wording) -> str:
    if row.trigger == "never":
        term = say("renewal.on_replacement" if row.on_replacement == "yes" else "renewal.never")
    else:
        term = say(f"renewal.{row.trigger}", day=row.deadline)
    return say("renewal.hard_stop", term=term, day=row.hard_stop) if row.hard_stop else term


def _conditions(row: Provision, rule: Transition, missing: int, say: Wording) -> Iterator[Clause]:
    old_before = (rule.rhine if row.area == "rhine" else rule.union).old_before
    by_renewal = row.trigger in BY_RENEWAL and row.deadline
    dated: list[tuple[Uncertainty, str, date | None]] = [
        (Uncertainty.AREA, row.area, None),
        (Uncertainty.AGE, str(row.age), old_before),
        (Uncertainty.CERTIFIED, "certified_before", row.certified_before),
        (Uncertainty.BUILT, "built_before", row.built_before),
        (Uncertainty.KEEL_FROM, "keel_from", row.keel_from),
        (Uncertainty.KEEL_BEFORE, "keel_before", row.keel_before),
        *(
            (Uncertainty.SEEN_ON_BOARD if it in SEEN_ON_BOARD else Uncertainty.CRAFT, it, None)
            for it in row.craft
        ),
        (Uncertainty.NOT_FOR, "not_for", None),
        (
            Uncertainty.DATES,
            "renewed_around" if by_renewal else "runs_until",
            row.deadline or row.hard_stop,
        ),
    ]
    for fact, key, day in dated:
        if missing & fact and (day or fact not in _NEEDS_DATE):
            yield fact, say(f"if.{key}", day=day)
    if missing & Uncertainty.SIZE and (size := SIZE.match(row.size or "")):
        sign = {"<=": "≤", ">=": "≥"}.get(size[2], size[2])
        yield Uncertainty.SIZE, f"{size[1]} {sign} {say.format(float(size[3]), 'm')}"
    if row.needs == "engine":
        # Only a bare lighter may lack one.
        if missing & Uncertainty.SEEN_ON_BOARD:
            yield Uncertainty.SEEN_ON_BOARD, say("if.engine")
    elif row.needs:
        yield 0, say(f"if.{row.needs}")
    if row.condition:
        yield 0, _text(row.condition, say)
