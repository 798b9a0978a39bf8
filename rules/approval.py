"""Approving a special anchor: administrative instruction 7, part 2."""

from dataclasses import dataclass

import numpy as np

from hawse.rules.bounds import NOISE, Floats
from hawse.rules.editions.instructions import AnchorTest


@dataclass(frozen=True, eq=False)
class Curve:
    """The braking force of one anchor on one run, by rising speed."""

    mass_kg: float
    speed_kmh: Floats
    force_kn: Floats


def covers_speeds(curve: Curve, rule: AnchorTest) -> bool:
    """2.4: returns whether the curve runs from rest to the top speed."""
    return bool(curve.speed_kmh[0] == 0 and curve.speed_kmh[-1] >= rule.top_speed_kmh)


def holding_force(curve: Curve, rule: AnchorTest) -> float:
    """2.6: returns F, the anchor's force at the holding speed."""
    return float(np.interp(rule.holding_speed_kmh, curve.speed_kmh, curve.force_kn))


def area(curve: Curve, rule: AnchorTest) -> float:
    """2.6: returns A, the area under the curve up to the top speed. Reading: by trapezoids."""
    speeds = np.append(curve.speed_kmh[curve.speed_kmh < rule.top_speed_kmh], rule.top_speed_kmh)
    return float(np.trapezoid(np.interp(speeds, curve.speed_kmh, curve.force_kn), speeds))


def comparable(candidate: Curve, reference: Curve, rule: AnchorTest) -> Curve:
    """2.3: returns the candidate's curve. Reading: it is scaled if its mass differs too much."""
    ratio = candidate.mass_kg / reference.mass_kg
    if abs(ratio - 1) <= rule.mass_tolerance + NOISE:
        return candidate
    return Curve(reference.mass_kg, candidate.speed_kmh, candidate.force_kn / ratio)


def reduction_pct(candidate: Curve, reference: Curve, rule: AnchorTest) -> float:
    """2.6: r = 75·(1 − 0.5·(PB/PA)·(FA/FB + AA/AB))."""
    holding = holding_force(reference, rule) / holding_force(candidate, rule)
    braking = area(reference, rule) / area(candidate, rule)
    masses = candidate.mass_kg / reference.mass_kg
    return rule.scale_pct * (1 - rule.weight * masses * (holding + braking))


def is_approved(mean_reduction_pct: float, rule: AnchorTest) -> bool:
    """1.2 and 2.7: returns whether the mean reduction is large enough for approval."""
    return mean_reduction_pct >= rule.least_reduction_pct - NOISE
