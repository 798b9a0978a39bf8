"""Item 52, the certificate's annex: the reductions relied on, restrictions and exemptions."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hawse.pipeline.describe.certificate.carry_over import (
    Note,
    is_replaced,
    present_entries,
    says_the_same,
)
from hawse.pipeline.describe.certificate.document import Cell, Paragraph, paragraph
from hawse.pipeline.describe.certificate.form_parts import blank
from hawse.pipeline.describe.vessel.dossier import Dossier, anchors_of, figure
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row
from hawse.validators.findings import finding_kinds

# A longer text is cut into paragraphs, so that it can run on to the next page.
_LONGEST_ENTRY = 900
# The anchors that stay on board with each option: 0 is the heavier, and 1 the lighter.
_KEPT = {"keep_heavier": [0], "keep_lighter": [1], "second_anchor": [0], "remove_lighter": [0]}


class Annex(NamedTuple):
    """The content of item 52.

    `notes` are the entries that Hawse writes. The certificate's present entries are either `kept`
    or `replaced`; `kept` is None if item 52 is not on record.
    """

    notes: list[Note]
    kept: list[str] | None
    replaced: list[str]
    changes: bool

    def paragraphs(self, say: Wording) -> Iterator[Paragraph]:
        """Yield the present entries that stay, and then the new entries."""
        if self.kept is None:
            yield paragraph(f"[{say('draft.carry_over')}]", "blank")
        entries = [(text, False) for text in self.kept or ()]
        entries += [(note.text, note.unfinished) for note in self.notes]
        for text, unfinished in dict.fromkeys(entries):
            if unfinished:
                yield Paragraph((Cell(text, "entry"), blank(say)))
            else:
                parts = (
                    [text] if len(text) <= _LONGEST_ENTRY else textwrap.wrap(text, _LONGEST_ENTRY)
                )
                yield from (paragraph(part, "entry") for part in parts)


def annex(dossier: Dossier, say: Wording, variant: str, options: Mapping[str, str]) -> Annex:
    """Work out item 52 for a vessel. `variant` and `options` are those of its `Form`."""
    notes = [*_notes_on_formations(dossier, say, variant), *_notes_on_craft(dossier, say)]
    for end in dossier.ends.values():
        notes += _notes_on_end(dossier, end, say, variant, options)
    for decision in dossier.decisions:
        notes += _notes_on_decision(dossier, decision, say)
    present = present_entries(dossier.inputs.get("cert_item_52"))
    if present is None:
        return Annex(notes, kept=None, replaced=[], changes=bool(notes))
    kept = [entry for entry in present if not is_replaced(entry, notes)]
    replaced = [
        entry
        for entry in present
        if entry not in kept and not any(says_the_same(entry, note) for note in notes)
    ]
    added = [note for note in notes if not any(says_the_same(entry, note) for entry in present)]
    return Annex(notes, kept, replaced, changes=bool(replaced or added))


def formation_name(row: Row) -> str:
    """Return a formation's number in item 15.

    A name such as #2 is only Hawse's own count, so the sketch number is used if there is one.
    """
    name: str = row["formation"]
    return (row["sketch_number"] or name) if name.startswith("#") else name


def formation_subjects(row: Row, variant: str) -> list[str]:
    """Return the subjects on which item 52 needs a note about this formation."""
    notes = {
        "limit": figure(row, variant, "limit") > 0 or figure(row, variant, "withdrawn"),
        "upstream_only": row["upstream_only"],
        "convoy_waived": row["convoy_waived"],
        "evasion": row["evasion_failed"],
    }
    return [subject for subject, holds in notes.items() if holds]


def _notes_on_formations(dossier: Dossier, say: Wording, variant: str) -> Iterator[Note]:
    hull = dossier.hull
    if hull["formations_missing"] and hull["item_15"] != "left_alone":
        yield Note("formations", say("draft.note_formations"), unfinished=True)
    for row in dossier.formations:
        for subject in formation_subjects(row, variant):
            key, name = subject, formation_name(row)
            if subject == "limit":
                key = "restricted_both" if figure(row, variant, "limit_both_ways") else "restricted"
                key = "withdrawn" if figure(row, variant, "withdrawn") else key
            section, draught = (figure(row, variant, it) for it in ("limit", "limit_draught"))
            text = say(f"draft.note_{key}", name=name, section=section, draught=draught)
            yield Note(subject, text, name)


def _note(
    subject: str, say: Wording, about: str = "", *, provision: str | None, **facts: object
) -> Note:
    """Return the note on a subject, citing its provision. `about` is the end that it concerns."""
    facts["provision"] = cited(provision or "", say)
    return Note(subject, say(f"draft.note_{subject}", position=about, **facts), about)


def _notes_on_craft(dossier: Dossier, say: Wording) -> Iterator[Note]:
    """Yield the reductions and waivers that apply to the vessel as a whole."""
    hull, edition = dossier.hull, dossier.edition
    if hull["short_share_high"] < 1:
        text = say("draft.note_short_stretch", provision=cited(edition.cite("short_stretch"), say))
        stretches = say.format(dossier.inputs.get("stretches"), "")
        yield Note("short_stretch", f"{text} {stretches}".strip(), unfinished=not stretches)
    if hull["zone_share_high"] < 1:
        yield _note("zone", say, share=hull["zone_share"] * 100, provision=hull["zone_provision"])
    if hull["bow_rule"] == "side_height":
        yield _note("waiver", say, provision=edition.cite("craft.waived"))
    waived = dossier.ends["stern"]["needed"] == 0 and hull["stern_before_waiver"] > 0
    if waived and edition.stern_waiver:
        limit = edition.stern_waiver.below_kg
        yield _note("stern_waived", say, limit=limit, provision=edition.cite("stern_waiver"))


def _notes_on_end(
    dossier: Dossier, end: Row, say: Wording, variant: str, options: Mapping[str, str]
) -> Iterator[Note]:
    """Yield the notes on special anchors, a single anchor and cables at one end."""
    if end["needed"] == 0:
        return
    edition, position = dossier.edition, end["position"]
    option = options.get(position, "")
    renews = end["renews"] and not (variant == "restricted" and end["restriction_offered"])
    if option == "special":
        yield Note("special", say("draft.note_new_special", position=position), position, True)
    anchors = list(anchors_of(end))
    staying = [anchors[index] for index in _KEPT.get(option, [] if renews else [0, 1])]
    special = [(it.kg, it.kind, it.reduction_pct) for it in staying if it.kg > 0]
    for mass, kind, reduction in dict.fromkeys(special):
        if reduction[0] > 0:
            facts = {"mass": mass, "kind": kind, "reduction": reduction}
            key = "special" if special.count((mass, kind, reduction)) == 1 else "special_two"
            provision = edition.cite("special_anchors")
            note = _note(key, say, position, provision=provision, **facts)
            yield note._replace(subject="special")
    single = end["single_share_high"] < 1 and option != "second_anchor"
    single |= option == "remove_lighter" and end["first_equivalent"] + 0.5 < end["mass"]
    if single and edition.single_anchor:
        share = edition.single_anchor.share * 100
        yield _note("single", say, share=share, provision=edition.cite("single_anchor"))
    if end["cable"] and edition.cable:
        factor = edition.cable.factor
        yield _note("cable", say, position, factor=factor, provision=edition.cite("cable"))


def _notes_on_decision(dossier: Dossier, row: Row, say: Wording) -> Iterator[Note]:
    """Yield the note on a decision that accepts a shortfall in the gear.

    Only such a decision is a deviation from the rules, so no other belongs in the certificate.
    """
    covered = [
        (finding, kind)
        for finding in dossier.all_findings
        if not is_unknown(finding["decided_until"]) and row["code"] in (None, finding["code"])
        if (kind := finding_kinds()[finding["code"]]).category == "gear" and kind.effect
    ]
    if not covered:
        return
    provisions = dict.fromkeys(it["provision"] or dossier.edition.article for it, _ in covered)
    subjects = dict.fromkeys(
        say("draft.gear_at", position=it["part"])
        if it["part"] in dossier.ends and kind.key != kind.code
        else say("draft.couplings" if kind.key.startswith("coupling") else "draft.gear")
        for it, kind in covered
    )
    text = say(
        "draft.note_decision",
        provisions=cited("; ".join(provisions), say),
        subjects="; ".join(subjects),
        decision=say.format(row["decision"] or "accepted", "decision"),
        until=row["until"],
        reference=row["reference"] or "–",
    )
    reason = f" {say('draft.reason', reason=row['reason'])}" if row["reason"] else ""
    yield Note("decision", text + reason, row["reference"] or "–")
