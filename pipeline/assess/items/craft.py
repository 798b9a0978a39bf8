"""Gives the checks of items their view of the fleet: its facts, and what kind of craft each is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hawse.pipeline.facts.fact import CERTIFICATE, Fact
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.fleet import Part
from hawse.pipeline.facts.sources.readings import Readings
from hawse.pipeline.facts.vessel import outfit
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.groups import Groups
from hawse.rules import transition
from hawse.rules.bounds import Amount, Bounds, Flags, Truth, choose, larger
from hawse.rules.editions.items import Grace, Items
from hawse.rules.items import speed, terms

_DAYS_A_MONTH = 365.25 / 12
_ASSUMING = ("vessels", "superstructures")


@dataclass(frozen=True, eq=False)
class Craft:
    """The vessels as the checks of items see them. `craft["length_m"]` is a column's range.

    `covered` says whether the regulations apply to each vessel.
    """

    part: Part
    covered: Truth
    takes_assumptions: bool = True

    @cached_property
    def without_assumptions(self) -> "Craft":
        """The same vessels with each assumed fact unknown. Findings on them are discarded."""
        tables = {kind: outfit.unassumed(self.part.tables[kind]) for kind in _ASSUMING}
        part = replace(self.part, tables=self.part.tables | tables, log=FindingLog())
        return Craft(part, self.covered, takes_assumptions=False)

    @cached_property
    def assumed_facts(self) -> dict[str, Flags]:
        """By field, the vessels for which a usual value is assumed. `may_assume` adds to it."""
        return outfit.assumed(self.facts, self.part.tables["superstructures"])

    def may_assume(self, name: str, where: Flags | bool = True) -> Flags:
        """Marks the vessels with nothing on record for this field, and records the assumption.

        Only the vessels that `where` marks are considered. In `without_assumptions`, none is
        marked.
        """
        self.assumed_facts[name] = ~self.facts.on_record(name) & where & self.takes_assumptions
        return self.assumed_facts[name]

    @cached_property
    def readings(self) -> Readings:
        """The table of measurements."""
        return Readings(self.part.tables["measurements"])

    @cached_property
    def facts(self) -> Facts:
        """The vessels' facts, completed from their measurements."""
        return outfit.completed(self.part.vessels, self.readings)

    @property
    def items(self) -> Items:
        """The edition's tables for the items."""
        assert self.part.law.edition.items is not None
        return self.part.law.edition.items

    def by_regime(self, figure: Callable[[Items], Amount]) -> Bounds:
        """Takes a figure from the Union's edition or the Rhine's, by each vessel's certificate."""
        union = self.part.law.rulebook.union_edition.items or self.items
        is_union = self.facts.one_of("regime", "union") & ~self.may_assume("regime")
        return choose(is_union, figure(union), figure(self.items))

    def __len__(self) -> int:
        return len(self.part.vessels)

    def __getitem__(self, name: str) -> Bounds:
        return self.facts.bounds(name)

    def flag(self, name: str) -> Truth:
        """Returns a yes-or-no column."""
        return self[name] > 0.0

    def certificate_entry(self, figure: str) -> Fact:
        """Returns what the certificate says of a figure, from the column `cert_<figure>`."""
        fact = self.facts[f"cert_{figure}"]
        return replace(fact, evidence=np.broadcast_to(np.int8(CERTIFICATE), len(self)))

    def log_finding(self, code: str, where: Flags, name: str, provision: str) -> None:
        """Logs a finding about the column `name`, for the covered vessels that `where` marks."""
        about = {"vessel": self.facts.vessel, "field": name, "cell": self.facts.cell(name)}
        cited = self.part.law.edition.cite_item(provision)
        self.part.log.add(code, where & self.covered.maybe, provision=cited, **about)

    def is_a(self, *types: str) -> Truth:
        """Returns whether each vessel is of one of these types."""
        return self.facts.one_of("vessel_type", *types) & bool(types)

    @cached_property
    def passenger(self) -> Truth:
        return self.is_a("passenger")

    @cached_property
    def canal(self) -> Truth:
        """Whether each vessel is a canal barge under an edition that has a chapter for them."""
        chapter = self.by_regime(lambda items: float(items.canal_barge is not None))
        return self.is_a("canal_barge") & (chapter > 0.0)

    def unless_canal(self, usual: Amount, own: Amount = 0.0) -> Bounds:
        """Returns `own` for canal barges, which have an article of their own, and else `usual`."""
        return choose(self.canal, own, usual)

    @property
    def canal_provision(self) -> list[tuple[Flags, str]]:
        """The canal barges with the provision to cite for them, as `Figure.instead` takes it."""
        rule = self.items.canal_barge
        return [(self.canal.sure, rule.provision)] if rule else []

    @cached_property
    def lighter(self) -> Truth:
        return self.is_a(*self.items.lighters)

    @cached_property
    def bare(self) -> Truth:
        """Whether each is a lighter without steering gear, accommodation, engine or boiler room."""
        return self.lighter & self.flag("bare_lighter")

    def unless_bare(self, usual: Amount) -> Bounds:
        """Returns 0 for bare lighters, which article 16.02 excuses, and else `usual`."""
        return choose(self.bare, 0.0, usual)

    @cached_property
    def carries_goods(self) -> Truth:
        """Whether each vessel is meant to carry goods, by its type or else as stated."""
        perhaps = self.is_a(*self.items.perhaps_carriers) & self.flag("carries_goods")
        return self.is_a(*self.items.carriers) | perhaps

    @cached_property
    def powered(self) -> Truth:
        """Whether each vessel has engines: by its type, else as stated, else by having a power."""
        rule, has_power = self.items, self.facts.given("power_kw")
        perhaps = self.flag("self_propelled") | self.may_assume("self_propelled", has_power)
        return ~self.is_a(*rule.unpowered) & (~self.is_a(*rule.perhaps_powered) | perhaps)

    @cached_property
    def power(self) -> Bounds:
        """The engine power in kW, and 0 for craft without engines."""
        return choose(self.powered, self["power_kw"], 0.0)

    @cached_property
    def fast(self) -> Truth:
        """Whether each vessel is stated to be a high-speed craft, or was measured as one."""
        fast, rule = self.flag("high_speed"), self.items.speed
        if rule is None:
            return fast
        if "vessel_speed_kmh" in self.readings:
            read = self.readings["vessel_speed_kmh"]
            measured = speed.is_high(read.bounds, rule) & read.on_record
            fast |= Groups(self.readings.vessel, len(self)).some(measured)
        entry = "cert_vessel_speed_kmh"
        return fast | (speed.is_high(self[entry], rule) & self.facts.on_record(entry))

    @cached_property
    def since(self) -> dict[str, Bounds]:
        """The possible dates of each vessel's `keel` and `first_certificate`.

        Reading: the year built stands in for both. The keel may also have been laid the year
        before.
        """
        year = self["year_built"]
        built, year_before = (
            transition.days_of_year(it) for it in (year, year.map(lambda y: y - 1))
        )
        keel, first = (
            choose(
                self.facts.on_record(name),
                self[name],
                Bounds.because(earliest.low, built.high, built.doubt, self[name].doubt),
            )
            for name, earliest in (("keel_laid", year_before), ("first_certified", built))
        )
        # No keel is laid after the vessel's first certificate.
        keel = Bounds(keel.low, np.minimum(keel.high, self["first_certified"].high), keel.doubt)
        return {"keel": keel, "first_certificate": first}

    @cached_property
    def _next_renewal(self) -> Bounds:
        """The possible dates of the next renewal: today if lapsed, and within the longest term."""
        today, rule = transition.day(self.part.law.as_of), self.items.validity
        expires = self["certificate_expires"]
        months = rule.years * terms.MONTHS_A_YEAR + rule.extension_months if rule else np.inf
        latest = np.where(np.isinf(expires.high), today + months * _DAYS_A_MONTH, expires.high)
        return larger(Bounds(expires.low, latest, expires.doubt), today)

    def spared(self, graces: tuple[Grace, ...]) -> Truth:
        """Returns whether any of these transitional provisions covers each vessel at its renewal.

        If it is unknown whether a vessel sails the Rhine, it is surely spared only if it is spared
        both on the Rhine and elsewhere.
        """
        spared = {
            waters: Truth.of(np.zeros(len(self), dtype=bool)) for waters in ("rhine", "other")
        }
        for each in graces:
            holds = terms.spared(self.since[each.old_by], self._next_renewal, each)
            if each.passenger is not None:
                holds &= self.passenger if each.passenger else ~self.passenger
            spared[each.waters] |= holds
        on_rhine, there, elsewhere = self.flag("sails_rhine"), spared["rhine"], spared["other"]
        return (on_rhine & there) | (~on_rhine & elsewhere) | (there & elsewhere)
