"""The sums of what the fleet must buy. The overview and the comparison both take them from here."""

import numpy as np
import pandas as pd

from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.setup.settings import Prices
from hawse.rules.rounding import half_up

UPGRADE_BASES = ("surveyed", "certificate_only")


def to_buy(upgrades: pd.DataFrame) -> dict[str, float]:
    """Count these vessels, and add up their tonnes of anchors and of chain, and their cost."""
    return {
        "vessels": len(upgrades),
        "anchors_t": _tonnes(upgrades["new_anchor_kg"]),
        "chain_t": _tonnes(upgrades["new_chain_kg"]),
        "cost": _known_sum(upgrades["estimated_cost"], 1, decimals=0),
    }


def incomplete(upgrades: pd.DataFrame) -> int:
    """Count the vessels that a sum leaves out, because a mass that they must buy is unknown."""
    return int(upgrades[["new_anchor_kg", "new_chain_kg"]].isna().any(axis="columns").sum())


def by_basis(vessels: pd.DataFrame) -> dict[tuple[str, str], float]:
    """Return the sums by (basis, figure). Vessels that a decision covers are left out."""
    vessels = vessels[statistics.in_wave(vessels)]
    basis = vessels["shortfall_basis"]
    sums = {
        (name, figure): value
        for name in UPGRADE_BASES
        for figure, value in to_buy(vessels[basis == name]).items()
    }
    likely = vessels.loc[basis == "likely", "likely_shortfall_kg"]
    return sums | {
        ("likely", "vessels"): len(likely),
        ("likely", "shortfall_t"): _tonnes(likely),
        ("incomplete", "vessels"): incomplete(vessels[basis.isin(UPGRADE_BASES)]),
    }


def by_part(
    vessels: pd.DataFrame, prices: Prices | None, say: Wording
) -> dict[tuple[str, str], float]:
    """Return the sums of all open upgrades and of parts of them, by (part, figure) in words."""
    upgrades = vessels[statistics.open_upgrades(vessels)]
    due_now = statistics.is_due_now(upgrades)
    parts = {
        say("comparison.all"): upgrades,
        say("comparison.due_now"): upgrades[due_now],
        say("comparison.deferred"): upgrades[statistics.deferred_upgrades(upgrades)],
    }
    for basis in UPGRADE_BASES:
        parts[say(f"overview.basis.{basis}")] = upgrades[upgrades["shortfall_basis"] == basis]
    words = labels(prices, say)
    sums = {
        (part, words[figure]): value
        for part, own in parts.items()
        for figure, value in to_buy(own).items()
        if figure in words
    }
    return sums | {(say("overview.incomplete_heading"), words["vessels"]): incomplete(upgrades)}


def labels(prices: Prices | None, say: Wording) -> dict[str, str]:
    """Return the heading of each figure. Without prices there is no `cost`."""
    names = ("vessels", "anchors_t", "chain_t", "shortfall_t")
    headings = {name: say(f"overview.figure.{name}") for name in names}
    if prices:
        currency = f" ({say.format(prices.currency, '')})" if prices.currency else ""
        headings["cost"] = say("overview.figure.cost") + currency
    return headings


def _tonnes(kg: "pd.Series[float]") -> float:
    return _known_sum(kg, 1000, decimals=1)


def _known_sum(values: "pd.Series[float]", unit: float, decimals: int) -> float:
    """Add up the known values. The sum of no vessels is 0, and that of only unknowns is NaN."""
    total = values.sum(min_count=min(len(values), 1))
    return float(half_up(np.asarray(total / unit), decimals))
