"""Finds the entries of the present item 52 that no longer hold.

An entry lapses only on evidence. A register that has no column for the anchor's type, for example,
does not show that the special anchors are gone.
"""

import re
from collections.abc import Collection
from math import nan

import numpy as np

from hawse.pipeline.describe.certificate.carry_over import ends_named, has_subject, names_formation
from hawse.pipeline.describe.certificate.form_parts import formation_name
from hawse.pipeline.describe.vessel.dossier import Dossier, anchors_of
from hawse.pipeline.describe.wording.sentences import is_unknown
from hawse.pipeline.model.workings import Row

_SECTION = re.compile(r"(\d+(?:[.,]\d+)?)\s*m[²2]")
# Anchors that hold this much more than a restriction says are no longer the reason for it. A
# smaller difference may come from rounding or from weighing the same anchors again.
_CLEARLY_MORE_M2 = 1.0


def has_lapsed(entry: str, dossier: Dossier, renewed: Collection[str]) -> bool:
    """Return whether an entry no longer holds once the ends in `renewed` have new anchors.

    An entry that names neither the bow nor the stern must have lapsed at each end that has anchors.
    """
    named = ends_named(entry) or [it for it, end in dossier.ends.items() if end["count"] > 0]
    ends = [dossier.ends[position] for position in named]
    if has_subject(entry, "special"):
        gone = [end["position"] in renewed or _has_ordinary_anchors(dossier, end) for end in ends]
        return bool(gone) and all(gone)
    if has_subject(entry, "cable"):
        return bool(ends) and all(_has_chains(dossier, end) for end in ends)
    if has_subject(entry, "single"):
        bow = dossier.ends["bow"]
        return bool(bow["count"] > 1 and bow["count_evidence"] == "on_board")
    if has_subject(entry, "stern_waived"):
        return bool(dossier.ends["stern"]["needed"] == 1)
    if has_subject(entry, "decision"):
        # Gear that passes, or that is replaced after the decision has ended, needs no derogation.
        status = dossier.vessel["status"]
        return status in ("amend", "compliant") or (bool(renewed) and not dossier.decisions)
    if has_subject(entry, "limit"):
        lines = [row for row in dossier.formations if names_formation(entry, formation_name(row))]
        lifted = [_is_lifted(entry, row, dossier, "stern" in renewed) for row in lines]
        return bool(lifted) and all(lifted)
    return False


def _was_surveyed(dossier: Dossier, end: Row) -> bool:
    """Return whether a survey describes the gear at this end, so that silence means ordinary."""
    listed = any(row["position"] == end["position"] for row in dossier.anchors)
    return listed or not is_unknown(dossier.inputs.get("surveyed_on"))


def _has_ordinary_anchors(dossier: Dossier, end: Row) -> bool:
    """Return whether the record shows that no anchor at this end is a special one."""
    anchors = [anchor for anchor in anchors_of(end) if anchor.kg > 0]
    if not anchors or any(anchor.reduction_pct[1] > 0 for anchor in anchors):
        return False
    return _was_surveyed(dossier, end) or all(anchor.kind for anchor in anchors)


def _has_chains(dossier: Dossier, end: Row) -> bool:
    """Return whether a survey measured the chains at this end, and found no cable."""
    measured = any(
        (row["position"], row["check"], row["evidence"])
        == (end["position"], "chain_short", "on_board")
        for row in dossier.checks
    )
    return measured and not end["cable"] and _was_surveyed(dossier, end)


def _is_lifted(entry: str, formation: Row, dossier: Dossier, has_new_anchors: bool) -> bool:
    """Return whether the stern anchors no longer call for this restriction of a formation."""
    if formation["downstream"] == 0:
        return False
    holds, in_item_15 = formation["anchor_section_m2"], formation["standing_high"]
    if has_new_anchors:
        holds = in_item_15
    elif not (
        dossier.ends["stern"]["first_kg"] > 0
        and formation["anchors"] >= formation["required_stern_kg"]
    ):
        return False
    found = _SECTION.search(entry)
    restricted_to = float(found[1].replace(",", ".")) if found else nan
    unrestricted = np.fmin(formation["full"], formation["trial_section_m2"])
    return bool(holds >= round(unrestricted, 2) or holds >= restricted_to + _CLEARLY_MORE_M2)
