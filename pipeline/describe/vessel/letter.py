"""The content of a letter to an owner, as plain texts that a template arranges."""

from collections.abc import Iterator
from typing import Any

from hawse.pipeline.describe.certificate.draft import vessel_title
from hawse.pipeline.describe.certificate.remedy_lines import remedy_lines
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.explanation import assumptions
from hawse.pipeline.describe.wording.citations import cited
from hawse.pipeline.describe.wording.law import law_in_letter
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown, visible
from hawse.pipeline.model.errors import InputError
from hawse.validators.findings import finding_kinds

_WORDS = (
    "no_owner", "greeting", "shortfalls", "deadline", "options", "on_certificate", "next",
    "closing", "signature",
)  # fmt: skip


def letter_facts(dossier: Dossier, say: Wording) -> dict[str, Any]:
    """Return the variables that a letter's template may use. docs/cases.md lists them."""
    vessel, inputs = dossier.vessel, dossier.inputs
    if vessel["status"] != "upgrade":
        name, status = vessel_title(dossier, say), vessel["status"]
        raise InputError("no_letter_for_status", vessel=name, status=status)
    caveat = say("finding_end.certificate")
    failures = [
        row
        for row in dossier.all_findings
        if (kind := finding_kinds()[row["code"]]).category == "gear" and kind.severity == "error"
    ]
    shortfalls = {row["message"].removesuffix(caveat).strip(): row["provision"] for row in failures}
    address = inputs.get("owner_address")
    number = say.format(vessel["certificate_number"], "quote")
    subject = say("letter.subject", vessel=vessel_title(dossier, say))
    return {
        "language": say.language,
        "date": say.format(dossier.basis.as_of, "date"),
        "office": say.format(inputs.get("office"), ""),
        "owner": say.format(inputs.get("owner"), ""),
        "address": [] if is_unknown(address) else [*map(visible, str(address).splitlines())],
        "name": say.format(vessel["name"], ""),
        "eni": say.format(vessel["eni"], ""),
        "certificate_number": number,
        "subject": f"{subject} · {say('draft.certificate_number')} {number}" if number else subject,
        "opening": " ".join(_opening(dossier, say)),
        "shortfalls": [
            {"text": text, "provision": cited(provision or "", say)}
            for text, provision in shortfalls.items()
        ],
        "on_certificate": any(row["message"].endswith(caveat) for row in failures),
        "due_now": bool(vessel["due_now"]),
        "due_date": say.format(vessel["due_date"], "date") if vessel["due_date"] else "",
        "deadline": " ".join(_deadline(dossier, {row["code"] for row in failures}, say)),
        "options": [
            {"text": text, "alternative": is_alternative}
            for text, is_alternative in remedy_lines(dossier, say)
        ],
        "words": {key: say(f"letter.{key}") for key in _WORDS},
    }


def _opening(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield the sentences of the opening paragraph.

    The law and the assumptions stand here, so that an authority's own template shows them too.
    """
    yield say("letter.opening")
    yield law_in_letter(dossier, say)
    for sentence in assumptions(dossier, say):
        yield f"{sentence} {say('letter.tell_us')}"
    if dossier.findings("small_craft_eased", "small_craft_undecided"):
        yield say("letter.small_craft")


def _deadline(dossier: Dossier, codes: set[str], say: Wording) -> Iterator[str]:
    """Yield the sentences that say by when the failures with these codes must be remedied."""
    vessel, hull = dossier.vessel, dossier.hull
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
    if vessel["decided_until"] is not None:
        yield say("letter.decided", until=vessel["decided_until"])
