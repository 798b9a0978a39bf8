"""Decides which pages of each certificate change, what they say, and what they still lack."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hawse.pipeline.assess import workings
from hawse.pipeline.assess.anchors.page_entries import PageEntries, page_entries
from hawse.pipeline.assess.anchors.workings import end_rows
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.cases.amendments import find_amendments
from hawse.pipeline.assess.cases.blanks import Pages, find_blanks
from hawse.pipeline.assess.cases.decisions import RESTRICT
from hawse.pipeline.assess.status import VesselStatus, assumptions
from hawse.pipeline.assess.trials.evaluation import Evaluation
from hawse.pipeline.model.groups import Groups, flagged_names
from hawse.pipeline.model.workings import Rows
from hawse.rules.bounds import Flags, Floats
from hawse.rules.transition import day

_Columns = Mapping[str, Any]


def case_tables(
    calculation: Calculation, outcome: VesselStatus, couplings: Evaluation, surveyed_on: Floats
) -> Iterator[tuple[str, Rows]]:
    """Decides which pages of each certificate change, and yields the workings that record it.

    It yields rows for `hulls`, `formations`, `ends`, `amendments` and `blanks`, each batch with its
    table's name. The decisions are columns of `hulls`: `<variant>_page_4` for item 15 and
    `<variant>_page_6` for items 37 and 38, in the variants `draft` and `restricted`, and
    `needs_item_52` for the remarks. `hulls` also gains the notes for the draft's cover.

    `surveyed_on` is the day of each vessel's latest survey, or NaN.
    """
    ends = page_entries(calculation, outcome.assumed_of_gear)
    hulls, formations = workings.hulls(calculation), workings.formations(calculation)
    at_ends = {name: end_rows(calculation, name, it) for name, it in ends.items()}
    passes = (outcome.status == "amend") | (outcome.status == "compliant")
    # A certificate that was issued after the survey has its entries from that survey.
    issued = calculation.vessels.numbers("certificate_issued")
    surveyed = ~np.isnan(surveyed_on) & ~(issued >= surveyed_on)
    changed = find_amendments(calculation, ends, outcome.status, surveyed & passes)
    amended = np.zeros_like(passes)
    for rows in changed:
        amended[rows.columns["vessel"]] = True

    noted = _needs_item_52(calculation, hulls.columns, formations.columns, passes)
    offered = ends["stern"].restriction_offered
    unsettled = outcome.questions.by_field
    flags: dict[str, Flags] = {}
    for variant, among in (("draft", outcome.status != "exempt"), ("restricted", offered)):
        annex = noted | _gear_needs_item_52(at_ends, ends, variant)
        pages = _pages(calculation, hulls.columns, ends, variant, annex, among)
        flags |= {f"{variant}_page_4": pages.item_15, f"{variant}_page_6": pages.gear}
        if variant == "draft":
            flags["needs_item_52"] = pages.annex
        for rows in find_blanks(calculation, couplings, variant, pages, unsettled):
            yield "blanks", rows
    flags["surveyed_since_issue"] = surveyed
    flags["amended"] = amended & (flags["draft_page_4"] | flags["draft_page_6"])
    for_the_cover = {
        "last_survey": surveyed_on,
        "unsettled": flagged_names(unsettled, len(passes)),
        "from_certificate": flagged_names(assumptions.from_certificate(calculation), len(passes)),
        "not_on_record": flagged_names(assumptions.not_on_record(calculation), len(passes)),
    }
    yield "hulls", Rows(hulls.size, {**hulls.columns, **flags, **for_the_cover})
    yield "formations", formations
    yield from (("ends", rows) for rows in at_ends.values())
    yield from (("amendments", rows) for rows in changed)


def _pages(
    calculation: Calculation,
    hull: _Columns,
    ends: Mapping[str, PageEntries],
    variant: str,
    annex: Flags,
    among: Flags,
) -> Pages:
    """Decides which pages of one variant are replaced, for the vessels that `among` marks.

    `hull` has the columns of the workings `hulls`. `annex` marks the vessels already known to need
    a remark in item 52. Those with a withdrawn or restricted formation are added to them.
    """
    vessels, lines = calculation.vessels, calculation.lines[variant]
    own = Groups(calculation.formations.vessel, len(vessels))
    fields = {name: it.variants[variant] for name, it in ends.items()}
    # Stern anchors entered for pushing go down only together with the leave to push.
    lighter = fields["stern"].values["mass"] < fields["stern"].figures["mass"].says.low
    item_15 = own.any(lines.changes) | ((hull["item_15"] == "struck") & lighter)
    item_15 |= hull["item_15"] == "carried_over"
    gear = np.any([it.changes(vessels) for it in fields.values()], axis=0)
    annex = annex | own.any(lines.withdrawn | (lines.limit > 0))
    return Pages(lines, fields, item_15 & among, gear & among, annex & among)


def _needs_item_52(
    calculation: Calculation, hull: _Columns, formation: _Columns, passes: Flags
) -> Flags:
    """Marks the vessels that need a remark in item 52, whichever remedy is chosen.

    `hull` and `formation` have the columns of the workings `hulls` and `formations`. `passes` marks
    the vessels whose gear passes, which need no remark on a decision of the authority.
    """
    count, decisions = len(passes), calculation.part.tables["decisions"]
    grants = decisions.numbers("until") >= day(calculation.part.law.as_of)
    grants &= decisions.texts("decision") != RESTRICT
    of_formation = formation["upstream_only"] | formation["convoy_waived"]
    no_stern = calculation.required.ends["stern"].needed.never
    reasons = [
        Groups(formation["vessel"], count).any(of_formation | formation["evasion_failed"]),
        Groups(decisions.vessel, count).any(grants) & ~passes,
        hull["formations_missing"] & (hull["item_15"] != "left_alone"),
        (hull["short_share_high"] < 1) | (hull["zone_share_high"] < 1),
        hull["bow_rule"] == "side_height",
        no_stern & (hull["stern_before_waiver"] > 0) & bool(calculation.edition.stern_waiver),
    ]
    return np.asarray(np.any(reasons, axis=0))


def _gear_needs_item_52(
    at_ends: Mapping[str, Rows], ends: Mapping[str, PageEntries], variant: str
) -> Flags:
    """Marks the vessels whose item 52 must admit a special anchor, a single anchor or a cable."""
    reasons = []
    for name, rows in at_ends.items():
        end, stays = rows.columns, ~ends[name].variants[variant].renews
        admitted = (end["single_share_high"] < 1) | end["cable"]
        for slot in ("first", "second"):
            admitted |= stays & (end[f"{slot}_kg"] > 0) & (end[f"{slot}_reduction"] > 0)
        reasons.append(admitted & (end["needed"] != 0))
    return np.asarray(np.any(reasons, axis=0))
