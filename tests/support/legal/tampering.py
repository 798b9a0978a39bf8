"""For each invariant of the results, one change to sound results that breaks it."""

from functools import cache

import numpy as np

from hawse.cli.typed_in import table_in
from hawse.pipeline.assess.trials.approval import evaluate_anchor_test
from hawse.pipeline.assess.validate_results import result_tables, validate_tables, validate_trials
from hawse.pipeline.model.errors import ResultError
from hawse.pipeline.setup.settings import Settings
from support import ROOT
from support.legal.runner import fleets
from support.legal.tables import case_tables

# ruff: noqa: E501
# invariant: (table, the rows of which the first is changed, its new values)
TAMPERINGS = {
    "upgrade has a failing gear finding, and nothing else has": ("vessels", "status == 'unknown'", {"status": "upgrade"}),
    "upgrade has a cure, and nothing else has": ("cures", "option == 'chains'", {"vessel_id": "02300000"}),
    "a failing check or a shortfall means upgrade": ("vessels", "status == 'compliant'", {"bow_shortfall_kg": 1}),
    "gear that suffices has a check that passes, and none undecided": ("vessels", "status == 'unknown'", {"status": "compliant"}),
    "unknown has a finding that says what to find out": ("vessels", "status == 'compliant'", {"status": "unknown"}),
    "amend has an entry that differs, and compliant has none": ("vessels", "status == 'amend'", {"status": "compliant"}),
    "nothing is required of an exempt craft": ("vessels", "status == 'compliant'", {"status": "exempt"}),
    "a vessel's particulars are those that were read": ("vessels", "deadweight_t.isna()", {"deadweight_t": 0}),
    "a required mass is the one figure of its range, or empty": ("vessels", "required_bow_kg.isna()", {"required_bow_kg": 0}),
    "the range of a required mass is that of the workings": ("vessels", "required_bow_max_kg.isna()", {"required_bow_max_kg": 9000}),
    "the bow mass follows from the dimensions": ("ends", "position == 'bow' & mass > 500", {"mass": 50, "mass_high": 50}),
    "the stern mass is the vessel's own or a formation's": ("hulls", "for_formations == 0 & own_stern > 0", {"own_stern": 9000}),
    "the mass that is checked is the required one": ("checks", "check == 'mass_short' & required > 500", {"required": 1}),
    "gear that suffices weighs all that may be required": ("ends", "vessel == 0 & mass > 0", {"counted": 1}),
    "a shortfall is what the check of the mass finds": ("vessels", "stern_shortfall_kg > 0", {"stern_shortfall_kg": 9999}),
    "the required chains are those of the workings": ("vessels", "required_bow_chain_kn.isna()", {"required_bow_chain_kn": 0}),
    "a likely shortfall is that of an old vessel, and has its finding": ("vessels", "index == 0", {"likely_shortfall_kg": 100}),
    "a mass of 1976 is that rule's figure for the craft": ("vessels", "vessel_type == 'cargo' & stern_1976_kg.isna()", {"stern_1976_kg": 0}),
    "the transition fits the vessel's age and its certificate": ("vessels", "transition == 'unknown'", {"transition": "at_renewal"}),
    "any other is due when the certificate expires": ("vessels", "due_date == certificate_expires", {"due_date": None}),
    "due now is a fault that no transition covers": ("vessels", "due_now", {"due_now": False}),
    "a verdict fits its figures": ("checks", "check == 'chain_weak' & verdict == 'pass'", {"found": 1}),
    "a formation's size is never 0": ("formations", "index == 0", {"length_m": 0}),
    "a formation's stern mass is that of the workings": ("formations", "required_stern_kg > 0", {"required_stern_kg": 0}),
    "a cure has no figure of another kind of cure": ("cures", "option == 'coupling'", {"entry_kg": 0}),
    "a cure has a vessel": ("cures", "option == 'special'", {"vessel_id": "09999999"}),
    "a cure mends an end or a coupling that fails": ("cures", "option == 'chains'", {"position": None}),
    "new anchors make up the required mass, and no more": ("cures", "option == 'keep_heavier'", {"mass_kg": 1}),
    "a cure is a least figure where the requirement has no limit": ("cures", "option == 'ordinary' & ~at_least", {"at_least": True}),
    "a cure's entries are what is then required": ("cures", "option == 'ordinary' & entry_kg > 0", {"entry_kg": 1}),
    "a cure's chains fit its anchors and its entries": ("cures", "option == 'chains' & entry_chain_m > 0", {"chain_m": 1}),
    "a chain's diameter is the least that holds": ("cures", "chain_mm > 10", {"chain_mm": 10}),
    "a swivel is stronger than its chain": ("cures", "swivel_mm_kn > 0", {"swivel_mm_kn": 1}),
    "a restricted section is what the stern anchors hold": ("cures", "option == 'section'", {"section_m2": 500}),
    "a coupling's cure is the wire that it needs": ("cures", "wire_kn > 0", {"wire_kn": 1}),
    "a rule in force or deferred has no due date": ("vessels", "due_date.notna()", {"transition": "in_force"}),
    "the permitted section is never above the trial's": ("formations", "permitted_section_m2 == trial_section_m2 == 28", {"permitted_section_m2": 28.01}),
    "the permitted section is never above B·T": ("formations", "limited_by == 'dimensions'", {"permitted_section_m2": 30.01}),
    "a permitted section says what limits it": ("formations", "limited_by == 'trial'", {"limited_by": None}),
    "a formation has a vessel": ("formations", "index == 0", {"vessel_id": "09999999"}),
    "a vessel needs at least what each formation does": ("formations", "required_stern_kg == 1050", {"required_stern_kg": 1051}),
    "a finding's vessel exists": ("findings", "severity == 'info'", {"vessel_id": "09999999"}),
    "a gear fault names its provision and its cell": ("findings", "code == 'bow_mass_short'", {"source": None}),
    "new anchors have a number and a mass": ("cures", "option == 'special'", {"mass_kg": np.nan}),
    "a restriction names its formation and its section": ("cures", "option == 'section'", {"section_m2": 0}),
    "each input row is accounted for": ("rows", "index == 0", {"used": 1}),
    "each rejected row has its reason": ("rows", "index == 0", {"explained": 99}),
    "a valid trial has each figure, and an invalid one none": ("stopping_trials", "~valid", {"trial_section_m2": 1}),
    "a trial beyond its limit permits less than was tested, and no other does": ("stopping_trials", "standard_m > limit_m + 1", {"limit_displacement_m3": 50000}),
    "a light trial permits no more than was tested": ("stopping_trials", "valid & light_load", {"limit_displacement_m3": 50000}),
    "no more is permitted than the full load": ("stopping_trials", "valid", {"permitted_load_pct": 101}),
    "the trial's section is never above B·T": ("stopping_trials", "valid", {"trial_section_m2": 500}),
    "a manoeuvre that passes is within its limits": ("evasion_trials", "verdict == 'passed'", {"t4_s": 500}),
    "a trial is as good as its worst manoeuvre": ("evasion_trials", "verdict == 'failed'", {"trial_verdict": "passed"}),
    "an invalid trial has no limit": ("evasion_trials", "verdict == 'invalid'", {"limit_s": 110}),
    "a force is never above its formula's": ("couplings", "force_kn == 810", {"force_kn": 811}),
    "the windings together hold the force": ("couplings", "required_wire_kn == 107", {"required_wire_kn": 105}),
    "a weak wire fails, unless its formula is open": ("couplings", "wire_weak", {"fails": False}),
    "a candidate that holds less for its mass earns no reduction": ("anchor_tests", "index == 0", {"candidate_holding_kn": 1, "candidate_area": 1}),
    # What the catalogue says of single columns.
    "vessels.required_bow_kg: greater_than_or_equal_to": ("vessels", "status == 'unknown'", {"required_bow_kg": -1}),
    "vessels.status: isin": ("vessels", "index == 0", {"status": "fine"}),
    "vessels.evidence: not_nullable": ("vessels", "index == 0", {"evidence": None}),
    "vessels.vessel_id: str_matches": ("vessels", "index == 0", {"vessel_id": "../02300000"}),
    "vessels: multiple_fields_uniqueness": ("vessels", "index == 0", {"vessel_id": "02300001"}),
    "vessels: column_in_schema": ("vessels", "index == 0", {"owner": "someone"}),
    "findings.code: isin": ("findings", "index == 0", {"code": "made_up"}),
    "cures.option: isin": ("cures", "index == 0", {"option": "pray"}),
}  # fmt: skip


@cache
def sound_tables():
    """The legal cases under the usual options, as one fleet whose first vessel is compliant."""
    cases = [case for table in case_tables() for case in table.cases]
    cases.sort(key=lambda case: case.expected.get("status") != "compliant")
    results = max(fleets(cases), key=len).results
    points, *_ = table_in(ROOT / "docs/examples/anchor-test.csv", "anchor_tests", Settings())
    runs = evaluate_anchor_test(points, results.rulebook.instructions.anchor_test).frame()
    return result_tables(results, results.findings) | {"anchor_tests": runs}


def objection(name, rows, values):
    """What validation says once the first of these rows has these values."""
    table = sound_tables()[name].copy()
    first = table.query(rows, engine="python").index[0]
    for column, value in values.items():
        table.loc[first, column] = value
    return objection_to(**{name: table})


def objection_to(**changed):
    """What validation says with these tables among the sound ones; nothing if it passes them."""
    tables = sound_tables() | changed
    try:
        validate_trials("anchor_tests", tables.pop("anchor_tests"))
        validate_tables(tables)
    except ResultError as error:
        return str(error)
    return ""
