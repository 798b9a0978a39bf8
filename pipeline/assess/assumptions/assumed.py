"""The assumptions that each verdict rests on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.gaps import lacking
from hawse.pipeline.facts.fact import State
from hawse.rules.bounds import Flags, Texts
from hawse.rules.doubt import hangs_on
from hawse.rules.requirement import requirements
from hawse.validators.fields import entries_in, field

# These can only raise a requirement. Any other circumstance can only lower it.
_RAISING = (
    "pushes", "may_tow", "stops_downstream", "below_emmerich", "dutch_zone_2", "german_zone_2_see",
)  # fmt: skip


def assumed(calculation: Calculation, status: Texts, of_gear: Mapping[str, Flags]) -> Texts:
    """The fields that would settle them, with commas between; None where there is none.

    A pass rests on the assumptions that keep the requirement down, and a failure on those that
    keep it up. Which of them reach a vessel shows when they are opened.
    """
    vessels, fails = calculation.vessels, status == "upgrade"
    passes = ~fails & (status != "unknown")
    opened, where, of_outfit = {}, {}, entries_in("outfit").keys() - set(_RAISING)
    for name, fact in vessels.listed.items():
        if name not in of_outfit and (by_assumption := fact.is_(State.ASSUMED)).any():
            usual = fact.value == field(name).empty
            where[name] = by_assumption & np.where(
                usual, passes if name in _RAISING else fails, True
            )
            opened[name] = fact.made_uncertain(where[name] & usual, State.ABSENT)
    required = requirements(
        vessels.with_facts(**opened), calculation.formations, calculation.edition
    )
    doubt, count = lacking(required), len(vessels)
    named = {
        name: rests
        & (hangs_on(doubt, name, count) | (name in calculation.part.law.settings.defaults))
        for name, rests in where.items()
    }
    named = dict(sorted({**named, **of_gear}.items()))
    codes, distinct = pd.factorize((1 << np.arange(len(named))) @ np.array([*named.values()]))
    texts = [", ".join(name for n, name in enumerate(named) if mask >> n & 1) for mask in distinct]
    return np.asarray(np.array([text or None for text in texts], dtype=object)[codes])
