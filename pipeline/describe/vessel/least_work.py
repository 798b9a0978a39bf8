"""Name each vessel's preferred remedy, which is the least work, briefly for the work list."""

from typing import Any

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.cures import remedy_key
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown


def least_work_cures(results: Results) -> pd.DataFrame:
    """Return the preferred rows of the workings' table `cures`."""
    return results.workings["cures"].query("preferred").reset_index(drop=True)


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
