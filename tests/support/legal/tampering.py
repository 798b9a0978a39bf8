"""For each named check of the schemas, one change to sound results that breaks it."""

from functools import cache

import numpy as np
import pandas as pd

from hawse.cli.typed_in import table_in
from hawse.pipeline.assess.trials.approval import evaluate_anchor_test
from hawse.pipeline.setup.settings import Settings
from hawse.pipeline.validate_results import result_tables
from support import ROOT
from support.legal.runner import fleets
from support.legal.tables import case_tables

# ruff: noqa: E501
# check: (table, the rows of which the first is changed, its new values)
TAMPERINGS = {
    "required_mass_fits_its_range": ("vessels", "required_bow_kg.isna()", {"required_bow_kg": 0}),
    "exempt_craft_needs_no_anchors": ("vessels", "status == 'compliant'", {"status": "exempt"}),
    "shortfall_means_upgrade": ("vessels", "status == 'compliant'", {"bow_shortfall_kg": 1}),
    "upgrade_under_a_rule_in_force_is_due_now": ("vessels", "status == 'upgrade' & transition == 'in_force'", {"due_now": False}),
    "rule_in_force_or_deferred_has_no_due_date": ("vessels", "due_date.notna()", {"transition": "in_force"}),
    "due_date_is_expiry_of_certificate": ("vessels", "due_date == certificate_expires", {"due_date": pd.Timestamp("2099-01-01")}),
    "dimensions_are_never_zero": ("formations", "index == 0", {"length_m": 0}),
    "permitted_section_is_within_trial": ("formations", "permitted_section_m2 == trial_section_m2 == 28", {"permitted_section_m2": 28.01}),
    "permitted_section_is_within_dimensions": ("formations", "limited_by == 'dimensions'", {"permitted_section_m2": 30.01}),
    "permitted_section_names_its_limit": ("formations", "limited_by == 'trial'", {"limited_by": None}),
    "gear_fault_names_provision_and_cell": ("findings", "code == 'bow_mass_short'", {"source": None}),
    "figures_belong_to_the_option": ("cures", "option == 'coupling'", {"entry_kg": 0}),
    "new_anchors_have_count_and_mass": ("cures", "option == 'special'", {"mass_kg": np.nan}),
    "special_anchors_have_a_reduction": ("cures", "option == 'special'", {"reduction_pct": 0}),
    "new_chain_is_as_long_as_its_entry": ("cures", "option == 'chains' & entry_chain_m > 1", {"chain_m": 1}),
    "restriction_names_formation_and_section": ("cures", "option == 'section'", {"section_m2": 0}),
    "failure_names_its_cell": ("items", "source.isna()", {"verdict": "fail"}),
    "passing_gear_reaches_the_minimum": ("workings/checks", "check == 'chain_weak' & verdict == 'pass'", {"found": 1}),
    "failing_gear_misses_the_minimum": ("workings/checks", "check == 'mass_short' & verdict == 'pass' & found > 0", {"verdict": "fail"}),
    "required_range_runs_upwards": ("workings/items", "required > 0", {"required_high": 0}),
    "pass_meets_all_that_may_be_required": ("workings/items", "required > 0 & found.isna()", {"verdict": "pass"}),
    "failure_misses_all_that_may_be_required": ("workings/items", "required > 0 & found.isna()", {"verdict": "fail"}),
    "only_a_valid_trial_has_results": ("workings/stopping_trials", "~valid", {"trial_section_m2": 1}),
    "displacement_follows_stopping_distance": ("workings/stopping_trials", "standard_m > limit_m + 1", {"limit_displacement_m3": 50000}),
    "light_trial_permits_no_more_than_tested": ("workings/stopping_trials", "valid & light_load", {"limit_displacement_m3": 50000}),
    "permitted_load_is_within_full_load": ("workings/stopping_trials", "valid", {"permitted_load_pct": 101}),
    "trial_section_is_within_dimensions": ("workings/stopping_trials", "valid", {"trial_section_m2": 500}),
    "passed_manoeuvre_is_within_limits": ("workings/evasion_trials", "verdict == 'passed'", {"t4_s": 500}),
    "trial_is_as_good_as_its_worst_manoeuvre": ("workings/evasion_trials", "verdict == 'failed'", {"trial_verdict": "passed"}),
    "invalid_trial_has_no_limit": ("workings/evasion_trials", "verdict == 'invalid'", {"limit_s": 110}),
    "force_is_within_formula": ("workings/couplings", "force_kn == 810", {"force_kn": 811}),
    "windings_together_hold_the_force": ("workings/couplings", "required_wire_kn == 107", {"required_wire_kn": 105}),
    "weak_wire_fails": ("workings/couplings", "wire_weak", {"fails": False}),
    "reduction_needs_more_holding_for_the_mass": ("anchor_tests", "index == 0", {"candidate_holding_kn": 1, "candidate_area": 1}),
    "inputs_follow_the_vessels_row_for_row": ("workings/inputs", "index == 0", {"vessel": 1}),
    "anchors_are_sorted_by_vessel": ("workings/anchors", "index == 0", {"vessel": 99999}),
    "findings_are_sorted_by_vessel": ("workings/findings", "index == 0", {"vessel": 99999}),
    "renewal_follows_the_vessels_row_for_row": ("workings/renewal", "index == 0", {"vessel": 1}),
    "other_certificate_has_a_vessel": ("workings/other_certificates", "index == 0", {"vessel": -1}),
    # Across tables.
    "particulars_are_those_read": ("vessels", "deadweight_t.isna()", {"deadweight_t": 0}),
    "upgrade_goes_with_a_failing_check": ("workings/checks", "vessel == 0", {"verdict": "fail_in_a_case"}),
    "upgrade_goes_with_a_finding": ("vessels", "status == 'unknown'", {"status": "upgrade"}),
    "upgrade_goes_with_a_cure": ("workings/cures", "option == 'chains'", {"vessel": 0}),
    "passing_vessel_has_every_check_decided": ("workings/checks", "vessel == 0", {"verdict": "undecided"}),
    "amend_goes_with_a_differing_entry": ("vessels", "status == 'amend'", {"status": "compliant"}),
    "unknown_says_what_to_find_out": ("vessels", "status == 'compliant'", {"status": "unknown"}),
    "due_now_goes_with_a_fault": ("vessels", "index == 0", {"due_now": True}),
    "likely_shortfall_goes_with_a_finding": ("vessels", "index == 0", {"likely_shortfall_kg": 100}),
    "required_mass_is_that_of_the_workings": ("vessels", "required_bow_max_kg.isna()", {"required_bow_max_kg": 9000}),
    "required_chain_is_that_of_the_workings": ("vessels", "required_bow_chain_m.isna()", {"required_bow_chain_m": 0}),
    "required_mass_is_checked": ("workings/checks", "check == 'mass_short' & required > 0", {"check": "chain_weak"}),
    "sufficient_mass_has_no_shortfall": ("vessels", "index == 0", {"bow_shortfall_kg": np.nan}),
    "formation_has_a_vessel": ("formations", "index == 0", {"vessel_id": "09999999"}),
    "vessel_needs_what_each_formation_needs": ("formations", "required_stern_kg == 1050", {"required_stern_kg": 1051}),
    "vessel_of_finding_exists": ("findings", "severity == 'info'", {"vessel_id": "09999999"}),
    "cure_mends_something_that_fails": ("cures", "option == 'chains'", {"position": None}),
    "each_input_row_is_accounted_for": ("rows", "index == 0", {"used": 1}),
    "each_rejected_row_has_a_reason": ("rows", "index == 0", {"explained": 99}),
    "event_has_a_date": ("workings/events", "index == 0", {"event_on": pd.NaT}),
    "cases_follow_the_vessels_row_for_row": ("workings/cases", "index == 0", {"vessel": 1}),
    "only_complete_pages_are_signed": ("workings/cases", "case == 'to_write'", {"signed_on": pd.Timestamp("2026-01-01")}),
    "pages_that_change_leave_something_to_do": ("workings/cases", "case == 'none'", {"page_6": True}),
    # Single columns.
    "vessels.required_bow_kg: greater_than_or_equal_to": ("vessels", "status == 'unknown'", {"required_bow_kg": -1}),
    "vessels.status: isin": ("vessels", "index == 0", {"status": "fine"}),
    "vessels.evidence: not_nullable": ("vessels", "index == 0", {"evidence": None}),
    "vessels.vessel_id: str_matches": ("vessels", "index == 0", {"vessel_id": "../02300000"}),
    "vessels: multiple_fields_uniqueness": ("vessels", "index == 0", {"vessel_id": "02300001"}),
    "vessels: column_in_schema": ("vessels", "index == 0", {"owner": "someone"}),
    "findings.code: isin": ("findings", "index == 0", {"code": "made_up"}),
    "cures.option: isin": ("cures", "index == 0", {"option": "pray"}),
    "left_out.source: not_nullable": ("left_out", "index == 0", {"source": None}),
    "workings/hulls.old: isin": ("workings/hulls", "index == 0", {"old": 0.5}),
}  # fmt: skip


@cache
def sound_tables():
    """The legal cases under the usual options, as one fleet whose first vessel is compliant."""
    cases = [case for table in case_tables() for case in table.cases]
    cases.sort(key=lambda case: case.expected.get("status") != "compliant")
    results = max(fleets(cases), key=len).results
    points, *_ = table_in(ROOT / "docs/examples/anchor-test.csv", "anchor_tests", Settings())
    runs = evaluate_anchor_test(points, results.rulebook.instructions.anchor_test).frame()
    return result_tables(results) | {"anchor_tests": runs} | _past_certificates() | _events(results)


def _events(results):
    """The legal cases have no events either."""
    empty = results.workings["events"]
    letter = dict(vessel=0, event="letter_sent", event_on="2026-01-05", cell=-1, counts=True)
    return {"workings/events": pd.DataFrame([letter], columns=empty.columns).astype(empty.dtypes)}


def _past_certificates():
    """The legal cases have no past certificates, so these tables are written by hand."""
    certificate = pd.DataFrame({"reason": ["superseded"], "certificate_number": ["R 1"]}).assign(
        certificate_issued=np.datetime64("2005-03-01", "ms"),
        certificate_expires=np.datetime64("2015-03-01", "ms"),
        source="fleet.csv, 2:2",
    )
    vessel = pd.DataFrame({"vessel_id": ["09999998"], "eni": ["09999998"], "name": ["Alida"]})
    return {
        "workings/other_certificates": certificate.assign(vessel=0),
        "left_out": vessel.join(certificate),
    }


def tampered(name, rows, values):
    """Return the sound tables, with these values in the first of these rows of one table."""
    table = sound_tables()[name].copy()
    first = table.query(rows, engine="python").index[0]
    for column, value in values.items():
        if table.dtypes.get(column) == "category" and value not in table[column].cat.categories:
            table[column] = table[column].cat.add_categories(value)
        table.loc[first, column] = value
    return sound_tables() | {name: table}
