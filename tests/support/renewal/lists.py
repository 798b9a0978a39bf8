"""Vessels typed as rows, and their renewal checklists."""

import pandas as pd

from hawse import recheck
from hawse.pipeline.describe.fleet.renewal import entries

TODAY = "2026-12-23"
HULL = dict(vessel_type="cargo", length_m=50, breadth_m=6.6, draught_m=2.5, deadweight_t=550)


def vessel(regime, built, issued="2018-05-01", expires="2028-05-01", **more):
    papers = dict(certificate_issued=issued, certificate_expires=expires)
    return HULL | dict(regime=regime, year_built=built) | papers | more


def register(vessels):
    return [dict(vessel_id=f"V{at:04}") | row for at, row in enumerate(vessels)]


def rechecked(vessels, **options):
    return recheck(pd.DataFrame(register(vessels), dtype=object), as_of=TODAY, **options)


def lists_of(vessels, **options):
    results = rechecked(vessels, **options)
    return [entries(results.renewal, at, results.wording) for at in range(len(vessels))]


def whens(listed, article, paragraph=None):
    """The section of each row of an article, in the table's order."""
    return [
        entry.when.name.lower()
        for entry in listed
        if entry.provision.article == article and paragraph in (None, entry.provision.paragraph)
    ]
