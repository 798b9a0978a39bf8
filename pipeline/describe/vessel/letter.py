"""All that a letter to an owner can say, as plain texts for a template to arrange."""

from collections.abc import Iterator
from typing import Any

from hawse.pipeline.describe.certificate.draft import named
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
    """The names that a template may use. docs/cases.md lists them."""
    vessel, given = dossier.vessel, dossier.inputs
    if vessel["status"] != "upgrade":
        name, status = named(dossier, say), vessel["status"]
        raise InputError(f"{name}: its status is `{status}`. Only an `upgrade` gets a letter.")
    caveat = say("finding_end.certificate")
    faults = [
        row
        for row in dossier.all_findings
        if (kind := finding_kinds()[row["code"]]).category == "gear" and kind.severity == "error"
    ]
    shortfalls = {row["message"].removesuffix(caveat).strip(): row["provision"] for row in faults}
    address = given.get("owner_address")
    number = say.format(vessel["certificate_number"], "quote")
    subject = say("letter.subject", vessel=named(dossier, say))
    return {
        "language": say.language,
        "date": say.format(dossier.basis.as_of, "date"),
        "office": say.format(given.get("office"), ""),
        "owner": say.format(given.get("owner"), ""),
        "address": [] if is_unknown(address) else [*map(visible, str(address).splitlines())],
        "name": say.format(vessel["name"], ""),
        "eni": say.format(vessel["eni"], ""),
        "certificate_number": number,
        "subject": f"{subject} · {say('draft.certificate_number')} {number}" if number else subject,
        "opening": " ".join(_opening(dossier, say)),
        "shortfalls": [
            {"text": text, "provision": cited(it or "", say)} for text, it in shortfalls.items()
        ],
        "on_certificate": any(row["message"].endswith(caveat) for row in faults),
        "due_now": bool(vessel["due_now"]),
        "due_date": say.format(vessel["due_date"], "date") if vessel["due_date"] else "",
        "deadline": " ".join(_deadline(dossier, {row["code"] for row in faults}, say)),
        "options": [{"text": it, "alternative": other} for it, other in remedy_lines(dossier, say)],
        "words": {key: say(f"letter.{key}") for key in _WORDS},
    }


def _opening(dossier: Dossier, say: Wording) -> Iterator[str]:
    """With the law and the assumptions, so that an authority's own template has them too."""
    yield say("letter.opening")
    yield law_in_letter(dossier, say)
    for sentence in assumptions(dossier, say):
        yield f"{sentence} {say('letter.tell_us')}"
    if dossier.findings("small_craft_eased", "small_craft_undecided"):
        yield say("letter.small_craft")


def _deadline(dossier: Dossier, faults: set[str], say: Wording) -> Iterator[str]:
    vessel, hull = dossier.vessel, dossier.hull
    due, stage = vessel["due_date"], vessel["transition"]
    lapsed = due is not None and due < dossier.basis.as_of
    if stage == "in_force" or lapsed or all(code.startswith("coupling") for code in faults):
        yield say("letter.now")
    else:
        key = stage if due or stage == "deferred" else f"{stage}_undated"
        provision = cited(hull["deadline_provision"] or dossier.edition.article, say)
        yield say(f"letter.{key}", due=due, deadline=hull["deadline"], provision=provision)
        if any(code.endswith("below_1976") for code in faults):
            yield say("letter.below_1976")
        if any(code.startswith("coupling") for code in faults):
            yield say("letter.couplings")
    if vessel["decided_until"] is not None:
        yield say("letter.decided", until=vessel["decided_until"])
