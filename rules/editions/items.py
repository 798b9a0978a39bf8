"""The shape of an edition's `items`: the certificate's figures other than anchors and formations.

In a provision, `{regulations}` stands for `Items.regulations`. A list of craft names vessel types.
"""

from datetime import date
from typing import Literal

from hawse.rules.editions.records import Positive, Provision, Record, Share, Years

Craft = tuple[str, ...]


class Grace(Record, frozen=True, kw_only=True):
    """Spares old vessels until the first renewal after `deadline`, or with none, for good."""

    waters: Literal["rhine", "other"]
    old_by: Literal["keel", "first_certificate"]
    old_before: date
    deadline: date | None = None
    # Whether it is only for passenger vessels, or only for others.
    passenger: bool | None = None


class Mooring(Provision, frozen=True, kw_only=True):
    beyond_length_m: Positive
    most_m: Positive
    second_fraction: tuple[Positive, Positive]
    third_fraction: tuple[Positive, Positive]
    third_from_m: Positive
    small_up_to_m3: Positive
    small_kn: Positive
    small_m3_per_kn: Positive
    large_kn: Positive
    large_m3_per_kn: Positive


class Towing(Provision, frozen=True, kw_only=True):
    tugs: Craft
    may_tow: Craft
    length_m: Positive
    tug_kw_per_kn: Positive
    other_kw_per_kn: Positive
    downstream_up_to_m: Positive


class Validity(Provision, frozen=True, kw_only=True):
    years: Years
    short_years: Years
    extension_months: Years
    # Without it, a Union certificate can be extended as long as a Rhine one.
    union_extension_months: Years | None = None


class GasAttestation(Provision, frozen=True, kw_only=True):
    years: Years
    extension_months: Years


class Boat(Provision, frozen=True, kw_only=True):
    by_deadweight: Craft
    above_t: Positive
    by_displacement: Craft
    above_m3: Positive
    always: Craft
    small_passengers: Positive
    small_waterline_m: Positive
    nimble_passengers: Positive
    nimble_length_m: Positive


class Marks(Provision, frozen=True, kw_only=True):
    without: Craft
    pairs: Positive
    end_divisor: Positive
    short_below_m: Positive
    short_pairs: Positive
    short_end_divisor: Positive
    no_goods_pairs: Positive
    scales_provision: str
    scales_above_m: Positive
    grace: tuple[Grace, ...] = ()


class Lifesaving(Provision, frozen=True, kw_only=True):
    buoys: Positive
    lit_buoys: Positive
    passenger_provision: str
    apart_m: Positive
    lit_share: Share
    collective_before: date


class Pumps(Provision, frozen=True, kw_only=True):
    count: Positive
    single_below_kw: Positive
    single_below_t: Positive
    single_below_m3: Positive
    passenger_provision: str
    main_factor: Positive
    branch_factor: Positive
    base_mm: Positive
    lmin_per_mm2: Positive
    short_below_m: Positive
    short_pipe_mm: Positive
    number_only: Craft
    number_grace: tuple[Grace, ...] = ()
    grace: tuple[Grace, ...] = ()


class PassengerPlates(Provision, frozen=True, kw_only=True):
    least_spacing_mm: Positive
    by_draught: Positive
    by_length: Positive


class Plates(Provision, frozen=True, kw_only=True):
    without: Craft
    long_above_m: Positive
    long_mm: Positive
    long_mm_per_m: Positive
    short_mm: Positive
    short_mm_per_m: Positive
    least_mm: Positive
    by_draught: Positive
    usual_spacing_mm: Positive
    per_mm_of_spacing: Positive
    bilge_factor: Positive
    double_hull_factor: Positive
    spot_share: Share
    towed_share: Share
    towed_provision: str
    passenger: PassengerPlates


class Extinguishers(Provision, frozen=True, kw_only=True):
    # Without it, each place below deck counts that the length of the walk calls for.
    below_deck_above_kw: Positive | None = None
    passenger_provision: str
    passenger_m2: Positive
    cabins: Positive
    least_recreational: Positive


class Freeboard(Provision, frozen=True, kw_only=True):
    without: Craft
    flush_mm: Positive
    sheer_divisor: Positive
    breadth_factor: Positive
    breadth_offset: Positive
    least_breadth_share: Share
    full_height_m: Positive
    end_share: Share
    end_factor: Positive
    most_fore_sheer_mm: Positive
    most_aft_sheer_mm: Positive
    sheer_factor: Positive
    clearance_provision: str
    clearance_mm: Positive
    open_clearance_mm: Positive
    passenger_provision: str
    passenger_mm: Positive
    equipment_provision: str
    equipment_mm: Positive
    equipment_clearance_mm: Positive
    equipment_open_clearance_mm: Positive
    hopper_provision: str
    hopper_mm: Positive
    grace: tuple[Grace, ...] = ()
    clearance_grace: tuple[Grace, ...] = ()
    open_clearance_grace: tuple[Grace, ...] = ()


class ShortConvoySpeed(Provision, frozen=True, kw_only=True):
    length_m: Positive
    zone_3_kmh: Positive
    zone_4_kmh: Positive


class Speed(Provision, frozen=True, kw_only=True):
    least_kmh: Positive
    high_above_kmh: Positive
    short_convoy: ShortConvoySpeed | None = None
    grace: tuple[Grace, ...] = ()


class CanalBargeOutfit(Provision, frozen=True, kw_only=True):
    lines_m: tuple[Positive, Positive, Positive]
    first_line_mm: Positive
    other_lines_mm: Positive
    pumps: Positive
    extinguishers: Positive
    buoys: Positive
    jackets: Positive


class Items(Record, frozen=True, kw_only=True):
    """Only the `craft` named get figures. A table that is left out gives none."""

    regulations: str
    craft: Craft
    carriers: Craft
    perhaps_carriers: Craft
    unpowered: Craft
    perhaps_powered: Craft
    lighters: Craft
    canal_barge: CanalBargeOutfit | None = None
    mooring: Mooring | None = None
    towing: Towing | None = None
    validity: Validity | None = None
    gas_attestation: GasAttestation | None = None
    boat: Boat | None = None
    marks: Marks | None = None
    lifesaving: Lifesaving | None = None
    pumps: Pumps | None = None
    plates: Plates | None = None
    extinguishers: Extinguishers | None = None
    freeboard: Freeboard | None = None
    speed: Speed | None = None
