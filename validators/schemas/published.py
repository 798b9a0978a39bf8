"""The published tables, as the Parquet files and the Python API give them.

Programs build on these tables: add a column at the end, and never remove or move one. Each column
needs a label in catalogue/results.toml. An empty value means unknown or not applicable, never 0.
"""

import numpy as np
import pandas as pd

from hawse.validators.fields import all_fields
from hawse.validators.findings import codes_with_effect, finding_kinds
from hawse.validators.schemas.building import (
    SECTION_ROUNDING,
    amount,
    category,
    date,
    equal,
    flag,
    implies,
    listed_for,
    named_checks,
    number,
    one_of,
    published_table,
    text,
    whole_number,
)
from hawse.validators.schemas.pandera_config import Check


def _mass_fits_range(vessels: pd.DataFrame, end: str) -> "pd.Series[bool]":
    """The required mass is stated if its least and its greatest value agree, and else empty."""
    least = vessels[f"required_{end}_min_kg"]
    most = vessels[f"required_{end}_max_kg"].fillna(np.inf)
    stated_if_known = equal(vessels[f"required_{end}_kg"], least.where(least == most))
    return (least <= most) & pd.Series(stated_if_known, vessels.index)


VESSEL_INPUTS = {
    "eni": text(),
    "name": text(),
    "vessel_type": text(listed_for("vessel_type")),
    "length_m": amount(),
    "breadth_m": amount(),
    "draught_m": amount(),
    "deadweight_t": amount(),
    "displacement_m3": amount(),
    "regime": text(listed_for("regime")),
    "year_built": whole_number(),
    "first_certified": date(),
    "certificate_number": text(),
    "certificate_issued": date(),
    "certificate_expires": date(),
}
VESSEL_RESULTS = {
    "status": text(listed_for("status"), nullable=False),
    "evidence": text(listed_for("evidence"), nullable=False),
    "edition": text(nullable=False),
    "transition": text(listed_for("transition"), nullable=False),
    "due_date": date(),
    "required_bow_kg": amount(),
    "required_stern_kg": amount(),
    "required_bow_chain_m": amount(),
    "required_bow_chain_kn": amount(),
    "required_stern_chain_m": amount(),
    "required_stern_chain_kn": amount(),
    "bow_1976_kg": amount(),
    "stern_1976_kg": amount(),
    "bow_shortfall_kg": amount(),
    "stern_shortfall_kg": amount(),
    "due_now": flag(nullable=False),
    "likely_shortfall_kg": amount(),
    "decided_until": date(),
    "required_bow_min_kg": amount(),
    "required_bow_max_kg": amount(),
    "required_stern_min_kg": amount(),
    "required_stern_max_kg": amount(),
    "assumed": text(),
}
# What the preferred remedies buy. These only echo other results, so `changes` leaves them out.
VESSEL_PURCHASES = {
    "new_anchor_kg": amount(),
    "new_chain_kg": amount(),
    "estimated_cost": amount(),
    "shortfall_basis": text(listed_for("shortfall_basis")),
}
# One row for each vessel. The user's own columns, named by the setting `keep`, follow these.
VESSELS = published_table(
    "vessels",
    {
        "vessel_id": text(Check.str_matches(r"^([0-9]{8}|no-eni-[a-z0-9-]+)$"), nullable=False),
        **VESSEL_INPUTS,
        **VESSEL_RESULTS,
        "office": text(),
        "case": text(listed_for("case"), nullable=False),
        **VESSEL_PURCHASES,
    },
    named_checks(
        required_mass_fits_its_range=lambda v: (
            _mass_fits_range(v, "bow") & _mass_fits_range(v, "stern")
        ),
        exempt_craft_needs_no_anchors=lambda v: implies(
            v.status == "exempt", (v.required_bow_kg == 0) & (v.required_stern_kg == 0)
        ),
        shortfall_means_upgrade=lambda v: implies(
            (v.bow_shortfall_kg > 0) | (v.stern_shortfall_kg > 0), v.status == "upgrade"
        ),
        upgrade_under_a_rule_in_force_is_due_now=lambda v: implies(
            (v.status == "upgrade") & (v.transition == "in_force"), v.due_now
        ),
        rule_in_force_or_deferred_has_no_due_date=lambda v: implies(
            v.transition.isin(["in_force", "deferred"]), v.due_date.isna()
        ),
        due_date_is_expiry_of_certificate=lambda v: implies(
            v.due_date.notna() & v.certificate_expires.notna(), v.due_date == v.certificate_expires
        ),
    ),
    key="vessel_id",
)

FORMATION_INPUTS = {
    "length_m": amount(),
    "breadth_m": amount(),
    "draught_m": amount(),
    "deadweight_t": amount(),
    "downstream": flag(),
    "trial_section_m2": amount(),
    "cert_section_down_m2": amount(),
    "cert_section_up_m2": amount(),
}
FORMATION_RESULTS = {
    "required_stern_kg": amount(),
    "anchor_section_m2": amount(),
    "permitted_section_m2": amount(),
    "permitted_draught_m": amount(),
    "limited_by": text(listed_for("limited_by")),
    "section_1976_m2": amount(),
}
# One row for each formation that a vessel may propel. Two formations may have the same name.
FORMATIONS = published_table(
    "formations",
    {
        "vessel_id": text(nullable=False),
        "formation": text(nullable=False),
        **FORMATION_INPUTS,
        **FORMATION_RESULTS,
    },
    named_checks(
        dimensions_are_never_zero=lambda f: (
            (f.length_m != 0) & (f.breadth_m != 0) & (f.draught_m != 0)
        ),
        permitted_section_is_within_trial=lambda f: (
            ~(f.permitted_section_m2 > f.trial_section_m2 + SECTION_ROUNDING)
        ),
        permitted_section_is_within_dimensions=lambda f: (
            ~(f.permitted_section_m2 > f.breadth_m * f.draught_m + SECTION_ROUNDING)
        ),
        permitted_section_names_its_limit=lambda f: (
            f.permitted_section_m2.notna() == f.limited_by.notna()
        ),
    ),
)

# One row for each finding. A finding about a whole file, or a rejected row, has no vessel.
FINDINGS = published_table(
    "findings",
    {
        "vessel_id": text(),
        "code": text(one_of(finding_kinds()), nullable=False),
        "category": text(listed_for("category"), nullable=False),
        "severity": text(listed_for("severity"), nullable=False),
        "field": text(),
        "required": number(),
        "found": number(),
        "unit": text(),
        "provision": text(),
        "source": text(),
        "message": text(nullable=False),
        "part": text(),
        "evidence": text(listed_for("evidence")),
        "decided_until": date(),
    },
    named_checks(
        gear_fault_names_provision_and_cell=lambda f: implies(
            f.code.isin(codes_with_effect("upgrade")), f.provision.notna() & f.source.notna()
        )
    ),
)

_ALL_NEW_ANCHORS = ("ordinary", "special")
_NEW_ANCHORS = (*_ALL_NEW_ANCHORS, "keep_heavier", "keep_lighter", "second_anchor")
# Any one of these is enough for the anchors at one end. `section` and `withdraw` have a row for
# each formation, and those rows together are one option.
ALTERNATIVE_CURES = (*_NEW_ANCHORS, "remove_lighter", "section", "withdraw")
# Each of these is needed as well. Most are the `remedy` of a finding in the catalogue.
_REMEDIES = [it.remedy for it in finding_kinds().values() if it.remedy and it.remedy != "anchors"]
FURTHER_CURES = tuple(dict.fromkeys(["anchors_of_unknown_mass", *_REMEDIES, "coupling"]))
_WITH_CHAINS = (*ALTERNATIVE_CURES, "chains")
# The options that may fill each column. Any other option leaves the column empty.
_OPTIONS_BY_COLUMN = {
    "mass_kg": _NEW_ANCHORS,
    "reduction_pct": ("special",),
    "swivel_kn": (*_WITH_CHAINS, "swivels"),
    "wire_kn": ("coupling",),
    **dict.fromkeys(("section_m2", "section_up_m2", "draught_m"), ("section",)),
    **dict.fromkeys(("chain_m", "chain_kn", "swivel_mm_kn"), _WITH_CHAINS),
    **dict.fromkeys(
        ("entry_count", "entry_kg", "entry_chain_m", "entry_chain_kn"),
        (*_WITH_CHAINS, "remove_cast_iron"),
    ),
}
# One row for each remedy. The columns `entry_...` are what the certificate then has to say.
CURES = published_table(
    "cures",
    {
        "vessel_id": text(nullable=False),
        "position": text(listed_for("position")),
        "option": text(one_of([*ALTERNATIVE_CURES, *FURTHER_CURES]), nullable=False),
        "count": whole_number(),
        "mass_kg": amount(),
        "reduction_pct": amount(),
        "chain_m": amount(),
        "chain_kn": amount(),
        "swivel_kn": amount(),
        "chains_stay": flag(),
        "at_least": flag(),
        "formation": text(),
        "section_m2": amount(),
        "section_up_m2": amount(),
        "draught_m": amount(),
        "joint": text(listed_for("joint")),
        "wire_kn": amount(),
        "windings": whole_number(),
        "entry_count": whole_number(),
        "entry_kg": amount(),
        "entry_chain_m": amount(),
        "entry_chain_kn": amount(),
        "chain_mm": amount(),
        "swivel_mm_kn": amount(),
        "rode": text(listed_for("rode")),
        "goes_with": text(),
        "entry_weaker_chain_kn": amount(),
        "preferred": flag(nullable=False),
    },
    named_checks(
        figures_belong_to_the_option=lambda c: np.all(
            [c[name].isna() | c.option.isin(it) for name, it in _OPTIONS_BY_COLUMN.items()], axis=0
        ),
        new_anchors_have_count_and_mass=lambda c: implies(
            c.option.isin(_NEW_ANCHORS), c["count"].isin([1, 2]) & (c.mass_kg > 0)
        ),
        special_anchors_have_a_reduction=lambda c: implies(
            c.option == "special", c.reduction_pct > 0
        ),
        new_chain_is_as_long_as_its_entry=lambda c: implies(
            c.option.isin(_WITH_CHAINS) & (c.entry_chain_m > 0), c.chain_m >= c.entry_chain_m
        ),
        restriction_names_formation_and_section=lambda c: implies(
            c.option == "section", c.formation.notna() & (c.section_m2 > 0)
        ),
    ),
)

# One row for each figure of the certificate's other items, for a vessel or for one `part` of it.
# `required` and `found` are empty unless they are one number. `lacks` and `assumed` name fields.
ITEMS = published_table(
    "items",
    {
        "vessel_id": category(nullable=False),
        "item": category(),
        "field": category(one_of(all_fields()), nullable=False),
        "required": number(),
        "found": number(),
        "verdict": category(listed_for("verdict"), nullable=False),
        "provision": category(nullable=False),
        "part": category(),
        "limit": category(listed_for("limit"), nullable=False),
        "required_min": number(),
        "required_max": number(),
        "unit": category(),
        "evidence": category(listed_for("evidence"), nullable=False),
        "source": category(),
        "lacks": category(),
        "assumed": category(),
    },
    named_checks(failure_names_its_cell=lambda i: implies(i.verdict == "fail", i.source.notna())),
)

# One row for each difference from the previous run.
CHANGES = published_table(
    "changes",
    {
        "vessel_id": text(nullable=False),
        "change": text(listed_for("change"), nullable=False),
        "field": text(),
        "before": text(),
        "after": text(),
        "cause": text(nullable=False),
    },
)

# One row for each vessel that is not assessed, because none of its certificates counts.
LEFT_OUT = published_table(
    "left_out",
    {
        "vessel_id": text(),
        "eni": text(),
        "name": text(),
        "reason": text(),
        "certificate_number": text(),
        "certificate_issued": date(),
        "certificate_expires": date(),
        "source": text(nullable=False),
    },
)

PUBLISHED = {
    str(it.name): it for it in (VESSELS, FORMATIONS, FINDINGS, CURES, ITEMS, CHANGES, LEFT_OUT)
}
