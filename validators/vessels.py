"""What holds of each vessel: its figures against evidence that has another source."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hawse.validators.evidence import (
    HALF,
    Evidence,
    Figures,
    Holds,
    Invariant,
    among,
    days,
    figures,
    outside,
    places_in,
    same,
    span,
)
from hawse.validators.findings import codes_with_effect
from hawse.validators.vocabulary import ENDS

_PARTICULARS = ("length_m", "breadth_m", "draught_m", "deadweight_t", "displacement_m3")
_AT_LEAST_AS_REQUIRED = ("mass_short", "pair_uneven", "chain_short", "chain_weak")


def vessel_invariants(on: Evidence) -> dict[str, Invariant]:
    """Each by the sentence that a refusal gives."""

    def at_both_ends(test: Callable[[pd.DataFrame, Evidence, str], Holds]) -> Invariant:
        return lambda v: np.all([test(v, on, end) for end in ENDS], axis=0)

    return _of_status(on) | {
        "a vessel's particulars are those that were read": lambda v: _as_read(v, on),
        "a required mass is the one figure of its range, or empty": at_both_ends(_is_its_range),
        "the range of a required mass is that of the workings": at_both_ends(_range_as_worked),
        "the bow mass follows from the dimensions": lambda v: _bow_fits_hull(v, on),
        "the stern mass is the vessel's own or a formation's": lambda v: _stern_governs(v, on),
        "the mass that is checked is the required one": at_both_ends(_checked_as_required),
        "gear that suffices weighs all that may be required": at_both_ends(_weighs_enough),
        "a shortfall is what the check of the mass finds": at_both_ends(_shortfall_as_checked),
        "the required chains are those of the workings": at_both_ends(_chains_as_worked),
        "a likely shortfall is that of an old vessel, and has its finding": lambda v: (
            ((v["likely_shortfall_kg"] > 0) == on.has_finding("likely_shortfall"))
            & (v["likely_shortfall_kg"].isna() | (figures(on.hulls, "old") == 1))
        ),
        "a mass of 1976 is that rule's figure for the craft": lambda v: _former_fits_hull(v, on),
        "the transition fits the vessel's age and its certificate": lambda v: _stage_fits(v, on),
        "a rule in force or deferred has no due date": lambda v: (
            _has_date(v) | v["due_date"].isna()
        ),
        "any other is due when the certificate expires": lambda v: (
            ~_has_date(v)
            | v["certificate_expires"].isna()
            | (v["due_date"] == v["certificate_expires"])
            | (v["due_date"].isna() & _lapsed_and_may_wait(v, on))
        ),
        "due now is a fault that no transition covers": lambda v: v["due_now"] == _is_due(v, on),
    }


def _of_status(on: Evidence) -> dict[str, Invariant]:
    def has_finding(status: str) -> Holds:
        return on.has_finding(*codes_with_effect(status))

    def short(v: pd.DataFrame) -> "pd.Series[bool]":
        return (v["bow_shortfall_kg"] > 0) | (v["stern_shortfall_kg"] > 0)

    return {
        "upgrade has a failing gear finding, and nothing else has": lambda v: (
            (v["status"] == "upgrade") == has_finding("upgrade")
        ),
        "upgrade has a cure, and nothing else has": lambda v: (
            (v["status"] == "upgrade") == among(v["vessel_id"], on.tables["cures"]["vessel_id"])
        ),
        "a failing check or a shortfall means upgrade": lambda v: (
            (v["status"] == "upgrade") == (short(v) | on.gear_fails() | on.coupling_fails)
        ),
        "gear that suffices has a check that passes, and none undecided": lambda v: (
            ~_suffices(v)
            | (on.has_verdict("pass") & ~on.has_verdict("undecided") & (v["evidence"] != "none"))
            # Without that formation, a pusher may need no anchors at all.
            | (on.has_finding("formation_to_withdraw") & (v["required_stern_kg"] == 0))
        ),
        "unknown has a finding that says what to find out": lambda v: (
            (v["status"] != "unknown") | has_finding("unknown")
        ),
        "amend has an entry that differs, and compliant has none": lambda v: (
            ~_suffices(v) | ((v["status"] == "amend") == has_finding("amend"))
        ),
        "nothing is required of an exempt craft": lambda v: (
            (v["status"] != "exempt")
            | ((v["required_bow_kg"] == 0) & (v["required_stern_kg"] == 0))
        ),
    }


def _verdict_fits_figures(checks: pd.DataFrame) -> Holds:
    (least, most), (found, found_high) = span(checks, "required"), span(checks, "found")
    passes, fails = ((checks["verdict"] == it).to_numpy() for it in ("pass", "fail"))
    wrong = passes & ~((found >= least - 1e-6) & (found_high >= most - 1e-6))
    wrong |= fails & (found >= most) & (found > 0)
    return ~(wrong & checks["check"].isin(_AT_LEAST_AS_REQUIRED).to_numpy())


CHECK_INVARIANTS: dict[str, Invariant] = {"a verdict fits its figures": _verdict_fits_figures}


def required_range(vessels: pd.DataFrame, end: str) -> tuple[Figures, Figures]:
    """The least and the most that may be required, which is infinite where it is empty."""
    least, most = (figures(vessels, f"required_{end}_{it}_kg") for it in ("min", "max"))
    return least, np.where(np.isnan(most), np.inf, most)


def _suffices(vessels: pd.DataFrame) -> Holds:
    return vessels["status"].isin(["compliant", "amend"]).to_numpy()


def _as_read(vessels: pd.DataFrame, on: Evidence) -> Holds:
    read = on.tables["inputs"].reindex(columns=list(_PARTICULARS))
    alike = [same(figures(vessels, it), figures(read, it)) for it in _PARTICULARS]
    return np.asarray(np.all(alike, axis=0))


def _is_its_range(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    (least, most), stated = required_range(vessels, end), figures(vessels, f"required_{end}_kg")
    return (least <= most) & same(stated, np.where(least == most, least, np.nan))


def _range_as_worked(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    (least, most), (low, high) = required_range(vessels, end), span(on.ends[end], "mass")
    return same(least, low, HALF) & same(most, high, HALF)


def _bow_fits_hull(vessels: pd.DataFrame, on: Evidence) -> Holds:
    """Paragraphs 1 and 2 once more, from the dimensions that the results show."""
    hulls, (least, most) = on.hulls, span(on.ends["bow"], "mass")
    length, breadth, draught = (figures(vessels, name) for name in _PARTICULARS[:3])
    by_root, flat, unknown = (
        (hulls["bow_rule"] == it).to_numpy() for it in ("formula", "flat", "unknown")
    )
    shape = np.where(by_root, np.sqrt(length / (figures(on.terms, "slenderness") * breadth)), 1.0)
    low, high = (
        c * shape * breadth * draught * np.minimum(short, zone) + wind
        for c, short, zone, wind in zip(
            *(span(hulls, it) for it in ("c", "short_share", "zone_share", "wind")), strict=True
        )
    )
    by_formula = (by_root | flat) & (figures(hulls, "covered") != 0)
    wrong = (most == 0) | (most < low - HALF)
    wrong |= least > np.maximum(high, figures(on.terms, "least_bow_kg")) + HALF
    wrong &= by_formula & (figures(hulls, "slow_basin") == 0)
    return np.asarray(~wrong & (~unknown | np.isinf(most)))


def _stern_governs(vessels: pd.DataFrame, on: Evidence) -> Holds:
    least, most = required_range(vessels, "stern")
    own, pushed = span(on.hulls, "own_stern"), span(on.hulls, "for_formations")
    low, high = np.maximum(own, pushed)
    covered = figures(on.hulls, "covered")
    return same(least, np.where(covered == 1, low, 0.0), HALF) & same(
        most, np.where(covered == 0, 0.0, high), HALF
    )


def _checked_as_required(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    (least, most), (low, high) = (
        required_range(vessels, end),
        span(on.check(end, "mass_short"), "required"),
    )
    share = figures(on.terms, "single_share")
    # A small craft is checked against the least that the law in force may require.
    eased = on.has_finding("small_craft_undecided", "small_craft_eased")
    floor = np.where(eased, 0, least * share - 1)
    fits = ~outside(low, floor, least) & ~outside(high, most * share - 1, most)
    return np.where(np.isnan(low), most == 0, fits)


def _weighs_enough(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    least = required_range(vessels, end)[1] * figures(on.terms, "single_share") - 1
    return ~_suffices(vessels) | (figures(on.ends[end], "counted") >= least)


def _shortfall_as_checked(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    check, short = on.check(end, "mass_short"), figures(vessels, f"{end}_shortfall_kg")
    required, (found, found_high) = span(check, "required"), span(check, "found")
    least, most = required[0] - found_high, required[1] - found
    return np.where(
        figures(check, "passes") != 0,
        short == 0,
        np.where(np.isnan(short), least <= 0, (short > 0) & ~outside(short, least, most)),
    )


def _chains_as_worked(vessels: pd.DataFrame, on: Evidence, end: str) -> Holds:
    worked, needed = on.ends[end], figures(on.ends[end], "needed")
    metres, strength = (figures(vessels, f"required_{end}_chain_{it}") for it in ("m", "kn"))
    (shortest, longest), (low, high) = span(worked, "chain_m"), span(worked, "entry_strength")
    low, high = np.where(needed == 1, low, 0.0), np.where(needed == 0, 0.0, high)
    may_be_open = (low < high) | np.isnan(figures(on.terms, "least_kn_per_kg"))
    checked = figures(on.check(end, "chain_short"), "required_high")
    return (
        same(metres, np.where(shortest == longest, shortest, np.nan))
        & ~outside(checked, metres, metres * figures(on.terms, "cable_factor") + 0.02)
        & np.where(
            np.isnan(strength), may_be_open, same(strength, low, HALF) & same(strength, high, HALF)
        )
    )


def _former_fits_hull(vessels: pd.DataFrame, on: Evidence) -> Holds:
    """Only a craft that the former rule names can have a figure, and 0 only where it asks none."""
    crafts = on.tables["former"]
    place = places_in(vessels["vessel_type"], crafts["vessel_type"])
    named, open_type = place >= 0, vessels["vessel_type"].isna().to_numpy()
    by_formula, astern, pushes = (
        np.append(crafts[it], False)[place] for it in ("by_formula", "astern", "pusher")
    )
    bow, stern = (figures(vessels, f"{end}_1976_kg") for end in ENDS)
    size = figures(vessels, "breadth_m") * figures(vessels, "draught_m")
    formula = np.where(by_formula, figures(on.hulls, "c_1976") * size, 0.0)
    fits = ~outside(bow, formula - HALF, formula + HALF) & ~(by_formula & (bow == 0))
    fits &= ~(astern & (stern == 0)) & ~(~astern & ~pushes & (stern > 0))
    return np.where(named, fits, open_type | (np.isnan(bow) & np.isnan(stern)))


def _stage_fits(vessels: pd.DataFrame, on: Evidence) -> Holds:
    """A date in the results may stand for a whole year, and is then its last day."""
    old, deadline = figures(on.hulls, "old"), figures(on.hulls, "deadline")
    issued, expires = (days(vessels, f"certificate_{it}") for it in ("issued", "expires"))
    replaced = figures(on.tables["inputs"].reindex(columns=["gear_replaced"]), "gear_replaced")
    in_force, deferred, at_renewal = (
        (vessels["transition"] == it).to_numpy() for it in ("in_force", "deferred", "at_renewal")
    )
    terms = (figures(on.terms, it) for it in ("passenger_term_years", "term_years"))
    term = np.where(vessels["vessel_type"].fillna("passenger") == "passenger", *terms) * 365
    binds = (old == 0) | (issued > deadline + 366)
    waits = (old == 1) & (replaced != 1) & (issued <= deadline) & (expires <= deadline + term)
    wrong = np.where(in_force, waits, binds) | ((deferred | at_renewal) & (old != 1))
    return np.asarray(~wrong & ~(deferred & (deadline <= days(on.terms, "as_of"))))


def _has_date(vessels: pd.DataFrame) -> Holds:
    return ~vessels["transition"].isin(["in_force", "deferred"]).to_numpy()


def _lapsed_and_may_wait(vessels: pd.DataFrame, on: Evidence) -> Holds:
    today = days(on.terms, "as_of")
    lapsed = days(vessels, "certificate_expires") < today
    come = figures(on.hulls, "deadline") <= today
    return np.asarray((vessels["transition"] == "unknown").to_numpy() & lapsed & ~come)


def _is_due(vessels: pd.DataFrame, on: Evidence) -> Holds:
    past = vessels["due_date"].to_numpy() < on.terms["as_of"].to_numpy()
    binds = (vessels["transition"] == "in_force").to_numpy() | past
    below_1976 = on.has_finding(*(f"{end}_below_1976" for end in ENDS))
    return np.asarray((on.gear_fails() & binds) | below_1976 | on.coupling_fails)
