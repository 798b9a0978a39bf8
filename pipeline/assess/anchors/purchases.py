"""Chooses one remedy for each end that fails, and works out what it buys and what it costs."""

import numpy as np
import pandas as pd

from hawse.pipeline.setup.settings import Prices
from hawse.validators.findings import codes_with_effect
from hawse.validators.schemas import ALTERNATIVE_CURES

# If two options need equally many new anchors and chains, the earlier one is less work.
_GEAR_OPTIONS = ("remove_lighter", "keep_heavier", "keep_lighter", "ordinary", "second_anchor")
_RESTRICTIONS = ("section", "withdraw")
# A metre of stud-link chain of d mm weighs about this times d², in kg (NREL, MoorPy's line types).
_CHAIN_KG_PER_M_AND_MM2 = 0.0219


def preferred(cures: pd.DataFrame) -> "pd.Series[bool]":
    """Mark, for each vessel and end, the alternative with the fewest anchors and chains to buy.

    Work that goes with it, such as fitting a windlass, is marked too. A restriction costs cargo on
    every voyage, so it is chosen only if no change of gear would do. Special anchors are never
    chosen, because their mass depends on the make.

    `cures` has a row for each possible remedy, and the result is true for the chosen rows. A
    restriction is a lower limit on the loading of the vessel's formations.
    """
    # The restrictions of all formations count as one alternative, which ranks last.
    names, restriction = (*_GEAR_OPTIONS, _RESTRICTIONS[0]), len(_GEAR_OPTIONS)
    ranks = {name: rank for rank, name in enumerate(_GEAR_OPTIONS)}
    option = cures["option"].astype("str")
    rank = option.map(ranks | dict.fromkeys(_RESTRICTIONS, restriction))
    new_chains = cures["entry_count"].fillna(2).mask(cures["chains_stay"].fillna(True), 0)
    to_buy = (cures["count"].fillna(0) + new_chains).astype(float).mask(rank == restriction, np.inf)

    end = cures.groupby(["vessel", "position"], dropna=False).ngroup()
    alternatives = pd.DataFrame({"end": end, "to_buy": to_buy, "rank": rank}).dropna()
    best = alternatives.sort_values(["to_buy", "rank"]).groupby("end")["rank"].first()
    chosen = end.map(best)
    marked = ~option.isin(ALTERNATIVE_CURES) | (rank == chosen)

    # Some work goes only with certain alternatives. "kept" means that the anchors stay as they are.
    goes_with = cures["goes_with"].dropna()
    chosen_names = chosen[goes_with.index].map(dict(enumerate(names))).astype("str").fillna("kept")
    pairs = zip(chosen_names, goes_with, strict=True)
    marked[goes_with.index] = np.array([name in it.split(", ") for name, it in pairs], bool)
    return marked


def purchases(
    vessels: pd.DataFrame, cures: pd.DataFrame, findings: pd.DataFrame, prices: Prices | None
) -> pd.DataFrame:
    """Return, for each vessel, what its preferred cures buy and what that costs.

    `new_anchor_kg` and `new_chain_kg` are the masses to buy. `estimated_cost` includes fitting, and
    is NaN without `prices`. `shortfall_basis` is the evidence that the gear falls short: `surveyed`
    (found on board), `certificate_only` (some fault rests on the certificate alone), `likely` (the
    status is `unknown`, with a likely shortfall), or else missing.

    The column `vessel` of `cures` and `findings` is a row of `vessels`. A vessel that passes buys
    nothing. What an `unknown` vessel must buy is NaN.
    """
    chosen = cures[cures["preferred"]]
    anchor_kg = (chosen["count"].astype(float) * chosen["mass_kg"]).fillna(0)
    unsized = chosen["option"] == "anchors_of_unknown_mass"
    by_cure = pd.DataFrame(
        {
            "new_anchor_kg": anchor_kg.mask(unsized),
            "new_chain_kg": _chain_kg(chosen).mask(unsized),
            "jobs": ~chosen["option"].isin(_RESTRICTIONS),
        },
        dtype=float,
    )
    bought = by_cure.groupby(chosen["vessel"]).sum(skipna=False).reindex(vessels.index).round()
    bought.loc[vessels["status"] == "unknown"] = np.nan
    bought.loc[~vessels["status"].isin(["upgrade", "unknown"])] = 0.0
    return bought.drop(columns="jobs").assign(
        estimated_cost=_cost(bought, prices) if prices else np.nan,
        shortfall_basis=_basis(vessels, findings),
    )


def _chain_kg(cures: pd.DataFrame) -> "pd.Series[float]":
    """Return the mass of the chains that each cure buys: one for each anchor at that end.

    The mass is unknown for a wire cable, and where the present chains have yet to be checked.
    """
    each_kg = cures["chain_m"] * _CHAIN_KG_PER_M_AND_MM2 * cures["chain_mm"] ** 2
    stay = cures["chains_stay"].astype(float)
    mass = (cures["entry_count"].astype(float) * each_kg).where(stay == 0).mask(stay == 1, 0.0)
    # A restriction has a row for each formation, and each row repeats the chains.
    repeated = cures["option"].isin(_RESTRICTIONS) & cures.duplicated(["vessel", "option"])
    about_chains = cures["option"].isin([*_GEAR_OPTIONS, *_RESTRICTIONS, "chains"])
    return mass.where(about_chains & ~repeated, 0.0)


def _cost(bought: pd.DataFrame, prices: Prices) -> "pd.Series[float]":
    """Price the anchors and chain. Fitting is charged once, to each vessel with work on board."""
    return (
        bought["new_anchor_kg"] * prices.anchor_per_kg
        + bought["new_chain_kg"] * prices.chain_per_kg
        + (bought["jobs"] > 0) * prices.fitting_per_vessel
    ).round(2)


def _basis(vessels: pd.DataFrame, findings: pd.DataFrame) -> "pd.Series[str]":
    """Say what each shortfall rests on: `surveyed`, `certificate_only` or `likely`.

    An upgrade counts as surveyed only if none of its faults rests on the certificate. `likely` is
    for an `unknown` vessel with a `likely_shortfall_kg` above 0. Other vessels get no value.
    """
    faults = findings[findings["code"].isin(codes_with_effect("upgrade"))]
    on_paper = vessels.index.isin(faults.loc[faults["evidence"] == "certificate", "vessel"])
    fails = vessels["status"] == "upgrade"
    likely = (vessels["status"] == "unknown") & (vessels["likely_shortfall_kg"] > 0)
    basis = pd.Series(index=vessels.index, dtype="str")
    return basis.case_when(
        [(fails & on_paper, "certificate_only"), (fails, "surveyed"), (likely, "likely")]
    )
