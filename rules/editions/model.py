"""The shape of an edition file. A provision that an edition lacks is None."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal

from msgspec import Meta

from hawse.rules.editions.items import Items
from hawse.rules.editions.records import Percent, Positive, Share, Years
from hawse.rules.editions.records import Provision as Provision
from hawse.rules.editions.records import Record as Record

Waivable = Literal[
    "special_anchors", "single_anchor", "cast_iron", "marking", "windlass", "chain_length",
    "chain_strength", "swivel", "cable",
]  # fmt: skip


class InvalidEditionError(ValueError):
    """Figures of an edition contradict each other. `key` names the message that says how."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.key = key


class Craft(Provision, frozen=True, kw_only=True):
    """Which provisions reach one kind of craft."""

    bow: Literal["formula", "flat", "side_height", "canal", "none", "unknown"]
    stern: Literal["always", "long", "none", "unknown"]
    tonnage: Literal["deadweight", "displacement"] = "deadweight"
    coefficient: Positive | None = None
    least_kg: Positive | None = None
    bow_chain_m: Positive | None = None
    exempt_up_to_m: Positive | None = None
    always_in_scope: bool = False
    pusher: bool = False
    formations_count: bool = True
    short_stretch: bool = False
    wind_area: bool = False
    may_be_waived: bool = False
    one_anchor: bool = False
    without: tuple[Waivable, ...] = ()


class Scope(Provision, frozen=True, kw_only=True):
    length_m: Positive
    volume_m3: Positive


class Bow(Provision, frozen=True, kw_only=True):
    tonnage_limits: tuple[Positive, ...]
    coefficients: tuple[Positive, ...]
    slenderness: Positive | None = None

    def __post_init__(self) -> None:
        if len(self.coefficients) != len(self.tonnage_limits) + 1:
            raise InvalidEditionError("edition_coefficient_count")
        if any(a > b for row in (self.tonnage_limits, self.coefficients) for a, b in pairwise(row)):
            raise InvalidEditionError("edition_coefficients_fall")


class ShortStretch(Provision, frozen=True, kw_only=True):
    tonnage_t: Positive
    fraction: tuple[Positive, Positive]

    def __post_init__(self) -> None:
        if self.fraction[0] > self.fraction[1]:
            raise InvalidEditionError("edition_fraction_above_one")


class TonnageLimit(Provision, frozen=True, kw_only=True):
    tonnage: Positive


class SmallCraft(TonnageLimit, frozen=True, kw_only=True):
    least_coefficient: Positive


class Zone(Provision, frozen=True, kw_only=True):
    fraction: tuple[Positive, Positive]

    def __post_init__(self) -> None:
        if self.fraction[0] > self.fraction[1]:
            raise InvalidEditionError("edition_fraction_above_one")


class WindArea(Provision, frozen=True, kw_only=True):
    kg_per_m2: Positive
    where: tuple[Literal["below_emmerich", "dutch_zone_2", "german_zone_2_see"], ...]


class SlowBasin(Provision, frozen=True, kw_only=True):
    current_kmh: Positive
    long_superstructure: Share
    long_weight: Positive
    short_superstructure: Share
    short_weight: Positive
    bulk_weight: Positive
    other_cargo_weight: Positive
    large_number: Positive
    exponent: Share
    basin_factor: Positive


class Shares(Provision, frozen=True, kw_only=True):
    long_above_m: Positive
    short_share: Share
    long_share: Share


class SternWaiver(Provision, frozen=True, kw_only=True):
    below_kg: Positive


class PusherSection(Provision, frozen=True, kw_only=True):
    kg_per_m2: Positive
    greatest_section_m2: Positive


class LengthLimit(Provision, frozen=True, kw_only=True):
    length_m: Positive


class ShareOf(Provision, frozen=True, kw_only=True):
    share: Share


class Margin(Provision, frozen=True, kw_only=True):
    factor: Annotated[float, Meta(ge=1, le=100)]


class SpecialAnchor(Record, frozen=True, kw_only=True):
    """An approved type. Without a reduction it is known to have one, but not which."""

    reduction_pct: Percent | None = None
    approved: date | None = None
    aliases: tuple[str, ...] = ()
    existing_vessels_only: bool = False
    source: str = ""


class SpecialAnchors(Provision, frozen=True, kw_only=True):
    types: dict[str, SpecialAnchor]


class Windlass(Provision, frozen=True, kw_only=True):
    mass_kg: Positive
    inclusive: bool = False


class ChainLength(Provision, frozen=True, kw_only=True):
    bow_least_m: Positive
    bow_beyond_length_m: Positive
    bow_most_m: Positive
    stern_m: Positive
    stern_stopping_m: Positive

    def __post_init__(self) -> None:
        if self.bow_least_m > self.bow_most_m:
            raise InvalidEditionError("edition_chain_limits_reversed")


class Stopping(Provision, frozen=True, kw_only=True):
    length_m: Positive
    breadth_m: Positive


class ChainStrength(Provision, frozen=True, kw_only=True):
    light_up_to_kg: Positive
    light_kn_per_kg: Positive
    taper_kg: Positive
    heavy_above_kg: Positive
    heavy_kn_per_kg: Positive

    def __post_init__(self) -> None:
        """An unknown mass is bounded by its ends, which needs a strength that never falls."""
        last = self.light_kn_per_kg - (self.heavy_above_kg - self.light_up_to_kg) / self.taper_kg
        if not self.heavy_above_kg / self.taper_kg <= round(last, 9) <= self.heavy_kn_per_kg:
            raise InvalidEditionError("edition_strength_falls")


def check_grade_table(table: dict[str, float]) -> None:
    """Raises unless a grade maps diameters in mm to strengths in kN that rise with them."""
    try:
        rows = sorted((float(mm), kn) for mm, kn in table.items())
    except ValueError:
        raise InvalidEditionError("edition_grade_key") from None
    if not rows or any(a[1] > b[1] for a, b in pairwise(rows)):
        raise InvalidEditionError("edition_grade_strengths")


class ChainGrades(Provision, frozen=True, kw_only=True):
    kn_per_mm2: Positive
    base: Positive
    taper_per_mm: Positive
    stud_link: dict[str, Positive]
    usual: str
    tables: dict[str, dict[str, Positive]]

    def __post_init__(self) -> None:
        if self.usual not in self.stud_link:
            raise InvalidEditionError("edition_usual_grade")
        for table in self.tables.values():
            check_grade_table(table)


class ChainWear(Provision, frozen=True, kw_only=True):
    warn_at_pct: Percent


class CanalBarge(Provision, frozen=True, kw_only=True):
    anchor_kg: Positive
    chain_m: Positive
    kg_per_kn: Positive


class Deadline(Provision, frozen=True, kw_only=True):
    old_before: date
    deadline: date


class WindlassGrace(Provision, frozen=True, kw_only=True):
    keel_before_year: Annotated[int, Meta(ge=1, le=9999)]


class Tolerance(Provision, frozen=True, kw_only=True):
    certified_by: date
    craft: tuple[str, ...]


class Transition(Provision, frozen=True, kw_only=True):
    rhine: Deadline
    union: Deadline
    recreational: Deadline
    union_windlass: WindlassGrace
    validity_years: Years
    passenger_validity_years: Years
    extension_years: Years
    # Without it, a Union certificate can be extended as long as a Rhine one.
    union_extension_months: Years | None = None
    german_zones: Deadline | None = None
    union_tolerance: Tolerance | None = None


class Edition(Record, frozen=True, kw_only=True):
    name: Annotated[str, Meta(pattern=r"\S")]
    title: str
    article: str
    verified: bool
    craft: dict[str, Craft]
    bow: Bow
    # The day on which it took the place of the default editions.
    in_force_from: date | None = None
    # Provisions that the text has but that are not at hand: their figures are unknown.
    not_at_hand: tuple[Literal["special_anchors", "chain_length", "chain_strength"], ...] = ()
    scope: Scope | None = None
    short_stretch: ShortStretch | None = None
    small_craft: SmallCraft | None = None
    # The same, where only the law that replaced this edition has it.
    small_craft_since: TonnageLimit | None = None
    german_zone_3_4: Zone | None = None
    czech_zone_3_4: Zone | None = None
    german_zone_2_see: LengthLimit | None = None
    wind_area: WindArea | None = None
    slow_basin: SlowBasin | None = None
    stern: Shares | None = None
    stern_waiver: SternWaiver | None = None
    formations: Shares | None = None
    pusher_section: PusherSection | None = None
    short_convoy: LengthLimit | None = None
    special_anchors: SpecialAnchors | None = None
    single_anchor: ShareOf | None = None
    stern_pair: LengthLimit | None = None
    lighter_anchor: ShareOf | None = None
    equal_pair: ShareOf | None = None
    cast_iron: Provision | None = None
    marking: Provision | None = None
    windlass: Windlass | None = None
    chain_length: ChainLength | None = None
    stopping: Stopping | None = None
    chain_strength: ChainStrength | None = None
    chain_grades: ChainGrades | None = None
    chain_wear: ChainWear | None = None
    swivel: Margin | None = None
    cable: Margin | None = None
    canal_barge: CanalBarge | None = None
    transition: Transition | None = None
    items: Items | None = None

    def cite(self, *names: str) -> str:
        """Returns the reference of the first of these provisions that the edition has."""
        for name in names:
            rule = self.craft.get(name[6:]) if name.startswith("craft.") else getattr(self, name)
            if rule is not None:
                return str(rule.provision).replace("{article}", self.article)
        return self.article

    def cite_item(self, provision: str) -> str:
        """Fills the name of the edition's regulations into the reference of an item's provision."""
        return provision.replace("{regulations}", self.items.regulations if self.items else "ROSR")
