"""The shape of the administrative instructions on trials, couplings, anchor tests and surveys."""

from datetime import date

from msgspec import field

from hawse.rules.editions.records import Provision, Record


class StoppingLimits(Record, frozen=True, kw_only=True):
    large_m: float
    small_m: float
    reference_current_ms: float


class StoppingTest(Provision, frozen=True, kw_only=True):
    large_above_length_m: float
    large_above_breadth_m: float
    flowing: StoppingLimits
    still: StoppingLimits
    speed_kmh: float
    speed_tolerance_kmh: float
    reference_speed_ms: float
    still_below_ms: float
    current_ms: tuple[float, float]
    longest_reversal_s: float
    full_test_load_pct: float
    gradient_m_km: float
    gravity: float
    k1: float
    k2: tuple[float, ...]
    k3: tuple[float, ...]
    k4: float
    k6: tuple[float, ...]
    k7: tuple[float, ...]
    thrust_kn_per_kw: dict[str, float]
    resistance_step: float
    resistance: tuple[float, ...]


class EvasionClass(Record, frozen=True, kw_only=True):
    sizes_m: tuple[tuple[float, float], ...]
    turn_rates_deg_min: tuple[float, float]
    time_limits_s: tuple[float, float, float] | None = None


class EvasionTest(Provision, frozen=True, kw_only=True):
    rudder_angles_deg: tuple[float, float]
    depth_ratios: tuple[float, float, float]
    keel_clearance_m: float
    full_test_load_pct: float
    classes: tuple[EvasionClass, ...]


class Couplings(Provision, frozen=True, kw_only=True):
    pusher_kn_per_kw: float
    pushed_kn_per_kw: float
    first_pushed_enough_kn: float
    least_points: int
    most_windings: int


class AnchorTest(Provision, frozen=True, kw_only=True):
    scale_pct: float
    weight: float
    holding_speed_kmh: float
    top_speed_kmh: float
    runs_per_bed: int
    least_reference_kg: float
    mass_tolerance: float
    least_reduction_pct: float


class Limit(Record, frozen=True, kw_only=True):
    """What one reading must keep to. With no figure and no formula, the answer must be yes."""

    least: float | None = None
    above: float | None = None
    most: float | None = None
    # The formula of assess/items/formulas.py that gives the limit, and its numbers.
    formula: str | None = None
    numbers: dict[str, float] = field(default_factory=dict)
    # It is lifted by a yes to any of these.
    unless: tuple[str, ...] = ()
    # Beyond an advice, the authority decides.
    advice: bool = False
    # Where the limit stands in an article of the regulations, and not in the instruction.
    article: str | None = None
    craft: tuple[str, ...] = ()


class Survey(Provision, frozen=True, kw_only=True):
    """One instruction's checks. It concerns the `craft` named, or else all but those `without`."""

    checks: dict[str, Limit]
    craft: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    longer_than_m: float | None = None


class LiquefiedGas(Provision, frozen=True, kw_only=True):
    length_m: float
    existing_before: date
    deadline: date


class Instructions(Record, frozen=True, kw_only=True):
    stopping: StoppingTest
    evasion: EvasionTest
    couplings: Couplings
    anchor_test: AnchorTest
    surveys: dict[str, Survey] = field(default_factory=dict)
    liquefied_gas: LiquefiedGas | None = None
