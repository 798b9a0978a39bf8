"""The renewal checklist in words: once for each provision, whichever lists it is on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from hawse.pipeline.assess.renewal.checklists import Checklists, Note
from hawse.pipeline.describe.wording.sentences import Wording, visible
from hawse.rules.editions.model import Transition
from hawse.rules.renewal.provision import BY_RENEWAL, SIZE, Provision
from hawse.rules.renewal.questions import SEEN_ON_BOARD, MissingFacts, When

SECTIONS = (When.DUE, When.PERHAPS, When.BINDING, When.LATER)
_ABBREVIATIONS = re.compile(r"\b(sent\.last|sent\.|subpara\.|(?:with|for|rest)\b)")
_DATED = (
    MissingFacts.CERTIFIED,
    MissingFacts.BUILT,
    MissingFacts.KEEL_FROM,
    MissingFacts.KEEL_BEFORE,
)

# Words, and the doubt under which they are said. Under 0 they always are.
Clause = tuple[int, str]


class Worded(NamedTuple):
    """A provision in one language. A vessel's answer chooses among its `ifs` and `remarks`."""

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


def worded(row: Provision, rule: Transition, doubts: int, say: Wording) -> Worded:
    """With the clauses that any of these `doubts` calls for."""
    paragraph = _ABBREVIATIONS.sub(lambda it: say(f"paragraph.{_key(it[0])}"), row.paragraph)
    remarks = [(0, _text(row.remark, say))] if row.remark else []
    if doubts & MissingFacts.PARTLY:
        remarks.append((MissingFacts.PARTLY, say("renewal.partly", day=row.partly_before)))
    if doubts & MissingFacts.EXTENSION:
        remarks.append((MissingFacts.EXTENSION, say("renewal.extension")))
    return Worded(
        reference=visible(f"{row.article} ({paragraph})" if paragraph else row.article),
        subject=_text(row.subject, say),
        term=_term(row, say),
        ifs=list(_ifs(row, rule, doubts, say)),
        remarks=remarks,
    )


def entries(fleet: Checklists, vessel: int, say: Wording) -> list[Entry]:
    """One vessel's list, by section and then by article."""
    found = []
    answers = fleet.lists[fleet.list_of[vessel], fleet.column_of].tolist()
    for row, answer in zip(fleet.provisions, answers, strict=True):
        if (when := When(answer & When.NOT)) != When.NOT:
            words = worded(row, fleet.rules[row.area], answer, say)
            remark = " ".join(text for _, text in words.remarks)
            found.append(Entry(row, when, words, condition(words, say), remark))
    return sorted(found, key=lambda entry: entry.when)


def condition(words: Worded, say: Wording) -> str:
    """All its `ifs` as one sentence."""
    clauses = say("renewal.also").join(text for _, text in words.ifs)
    return say("renewal.only_if", clauses=clauses) if clauses else ""


def editions(fleet: Checklists) -> str:
    """The editions that the table names."""
    return visible("; ".join(sorted({row.edition for row in fleet.provisions}, reverse=True)))


def preface(fleet: Checklists, say: Wording) -> list[str]:
    """What every list says of itself."""
    said = [say("renewal.edition", edition=editions(fleet)), say("renewal.scope")]
    by_model = any(say.language in row.model_worded for row in fleet.provisions)
    return said + [say("renewal.model_worded")] * by_model


def notes(say: Wording) -> list[Clause]:
    """What is said above the list of a vessel that has the note."""
    return [(int(note), say(f"renewal.{note.name.lower()}")) for note in Note]


def heading(when: When, say: Wording) -> str:
    """The title of a section."""
    return say(f"renewal.{when.name.lower()}")


def _key(abbreviation: str) -> str:
    return abbreviation.rstrip(".").replace(".", "_")


def _text(texts: dict[str, str], say: Wording) -> str:
    """An authority's table need not have every language."""
    return visible(texts.get(say.language) or texts.get("en") or next(iter(texts.values())))


def _term(row: Provision, say: Wording) -> str:
    if row.trigger == "never":
        term = say("renewal.on_replacement" if row.on_replacement == "yes" else "renewal.never")
    else:
        term = say(f"renewal.{row.trigger}", day=row.deadline)
    return say("renewal.hard_stop", term=term, day=row.hard_stop) if row.hard_stop else term


def _ifs(row: Provision, rule: Transition, doubts: int, say: Wording) -> Iterator[Clause]:
    old_before = (rule.rhine if row.area == "rhine" else rule.union).old_before
    by_renewal = row.trigger in BY_RENEWAL and row.deadline
    dated: list[tuple[MissingFacts, str, date | None]] = [
        (MissingFacts.AREA, row.area, None),
        (MissingFacts.AGE, str(row.age), old_before),
        (MissingFacts.CERTIFIED, "certified_before", row.certified_before),
        (MissingFacts.BUILT, "built_before", row.built_before),
        (MissingFacts.KEEL_FROM, "keel_from", row.keel_from),
        (MissingFacts.KEEL_BEFORE, "keel_before", row.keel_before),
        *(
            (MissingFacts.SEEN_ON_BOARD if it in SEEN_ON_BOARD else MissingFacts.CRAFT, it, None)
            for it in row.craft
        ),
        (MissingFacts.NOT_FOR, "not_for", None),
        (
            MissingFacts.DATES,
            "renewed_around" if by_renewal else "runs_until",
            row.deadline or row.hard_stop,
        ),
    ]
    for doubt, key, day in dated:
        if doubts & doubt and (day or doubt not in _DATED):
            yield doubt, say(f"if.{key}", day=day)
    if doubts & MissingFacts.SIZE and (size := SIZE.match(row.size or "")):
        sign = {"<=": "≤", ">=": "≥"}.get(size[2], size[2])
        yield MissingFacts.SIZE, f"{size[1]} {sign} {say.format(float(size[3]), 'm')}"
    if row.needs:
        yield 0, say(f"if.{row.needs}")
    if row.condition:
        yield 0, _text(row.condition, say)
