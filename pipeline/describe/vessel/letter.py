"""The content of a letter to an owner, as plain texts that a template arranges."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from hawse.pipeline.assess.addresses import Addressee, addressee
from hawse.pipeline.describe.certificate.draft import vessel_title
from hawse.pipeline.describe.certificate.form_parts import certificate_words
from hawse.pipeline.describe.certificate.remedy_lines import remedy_lines
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.explanation import assumptions
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.law import law_in_letter
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown, visible
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.model.workings import Row
from hawse.pipeline.setup.authority import Authority
from hawse.validators.findings import codes_with_effect
from hawse.validators.vocabulary import ENDS

_WORDS = (
    "no_owner", "greeting", "shortfalls", "deadline", "options", "on_certificate", "closing",
    "signature", "date", "reference", "reply_by",
)  # fmt: skip


class LetterDetails(NamedTuple):
    reference: str
    dated: date
    reply_by: date


def gets_letter(vessels: pd.DataFrame) -> "pd.Series[bool]":
    """Mark the vessels that must upgrade, and that no decision spares."""
    return (vessels["status"] == "upgrade") & vessels["decided_until"].isna()


def letter_details(dossier: Dossier, authority: Authority) -> LetterDetails:
    """Return a letter's reference and dates. A letter that was sent keeps those on record."""
    sent = dossier.case or {}
    dated = sent.get("letter_on") or dossier.basis.as_of
    # The case's own reply date may be that of a later reminder.
    letters = [it for it in dossier.events if it["counts"] and it["event"] == "letter_sent"]
    reply_by = letters[-1]["reply_by"] if letters else None
    return LetterDetails(
        sent.get("letter_reference") or f"{dossier.vessel['vessel_id']}/{dated:%Y%m%d}",
        dated,
        reply_by or authority.sender(dossier.vessel["office"]).reply_date(dated),
    )


def owner_language(dossier: Dossier, default: str) -> str:
    """Return the language that the owner reads, or `default` if none is on record."""
    return dossier.inputs.get("owner_language") or default


def reason_to_hold(dossier: Dossier) -> str | None:
    """Return the key of the sentence that says why the letter must not be posted, or None."""
    if dossier.case and dossier.case["letter_on"]:
        return None
    # The row may be a decision that spares the vessel, or the record of an earlier letter.
    if "row_may_be_lost" in dossier.codes:
        return "letter.held_for_row"
    return None if _addressee(dossier).address else "letter.held_for_address"


def letter_facts(dossier: Dossier, say: Wording, authority: Authority) -> dict[str, Any]:
    """Return the variables that a letter's template may use. docs/cases.md lists them."""
    _require_letter(dossier, say)
    dossier = _for_letter(dossier, say)
    vessel, details = dossier.vessel, letter_details(dossier, authority)
    caveat, failures = say("finding_end.certificate"), _open_failures(dossier)
    shortfalls = {_without_caveat(row, say): row["provision"] for row in failures}
    number = say.format(vessel["certificate_number"], "quote")
    number_label = certificate_words(dossier, say, "number")
    subject = say("letter.subject", vessel=vessel_title(dossier, say))
    words = {key: say(f"letter.{key}") for key in _WORDS}
    return _parties(dossier, say, authority) | {
        "language": say.language,
        "date": say.format(details.dated, "date"),
        "reference": visible(details.reference),
        "reply_by": say.format(details.reply_by, "date"),
        "name": say.format(vessel["name"], ""),
        "eni": say.format(vessel["eni"], ""),
        "certificate_number": number,
        "subject": f"{subject} · {number_label} {number}" if number else subject,
        "opening": " ".join(_opening(dossier, say)),
        "shortfalls": [
            {"text": text, "provision": cited(provision or "", say)}
            for text, provision in shortfalls.items()
        ],
        "on_certificate": any(row["message"].endswith(caveat) for row in failures),
        "due_now": bool(vessel["due_now"]),
        "due_date": say.format(vessel["due_date"], "date") if vessel["due_date"] else "",
        "deadline": " ".join([*_deadline(dossier, failures, say), *_reliefs(dossier, say)]),
        "options": [
            {"text": text, "alternative": is_alternative}
            for text, is_alternative in _options(dossier, say)
        ],
        # This sentence has the reply date, so that an authority's own template shows it too.
        "words": words | {"next": say("letter.next", reply_by=details.reply_by)},
    }


def _require_letter(dossier: Dossier, say: Wording) -> None:
    """Raise an error if the vessel's owner has nothing to put right."""
    name, vessel = vessel_title(dossier, say), dossier.vessel
    if vessel["status"] != "upgrade":
        raise InputError("no_letter_for_status", vessel=name, status=vessel["status"])
    if vessel["decided_until"] is not None:
        raise InputError("no_letter_when_decided", vessel=name)


def _addressee(dossier: Dossier) -> Addressee:
    return addressee(dossier.inputs.get("owner"), dossier.inputs.get("owner_address"))


def _parties(dossier: Dossier, say: Wording, authority: Authority) -> dict[str, Any]:
    """Return the variables that name the sender and the owner."""
    office, owner = dossier.vessel["office"], _addressee(dossier)
    sender = authority.sender(office)
    return {
        "office": say.format(office, ""),
        "sender": {
            "name": visible(sender.name),
            "address": _lines(sender.address),
            "contact": _lines(sender.contact),
        },
        "owner": visible(owner.name),
        "address": _lines(tuple(owner.address)),
    }


def _lines(text: str | tuple[str, ...]) -> list[str]:
    whole = text if isinstance(text, str) else "\n".join(text)
    return [visible(line.strip()) for line in whole.splitlines() if line.strip()]


def _for_letter(dossier: Dossier, say: Wording) -> Dossier:
    """Return the dossier in the letter's language, less the remedies that decisions spare."""
    failures = dossier.findings(*codes_with_effect("upgrade"))
    open_parts = {_part(row) for row in failures if not _is_decided(row)}
    spared = {_part(row) for row in failures} - open_parts
    cures = [
        row
        for row in dossier.rows["cures"]
        if ("coupling" if row["option"] == "coupling" else row["position"]) not in spared
    ]
    return Dossier(dossier.basis, {**dossier.rows, "cures": cures}, say)


def _part(finding: Row) -> str:
    """Return what a failure is about: "bow", "stern" or "coupling"."""
    return str(finding["code"].partition("_")[0])


def _is_decided(finding: Row) -> bool:
    return not is_unknown(finding["decided_until"])


def _open_failures(dossier: Dossier) -> list[Row]:
    """Return the failures that the owner must remedy.

    Only anchor gear and couplings belong here. Other equipment has other deadlines, which the
    renewal checklist gives.
    """
    failures = dossier.findings(*codes_with_effect("upgrade"))
    # A decision on an end's anchor mass also covers that mass against the rule of 1976.
    decided = {row["code"] for row in failures if _is_decided(row)}
    old_rule = [f"{end}_below_1976" for end in ENDS if f"{end}_mass_short" not in decided]
    return [row for row in (*failures, *dossier.findings(*old_rule)) if not _is_decided(row)]


def _without_caveat(finding: Row, say: Wording) -> str:
    """Return a finding's message without the remark that it rests on the certificate."""
    return str(finding["message"].removesuffix(say("finding_end.certificate")).strip())


def _opening(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield the sentences of the opening paragraph.

    The law and the assumptions stand here, so that an authority's own template shows them too.
    """
    yield say("letter.opening")
    yield law_in_letter(dossier, say)
    yield from assumptions(dossier, say, "letter.assumed")
    if dossier.findings("small_craft_eased", "small_craft_undecided"):
        yield say("letter.small_craft")


def _options(dossier: Dossier, say: Wording) -> Iterator[tuple[str, bool]]:
    """Yield the remedies, and a warning if they name a chain's strength.

    That strength follows the anchor's real mass, so it is too low for an owner who rounds up.
    """
    yield from remedy_lines(dossier, say)
    if any(not is_unknown(cure["chain_kn"]) for cure in dossier.rows["cures"]):
        yield say("letter.heavier_anchors"), False


def _deadline(dossier: Dossier, failures: list[Row], say: Wording) -> Iterator[str]:
    """Yield the sentences that say by when these failures must be remedied."""
    vessel, hull = dossier.vessel, dossier.hull
    codes = {row["code"] for row in failures}
    due, stage = vessel["due_date"], vessel["transition"]
    lapsed = due is not None and due < dossier.basis.as_of
    if stage == "in_force" or lapsed or all(code.startswith("coupling") for code in codes):
        yield say("letter.now")
    else:
        key = stage if due or stage == "deferred" else f"{stage}_undated"
        provision = cited(hull["deadline_provision"] or dossier.edition.article, say)
        yield say(f"letter.{key}", due=due, deadline=hull["deadline"], provision=provision)
        if any(code.endswith("below_1976") for code in codes):
            yield say("letter.below_1976")
        if any(code.startswith("coupling") for code in codes):
            yield say("letter.couplings")


def _reliefs(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield the sentences on what the inspection body may let stand, or has let stand already."""
    for row in dossier.findings("may_stand"):
        yield say("letter.may_stand", provision=cited(row["provision"], say))
    for row in filter(_is_decided, dossier.findings(*codes_with_effect("upgrade"))):
        shortfall = _without_caveat(row, say).removesuffix(".")
        yield say("letter.decided", until=row["decided_until"], shortfall=shortfall)
