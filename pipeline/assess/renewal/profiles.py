"""The workings `renewal`: each vessel's facts as the transitional provisions ask for them."""

from datetime import date

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.frames import Rows
from hawse.rules.editions import built_in
from hawse.rules.editions.model import Edition, Transition
from hawse.rules.renewal.profile import profile
from hawse.rules.requirement.timing import timing


def with_transition(edition: Edition) -> tuple[Edition, Transition]:
    """The edition that says which vessels are old. Some have no transition of their own."""
    dated = edition if edition.transition else built_in("rosr-1995")
    assert dated.transition is not None
    return dated, dated.transition


def profiles(vessels: Facts, edition: Edition, as_of: date) -> Rows:
    """A vessel is old for the checklist exactly where it is so for its anchors."""
    dated, rule = with_transition(edition)
    everywhere, sails = np.ones(len(vessels), dtype=bool), vessels["sails_rhine"]
    old = {
        area: timing(vessels.with_facts(sails_rhine=sails.set(everywhere, flag)), dated, as_of).old
        for area, flag in (("rhine", 1.0), ("union", 0.0))
    }
    columns = profile(vessels, old, rule, as_of).columns
    return Rows(len(vessels), {"vessel": np.arange(len(vessels)), **columns})
