"""Of all that would mend a vessel, the one remedy that is least work, in a few words."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.findings import by_kind
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording import Wording
from hawse.pipeline.model.columns import decoded, joined_by_owner
from hawse.validators.outputs import ALTERNATIVE_CURES

# Where two options need as many new anchors and chains, the earlier one is less work.
_OF_GEAR = ("remove_lighter", "keep_heavier", "keep_lighter", "ordinary", "second_anchor")
# These cost cargo on every voyage, and are named only where no gear would do.
_RESTRICTIONS = ("section", "withdraw")
_CHAINS = {"false": "new", "": "check"}


def least_work(results: Results) -> pa.Table:
    """The cures that mend each end with the least to buy, and what is needed as well."""
    plain = pa.array(results.workings["cures"]["option"] != "special")
    cures = decoded(results.arrow("cures").filter(plain))
    names = ["vessel", "position", "option", "count", "entry_count", "chains_stay", "goes_with"]
    rows = cures.select(names).to_pandas()
    option = rows["option"].replace(dict.fromkeys(_RESTRICTIONS, _RESTRICTIONS[0]))
    alternative = option.isin(ALTERNATIVE_CURES)
    new_chains = rows["entry_count"].fillna(2).where(rows["chains_stay"].eq(False).fillna(False), 0)
    to_buy = (rows["count"].fillna(0) + new_chains).astype(float)
    rank = option.map({name: at for at, name in enumerate(_OF_GEAR)}).astype(float)
    work = (to_buy * len(_OF_GEAR) + rank).fillna(np.inf)

    end = rows.groupby(["vessel", "position"], dropna=False, sort=False).ngroup()
    easiest = work[alternative].groupby(end).idxmin()
    chosen = end.map(pd.Series(option[easiest].to_numpy(), easiest.index)).fillna("kept")
    wanted = np.array(~alternative | (option == chosen))
    for row, options in rows["goes_with"].dropna().items():
        wanted[row] = chosen[row] in options.split(", ")
    return cures.filter(wanted)


def least_work_texts(results: Results) -> pa.Array:
    """One text a vessel, a line for each thing to do; null where there is none."""
    return pa.concat_arrays([_texts(part) for part in results.in_parts()])


def _texts(results: Results) -> pa.Array:
    say, cures = results.wording, least_work(results)
    kinds = (
        *(cures[name] for name in ("option", "count", "chains_stay", "rode", "at_least")),
        *(pc.is_valid(cures[name]) for name in ("chain_m", "chain_kn", "wire_kn")),
    )
    said = say.filled(by_kind(kinds, lambda kind: _sentence(kind, say)), cures)
    return joined_by_owner(said, cures["vessel"].to_numpy(), len(results.vessels), "\n")


def _sentence(kind: str, say: Wording) -> str:
    option, count, chains_stay, rode, *flags = kind.split("|")
    at_least, has_length, has_strength, has_wires = (flag == "true" for flag in flags)
    if option == "ordinary" and count == "1":
        option = "ordinary_one"
    if option == "coupling" and not has_wires:
        option = "coupling_points"
    parts = [say(f"least.{option}")]
    figures = ["{chain_m:m}"] * has_length + ["{chain_kn:kn}"] * has_strength
    if figures and chains_stay in _CHAINS:
        parts += [say(f"least.{rode}_{_CHAINS[chains_stay]}"), f"{', '.join(figures)}."]
    return " ".join(parts + [say("least.at_least")] * at_least)
