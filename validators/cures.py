"""What holds of each cure: it mends a fault that is there, with enough and with no more."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.evidence import (
    HALF,
    Evidence,
    Figures,
    Holds,
    Invariant,
    figures,
    outside,
    places_in,
    same,
)
from hawse.validators.outputs import ALTERNATIVE_CURES
from hawse.validators.vessels import required_range
from hawse.validators.vocabulary import ENDS

_ALL_NEW = ("ordinary", "special")
_ONE_NEW = ("keep_heavier", "keep_lighter", "second_anchor")
_RESTRICTIONS = ("section", "withdraw")
_WITH_CHAINS = (*ALTERNATIVE_CURES, "chains")
_WITH_ENTRIES = (*_WITH_CHAINS, "remove_cast_iron")
# Any other option leaves the figure empty.
_OPTIONS_WITH = {
    "mass_kg": (*_ALL_NEW, *_ONE_NEW),
    "reduction_pct": ("special",),
    "swivel_kn": (*_WITH_CHAINS, "swivels"),
    "wire_kn": ("coupling",),
    **dict.fromkeys(("section_m2", "section_up_m2", "draught_m"), ("section",)),
    **dict.fromkeys(("chain_m", "chain_kn", "swivel_mm_kn"), _WITH_CHAINS),
    **dict.fromkeys(("entry_count", "entry_kg", "entry_chain_m", "entry_chain_kn"), _WITH_ENTRIES),
}
# Beyond what such a chain holds, a cure names no diameter.
_THICKEST_MM = 200.0


def cure_invariants(on: Evidence) -> dict[str, Invariant]:
    """Each by the sentence that a refusal gives."""
    cures = _Cures(on)
    return {
        "a cure has a vessel": lambda _: cures.vessel >= 0,
        "a cure mends an end or a coupling that fails": lambda _: cures.mend_a_fault(),
        "a cure has no figure of another kind of cure": lambda _: np.all(
            [np.isnan(cures[name]) | cures.are(*it) for name, it in _OPTIONS_WITH.items()], axis=0
        ),
        "new anchors have a number and a mass": lambda _: cures.name_their_anchors(),
        "new anchors make up the required mass, and no more": lambda _: cures.reach_the_mass(),
        "a cure is a least figure where the requirement has no limit": lambda _: cures.say_least(),
        "a cure's entries are what is then required": lambda _: cures.enter_the_requirement(),
        "a cure's chains fit its anchors and its entries": lambda _: cures.have_fitting_chains(),
        "a chain's diameter is the least that holds": lambda _: cures.name_the_least_diameter(),
        "a swivel is stronger than its chain": lambda _: cures.have_strong_swivels(),
        "a restriction names its formation and its section": lambda c: (
            (c["option"] != "section") | (c["formation"].notna() & (c["section_m2"] > 0))
        ),
        "a restricted section is what the stern anchors hold": lambda _: cures.restrict_enough(),
        "a coupling's cure is the wire that it needs": lambda _: cures.name_the_wire(),
    }


class _Cures:
    """The table of cures beside the evidence on each one's vessel and end. One row a cure."""

    def __init__(self, on: Evidence) -> None:
        self._on, self._table = on, on.tables["cures"]
        self._figures: dict[str, Figures] = {}

    def __getitem__(self, name: str) -> Figures:
        if name not in self._figures:
            self._figures[name] = figures(self._table, name)
        return self._figures[name]

    @cached_property
    def vessel(self) -> NDArray[np.intp]:
        return places_in(self._table["vessel_id"], self._on.vessels["vessel_id"])

    @cached_property
    def required(self) -> tuple[Figures, Figures]:
        least, most = zip(*(required_range(self._on.vessels, end) for end in ENDS), strict=True)
        return self._at_own_end(*least), self._at_own_end(*most)

    def are(self, *options: str) -> Holds:
        codes, names = self._options
        return np.asarray(np.array([*(name in options for name in names), False])[codes])

    def mend_a_fault(self) -> Holds:
        fails = self._at_own_end(*(self._on.gear_fails(end) for end in ENDS)) == 1
        return np.where(self.are("coupling"), self._on.coupling_fails[self.vessel], fails)

    def name_their_anchors(self) -> Holds:
        counted = (self["count"] == 1) | ((self["count"] == 2) & self.are(*_ALL_NEW))
        reduced = (self["reduction_pct"] > 0) == self.are("special")
        named = counted & (self["mass_kg"] > 0)
        return np.asarray((named == self.are(*_ALL_NEW, *_ONE_NEW)) & reduced)

    def reach_the_mass(self) -> Holds:
        count, target = self["count"], self._target
        per_kg = count / (1 - np.nan_to_num(self["reduction_pct"]) / 100)
        kept = np.where(
            self.are("keep_lighter"), *map(self._worked, ("second_equivalent", "first_equivalent"))
        )
        one_new, new = self.are(*_ONE_NEW), self["mass_kg"] * per_kg
        least = np.where(count == 1, target * self._term("single_share") - 1.5, target - HALF)
        lighter = target * self._term("lighter_share")
        beside_kept = np.maximum(target - kept, lighter)
        least, most = (
            np.where(one_new, beside_kept - 1, least),
            np.where(one_new, beside_kept, target),
        )
        return ~outside(new, least, most + per_kg + HALF)

    def say_least(self) -> Holds:
        """New chains may also have to hold an anchor whose mass has no limit."""
        says, unlimited = self["at_least"] == 1, np.isinf(self.required[1])
        any_mass = self.are("chains") & np.isinf(self._worked("chain_kn_high"))
        right = (says == unlimited) | (says & any_mass)
        return np.asarray(right | ~self.are(*_ALL_NEW, *_ONE_NEW, "chains"))

    def enter_the_requirement(self) -> Holds:
        mass, metres, count = self["entry_kg"], self["entry_chain_m"], self["entry_count"]
        required_m = self._result("required_{}_chain_m")
        own = same(mass, self._result("required_{}_kg"))
        own &= np.isnan(required_m) | same(metres, required_m)
        own &= ~(self.are(*_ALL_NEW) & outside(count, self["count"], self["count"]))
        restricted = ~(mass > self._worked("counted_high")) & ~(metres > required_m)
        holds = np.where(self.are(*_RESTRICTIONS), restricted, own) & ~(count > 2)
        return holds | ~self.are(*_WITH_ENTRIES)

    def have_fitting_chains(self) -> Holds:
        """The heavier of two anchors has at least half of the mass, and at most all of it."""
        light, heavy = self._term("least_kn_per_kg"), self._term("most_kn_per_kg")
        strength, entered, metres = self["chain_kn"], self["entry_chain_kn"], self["entry_chain_m"]
        restricted, all_new = self.are(*_RESTRICTIONS), self.are(*_ALL_NEW)
        mass = np.where(restricted, self["entry_kg"], self._target)
        least = light * (mass * np.minimum(self._term("single_share"), 0.5) - 1) - 1
        most = heavy * (np.fmax(mass, self["mass_kg"]) + 1) + 1
        wrong = outside(strength, np.fmax(least, light * self["mass_kg"] - 1), np.inf)
        wrong |= (all_new & (strength > most)) | ((entered > 0) & outside(entered, least, most))
        wrong |= outside(self["chain_m"], metres, metres * self._term("cable_factor") + 0.02)
        asked = (self._result("required_{}_chain_kn") > 1) & all_new
        wrong |= asked & (np.isnan(strength) | ((self["entry_kg"] > 0) & ~(entered > 0)))
        wrong |= (metres > 0) & np.isnan(self["chain_m"])
        return ~wrong | ~self.are(*_WITH_CHAINS)

    def name_the_least_diameter(self) -> Holds:
        factor, base, taper = map(self._term, ("kn_per_mm2", "stud_base", "stud_taper"))
        diameter, strength = self["chain_mm"], self["chain_kn"]

        def holds(mm: Figures) -> Figures:
            return factor * mm**2 * (base - taper * mm)

        least = (holds(diameter) >= strength - 1e-5) & (holds(diameter - 1) < strength)
        to_be_had = strength <= holds(np.full(1, _THICKEST_MM))
        return np.where(
            to_be_had & (self._table["rode"] == "chain").to_numpy(), least, np.isnan(diameter)
        )

    def have_strong_swivels(self) -> Holds:
        swivel, needed = self["swivel_kn"], self["chain_kn"] * self._term("swivel_factor")
        fits = ~outside(swivel, needed - HALF, needed + HALF) & ~(self["swivel_mm_kn"] < swivel)
        return fits & ~(self.are("swivels") & np.isnan(swivel))

    def restrict_enough(self) -> Holds:
        """Two formations may have one number, and then either may be meant."""
        rows = np.flatnonzero(self.are(*_RESTRICTIONS))
        named = self._table.iloc[rows][
            ["formation", "section_m2", "section_up_m2", "draught_m"]
        ].assign(
            row=rows,
            vessel=self.vessel[rows],
            anchors=self._worked("counted_high")[rows],
            surely_held=self._surely_held[self.vessel[rows]],
        )
        asked = ["vessel", "formation", "breadth_m", "kg_per_m2", "kg_per_m2_high"]
        listed = self._on.tables["convoys"][asked]
        both = named.merge(listed.astype({"formation": "str"}), on=["vessel", "formation"])
        section, draught = figures(both, "section_m2"), figures(both, "draught_m")
        too_large = (section - 0.01) * figures(both, "kg_per_m2") > figures(both, "anchors") + 1
        either_way = np.fmax(section, figures(both, "section_up_m2"))
        too_small = (either_way + 0.01) * both["kg_per_m2_high"] < both["surely_held"] - 1
        deepest = section / figures(both, "breadth_m")
        held = both["row"][~too_large & ~too_small & same(draught + 0.005, deepest, 0.0051)]
        return ~self.are(*_RESTRICTIONS) | (np.bincount(held, minlength=len(self._table)) > 0)

    def name_the_wire(self) -> Holds:
        weak, rows, count = self._on.weak_couplings, self.are("coupling"), len(self._on.vessels)
        needed = np.bincount(
            weak["vessel"], np.nan_to_num(figures(weak, "required_wire_kn")), count
        )
        named = np.bincount(self.vessel[rows] % count, np.nan_to_num(self["wire_kn"][rows]), count)
        return ~rows | same(named.astype(float), needed.astype(float))[self.vessel]

    @cached_property
    def _surely_held(self) -> Figures:
        """For each vessel, by its stern anchors together and by the lighter of them."""
        both, lighter = (
            figures(self._on.check("stern", it), "found") for it in ("mass_short", "pair_uneven")
        )
        return np.fmin(both, lighter / figures(self._on.terms, "lighter_share"))

    @cached_property
    def _options(self) -> tuple[NDArray[np.intp], list[str]]:
        codes, names = pd.factorize(self._table["option"])
        return codes, list(names)

    @cached_property
    def _place(self) -> NDArray[np.intp]:
        """Among all bows and then all sterns, or -1."""
        side = places_in(self._table["position"], pd.Series(ENDS))
        return np.where(side < 0, -1, side * len(self._on.vessels) + self.vessel)

    @cached_property
    def _target(self) -> Figures:
        least, most = self.required
        return np.where(np.isinf(most), least, most)

    def _at_own_end(self, *by_end: Figures | Holds) -> Figures:
        return np.concatenate([*by_end, [np.nan]], dtype=np.float64)[self._place]

    def _result(self, name: str) -> Figures:
        return self._at_own_end(*(figures(self._on.vessels, name.format(end)) for end in ENDS))

    def _worked(self, name: str) -> Figures:
        return self._at_own_end(*(figures(self._on.ends[end], name) for end in ENDS))

    def _term(self, name: str) -> Figures:
        return figures(self._on.terms, name)[self.vessel]
