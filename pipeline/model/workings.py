"""The rows of the workings: the calculation's own figures, as explanations and drafts read them.

A range is two columns, `name` and `name_high`. A truth that may be open is 1, 0 or NaN. In what a
draft enters, NaN is a blank and 0 is struck out. A change here is a change of the stored format.
"""

from typing import Any, Literal, NotRequired, TypedDict

# One row of a table, by column name. `validators.schemas` defines the columns.
Row = dict[str, Any]

# `listed`: a line for each formation. `carried_over`: a line that refers to item 52.
Item15 = Literal["listed", "carried_over", "struck", "left_alone"]


class HullRow(TypedDict):
    """One a vessel: each step from its dimensions to its masses, and when the rule binds it."""

    vessel: int
    # The names of such input fields, with commas between.
    disputed: str | None
    unreadable: str | None
    bow_rule: str
    covered: float
    length: float
    length_high: float
    breadth: float
    breadth_high: float
    from_overall: bool
    volume: float
    tonnage: float
    tonnage_range: float
    tonnage_range_high: float
    by_displacement: bool
    own_c: bool
    c: float
    c_high: float
    k: float
    k_high: float
    depth: float
    depth_high: float
    formula: float
    formula_high: float
    short_share: float
    short_share_high: float
    zone_share: float
    zone_share_high: float
    zone_provision: str | None
    wind: float
    wind_high: float
    least_kg: float
    slow_basin: bool
    equipment_number: float
    equipment_number_high: float
    basin_factor: float
    bow: float
    bow_high: float
    stern_share: float
    stern_share_high: float
    stern_before_waiver: float
    stern_before_waiver_high: float
    own_stern: float
    own_stern_high: float
    for_formations: float
    for_formations_high: float
    formations_missing: bool
    item_15: Item15
    bow_chain_rule: Literal["length", "craft", "zone_2_see"]
    stops_downstream: float
    c_1976: float
    old: float
    deadline: float
    deadline_provision: str | None
    sails_rhine: float
    # Whether each version of the pages replaces that of item 15, and that of items 37 and 38.
    draft_page_4: bool
    draft_page_6: bool
    restricted_page_4: bool
    restricted_page_6: bool
    # The gear passes and no blank is left; an entry in item 15, 37 or 38 changes.
    closed: bool
    amended: bool
    # Fields, with commas between: those that the pages wait for, those for which the certificate
    # stands in, and those that nobody recorded. Runs of formats 1 and 2 have none of the three.
    unsettled: NotRequired[str | None]
    from_certificate: NotRequired[str | None]
    not_on_record: NotRequired[str | None]


class EndRow(TypedDict):
    """One an end: its requirement, its two heaviest anchors, and items 37 and 38."""

    vessel: int
    position: str
    needed: float
    mass: float
    mass_high: float
    provision: str
    count: float
    count_evidence: str
    counted: float
    counted_high: float
    entry_count: float
    entry_mass: float
    entry_mass_high: float
    entry_strength: float
    entry_strength_high: float
    strength_formula: Literal["canal", "light", "tapered", "heavy"] | None
    chain_m: float
    chain_m_high: float
    chain_kn: float
    chain_kn_high: float
    single_share: float
    single_share_high: float
    cable: bool
    renews: bool
    restriction_offered: bool
    first_kg: float
    first_type: str | None
    first_reduction: float
    first_reduction_high: float
    first_equivalent: float
    first_equivalent_high: float
    first_chain_mm: float
    first_chain_grade: str | None
    first_chain_kn: float
    first_chain_kn_high: float
    second_kg: float
    second_type: str | None
    second_reduction: float
    second_reduction_high: float
    second_equivalent: float
    second_equivalent_high: float
    second_chain_mm: float
    second_chain_grade: str | None
    second_chain_kn: float
    second_chain_kn_high: float
    draft_count: float
    draft_mass: float
    draft_chain_m: float
    draft_chain_kn: float
    draft_weaker_chain_kn: float
    # The same, where the formations are restricted and the stern anchors stay.
    restricted_count: float
    restricted_mass: float
    restricted_chain_m: float
    restricted_chain_kn: float
    restricted_weaker_chain_kn: float
    # Where an entry stays only because nothing is lowered on an assumption: what would do.
    lower_count: float
    lower_mass: float
    lower_chain_m: float
    lower_chain_kn: float


class CheckRow(TypedDict):
    """One for each check that reaches an end. Without a `unit` it has no figures.

    The verdict `fail_in_a_case` is of gear that fails whichever anchors count, in several ways.
    """

    vessel: int
    position: str
    check: str
    verdict: str
    evidence: str
    required: float
    required_high: float
    found: float
    found_high: float
    provision: str
    cell: int
    unit: str | None
    reading: str | None


class FormationRow(TypedDict):
    """One a formation: each step from its size to its line in item 15. Two may share a name."""

    vessel: int
    formation: str
    length_m: float
    breadth_m: float
    draught_m: float
    deadweight_t: float
    downstream: float
    trial_section_m2: float
    cert_section_down_m2: float
    cert_section_up_m2: float
    sketch_number: str | None
    cert_load_down_t: float
    cert_load_up_t: float
    cert_remarks: str | None
    load_down_t: float
    load_up_t: float
    required_stern_kg: float
    anchor_section_m2: float
    permitted_section_m2: float
    permitted_draught_m: float
    limited_by: str | None
    section_1976_m2: float
    full: float
    both_ways: bool
    standing: float
    standing_high: float
    c: float
    c_high: float
    k: float
    k_high: float
    share: float
    share_high: float
    kg_per_m2: float
    kg_per_m2_high: float
    stern: float
    stern_high: float
    anchors: float
    anchors_high: float
    by_trial: float
    draft_down: float
    draft_up: float
    draft_load_down: float
    draft_load_up: float
    # The section to which the stern anchors limit the formation, or NaN.
    draft_limit: float
    draft_limit_draught: float
    draft_limit_both_ways: bool
    draft_withdrawn: bool
    restricted_down: float
    restricted_up: float
    restricted_load_down: float
    restricted_load_up: float
    restricted_limit: float
    restricted_limit_draught: float
    restricted_limit_both_ways: bool
    restricted_withdrawn: bool
    upstream_only: bool
    convoy_waived: bool
    evasion_failed: bool
    cell: int
    trial_load_t: float


class CouplingRow(TypedDict):
    """One a coupling: the force at its joint, and what item 15.2 enters."""

    vessel: int
    formation: str | None
    joint: str | None
    power_kw: float
    distance_m: float
    coupling_type: str | None
    points: float
    windings: float
    wire_count: float
    wire_length_m: float
    wire_kn: float
    factor: float
    arm: float
    by_formula_kn: float
    force_kn: float
    required_wire_kn: float
    draft_windings: float
    draft_points: float
    fails: bool
    undecided: bool
    wire_weak: bool
    too_few_points: bool
    too_many_windings: bool
    in_item_15: bool
    draft_per_side: float
    cell: int
    lever_m: float
    points_per_side: float


class AmendmentRow(TypedDict):
    """One for each entry that differs from the pages to sign. `field` is its input column."""

    vessel: int
    formation: str | None
    item: str
    field: str
    before: float
    after: float
    provision: str | None
    cell: int
    row: int
    # Why a migration leaves it: a key of the wording's section `held_back`.
    held_back: str | None


class BlankRow(TypedDict):
    """One for each input that a page which changes still lacks. `row` is -1 if there is none."""

    vessel: int
    variant: Literal["draft", "restricted"]
    table: str
    field: str
    formation: str | None
    joint: str | None
    row: int


class DecisionRow(TypedDict):
    """One for each decision that covers a finding. `until` is in days since 1970."""

    vessel: int
    until: float
    code: str | None
    decision: str | None
    reason: str | None
    reference: str | None


class OptionRow(TypedDict):
    """Of the cures, those of which one is enough, and of their columns those that a draft shows."""

    vessel: int
    position: str
    option: str
    formation: str | None
    section_m2: float
    section_up_m2: float
    draught_m: float
    entry_count: int | None
    entry_kg: float
    entry_chain_m: float
    entry_chain_kn: float
    entry_weaker_chain_kn: float


class FindingRow(TypedDict):
    """Of a finding, what is shown with its vessel. `message` is made when it is read."""

    vessel: int
    code: str
    severity: str
    part: str | None
    provision: str | None
    decided_until: float
    source: str | None
    message: str
