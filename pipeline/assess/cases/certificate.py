"""Compares the certificate as it stands with what it should say."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hawse.pipeline.assess.anchors.entries import RequiredEntries
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.formations.lines import WAYS
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.table import shown
from hawse.rules import chains
from hawse.rules.bounds import Bounds, Flags, Floats, Texts, Truth, anything, choose, differs
from hawse.rules.doubt import CONTESTED, depends_on
from hawse.rules.editions.model import Edition
from hawse.rules.rounding import hundredths, whole
from hawse.rules.transition import day

# A range that holds no figure.
_NONE = Bounds(np.array(np.inf), np.array(0.0))


@dataclass(frozen=True, eq=False)
class CertifiedFigure:
    """One figure of items 37 and 38: what the certificate says, should say, and may rightly say."""

    column: str
    says: Bounds
    should_be: Bounds
    may_be: Bounds
    # The entries that are right whichever of several sources is right.
    accepted: Bounds

    @property
    def is_wrong(self) -> Truth:
        """Whether the entry must change."""
        says = self.says.exact
        right = (self.accepted.low <= says) & (says <= self.accepted.high)
        return differs(self.says, self.may_be) & ~right

    def to_enter(self, rests_on_assumption: Flags) -> Floats:
        """Returns the figure for the new page: the old entry if it may be right, else the new one.

        Where the new one rests on an assumption, it is entered only if it is higher. Otherwise the
        result is NaN, a blank.
        """
        says, new = self.says.exact, self.should_be.exact
        stays = self.says.known & ~self.is_wrong.sure
        return np.where(stays, says, np.where(rests_on_assumption & ~(says < new), np.nan, new))


def certified_figures(
    vessels: Facts, end: str, entry: RequiredEntries
) -> dict[str, CertifiedFigure]:
    """Pairs the certificate's count, mass, chain length and strength with the right figures.

    `end` is `bow` or `stern`, and `entry` has the figures that are required at that end.
    """
    listed = (
        ("count", "anchor_count", whole, entry.count, entry.count, _NONE),
        ("mass", "anchor_kg", whole, entry.mass, entry.may_be_kg, entry.accepted_kg),
        ("chain_m", "chain_m", hundredths, entry.chain_m, entry.chain_m, _NONE),
        ("chain_kn", "chain_kn", whole, entry.chain_kn, entry.may_be_kn, entry.accepted_kn),
    )
    return {
        name: CertifiedFigure(
            f"cert_{end}_{own}", rounded(vessels.bounds(f"cert_{end}_{own}")), *right
        )
        for name, own, rounded, *right in listed
    }


def weaker_chain_figure(
    vessels: Facts, end: str, entry: RequiredEntries, edition: Edition
) -> CertifiedFigure:
    """Pairs the lower of two strengths, which only some certificates show, with the right figure.

    The two chains must hold the whole required mass together, so `278 / 50` is wrong for any pair.
    """
    column = f"cert_{end}_weaker_chain_kn"
    says, stronger = whole(vessels.bounds(column)), vessels.bounds(f"cert_{end}_chain_kn")
    # A range that reaches the stronger may hide a source with no second one, which is no fault.
    may_be_alone = ~says.known & (says >= whole(stronger)).maybe
    says = choose(may_be_alone, anything(says.doubt), says)
    first = certified_figures(vessels, end, entry)["chain_kn"]
    stays = vessels.on_record(first.column) & ~first.is_wrong.sure
    entered = np.where(stays, first.says.high, first.should_be.high)
    least = np.zeros(len(vessels))
    if rule := edition.chain_strength:
        least = chains.least_weaker_strength(entered, entry.may_be_kg.low, rule)
    least = np.minimum(least, entry.weaker_chain_kn.low)
    may_be, accepted = (
        replace(it, low=np.maximum(it.low, least))
        for it in (entry.weaker_may_be_kn, entry.weaker_accepted_kn)
    )
    return CertifiedFigure(column, says, entry.weaker_chain_kn, may_be, accepted)


def figure_provisions(calculation: Calculation, end: str) -> dict[str, Texts | str]:
    """Returns the provision behind each figure of items 37 and 38."""
    cite = calculation.edition.cite
    return {
        "count": cite("stern_pair", "equal_pair"),
        "mass": calculation.required.ends[end].provision,
        "chain_m": cite("chain_length"),
        **dict.fromkeys(("chain_kn", "weaker_chain_kn"), cite("chain_strength")),
    }


def compare_certificate(calculation: Calculation, gear_passes: Flags, log: FindingLog) -> Truth:
    """Logs each wrong entry, and returns whether each vessel's certificate must be amended.

    The answer is undecided where a disputed or unreadable record hides it, and where the craft may
    be exempt. An entry that an absent fact could make right is left alone.

    `gear_passes` marks the vessels whose gear passes: only for these is an entry left undecided,
    and logged as such. Each lapsed certificate is logged too, but needs no amendment.
    """
    vessels = calculation.vessels
    expires = vessels.numbers("certificate_expires")
    lapsed = expires < day(calculation.part.law.as_of)
    log.add(
        "certificate_lapsed",
        lapsed,
        vessel=vessels.vessel,
        field="certificate_expires",
        other=shown("certificate_expires", expires, lapsed),
        cell=vessels.cell("certificate_expires"),
    )
    wrong, undecided = np.zeros((2, len(vessels)), dtype=bool)
    may_be_exempt = calculation.required.ends["bow"].regulated.open
    for fault, about in (
        it
        for find in (_compare_entries, _compare_sections, _compare_loads)
        for it in find(calculation, log)
    ):
        own = Groups(about["vessel"], len(vessels))
        moot = fault.sure & may_be_exempt[own.parent_row]
        hidden = (depends_on(fault.doubt, CONTESTED, len(own.parent_row)) | moot) & gear_passes[
            own.parent_row
        ]
        log.add("entry_undecided", hidden, **about)
        wrong |= own.any(fault.sure & ~moot)
        undecided |= own.any(hidden)
    return Truth(wrong, wrong | undecided)


_Faults = Iterator[tuple[Truth, dict[str, Any]]]


def _compare_entries(calculation: Calculation, log: FindingLog) -> _Faults:
    """Logs and yields the wrong entries of items 37 and 38."""
    vessels, required = calculation.vessels, calculation.required
    for name, end in calculation.ends.items():
        cites, compared = (
            figure_provisions(calculation, name),
            certified_figures(vessels, name, end.draft),
        )
        compared["weaker_chain_kn"] = weaker_chain_figure(
            vessels, name, end.draft, calculation.edition
        )
        for key, it in compared.items():
            asked = vessels.on_record(it.column) & required.crafts.known & ~required.exempt
            fault = it.is_wrong & asked
            about = {"vessel": vessels.vessel, "field": it.column, "part": name}
            about |= {"cell": vessels.cell(it.column), "provision": cites[key]}
            nearest = np.clip(it.says.low, it.should_be.low, it.should_be.high)
            says = np.where(it.says.low > nearest, it.says.low, it.says.high)
            for code, where in (
                ("differs", it.should_be.known),
                ("impossible", ~it.should_be.known),
            ):
                log.add(f"entry_{code}", fault.sure & where, required=nearest, found=says, **about)
            yield fault, about


def _compare_sections(calculation: Calculation, log: FindingLog) -> _Faults:
    """Logs and yields the sections of item 15 that exceed the trial or the formation's size.

    A section is a formation's breadth times its draught. The formations that failed the evasion
    trial are yielded too, but not logged here. It also logs where the stern anchors cut a section,
    and where a section could be raised.
    """
    formations, current = calculation.formations, calculation.required.convoys.sections
    sections, full = calculation.sections, hundredths(current.full)
    names = ("cert_section_down_m2", "cert_section_up_m2", "trial_section_m2")
    down, up, trial = (hundredths(formations.bounds(name)) for name in names)
    has_down, has_up, has_trial = map(formations.on_record, names)

    def about(column: str) -> dict[str, Any]:
        whose = {"vessel": formations.vessel, "part": formations.texts("formation")}
        return whose | {"field": column, "cell": formations.cell(column)}

    by_trial = ((trial <= full).sure) & has_trial
    for code, column, fault, limit, found in (
        ("section_above_trial", names[0], (down > trial) & has_down & has_trial, trial, down),
        ("section_above_dimensions", names[0], (down > full) & has_down & ~by_trial, full, down),
        ("section_above_dimensions", names[1], (up > full) & has_up, full, up),
    ):
        log.add(code, fault.sure, required=limit.high, found=found.low, **about(column))
        yield fault, about(column)
    failed = formations.truth("evasion_failed") & formations.on_record("evasion_failed")
    yield failed, about("formation")

    stands = hundredths(current.down).exact
    cut = sections.anchors_suffice.never & (sections.by_anchors < stands)
    cut &= formations.truth("downstream").sure
    log.add("section_cut", cut, required=sections.by_anchors, found=stands, **about(names[0]))
    rises = sections.permitted > down.exact
    log.add(
        "section_could_rise", rises, required=sections.permitted, found=down.low, **about(names[0])
    )


def _compare_loads(calculation: Calculation, log: FindingLog) -> _Faults:
    """Logs and yields each chosen restriction not yet entered, and each load above a trial's.

    A restriction is a smaller section, or the withdrawal of a formation. The trial is the evasion
    trial.
    """
    table, lines = calculation.certified, calculation.lines["draft"]
    whose = {"vessel": table.vessel, "part": table.texts("formation")}

    def log_fault(
        code: str, where: Flags, column: str, **facts: Any
    ) -> tuple[Truth, dict[str, Any]]:
        about = whose | {"field": column, "cell": table.cell(column)}
        log.add(code, where, **about, **facts)
        return Truth.of(where), about

    old = table.numbers("cert_section_down_m2")
    yield log_fault(
        "section_to_restrict",
        lines.limit > 0,
        "cert_section_down_m2",
        required=lines.limit,
        found=old,
    )
    yield log_fault("formation_to_withdraw", lines.withdrawn, "downstream")
    trial = calculation.part.law.rulebook.instructions.evasion.provision
    for way in WAYS:
        column, load = f"cert_load_{way}_t", getattr(lines, f"load_{way}")
        above = (table.numbers(column) > load) & (load > 0) & ~getattr(lines, f"smaller_{way}")
        figures = {"required": load, "found": table.numbers(column), "provision": trial}
        yield log_fault("load_above_trial", above, column, **figures)
