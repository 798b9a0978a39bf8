"""What the checks of items ask about the vessels: their facts, and what kind of craft they are."""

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
    """`covered` says whom the regulations reach."""

    part: Part
    covered: Truth
    takes_assumptions: bool = True

    @cached_property
    def without_assumptions(self) -> "Craft":
        """The same vessels with no assumption made, of which nothing is noted."""
        tables = {kind: outfit.unassumed(self.part.tables[kind]) for kind in _ASSUMING}
        part = replace(self.part, tables=self.part.tables | tables, log=FindingLog())
        return Craft(part, self.covered, takes_assumptions=False)

    @cached_property
    def assumed_facts(self) -> dict[str, Flags]:
        """For whom each absent fact is taken for its usual value. `presumes` adds to these."""
        return outfit.assumed(self.facts, self.part.tables["superstructures"])

    def may_assume(self, name: str, where: Flags | bool = True) -> Flags:
        """Where a check may take a fact for its usual value, since nothing on record gives it."""
        self.assumed_facts[name] = ~self.facts.on_record(name) & where & self.takes_assumptions
        return self.assumed_facts[name]

    @cached_property
    def readings(self) -> Readings:
        return Readings(self.part.tables["measurements"])

    @cached_property
    def facts(self) -> Facts:
        return outfit.completed(self.part.vessels, self.readings)

    @property
    def items(self) -> Items:
        assert self.part.law.edition.items is not None
        return self.part.law.edition.items

    def by_regime(self, figure: Callable[[Items], Amount]) -> Bounds:
        """A figure on which the editions differ. A regime in doubt may be the Union's."""
        union = self.part.law.rulebook.union_edition.items or self.items
        is_union = self.facts.one_of("regime", "union") & ~self.may_assume("regime")
        return choose(is_union, figure(union), figure(self.items))

    def __len__(self) -> int:
        return len(self.part.vessels)

    def __getitem__(self, name: str) -> Bounds:
        return self.facts.bounds(name)

    def flag(self, name: str) -> Truth:
        """A yes or no."""
        return self[name] > 0.0

    def certificate_entry(self, figure: str) -> Fact:
        """What the certificate says of a figure."""
        fact = self.facts[f"cert_{figure}"]
        return replace(fact, evidence=np.broadcast_to(np.int8(CERTIFICATE), len(self)))

    def log_finding(self, code: str, where: Flags, name: str, provision: str) -> None:
        """A finding about one column that is no figure's verdict."""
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
        """Under an edition with no chapter for them, canal barges are cargo vessels."""
        chapter = self.by_regime(lambda items: float(items.canal_barge is not None))
        return self.is_a("canal_barge") & (chapter > 0.0)

    def unless_canal(self, usual: Amount, own: Amount = 0.0) -> Bounds:
        """A canal barge needs only what its own article lists."""
        return choose(self.canal, own, usual)

    @property
    def canal_provision(self) -> list[tuple[Flags, str]]:
        rule = self.items.canal_barge
        return [(self.canal.sure, rule.provision)] if rule else []

    @cached_property
    def lighter(self) -> Truth:
        return self.is_a(*self.items.lighters)

    @cached_property
    def bare(self) -> Truth:
        """A lighter with no steering gear, accommodation, engine room or boiler room."""
        return self.lighter & self.flag("bare_lighter")

    def unless_bare(self, usual: Amount) -> Bounds:
        """Article 16.02."""
        return choose(self.bare, 0.0, usual)

    @cached_property
    def carries_goods(self) -> Truth:
        perhaps = self.is_a(*self.items.perhaps_carriers) & self.flag("carries_goods")
        return self.is_a(*self.items.carriers) | perhaps

    @cached_property
    def powered(self) -> Truth:
        """By its type. Where that leaves it open, as is stated, and else by having a power."""
        rule, has_power = self.items, self.facts.given("power_kw")
        perhaps = self.flag("self_propelled") | self.may_assume("self_propelled", has_power)
        return ~self.is_a(*rule.unpowered) & (~self.is_a(*rule.perhaps_powered) | perhaps)

    @cached_property
    def power(self) -> Bounds:
        return choose(self.powered, self["power_kw"], 0.0)

    @cached_property
    def fast(self) -> Truth:
        """Said to be a high-speed craft, or measured as one."""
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
        """Reading: the year built stands in for the first certificate, and for the keel.

        The keel may also have been laid in the year before.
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
        """A lapsed certificate is renewed today, and none runs beyond its longest term."""
        today, rule = transition.day(self.part.law.as_of), self.items.validity
        expires = self["certificate_expires"]
        months = rule.years * terms.MONTHS_A_YEAR + rule.extension_months if rule else np.inf
        latest = np.where(np.isinf(expires.high), today + months * _DAYS_A_MONTH, expires.high)
        return larger(Bounds(expires.low, latest, expires.doubt), today)

    def spared(self, graces: tuple[Grace, ...]) -> Truth:
        """Whether any of these transitional provisions still covers it at its next renewal."""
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
