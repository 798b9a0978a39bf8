"""What item 52 must say: the reductions relied on, the restrictions and the exemptions."""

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
from hawse.pipeline.describe.vessel.dossier import Dossier, anchors_of, figure
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import DecisionRow, EndRow, FormationRow
from hawse.validators.findings import finding_kinds

# A longer text is cut into paragraphs, so that it can run on to the next page.
_LONGEST_ENTRY = 900
# Of the two heaviest anchors, those that stay on board with each option.
_KEPT = {"keep_heavier": [0], "keep_lighter": [1], "second_anchor": [0], "remove_lighter": [0]}


class Annex(NamedTuple):
    """`kept` and `replaced` are the present entries. `kept` is None where none are on record."""

    notes: list[Note]
    kept: list[str] | None
    replaced: list[str]
    changes: bool

    def paragraphs(self, say: Wording) -> Iterator[Paragraph]:
        """The present entries that stay, and then the new ones."""
        if self.kept is None:
            yield paragraph(f"[{say('draft.carry_over')}]", "blank")
        entries = [(text, False) for text in self.kept or ()]
        for text, unfinished in dict.fromkeys(
            entries + [(n.text, n.unfinished) for n in self.notes]
        ):
            if unfinished:
                yield Paragraph((Cell(text, "entry"), Cell(f"[{say('draft.blank')}]", "blank")))
            else:
                parts = textwrap.wrap(text, _LONGEST_ENTRY) if text[_LONGEST_ENTRY:] else [text]
                yield from (paragraph(part, "entry") for part in parts)


def annex(dossier: Dossier, say: Wording, variant: str, options: Mapping[str, str]) -> Annex:
    """`options` has, by end, the remedy for its anchors if that is not new ordinary ones."""
    notes = [
        *_formations(dossier, say, variant),
        *_of_the_craft(dossier, say),
        *(
            it
            for end in dossier.ends.values()
            for it in _of_end(dossier, end, say, variant, options)
        ),
        *(it for row in dossier.decisions for it in _grant(dossier, row, say)),
    ]
    present = present_entries(dossier.inputs.get("cert_item_52"))
    if present is None:
        return Annex(notes, None, [], bool(notes))
    kept = [entry for entry in present if not is_replaced(entry, notes)]
    stands = [[says_the_same(entry, note) for note in notes] for entry in present]
    replaced = [
        it for it, same in zip(present, stands, strict=True) if not (it in kept or any(same))
    ]
    is_new = (not any(same[at] for same in stands) for at in range(len(notes)))
    return Annex(notes, kept, replaced, bool(replaced) or any(is_new))


def formation_name(row: FormationRow) -> str:
    """Its number in item 15. One that starts with # is only Hawse's own count."""
    return (row["formation"].startswith("#") and row["sketch_number"]) or row["formation"]


def formation_notes(row: FormationRow, variant: str) -> list[str]:
    """The subjects on which item 52 speaks of a formation."""
    notes = {
        "limit": figure(row, variant, "limit") > 0 or figure(row, variant, "withdrawn"),
        "upstream_only": row["upstream_only"],
        "convoy_waived": row["convoy_waived"],
        "evasion": row["evasion_failed"],
    }
    return [subject for subject, holds in notes.items() if holds]


def _formations(dossier: Dossier, say: Wording, variant: str) -> Iterator[Note]:
    hull = dossier.hull
    if hull["formations_missing"] and hull["item_15"] != "left_alone":
        yield Note("formations", say("draft.note_formations"), unfinished=True)
    for row in dossier.formations:
        for subject in formation_notes(row, variant):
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
    facts["provision"] = cited(provision or "", say)
    return Note(subject, say(f"draft.note_{subject}", position=about, **facts), about)


def _of_the_craft(dossier: Dossier, say: Wording) -> Iterator[Note]:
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


def _of_end(
    dossier: Dossier, end: EndRow, say: Wording, variant: str, options: Mapping[str, str]
) -> Iterator[Note]:
    if end["needed"] == 0:
        return
    edition, position = dossier.edition, end["position"]
    option = options.get(position, "")
    renews = end["renews"] and not (variant == "restricted" and end["restriction_offered"])
    if option == "special":
        yield Note("special", say("draft.note_new_special", position=position), position, True)
    # Most vessels have no special anchor, and drafts are made by the thousand.
    reduced = end["first_reduction"] > 0 or end["second_reduction"] > 0
    anchors = list(anchors_of(end)) if reduced else []
    staying = [anchors[at] for at in _KEPT.get(option, [] if renews else [0, 1]) if reduced]
    special = [(it.kg, it.kind, it.reduction_pct) for it in staying if it.kg > 0]
    for mass, kind, reduction in dict.fromkeys(special):
        if reduction[0] > 0:
            facts = {"mass": mass, "kind": kind, "reduction": reduction}
            key = "special" if special.count((mass, kind, reduction)) == 1 else "special_two"
            provision = edition.cite("special_anchors")
            yield _note(key, say, position, provision=provision, **facts)._replace(
                subject="special"
            )
    single = end["single_share_high"] < 1 and option != "second_anchor"
    single |= option == "remove_lighter" and end["first_equivalent"] + 0.5 < end["mass"]
    if single and edition.single_anchor:
        share = edition.single_anchor.share * 100
        yield _note("single", say, share=share, provision=edition.cite("single_anchor"))
    if end["cable"] and edition.cable:
        factor = edition.cable.factor
        yield _note("cable", say, position, factor=factor, provision=edition.cite("cable"))


def _grant(dossier: Dossier, row: DecisionRow, say: Wording) -> Iterator[Note]:
    """Only a decision on the gear is a deviation, and so belongs in the certificate."""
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
