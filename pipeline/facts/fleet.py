"""The facts of a whole register, and those of the part of it that is under one edition."""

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
    """The register with one row a vessel and formation. `register` keeps no table."""

    tables: Tables
    gear: dict[str, GearSources]
    # The rows of the table of anchors that no other survey repeats or beats.
    anchors: Table
    register: Register
    log: FindingLog
    # By table, the facts that are published as stated, though another speaks against them.
    doubted: dict[str, dict[str, Fact]] = field(default_factory=dict)

    @property
    def vessels(self) -> Facts:
        return self.tables["vessels"]

    @cached_property
    def to_judge(self) -> Tables:
        """The tables, with what is doubted laid open."""
        return {k: it.with_facts(**self.doubted.get(k, {})) for k, it in self.tables.items()}


@dataclass(frozen=True)
class Law:
    """What a part of the fleet is judged by."""

    edition: Edition
    rulebook: Rulebook
    as_of: date
    settings: Settings


@dataclass(frozen=True, eq=False)
class Part:
    """All doubt settled. `places` are its vessels' places in the whole fleet."""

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
    """The rows of the `chosen` vessels, with every place renumbered to fit."""
    places = np.full(len(tables["vessels"]), -1, dtype=np.intp)
    places[chosen] = np.arange(len(chosen))
    formations = np.append(np.cumsum(places[tables["formations"].vessel] >= 0) - 1, -1)
    return {
        name: replace(table, formation=formations[table.formation]).of_vessels(places)
        for name, table in tables.items()
    }
