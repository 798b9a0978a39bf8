"""What item 52 must say: the reductions relied on, the restrictions and the exemptions."""

import textwrap
from collections.abc import Iterator

from hawse.pipeline.describe.document import Cell, Paragraph, paragraph
from hawse.pipeline.describe.dossier import Dossier, anchors_of
from hawse.pipeline.describe.wording import Wording, is_unknown
from hawse.pipeline.model.workings import DecisionRow, EndRow, FormationRow

# A longer text is cut into paragraphs, so that it can run on to the next page.
_LONGEST_ENTRY = 900


def formation_notes(row: FormationRow) -> list[str]:
    """The keys of what item 52 says of a formation, whichever remedy is chosen."""
    notes = {
        "draft.note_upstream_only": row["upstream_only"],
        "draft.note_convoy_waived": row["convoy_waived"],
        "draft.note_evasion": row["evasion_failed"],
    }
    return [key for key, holds in notes.items() if holds]


def annex_entries(dossier: Dossier, say: Wording, variant: str) -> Iterator[Paragraph]:
    blank = Cell(f"[{say('draft.blank')}]", "blank")
    yield paragraph(f"[{say('draft.carry_over')}]", "blank")
    for text, needs_more in (*_formations(dossier, say, variant), *_gear(dossier, say, variant)):
        yield Paragraph((Cell(text, "entry"), blank)) if needs_more else paragraph(text, "entry")
    for row in dossier.decisions:
        for part in textwrap.wrap(_decision(dossier, row, say), _LONGEST_ENTRY):
            yield paragraph(part, "entry")


def _formations(dossier: Dossier, say: Wording, variant: str) -> Iterator[tuple[str, bool]]:
    hull = dossier.hull
    if hull["formations_missing"] and hull["item_15"] != "left_alone":
        yield say("draft.note_formations"), True
    for cure in dossier.options if variant == "restricted" else ():
        if cure["option"] == "withdraw":
            yield say("draft.note_withdrawn", name=cure["formation"]), False
        elif cure["option"] == "section":
            key = "draft.note_restricted" + ("" if is_unknown(cure["section_up_m2"]) else "_both")
            limits = {"section": cure["section_m2"], "draught": cure["draught_m"]}
            yield say(key, name=cure["formation"], **limits), False
    for row in dossier.formations:
        yield from ((say(key, name=row["formation"]), False) for key in formation_notes(row))


def _gear(dossier: Dossier, say: Wording, variant: str) -> Iterator[tuple[str, bool]]:
    hull, edition = dossier.hull, dossier.edition
    if hull["short_share_high"] < 1:
        yield say("draft.note_short_stretch", provision=edition.cite("short_stretch")), True
    if hull["zone_share_high"] < 1:
        yield (
            say(
                "draft.note_zone", share=hull["zone_share"] * 100, provision=hull["zone_provision"]
            ),
            False,
        )
    if hull["bow_rule"] == "side_height":
        yield say("draft.note_waiver", provision=edition.cite("craft.waived")), False
    waived = dossier.ends["stern"]["needed"] == 0 and hull["stern_before_waiver"] > 0
    if waived and edition.stern_waiver:
        facts = {"limit": edition.stern_waiver.below_kg, "provision": edition.cite("stern_waiver")}
        yield say("draft.note_stern_waived", **facts), False
    for end in (end for end in dossier.ends.values() if end["needed"] != 0):
        position = end["position"]
        if end["renews"] and not (variant == "restricted" and end["restriction_offered"]):
            if dossier.basis.special_anchors:
                yield say("draft.note_new_special", position=position), True
        else:
            yield from ((text, False) for text in _special_anchors(dossier, end, say))
        if end["single_share_high"] < 1:
            facts = {"share": end["single_share"] * 100, "provision": edition.cite("single_anchor")}
            yield say("draft.note_single", **facts), False
        if end["cable"] and edition.cable:
            facts = {"factor": edition.cable.factor, "provision": edition.cite("cable")}
            yield say("draft.note_cable", position=position, **facts), False


def _special_anchors(dossier: Dossier, end: EndRow, say: Wording) -> Iterator[str]:
    for anchor in anchors_of(end):
        if not is_unknown(anchor.kg) and anchor.reduction_pct[0] > 0:
            yield say(
                "draft.note_special",
                position=end["position"],
                mass=anchor.kg,
                kind=anchor.kind,
                reduction=anchor.reduction_pct,
                provision=dossier.edition.cite("special_anchors"),
            )


def _decision(dossier: Dossier, row: DecisionRow, say: Wording) -> str:
    covered = (f for f in dossier.all_findings if not is_unknown(f["decided_until"]))
    subject = " ".join(f["message"] for f in covered if row["code"] in (None, f["code"]))
    return say(
        "draft.note_decision",
        decision=say.format(row["decision"] or "accepted", "decision"),
        until=row["until"],
        reference=row["reference"] or "–",
        subject=subject,
        reason=row["reason"],
    )
