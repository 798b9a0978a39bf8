"""One vessel's renewal checklist: as data, and as a sheet to print and take on board."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from hawse.pipeline.assess.renewal.checklists import Checklists
from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Document,
    Heading,
    Page,
    grid,
    paragraph,
)
from hawse.pipeline.describe.fleet import renewal
from hawse.pipeline.describe.fleet.renewal import Entry
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.items import item_lines, open_questions
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown, visible
from hawse.rules.renewal.questions import When

_PARTICULARS = (
    "vessel_type", "regime", "year_built", "keel_laid", "first_certified", "certificate_issued",
    "certificate_expires",
)  # fmt: skip
_ITEM_COLUMNS = ("item", "field", "required", "found", "verdict", "provision")
_BOX = "☐"


@dataclass(frozen=True)
class Checklist:
    """`particulars` are the facts that the list mostly follows from."""

    dossier: Dossier
    edition: str
    particulars: list[str]
    notes: list[str]
    entries: list[Entry]

    @property
    def name(self) -> str:
        """The vessel's id, with its name."""
        vessel = self.dossier.vessel
        return visible(" · ".join(filter(None, (vessel["vessel_id"], vessel["name"]))))

    def sections(self, say: Wording) -> Iterator[tuple[When, str, list[Entry]]]:
        """Those that have entries, each with its title."""
        for when, grouped in groupby(self.entries, lambda entry: entry.when):
            entries = list(grouped)
            yield when, f"{renewal.heading(when, say)} ({len(entries)})", entries

    def items(self, say: Wording) -> list[tuple[str, ...]]:
        """The certificate's other figures under a row of headings, or nothing."""
        lines = item_lines(self.dossier, say)
        return [tuple(map(say.label, _ITEM_COLUMNS)), *lines] if lines else []

    def unanswered(self, say: Wording) -> str:
        """The instructions that a surveyor has yet to answer."""
        subjects = "; ".join(each.subject for each in open_questions(self.dossier, say))
        return say.labelled(say("items.questions"), f"{subjects}.") if subjects else ""


def checklist(dossier: Dossier, own: Checklists, is_stored: bool, say: Wording) -> Checklist:
    """`own` has this vessel alone, and `is_stored` says whether its run kept the table."""
    entries = renewal.entries(own, 0, say)
    notes = [*renewal.preface(own, say), *[say("renewal.older_run")] * (not is_stored)]
    notes += [text for note, text in renewal.notes(say) if own.notes[0] & note]
    notes += [say("renewal.empty")] * (not entries)
    values = {name: dossier.inputs.get(name) for name in _PARTICULARS}
    particulars = [
        say.labelled(say.label(name), say.value(name, value))
        for name, value in values.items()
        if name.startswith("certificate") or not is_unknown(value)
    ]
    return Checklist(dossier, renewal.editions(own), particulars, notes, entries)


def as_data(listed: Checklist, items: list[dict[str, Any]], say: Wording) -> dict[str, Any]:
    """What `hawse renewal --json` prints."""
    return {
        "vessel_id": listed.dossier.vessel["vessel_id"],
        "name": listed.dossier.vessel["name"],
        "as_of": listed.dossier.basis.as_of,
        "edition": listed.edition,
        "notes": [f"{say('renewal.no_verdict')}.", *listed.notes],
        "items": items,
        "provisions": [
            {
                "article": entry.provision.article,
                "paragraph": entry.provision.paragraph or None,
                "subject": entry.words.subject,
                "deadline": entry.provision.stated_deadline,
                "when": entry.when.name.lower(),
                "if": entry.condition or None,
                "remark": entry.remark or None,
                "trigger": entry.provision.trigger,
                "on_replacement": entry.provision.on_replacement == "yes",
                "table": entry.provision.table or None,
                "model_worded": say.language in entry.provision.model_worded,
            }
            for entry in listed.entries
        ],
    }


def as_document(listed: Checklist, say: Wording) -> Document:
    """What is to be inspected now comes first."""
    blocks: list[Block] = [paragraph(" · ".join(listed.particulars))]
    blocks += [paragraph(note, "small") for note in listed.notes]
    sections = list(listed.sections(say))
    for when, title, entries in sections:
        if when <= When.PERHAPS:
            blocks += _section(title, entries, _BOX, say)
    if items := listed.items(say):
        rows = [
            tuple(Cell(text, "text" if at else "head") for text in row)
            for at, row in enumerate(items)
        ]
        blocks += [Heading(say("items.title")), grid("list", (9, 25, 20, 9, 11, 26), rows)]
    if unanswered := listed.unanswered(say):
        blocks.append(paragraph(unanswered, "small"))
    for when, title, entries in sections:
        if when > When.PERHAPS:
            blocks += _section(title, entries, "", say)
    return Document(
        kind="draft",
        language=say.language,
        title=f"{say('renewal.title')} · {listed.name}",
        banner=say("renewal.no_verdict"),
        edition=listed.edition,
        as_of=say.format(listed.dossier.basis.as_of, "date"),
        pages=(Page(say("renewal.title"), listed.name, tuple(blocks)),),
    )


def described(entry: Entry) -> str:
    """The subject, with all that qualifies it."""
    more = " ".join(filter(None, (entry.condition, entry.remark)))
    return f"{entry.words.subject}. {more}" if more else entry.words.subject


def _section(title: str, entries: list[Entry], box: str, say: Wording) -> list[Block]:
    head = ("", *(say(f"renewal.{name}") for name in ("article", "subject", "term")))
    rows = [tuple(Cell(text, "head") for text in head)]
    rows += [
        (Cell(box), Cell(it.words.reference), Cell(described(it)), Cell(it.words.term, "small"))
        for it in entries
    ]
    return [Heading(title), grid("list", (4, 16, 53, 27), rows)]
