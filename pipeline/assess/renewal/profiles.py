"""The workings `renewal`: each vessel's facts as the transitional provisions ask for them."""

from datetime import date

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.workings import Rows
from hawse.rules.editions import built_in
from hawse.rules.editions.model import Edition, Transition
from hawse.rules.renewal.profile import profile


def transition_of(edition: Edition) -> Transition:
    """What says which vessels are old. Some editions have no transition of their own."""
    rule = edition.transition or built_in("rosr-1995").transition
    assert rule is not None
    return rule


def profiles(vessels: Facts, edition: Edition, as_of: date) -> Rows:
    """A row for each vessel."""
    columns = profile(vessels, transition_of(edition), as_of).columns
    return Rows(len(vessels), {"vessel": np.arange(len(vessels)), **columns})
