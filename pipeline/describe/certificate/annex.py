"""Item 52, the certificate's annex: the reductions relied on, restrictions and exemptions."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hawse.pipeline.describe.certificate.carry_over import (
    Note,
    has_subject,
    is_replaced,
    present_entries,
    says_the_same,
)
from hawse.pipeline.describe.certificate.document import Cell, Paragraph, paragraph
from hawse.pipeline.describe.certificate.form_parts import blank, formation_name
from hawse.pipeline.describe.certificate.lapsed import has_lapsed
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

    `notes` are the entries that Hawse writes. The certificate's present entries are `kept`,
    `replaced` by a note, or `lapsed`. `kept` is None if item 52 is not on record.
    """

    notes: list[Note]
    kept: list[str] | None
    replaced: list[str]
    lapsed: list[str]
    changes: bool

    @property
    def text(self) -> str:
        """The whole item as a register holds it, with a line for each entry."""
        return "\n".join(dict.fromkeys([*(self.kept or ()), *(note.text for note in self.notes)]))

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
    renewed = renewed_ends(dossier, variant, options)
    notes = [*_notes_on_formations(dossier, say, variant), *_notes_on_craft(dossier, say)]
    for position, end in dossier.ends.items():
        notes += _notes_on_end(dossier, end, say, options.get(position, ""), position in renewed)
    if keeps_its_gear(dossier, variant, options):
        # Page 4 stays, so its formations need not move to item 52.
        notes = [note for note in notes if note.subject != "formations"]
    if keeps_its_gear(dossier, variant, options) or not _is_decided(dossier):
        for decision in dossier.decisions:
            notes += _notes_on_decision(dossier, decision, say)
    present = present_entries(dossier.inputs.get("cert_item_52"))
    if present is None:
        return Annex(notes, kept=None, replaced=[], lapsed=[], changes=bool(notes))

    outdated = [entry for entry in present if is_replaced(entry, notes)]
    replaced = [it for it in outdated if not any(says_the_same(it, note) for note in notes)]
    others = [entry for entry in present if entry not in outdated]
    is_cured = bool(renewed or options) or variant == "restricted"
    lapsed = [
        entry
        for entry in others
        if has_lapsed(entry, dossier, renewed)
        or (has_subject(entry, "decision") and is_cured and _is_decided(dossier))
    ]
    kept = [entry for entry in others if entry not in lapsed]
    added = [note for note in notes if not any(says_the_same(entry, note) for entry in present)]
    return Annex(notes, kept, replaced, lapsed, changes=bool(replaced or lapsed or added))


def keeps_its_gear(dossier: Dossier, variant: str, options: Mapping[str, str]) -> bool:
    """Return whether the pages are for a vessel that a decision admits with the gear that it has.

    Only item 52 changes then. Pages that are asked for a remedy are for the gear after it.
    """
    return _is_decided(dossier) and variant == "draft" and not options


def renewed_ends(dossier: Dossier, variant: str, options: Mapping[str, str]) -> list[str]:
    """Return the ends that have a new anchor on these pages."""
    if keeps_its_gear(dossier, variant, options):
        return []
    return [
        position
        for position, end in dossier.ends.items()
        if end["renews"] and not (variant == "restricted" and end["restriction_offered"])
    ]


def _is_decided(dossier: Dossier) -> bool:
    return not is_unknown(dossier.vessel["decided_until"])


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
    dossier: Dossier, end: Row, say: Wording, option: str, renews: bool
) -> Iterator[Note]:
    """Yield the notes on special anchors, a single anchor and cables at one end."""
    if end["needed"] == 0:
        return
    edition, position = dossier.edition, end["position"]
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
