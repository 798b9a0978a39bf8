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
    """A vessel's renewal checklist. `particulars` are the main facts that decide its entries."""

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
        """Yield the entries grouped by when they fall due, each group with its title."""
        for when, grouped in groupby(self.entries, lambda entry: entry.when):
            entries = list(grouped)
            yield when, f"{renewal.heading(when, say)} ({len(entries)})", entries

    def items(self, say: Wording) -> list[tuple[str, ...]]:
        """Return a row of headings and a row for each other certificate figure, or no rows."""
        lines = item_lines(self.dossier, say)
        return [tuple(map(say.label, _ITEM_COLUMNS)), *lines] if lines else []

    def unanswered(self, say: Wording) -> str:
        """Return a sentence that lists the questions which a surveyor has yet to answer."""
        subjects = "; ".join(each.subject for each in open_questions(self.dossier, say))
        return say.labelled(say("items.questions"), f"{subjects}.") if subjects else ""


def checklist(dossier: Dossier, checklists: Checklists, is_stored: bool, say: Wording) -> Checklist:
    """Put one vessel's checklist into words.

    `checklists` holds this vessel alone. `is_stored` is false for an older run, which did not store
    its table of provisions.
    """
    entries = renewal.entries(checklists, 0, say)
    notes = list(renewal.preface(checklists, say))
    if not is_stored:
        notes.append(say("renewal.older_run"))
    notes += [text for note, text in renewal.notes(say) if checklists.notes[0] & note]
    if not entries:
        notes.append(say("renewal.empty"))
    values = {name: dossier.inputs.get(name) for name in _PARTICULARS}
    particulars = [
        say.labelled(say.label(name), say.value(name, value))
        for name, value in values.items()
        if name.startswith("certificate") or not is_unknown(value)
    ]
    return Checklist(dossier, renewal.editions(checklists), particulars, notes, entries)


def as_data(checklist: Checklist, items: list[dict[str, Any]], say: Wording) -> dict[str, Any]:
    """Return the data that `hawse renewal --json` prints."""
    return {
        "vessel_id": checklist.dossier.vessel["vessel_id"],
        "name": checklist.dossier.vessel["name"],
        "as_of": checklist.dossier.basis.as_of,
        "edition": checklist.edition,
        "notes": [f"{say('renewal.no_verdict')}.", *checklist.notes],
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
            for entry in checklist.entries
        ],
    }


def as_document(checklist: Checklist, say: Wording) -> Document:
    """Return the checklist as a sheet to print, starting with what must be inspected now."""
    blocks: list[Block] = [paragraph(" · ".join(checklist.particulars))]
    blocks += [paragraph(note, "small") for note in checklist.notes]
    sections = list(checklist.sections(say))
    for when, title, entries in sections:
        if when <= When.PERHAPS:
            blocks += _section(title, entries, _BOX, say)
    if items := checklist.items(say):
        rows = [tuple(Cell(text, "head") for text in items[0])]
        rows += [tuple(map(Cell, line)) for line in items[1:]]
        blocks += [Heading(say("items.title")), grid("list", (9, 25, 20, 9, 11, 26), rows)]
    if unanswered := checklist.unanswered(say):
        blocks.append(paragraph(unanswered, "small"))
    for when, title, entries in sections:
        if when > When.PERHAPS:
            blocks += _section(title, entries, "", say)
    return Document(
        kind="draft",
        language=say.language,
        title=f"{say('renewal.title')} · {checklist.name}",
        banner=say("renewal.no_verdict"),
        edition=checklist.edition,
        as_of=say.format(checklist.dossier.basis.as_of, "date"),
        pages=(Page(say("renewal.title"), checklist.name, tuple(blocks)),),
    )


def described(entry: Entry) -> str:
    """Return an entry's subject, followed by its condition and its remark."""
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
