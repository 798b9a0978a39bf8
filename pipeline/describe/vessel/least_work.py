"""Of all that would mend a vessel, the one remedy that is least work, in a few words."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.findings import by_kind
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import decoded, joined_by_owner, kinds_of, places_among
from hawse.rules.groups import Groups

# Where two options need as many new anchors and chains, the earlier one is less work.
_OF_GEAR = ("remove_lighter", "keep_heavier", "keep_lighter", "ordinary", "second_anchor")
# These cost cargo on every voyage, and are named only where no gear would do.
_RESTRICTIONS = ("section", "withdraw")
_OPTIONS = (*_OF_GEAR, *_RESTRICTIONS)
_CHAINS = {"false": "new", "": "check"}


def least_work(results: Results) -> pa.Table:
    """The cures that mend each end with the least to buy, and what is needed as well."""
    cures = results.arrow("cures")
    cures = cures.filter(np.asarray(results.workings["cures"]["option"] != "special"))
    # The restrictions of an end are together one option, the last.
    option = np.minimum(places_among(cures["option"], _OPTIONS), len(_OF_GEAR))
    new_chains = pc.if_else(cures["chains_stay"].fill_null(True), 0, cures["entry_count"])
    to_buy = cures["count"].fill_null(0).to_numpy() + new_chains.fill_null(2).to_numpy()
    work = np.where(option < len(_OF_GEAR), to_buy * len(_OF_GEAR) + option, np.inf)

    end = kinds_of([cures["vessel"], cures["position"]])
    easiest = Groups(end, len(cures)).first(option >= 0, work)[end]
    chosen = np.where(easiest < 0, -1, option[easiest])
    wanted, goes_with = (option < 0) | (option == chosen), cures["goes_with"]
    for row in np.flatnonzero(goes_with.is_valid()):
        wanted[row] = (*_OPTIONS, "kept")[chosen[row]] in goes_with[row].as_py().split(", ")
    return decoded(cures.filter(wanted))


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
