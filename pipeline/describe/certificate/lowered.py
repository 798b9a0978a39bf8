"""Explains why a draft has a lower figure than the present certificate."""

import math
from collections.abc import Iterator

from hawse.pipeline.describe.certificate.form import GEAR, Form, other_items
from hawse.pipeline.describe.certificate.form_parts import formation_name
from hawse.pipeline.describe.vessel.dossier import Dossier, figure
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.workings import Row


def why_lower(dossier: Dossier, form: Form, say: Wording) -> Iterator[str]:
    """Yield a sentence for each reason, which names the entries that the reason lowers."""
    reasons: dict[str, dict[str, None]] = {}
    for reason, label in (
        *_lower_in_item_15(dossier, form, say),
        *_lower_in_items_37_38(dossier, form, say),
    ):
        reasons.setdefault(reason, {})[label] = None
    others = other_items(dossier)
    for row in dossier.amendments:
        if row["item"] in others and row["after"] < row["before"]:
            reasons.setdefault("required", {})[say.label(row["field"].removeprefix("cert_"))] = None
    for reason, labels in reasons.items():
        yield say(f"lower.{reason}", entries="; ".join(labels))


def _lower_in_item_15(dossier: Dossier, form: Form, say: Wording) -> Iterator[tuple[str, str]]:
    """Yield the reason and the label of each section or load that goes down."""
    for row in dossier.formations:
        for way in ("down", "up"):
            new, name = figure(row, form.variant, way), formation_name(row)
            if new < round(figure(row, "cert_section", f"{way}_m2"), 2):
                yield (
                    _reason_for_section(row, form.variant, new),
                    say(f"draft.section_{way}", name=name),
                )
            elif figure(row, form.variant, f"load_{way}") < figure(row, "cert_load", f"{way}_t"):
                yield "evasion", say(f"draft.load_{way}", name=name)


def _reason_for_section(row: Row, variant: str, new: float) -> str:
    if row["evasion_failed"]:
        return "evasion"
    if new == figure(row, variant, "limit") or figure(row, variant, "withdrawn"):
        return "anchors"
    return "dimensions" if new >= row["full"] - 0.005 else "trial"


def _lower_in_items_37_38(dossier: Dossier, form: Form, say: Wording) -> Iterator[tuple[str, str]]:
    """Yield the reason and the label of each entry on anchors or chains that goes down."""
    for end in dossier.ends:
        for field in GEAR:
            old = dossier.inputs.get(field.column(end), math.nan)
            new = form.figure(end, field.name) if old > 0 else math.nan
            if not (new < old and new < round(old, 2 if field.style == "m" else 0)):
                continue
            if new == 0:
                reason = "none_required"
            elif end == "stern" and field.name != "count" and form.restricts:
                reason = "smaller_section"
            elif field.name == "mass" and old == dossier.vessel[f"{end}_1976_kg"]:
                reason = "former_rule"
            else:
                reason = "count" if field.name == "count" else "required"
            yield reason, field.label(end, say)
