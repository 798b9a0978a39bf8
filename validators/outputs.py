"""The columns of each result table, in order. Programs build on these: add, never remove."""

VESSEL_INPUTS = (
    "eni", "name", "vessel_type", "length_m", "breadth_m", "draught_m", "deadweight_t",
    "displacement_m3", "regime", "year_built", "first_certified", "certificate_number",
    "certificate_issued", "certificate_expires",
)  # fmt: skip
VESSEL_RESULTS = (
    "status", "evidence", "edition", "transition", "due_date", "required_bow_kg",
    "required_stern_kg", "required_bow_chain_m", "required_bow_chain_kn", "required_stern_chain_m",
    "required_stern_chain_kn", "bow_1976_kg", "stern_1976_kg", "bow_shortfall_kg",
    "stern_shortfall_kg", "due_now", "likely_shortfall_kg", "decided_until",
    "required_bow_min_kg", "required_bow_max_kg", "required_stern_min_kg", "required_stern_max_kg",
    "assumed",
)  # fmt: skip
FORMATION_INPUTS = (
    "length_m", "breadth_m", "draught_m", "deadweight_t", "downstream", "trial_section_m2",
    "cert_section_down_m2", "cert_section_up_m2",
)  # fmt: skip
FORMATION_RESULTS = (
    "required_stern_kg", "anchor_section_m2", "permitted_section_m2", "permitted_draught_m",
    "limited_by", "section_1976_m2",
)  # fmt: skip
# Any one of the first mends an end's anchors. Each of the further ones is needed as well.
# `section` and `withdraw` have a row a formation, and their rows together are one option.
ALTERNATIVE_CURES = (
    "ordinary", "special", "keep_heavier", "keep_lighter", "second_anchor", "remove_lighter",
    "section", "withdraw",
)  # fmt: skip
FURTHER_CURES = (
    "anchors_of_unknown_mass", "remove_cast_iron", "chains", "swivels", "windlass", "mark",
    "coupling",
)  # fmt: skip

COLUMNS = {
    "vessels": ("vessel_id", *VESSEL_INPUTS, *VESSEL_RESULTS, "office"),
    "formations": ("vessel_id", "formation", *FORMATION_INPUTS, *FORMATION_RESULTS),
    "findings": (
        "vessel_id", "code", "category", "severity", "field", "required", "found", "unit",
        "provision", "source", "message", "part", "evidence", "decided_until",
    ),
    "cures": (
        "vessel_id", "position", "option", "count", "mass_kg", "reduction_pct", "chain_m",
        "chain_kn", "swivel_kn", "chains_stay", "at_least", "formation", "section_m2",
        "section_up_m2", "draught_m", "joint", "wire_kn", "windings", "entry_count", "entry_kg",
        "entry_chain_m", "entry_chain_kn", "chain_mm", "swivel_mm_kn", "rode", "goes_with",
        "entry_weaker_chain_kn",
    ),
    "changes": ("vessel_id", "change", "field", "before", "after", "cause"),
}  # fmt: skip
