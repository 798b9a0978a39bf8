"""The stopping test: administrative instruction 2. An unknown input gives NaN."""

from dataclasses import dataclass

import numpy as np

from hawse.rules.bounds import NOISE, Flags, Floats
from hawse.rules.editions.instructions import StoppingTest

KMH_PER_MS = 3.6


@dataclass(frozen=True, eq=False)
class Convoy:
    """What stays the same between the trial as it was run and the reference."""

    abreast: Floats
    thrust_kn: Floats
    displacement_m3: Floats
    resistance: Floats
    gradient_m_km: Floats
    reversal_s: Floats


def is_still(current: Floats, rule: StoppingTest) -> Flags:
    """2.1(b): returns whether the current is so weak that the water counts as still."""
    return current < rule.still_below_ms


def speed_range(rule: StoppingTest) -> tuple[float, float]:
    """2.3: the speeds through the water, in km/h, at which a trial counts."""
    return rule.speed_kmh - rule.speed_tolerance_kmh, rule.speed_kmh + rule.speed_tolerance_kmh


def distance_limit(length: Floats, breadth: Floats, still: Flags, rule: StoppingTest) -> Floats:
    """2.1: the longest stopping distance allowed."""
    large = (length > rule.large_above_length_m) | (breadth > rule.large_above_breadth_m)
    in_still = np.where(large, rule.still.large_m, rule.still.small_m)
    return np.where(still, in_still, np.where(large, rule.flowing.large_m, rule.flowing.small_m))


def reference_speeds(still: Flags, rule: StoppingTest) -> tuple[Floats, Floats]:
    """2.1: the speed over the ground and the current, under standard conditions."""
    current = np.where(still, rule.still.reference_current_ms, rule.flowing.reference_current_ms)
    return rule.reference_speed_ms + current, current


def resistance_abscissa(displacement: Floats, breadth: Floats, draught: Floats) -> Floats:
    """Table 3: returns D^⅓·(B + 2T), at which the graph of resistance is read."""
    return np.cbrt(displacement) * (breadth + 2 * draught)


def graph(rule: StoppingTest) -> Floats:
    """Table 3: the abscissas at which the graph was traced."""
    return np.arange(len(rule.resistance), dtype=np.float64) * rule.resistance_step


def resistance(abscissa: Floats, rule: StoppingTest) -> Floats:
    """Table 3: RT/v² from the graph, and NaN beyond its end."""
    return np.asarray(np.interp(abscissa, graph(rule), rule.resistance, right=np.nan))


def distances(
    convoy: Convoy, ground_speed: Floats, current: Floats, rule: StoppingTest
) -> tuple[Floats, Floats]:
    """Formulas 4.1 to 4.6: the distance run while reversing, and from there to the stop."""
    column = np.nan_to_num(convoy.abreast, nan=1).astype(np.intp) - 1
    k2, k3, k6, k7 = (np.take(row, column) for row in (rule.k2, rule.k3, rule.k6, rule.k7))
    weight = convoy.displacement_m3 * rule.gravity
    speed = k6 * (ground_speed - current)
    drag = convoy.resistance * (k7 * speed) ** 2
    slope = convoy.gradient_m_km * weight / 1000
    with np.errstate(divide="ignore", invalid="ignore"):
        force = k3 * convoy.thrust_kn + drag - slope
        braking = k2 * speed**2 * weight / force * (rule.k4 + current / speed)
    return rule.k1 * ground_speed * convoy.reversal_s, braking


def standard_distance(measured: Floats, reference: Floats, actual: Floats) -> Floats:
    """Formula 2.1: converts the measured stopping distance to standard conditions."""
    return measured * reference / actual


def limit_displacement(
    tested: Floats, allowed_reference: Floats, reversing: Floats, braking: Floats
) -> Floats:
    """Appendix 2(2): the displacement at which the reference distance is just allowed."""
    return np.maximum(tested * (allowed_reference - reversing) / braking, 0.0)


def tested_load_pct(stated: Floats, tested: Floats, full: Floats, deadweight: Floats) -> Floats:
    """2.2: the load as stated, else as the deadweight gives it.

    Reading: without either, the share of the displacement stands in.
    """
    derived = 100 * (1 - (full - tested) / np.fmin(deadweight, full))
    return np.where(np.isnan(stated), np.maximum(derived, 0.0), stated)


def is_light_test(load_pct: Floats, rule: StoppingTest) -> Flags:
    """2.2: returns whether the load was so light that the trial permits no more than it."""
    return load_pct < rule.full_test_load_pct - NOISE


def permitted_share(displacement: Floats, full: Floats) -> Floats:
    """Example II, point 5: the share of the deadweight permitted is that of the displacement."""
    return displacement / full


def trial_section(breadth: Floats, draught: Floats, share: Floats) -> Floats:
    """Returns the section that a trial permits. Reading: it falls with the displacement."""
    return breadth * draught * share
