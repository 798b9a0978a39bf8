"""The facts of a whole register, and of the part of it that one edition applies to."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from hawse.pipeline.facts.fact import Fact
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.gear.table import Gear
from hawse.pipeline.facts.sources.surveys import GearSources
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.table import Register, Table
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import RowIndex
from hawse.rules.editions.model import Edition
from hawse.rules.editions.rulebook import Rulebook

Tables = dict[str, Facts]


@dataclass(frozen=True, eq=False)
class Fleet:
    """The settled facts of a register, with one row per vessel and per formation.

    `register` is kept for its sheets, row counts and history. Its tables have been dropped.
    """

    tables: Tables
    gear: dict[str, GearSources]
    # The rows of the table of anchors, without the surveys that are repeated or outdated.
    anchors: Table
    register: Register
    log: FindingLog
    # By table: wider ranges to judge by, for facts that the results still show as they were stated.
    doubted: dict[str, dict[str, Fact]] = field(default_factory=dict)

    @property
    def vessels(self) -> Facts:
        return self.tables["vessels"]

    @cached_property
    def to_judge(self) -> Tables:
        """The tables as the assessment gets them, with the wider ranges of `doubted`."""
        return {k: it.with_facts(**self.doubted.get(k, {})) for k, it in self.tables.items()}


@dataclass(frozen=True)
class Law:
    """The edition, the date and the settings by which a part of the fleet is judged."""

    edition: Edition
    rulebook: Rulebook
    as_of: date
    settings: Settings


@dataclass(frozen=True, eq=False)
class Part:
    """Some vessels under one edition, with complete facts and gear, ready to be assessed.

    `places` has the position of each of these vessels in the whole fleet.
    """

    law: Law
    places: RowIndex
    tables: Tables
    gear: dict[str, Gear]
    log: FindingLog

    @property
    def vessels(self) -> Facts:
        return self.tables["vessels"]

    @property
    def formations(self) -> Facts:
        return self.tables["formations"]


def of_vessels(tables: Tables, chosen: RowIndex) -> Tables:
    """Return the rows of the `chosen` vessels, with vessels and formations numbered anew."""
    places = np.full(len(tables["vessels"]), -1, dtype=np.intp)
    places[chosen] = np.arange(len(chosen))
    formations = np.append(np.cumsum(places[tables["formations"].vessel] >= 0) - 1, -1)
    return {
        name: replace(table, formation=formations[table.formation]).of_vessels(places)
        for name, table in tables.items()
    }
