"""What is known of the anchors and chains at one end of each vessel, from all sources."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hawse.pipeline.assess.anchor_types import AnchorTypes, Reductions
from hawse.pipeline.assess.craft import Crafts
from hawse.pipeline.assess.survey import Survey, namesakes, ranked, rows_at
from hawse.pipeline.model.cells import Cells
from hawse.pipeline.model.table import Table, Texts
from hawse.rules import anchors
from hawse.rules.bounds import Bounds, Flags, Floats, Truth, choose
from hawse.validators.fields import field

EVIDENCE = np.array(field("evidence").terms, dtype=object)
NONE, CERTIFICATE, ON_BOARD = range(3)


@dataclass(frozen=True)
class Gear:
    """Arrays of two rows hold the heaviest anchor and the next; the others have one a vessel."""

    survey: Survey
    count: Floats
    count_evidence: NDArray[np.intp]
    mass_evidence: NDArray[np.intp]
    assumed_equal: Flags
    # There may be anchors on board besides those known, or of a mass that nobody entered.
    maybe_more: Flags
    mass: Floats
    certified_kg: Floats
    type_name: Texts
    type_problem: Texts
    reduction: Bounds
    same_reduction: Flags
    is_cable: Truth
    chain_m: Floats
    chain_kn: Floats
    certified_chain_m: Floats
    certified_chain_kn: Floats
    on_centreline: Truth
    cells: dict[str, Cells]

    @property
    def present(self) -> Flags:
        return np.array([self.count >= 1, self.count >= 2])

    @property
    def unweighed(self) -> Flags:
        return np.asarray((np.isnan(self.mass) & self.present).any(axis=0))

    @property
    def partly_known(self) -> Flags:
        """Some anchors are on record and others not, so nothing says which take the load."""
        some_weighed: Flags = self.mass_evidence == ON_BOARD
        return self.maybe_more | (self.unweighed & some_weighed)

    @property
    def order_open(self) -> Flags:
        """The second anchor may prove to be the heavier."""
        by_type = (self.equivalent[1] > self.equivalent[0]).maybe & ~self.same_reduction
        return np.asarray((self.count >= 2) & (by_type | self.unweighed))

    @cached_property
    def equivalent(self) -> Bounds:
        """A certificate's figure is theoretical already, so it takes no reduction."""
        surveyed = anchors.equivalent_mass(Bounds.of(self.mass), self.reduction)
        known = choose(self.mass_evidence == CERTIFICATE, self.certified_kg, surveyed)
        return choose(self.present, known, 0.0)

    def with_anchors(self, count: Floats, mass: Floats, reduction: Bounds) -> "Gear":
        """The same chains with other anchors."""
        surveyed, nothing = np.full(len(count), ON_BOARD), np.zeros(len(count), dtype=bool)
        return replace(
            self,
            count=count,
            mass=mass,
            reduction=reduction,
            count_evidence=surveyed,
            mass_evidence=surveyed,
            maybe_more=nothing,
            same_reduction=nothing,
        )


@dataclass(frozen=True)
class _Masses:
    """The number and the masses of the anchors, each from its best source."""

    count: Floats
    count_evidence: NDArray[np.intp]
    each: Floats
    certified: Floats
    evidence: NDArray[np.intp]
    assumed_equal: Flags
    cells: dict[str, Cells]


def gear_at(
    end: str, vessels: Table, all_anchors: Table, crafts: Crafts, types: AnchorTypes, old: Truth
) -> Gear:
    reducible = crafts.may_follow("special_anchors").maybe

    def reductions(table: Table, name: str) -> Reductions:
        names = np.where(reducible[table.vessel], table.texts(name), np.array(None))
        unread = table.is_spoiled(name) & reducible[table.vessel]
        return types.reductions(names, unread, old[table.vessel])

    def either(name: str, read: Callable[[Table, str], NDArray[Any]]) -> NDArray[Any]:
        return survey.over(read(survey.rows, name), read(vessels, f"{end}_{name}"))

    rows = rows_at(end, all_anchors, vessels)
    listed, own = reductions(rows, "anchor_type"), reductions(vessels, f"{end}_anchor_type")
    survey = ranked(rows, listed, len(vessels))
    masses = _masses(end, vessels, survey)
    incomplete = survey.spare_may_count | (vessels.numbers(f"{end}_survey_incomplete") == 1)
    split_unread = masses.assumed_equal & vessels.is_spoiled(f"{end}_heavier_anchor_kg")
    alike = ("anchor_type", "chain_m", "chain_kn", "rode")
    return Gear(
        survey=survey,
        count=masses.count,
        count_evidence=masses.count_evidence,
        mass_evidence=masses.evidence,
        assumed_equal=masses.assumed_equal,
        maybe_more=incomplete | split_unread,
        mass=masses.each,
        certified_kg=masses.certified,
        type_name=either("anchor_type", Table.texts),
        type_problem=survey.over(listed.problem, own.problem),
        reduction=Bounds(
            survey.over(listed.share.low, own.share.low),
            survey.over(listed.share.high, own.share.high),
        ),
        same_reduction=masses.assumed_equal | namesakes(*survey.over(listed.kind, own.kind)),
        is_cable=Truth.of(either("rode", _is_cable)),
        chain_m=either("chain_m", Table.numbers),
        chain_kn=either("chain_kn", Table.numbers),
        certified_chain_m=vessels.numbers(f"cert_{end}_chain_m"),
        certified_chain_kn=vessels.numbers(f"cert_{end}_chain_kn"),
        on_centreline=vessels.truth("hawse_centreline") & (end == "bow"),
        cells=masses.cells | {f"{end}_{name}": either(name, Table.cell) for name in alike},
    )


def _is_cable(table: Table, name: str) -> Floats:
    return table.equals(name, "cable").as_floats()


def _masses(end: str, vessels: Table, survey: Survey) -> _Masses:
    rows, surveyed = survey.rows, survey.listed > 0
    total, heavier = (vessels.numbers(f"{end}_{name}_kg") for name in ("anchor", "heavier_anchor"))
    stated = vessels.numbers(f"{end}_anchor_count")
    stated = np.where(np.isnan(stated) & (heavier < total), 2, stated)

    # A survey that weighed nothing leaves the vessel's total standing, if that is of as many.
    as_many = survey.listed == np.nan_to_num(stated, nan=anchors.ASSUMED_COUNT[end])
    silent = ~survey.any(rows.given("mass_kg") | rows.is_spoiled("mass_kg"))
    by_total = ~np.isnan(total) & (~surveyed | (silent & as_many))
    weighed = by_total | survey.any(rows.given("mass_kg"))

    stated = np.where(surveyed, survey.listed, stated)
    certified_count = vessels.numbers(f"cert_{end}_anchor_count")
    count, count_evidence = _count(stated, certified_count, weighed, end)
    certified = _certified(vessels.numbers(f"cert_{end}_anchor_kg"), certified_count, count)
    unknown = np.full(len(vessels), np.nan)
    each = np.where(
        by_total, _split(total, heavier, count), survey.over(rows.numbers("mass_kg"), unknown)
    )
    cell, count_cell = (vessels.cell(f"{end}_anchor_{name}") for name in ("kg", "count"))
    return _Masses(
        count=count,
        count_evidence=count_evidence,
        each=np.where([count >= 1, count >= 2], each, np.nan),
        certified=certified,
        evidence=np.select(
            [weighed | (stated == 0), ~np.isnan(certified[0])], [ON_BOARD, CERTIFICATE], NONE
        ),
        assumed_equal=by_total & (count > 1) & np.isnan(heavier),
        cells={
            f"{end}_anchor_kg": np.where(by_total, cell, survey.over(rows.cell("mass_kg"), cell)),
            f"{end}_anchor_count": survey.over(rows.cell("mass_kg"), count_cell),
        },
    )


def _count(
    on_board: Floats, certified: Floats, weighed: Flags, end: str
) -> tuple[Floats, NDArray[np.intp]]:
    """The number on board, else the certificate's, else an assumed one."""
    sources = [~np.isnan(on_board), (certified > 0) | ((certified == 0) & ~weighed)]
    return (
        np.select(sources, [on_board, certified], anchors.ASSUMED_COUNT[end]),
        np.select(sources, [ON_BOARD, CERTIFICATE], NONE),
    )


def _split(total: Floats, heavier: Floats, count: Floats) -> Floats:
    """Reading: anchors that are given only as a total are equal."""
    first = np.where(np.isnan(heavier), total / np.maximum(count, 1), heavier)
    return np.array([first, (total - first) / np.maximum(count - 1, 1)])


def _certified(total: Floats, certified_count: Floats, count: Floats) -> Floats:
    """Item 37's mass, shared among the anchors that it lists.

    A spare on board takes none of it, and an anchor that is gone does not leave its share behind.
    """
    sharing = np.where(certified_count > 0, certified_count, np.minimum(count, 2))
    each = np.where(count == 0, 0.0, total / np.maximum(sharing, 1))
    return np.array([each, np.where(sharing > 1, each, 0.0)])
