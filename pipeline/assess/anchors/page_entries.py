"""Decides what the new page prints in items 37 and 38, and where the certificate differs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.anchors.checks.chains import strength_for
from hawse.pipeline.assess.anchors.entries import RequiredEntries
from hawse.pipeline.assess.calculation import Calculation, EndResult
from hawse.pipeline.assess.cases.certificate import (
    CertifiedFigure,
    certified_figures,
    weaker_chain_figure,
)
from hawse.pipeline.facts.fact import CERTIFICATE, NONE, ON_BOARD, State
from hawse.pipeline.facts.facts import Facts
from hawse.rules.bounds import Bounds, Flags, Floats, differs
from hawse.rules.requirement import EndRequirement, Requirements, requirements
from hawse.rules.rounding import hundredths, whole


@dataclass(frozen=True, eq=False)
class PageFields:
    """The fields of one end on one variant of the page. NaN is a blank, and 0 is struck out."""

    entry: RequiredEntries
    figures: dict[str, CertifiedFigure]
    # The lower of two strengths, which the page shows only beside a higher one.
    weaker: CertifiedFigure
    values: dict[str, Floats]
    count_assumed: Flags
    renews: Flags

    def changes(self, vessels: Facts) -> Flags:
        """Marks the vessels where a field differs from the certificate, or fills an empty one."""
        differing = [self.weaker.is_wrong.sure & vessels.on_record(self.weaker.column)]
        for name, figure in self.figures.items():
            new = self.values[name]
            fills = (new > 0) | (np.isnan(new) & self.renews)
            differing += [
                np.where(vessels.on_record(figure.column), new != figure.says.exact, fills)
            ]
        return np.asarray(np.any(differing, axis=0))


@dataclass(frozen=True, eq=False)
class PageEntries:
    """The fields of one end in both `variants` of the page, `draft` and `restricted`."""

    variants: dict[str, PageFields]
    # The lower figure that would do, where the old entry stays because no entry is lowered on an
    # assumption.
    lower: dict[str, Floats]
    restriction_offered: Flags


def page_entries(
    calculation: Calculation, assumed_of_gear: Mapping[str, Flags]
) -> dict[str, PageEntries]:
    """Returns what the certificate's new page prints in items 37 and 38, by bow and stern.

    `assumed_of_gear` marks, by input column, the vessels for which that column was assumed. An old
    entry is not lowered if the lower figure rests on an assumption.
    """
    vessels, restriction = calculation.vessels, calculation.restriction
    unassuming, ends = _without_assumptions(calculation), {}
    for name, end in calculation.ends.items():
        restricted, renews = end.draft, end.remedies.renews
        offered = np.zeros(len(vessels), dtype=bool)
        if name == "stern" and restriction is not None:
            offered[restriction.option.vessel] = restriction.option.works
            restricted = end.draft.after_restriction(
                restriction.option.vessel, restriction.option.entry
            )
        assumed = assumed_of_gear[f"{name}_anchor_count"] | _count_needs_survey(end)
        draft = _fields(calculation, name, end.draft, assumed, renews)
        other = _fields(calculation, name, restricted, assumed, renews & ~offered)
        lower = {}
        for it, old in _entries_kept_higher(end, draft, unassuming.ends[name]).items():
            lower[it] = np.where(np.isnan(old), np.nan, draft.values[it])
            draft.values[it] = np.fmax(draft.values[it], old)
            other.values[it] = np.where(offered, other.values[it], draft.values[it])
        ends[name] = PageEntries({"draft": draft, "restricted": other}, lower, offered)
    return ends


def _count_needs_survey(end: EndResult) -> Flags:
    """Marks the vessels whose anchors must be counted before item 37 can give their number.

    Either no source gives the number, or only an entry that is about to change. With another number
    in item 37, the mass on board would be taken for that of other anchors.
    """
    counted = end.judged.counted
    first = counted.selections.first[end.judged.shown_selection]
    evidence, count = counted.variant.count_evidence[first], counted.variant.count[first]
    weighed = counted.anchor["mass_kg"].evidence[first] == ON_BOARD
    changes = differs(end.draft.count, Bounds.of(count.astype(float))).sure
    return np.asarray((evidence == NONE) | ((evidence == CERTIFICATE) & weighed & changes))


def _without_assumptions(calculation: Calculation) -> Requirements:
    """Calculates the requirements again, with every assumed fact treated as unknown."""
    vessels = calculation.vessels
    opened = {
        name: fact.made_uncertain(assumed, State.ABSENT)
        for name, fact in vessels.listed.items()
        if (assumed := fact.is_(State.ASSUMED)).any()
    }
    return requirements(vessels.with_facts(**opened), calculation.formations, calculation.edition)


def _entries_kept_higher(
    end: EndResult, draft: PageFields, may_be: EndRequirement
) -> dict[str, Floats]:
    """Returns each old entry that is above the draft's and may be right if an assumption is wrong.

    All other entries are NaN. `may_be` is the requirement with every assumed fact treated as
    unknown.
    """
    needed, heavier = may_be.needed.maybe, may_be.mass.high > end.required.mass.high
    most = {
        "count": np.where(needed & end.required.needed.never, np.inf, 0.0),
        "mass": whole(may_be.mass).high,
        "chain_m": np.where(needed, hundredths(may_be.chain_m).high, 0.0),
        "chain_kn": np.where(heavier, whole(strength_for(may_be.mass, may_be.crafts)).high, 0.0),
    }
    says = {it: draft.figures[it].says.exact for it in most}
    return {
        it: np.where((draft.values[it] < old) & (old <= most[it]), old, np.nan)
        for it, old in says.items()
    }


def _fields(
    calculation: Calculation, end: str, entry: RequiredEntries, assumed: Flags, renews: Flags
) -> PageFields:
    """Chooses each field's value: the old entry if it may be right, else the new one or a blank.

    `assumed` marks the vessels whose number of anchors is uncertain. That number stays blank,
    unless the vessel `renews` its anchors.
    """
    vessels, edition = calculation.vessels, calculation.edition
    count_assumed = assumed & ~renews & (entry.count.high > 0)
    listed, nowhere = certified_figures(vessels, end, entry), np.zeros_like(count_assumed)
    values = {name: figure.to_enter(nowhere) for name, figure in listed.items()}
    values["count"] = np.where(count_assumed, np.nan, values["count"])
    on_record = vessels.on_record(listed["chain_kn"].column)
    values["chain_kn"] = listed["chain_kn"].to_enter(count_assumed & on_record)
    # An entry that is rounded down may stay, but not beside a remedy that names the exact figure.
    exact_kn = entry.chain_kn.exact
    replaces = calculation.ends[end].judged.fails & (values["chain_kn"] == exact_kn - 1)
    values["chain_kn"] = np.where(replaces, exact_kn, values["chain_kn"])
    weaker = weaker_chain_figure(vessels, end, entry, edition)
    pair_stays = (values["chain_kn"] == listed["chain_kn"].says.exact) & ~weaker.is_wrong.sure
    pair_stays &= vessels.given(weaker.column)
    corrected = vessels.given(weaker.column) & (weaker.should_be.exact < values["chain_kn"])
    values["weaker_chain_kn"] = np.select(
        [pair_stays, corrected], [weaker.says.exact, weaker.should_be.exact], entry.second_kn
    )
    return PageFields(entry, listed, weaker, values, count_assumed, renews)
