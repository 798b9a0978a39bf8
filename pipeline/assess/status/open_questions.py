"""Finds the assumptions that are too likely to be wrong for a pass or a signature to rest on them.

The required figures are calculated on the assumption all the same.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.facts.fact import NONE, State
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.facts.vessel.assumptions import UNPOWERED
from hawse.pipeline.facts.vessel.unsettled import is_unsettled
from hawse.pipeline.model.finding_log import FindingLog
from hawse.rules.bounds import Flags
from hawse.rules.requirement.hull import ZONES

# Words for pushing and for formations, in English, Dutch, German and French.
_SPEAKS_OF_PUSHING = (
    r"push|convo[iy]|\bformation|side.by.side"
    r"|duw|samenstel|koppelverband|gekoppeld"
    r"|schub(?:verb|schiff|leichter|boot|attest)|schieb(?:en|t)\b|\bverb[aä]nd|gekuppelt"
    r"|pouss(?!i)|à couple"
)
# In Dutch, "in verband met" only means "because of".
_NO_FORMATION = r"in verband (?:met|daarmee|hiermee)"


@dataclass(frozen=True, eq=False)
class OpenQuestions:
    """What must be found out about each vessel before its case can be closed."""

    # These vessels are `unknown` where they would pass.
    bar_a_pass: Flags
    # By the field that would settle it, the vessels whose pages and migration wait.
    by_field: dict[str, Flags]

    @property
    def waiting(self) -> Flags:
        """The vessels with any open question."""
        return np.asarray(np.any([*self.by_field.values()], axis=0))


def check_open_questions(calculation: Calculation, log: FindingLog) -> OpenQuestions:
    """Finds the open questions, and logs those that bar a pass.

    The questions are whether a vessel pushes, whether a passenger vessel sails on the Rhine below
    Emmerich, and how many bow anchors a lighter has. A hint at pushing and the question of Emmerich
    bar a pass. Every question holds up the new pages.
    """
    vessels, required = calculation.vessels, calculation.required
    could_push = required.crafts.where(lambda craft: craft.formations_count).maybe
    could_push = could_push & ~vessels.one_of("vessel_type", *UNPOWERED).sure
    could_push &= ~required.pushing.propels.sure
    hinted = _log_hints_at_pushing(vessels, could_push, log)
    emmerich = _may_sail_below_emmerich(calculation)
    log.add(
        "emmerich_unsettled",
        emmerich,
        vessel=vessels.vessel,
        field="below_emmerich",
        cell=vessels.rows,
        provision=calculation.edition.cite("wind_area"),
    )
    unsaid = could_push & is_unsettled(vessels, "pushes") & ~required.exempt
    by_field = {
        "pushes": unsaid | hinted,
        "below_emmerich": emmerich,
        "bow_anchor_count": _uncounted_lighters(calculation),
    }
    return OpenQuestions(hinted | emmerich, by_field)


def held_while_waiting(amendments: pd.DataFrame, waiting: "pd.Series[bool]") -> pd.DataFrame:
    """Holds back all amendments of the vessels that have an open question."""
    held = amendments["held_back"]
    waits = waiting.to_numpy(dtype=bool)[amendments["vessel"].to_numpy()]
    return amendments.assign(held_back=held.mask(waits & held.isna(), "assumption"))


def _log_hints_at_pushing(vessels: Facts, could_push: Flags, log: FindingLog) -> Flags:
    """Logs and marks the vessels assumed not to push, despite a hint in a column or item 52.

    A hint outweighs an empty cell and a default, but not a stated "no".

    `could_push` marks the vessels that are able to push but are not known to.
    """
    assumed_not = could_push & vessels["pushes"].is_(State.ASSUMED)
    about = {"vessel": vessels.vessel, "field": "pushes"}
    in_column = assumed_not & vessels.on_record("pushing_hint")
    log.add("pushing_in_unread_column", in_column, cell=vessels.cell("pushing_hint"), **about)
    in_item_52 = assumed_not & _item_52_speaks_of_pushing(vessels)
    log.add("pushing_in_item_52", in_item_52, cell=vessels.cell("cert_item_52"), **about)
    return in_column | in_item_52


def _item_52_speaks_of_pushing(vessels: Facts) -> Flags:
    """Marks the vessels whose item 52, in any source, has a word for pushing or formations."""
    codes, variants = vessels["cert_item_52"].coded_options
    texts = pd.Series([" ".join(each) for each in variants], dtype="str").str.lower()
    speaks = texts.str.replace(_NO_FORMATION, "", regex=True).str.contains(_SPEAKS_OF_PUSHING)
    return np.asarray(np.append(speaks.to_numpy(dtype=bool), False)[codes])


def _may_sail_below_emmerich(calculation: Calculation) -> Flags:
    """Marks the passenger vessels that may sail below Emmerich, where they need heavier anchors.

    A Rhine certificate covers that stretch, so it cannot be assumed that they stay above it.
    """
    vessels, crafts = calculation.vessels, calculation.required.crafts
    zones = area.where if (area := calculation.edition.wind_area) else ()
    unsettled = is_unsettled(vessels, "below_emmerich") & ("below_emmerich" in zones)
    unsettled &= crafts.where(lambda craft: craft.wind_area).maybe & crafts.known
    unsettled &= vessels.one_of("regime", "rhine").maybe & vessels.truth("sails_rhine").maybe
    # The answer changes nothing where the wind area counts anyway, or the vessel is kept elsewhere.
    for zone in (*zones, *ZONES):
        unsettled &= ~vessels.truth(zone).sure
    return unsettled


def _uncounted_lighters(calculation: Calculation) -> Flags:
    """Marks lighters whose number of bow anchors is unknown. Two are usual, but many have one."""
    bow = calculation.ends["bow"]
    gear = bow.judged.counted.gear
    uncounted = gear.by_vessel.any(gear.variants.count_evidence == NONE)
    lighter = calculation.vessels.one_of("vessel_type", "lighter", "shipborne_lighter").maybe
    return uncounted & lighter & calculation.required.crafts.known & bow.required.needed.maybe
