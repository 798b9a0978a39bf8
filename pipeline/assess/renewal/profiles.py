"""Builds the workings `renewal`: the facts of each vessel that the transitional provisions need."""

from datetime import date

import numpy as np

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.workings import Rows
from hawse.rules.editions import built_in
from hawse.rules.editions.model import Edition, Transition
from hawse.rules.renewal.profile import profile


def transition_of(edition: Edition) -> Transition:
    """Returns the edition's transitional rules, or those of ROSR 1995 if it has none.

    ROSR 1995 is the Rhine vessel inspection regulation of that year.
    """
    rule = edition.transition or built_in("rosr-1995").transition
    assert rule is not None
    return rule


def profiles(vessels: Facts, edition: Edition, as_of: date) -> Rows:
    """Returns the rows of the workings `renewal`, one for each vessel."""
    columns = profile(vessels, transition_of(edition), as_of).columns
    return Rows(len(vessels), {"vessel": np.arange(len(vessels)), **columns})
