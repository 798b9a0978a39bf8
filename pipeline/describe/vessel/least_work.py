"""Choose the remedy that is least work for each vessel, and name it briefly for the work list."""

from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.cures import RESTRICTIONS, remedy_key
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown

# If two options need equally many new anchors and chains, the earlier one is less work.
_GEAR_OPTIONS = ("remove_lighter", "keep_heavier", "keep_lighter", "ordinary", "second_anchor")


def least_work_cures(results: Results) -> pd.DataFrame:
    """Keep, of the table `cures`, the alternative with the least to buy for each vessel's end.

    Work that is needed as well, such as fitting a windlass, is kept too. A restriction costs
    cargo on every voyage, so it is chosen only if no change of gear would do.
    """
    cures = results.workings["cures"]
    cures = cures[cures["option"] != "special"].reset_index(drop=True)
    # The restrictions of all formations count as one alternative, which ranks last.
    names, restriction = (*_GEAR_OPTIONS, RESTRICTIONS[0]), len(_GEAR_OPTIONS)
    ranks = {name: rank for rank, name in enumerate(_GEAR_OPTIONS)}
    rank = cures["option"].astype("str").map(ranks | dict.fromkeys(RESTRICTIONS, restriction))
    new_chains = cures["entry_count"].fillna(2).mask(cures["chains_stay"].fillna(True), 0)
    to_buy = (cures["count"].fillna(0) + new_chains).astype(float).mask(rank == restriction, np.inf)

    end = cures.groupby(["vessel", "position"], dropna=False).ngroup()
    alternatives = pd.DataFrame({"end": end, "to_buy": to_buy, "rank": rank}).dropna()
    best = alternatives.sort_values(["to_buy", "rank"]).groupby("end")["rank"].first()
    chosen = end.map(best)
    keep = rank.isna() | (rank == chosen)

    # Some work goes only with certain alternatives. "kept" means that the anchors stay as they are.
    goes_with = cures["goes_with"].dropna()
    chosen_names = chosen[goes_with.index].map(dict(enumerate(names))).astype("str").fillna("kept")
    pairs = zip(chosen_names, goes_with, strict=True)
    keep[goes_with.index] = np.array([name in options.split(", ") for name, options in pairs], bool)
    return cures[keep].reset_index(drop=True)


def least_work_lines(results: Results) -> "pd.Series[str]":
    """Return one text for each vessel, with a line for each thing to do, or NaN if none."""
    cures, lines = least_work_cures(results), dict[int, list[str]]()
    columns = list(cures.columns)
    rows = zip(*(cures[name].tolist() for name in columns), strict=True)
    for vessel, row in zip(cures["vessel"], rows, strict=True):
        cure = dict(zip(columns, row, strict=True))
        lines.setdefault(vessel, []).append(_line(cure, results.wording))
    texts = pd.Series({vessel: "\n".join(own) for vessel, own in lines.items()}, dtype="str")
    return texts.reindex(range(len(results.vessels)))


def _line(cure: dict[str, Any], say: Wording) -> str:
    """Name the remedy, and the chains unless they can stay."""
    parts = [say.fill(say(f"least.{remedy_key(cure)}"), cure)]
    figures = [
        say.format(cure[name], style)
        for name, style in (("chain_m", "m"), ("chain_kn", "kn"))
        if not is_unknown(cure[name])
    ]
    if figures and cure["chains_stay"] is not True:
        action = "check" if is_unknown(cure["chains_stay"]) else "new"
        parts += [say.fill(say(f"least.{cure['rode']}_{action}"), cure), f"{', '.join(figures)}."]
    if cure["at_least"] is True:
        parts.append(say("least.at_least"))
    return " ".join(parts)
