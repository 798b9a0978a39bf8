"""The workings: the calculation's own figures, from which explanations and drafts are made.

A run stores these tables, so a change here is a change of the stored format. Each table is sorted
by `vessel`, which is a row number in the table of vessels. A figure that may be uncertain is a
range of two columns, `name` and `name_high`. In what a draft enters, NaN is a blank and 0 is
struck out.
"""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hawse.validators.fields import table_kinds
from hawse.validators.inputs import dtype_of
from hawse.validators.schemas.building import (
    category,
    date,
    flag,
    implies,
    listed_for,
    named_checks,
    number,
    one_of,
    text,
)
from hawse.validators.schemas.pandera_config import Check, Column, DataFrameSchema
from hawse.validators.schemas.published import CURES, FORMATION_INPUTS, FORMATION_RESULTS

Columns = Mapping[str, Column]

# Comparisons of figures allow for floating-point error.
_EPSILON = 1e-6


def workings_table(name: str, columns: Columns, checks: Iterable[Check] = ()) -> DataFrameSchema:
    """Define a table of the workings with `vessel` and these columns, and no others."""
    return DataFrameSchema(
        {"vessel": Column("int64"), **columns}, list(checks), strict=True, name=f"workings/{name}"
    )


def _numbers(*names: str) -> Columns:
    return {name: number() for name in names}


def ranges(*names: str) -> Columns:
    """Return the columns `name` and `name_high` for each of these figures."""
    return _numbers(*(column for name in names for column in (name, f"{name}_high")))


def flags(*names: str) -> Columns:
    """Return a column of yes or no, never empty, for each of these names."""
    return {name: flag(nullable=False) for name in names}


def _yes_no_unknown() -> Column:
    """1 is yes, 0 is no and NaN is unknown."""
    return Column("float64", Check.isin([0, 1]), nullable=True)


def address() -> Column:
    """A cell or a row of the input, as `model.cells` numbers it. -1 is none."""
    return Column("int64")


def _for_each(prefixes: Iterable[str], columns: Columns) -> Columns:
    return {f"{prefix}_{name}": it for prefix in prefixes for name, it in columns.items()}


# The pages have two variants. In `restricted` the stern anchors stay and formations are limited.
_VARIANTS = ("draft", "restricted")

# One row for each vessel: each step from its dimensions to its masses, and when the rule binds it.
HULLS = workings_table(
    "hulls",
    {
        # The names of the input fields that are in this state, separated by commas.
        "disputed": text(),
        "unreadable": text(),
        # The bow anchors.
        "bow_rule": text(nullable=False),
        "covered": _yes_no_unknown(),
        **ranges("length", "breadth", "tonnage_range", "c", "k", "depth", "formula"),
        **_numbers("volume", "tonnage", "least_kg", "basin_factor", "c_1976"),
        **flags("from_overall", "by_displacement", "own_c", "slow_basin"),
        **ranges("short_share", "zone_share", "wind", "equipment_number", "bow"),
        "zone_provision": text(),
        "bow_chain_rule": text(one_of(["length", "craft", "zone_2_see"]), nullable=False),
        # The stern anchors.
        **ranges("stern_share", "stern_before_waiver", "own_stern", "for_formations"),
        **flags("formations_missing"),
        "stops_downstream": _yes_no_unknown(),
        # The transition. The deadline is in days since 1970.
        "old": _yes_no_unknown(),
        "deadline": number(),
        "deadline_provision": text(),
        "sails_rhine": _yes_no_unknown(),
        # `listed` has a line for each formation, and `carried_over` a line that refers to item 52.
        "item_15": text(one_of(["listed", "carried_over", "struck", "left_alone"]), nullable=False),
        # Whether each variant replaces the page of item 15, and the page of items 37 and 38.
        **_for_each(_VARIANTS, flags("page_4", "page_6")),
        # Whether an entry of item 15, 37 or 38 changes.
        **flags("amended"),
        # The fields that the pages wait for, that only the certificate gives, and that nobody
        # recorded, separated by commas. Runs of formats 1 and 2 lack these three columns.
        "unsettled": text(),
        "from_certificate": text(),
        "not_on_record": text(),
        # They lack these too: the day of the latest survey, whether the certificate is older than
        # that survey, and whether the draft has a remark for item 52.
        "last_survey": number(),
        **flags("surveyed_since_issue", "needs_item_52"),
    },
)

# One row for each bow and each stern: the requirement, the anchors, and items 37 and 38.
ENDS = workings_table(
    "ends",
    {
        "position": category(nullable=False),
        "needed": _yes_no_unknown(),
        "provision": category(),
        "count_evidence": category(),
        "strength_formula": category(one_of(["canal", "light", "tapered", "heavy"])),
        **_numbers("count", "entry_count"),
        **ranges("mass", "counted", "entry_mass", "entry_strength"),
        **ranges("chain_m", "chain_kn", "single_share"),
        **flags("cable", "renews", "restriction_offered"),
        # The two heaviest anchors.
        **_for_each(
            ("first", "second"),
            {
                **_numbers("kg", "chain_mm"),
                **ranges("reduction", "equivalent", "chain_kn"),
                "type": category(),
                "chain_grade": category(),
            },
        ),
        # What each variant enters.
        **_for_each(_VARIANTS, _numbers("count", "mass", "chain_m", "chain_kn", "weaker_chain_kn")),
        # What would be enough, where an entry stays because nothing is lowered on an assumption.
        **_numbers("lower_count", "lower_mass", "lower_chain_m", "lower_chain_kn"),
    },
)

_CHECKS_OF_A_MINIMUM = ("mass_short", "pair_uneven", "chain_short", "chain_weak")
# One row for each check that applies to an end. A check without a `unit` has no figures.
CHECKS = workings_table(
    "checks",
    {
        "position": category(nullable=False),
        "check": category(nullable=False),
        # `fail_in_a_case`: the gear fails whichever anchors count, but not always in this way.
        "verdict": category(
            one_of(["pass", "fail", "fail_in_a_case", "undecided"]), nullable=False
        ),
        "evidence": category(),
        **ranges("required", "found"),
        "provision": category(),
        "cell": address(),
        "unit": category(),
        "reading": category(),
    },
    named_checks(
        passing_gear_reaches_the_minimum=lambda c: implies(
            c.check.isin(_CHECKS_OF_A_MINIMUM) & (c.verdict == "pass"),
            (c.found >= c.required - _EPSILON) & (c.found_high >= c.required_high - _EPSILON),
        ),
        failing_gear_misses_the_minimum=lambda c: implies(
            c.check.isin(_CHECKS_OF_A_MINIMUM) & (c.verdict == "fail"),
            ~((c.found >= c.required_high) & (c.found > 0)),
        ),
    ),
)

# The inputs of a formation that are stored with their cell, as `name@`.
FORMATION_CELLS = (
    "length_m", "breadth_m", "draught_m", "deadweight_t", "cert_section_down_m2",
    "trial_section_m2",
)  # fmt: skip
# One row for each formation: its published columns, and each step to its line in item 15.
FORMATIONS = workings_table(
    "formations",
    {
        "formation": text(),
        **FORMATION_INPUTS,
        **FORMATION_RESULTS,
        "downstream": _yes_no_unknown(),
        "sketch_number": text(),
        "cert_remarks": text(),
        **_numbers("cert_load_down_t", "cert_load_up_t", "load_down_t", "load_up_t"),
        **_numbers("full", "by_trial", "trial_load_t"),
        **ranges("standing", "c", "k", "share", "kg_per_m2", "stern", "anchors"),
        **flags("both_ways", "upstream_only", "convoy_waived", "evasion_failed"),
        # What each variant enters. `limit` is the section to which the stern anchors limit it.
        **_for_each(
            _VARIANTS,
            {
                **_numbers("down", "up", "load_down", "load_up", "limit", "limit_draught"),
                **flags("limit_both_ways", "withdrawn"),
            },
        ),
        "cell": address(),
        **{f"{name}@": address() for name in FORMATION_CELLS},
    },
)

# The published cures, with the vessel's row number in place of its id.
CURE_ROWS = workings_table(
    "cures",
    {
        name: category() if str(column.dtype).startswith("str") else column
        for name, column in CURES.columns.items()
        if name != "vessel_id"
    },
)


def _meets_requirement(items: pd.DataFrame) -> NDArray[np.bool_]:
    return np.where(
        items.limit == "most",
        items.found_high <= items.required + 1e-9,
        (items.found >= items.required_high - 1e-9) | (items.required_high == 0),
    )


def _misses_requirement(items: pd.DataFrame) -> NDArray[np.bool_]:
    return np.where(
        items.limit == "most", items.found > items.required_high, items.found_high <= items.required
    )


# The rows of the published items, with the whole range of each figure.
ITEMS = workings_table(
    "items",
    {
        **{name: category() for name in ("item", "field", "part", "limit", "verdict")},
        **{name: category() for name in ("evidence", "provision", "lacks", "assumed")},
        **ranges("required", "found"),
        "cell": address(),
    },
    named_checks(
        required_range_runs_upwards=lambda i: i.required <= i.required_high,
        pass_meets_all_that_may_be_required=lambda i: implies(
            i.verdict == "pass", _meets_requirement(i)
        ),
        failure_misses_all_that_may_be_required=lambda i: implies(
            i.verdict == "fail", _misses_requirement(i)
        ),
    ),
)

# One row for each entry that differs from the pages to sign. `field` is its input column.
AMENDMENTS = workings_table(
    "amendments",
    {
        "formation": text(),
        "item": category(),
        "field": category(nullable=False),
        **_numbers("before", "after"),
        "provision": category(),
        "cell": address(),
        "row": address(),
        # Why a migration leaves the entry alone: a key of the wording's section `held_back`.
        "held_back": text(),
        # The page keeps the higher entry `before`, because `after` rests on an assumption.
        "stays": flag(),
    },
)

# One row for each input that is still missing from a page that changes.
BLANKS = workings_table(
    "blanks",
    {
        "variant": category(one_of(_VARIANTS), nullable=False),
        "table": category(nullable=False),
        "field": category(nullable=False),
        "formation": category(),
        "joint": category(),
        "row": address(),
        # Whether the pages to sign wait for it. The others are blanks of a draft only.
        **flags("awaited"),
    },
)

# One row for each decision that covers a finding. `until` is in days since 1970.
DECISIONS = workings_table(
    "decisions",
    {"until": number(), "code": text(), "decision": text(), "reason": text(), "reference": text()},
)

# One row for each event, the oldest of a vessel first.
EVENTS = workings_table(
    "events",
    {
        "event": text(listed_for("event"), nullable=False),
        **{name: date() for name in ("event_on", "reply_by")},
        **{name: text() for name in ("reference", "recorded_by", "pages")},
        "cell": address(),
        # False for a signature under other entries, and for the letters of an earlier case.
        **flags("counts"),
    },
    named_checks(event_has_a_date=lambda e: e.event_on.notna()),
)

# One row for each vessel: the pages that must be signed, and how far the case has come.
CASES = workings_table(
    "cases",
    {
        "case": text(listed_for("case"), nullable=False),
        # Item 15; items 37 and 38; items 35, 39 and 40; item 52.
        **flags("page_4", "page_6", "other_items", "page_13"),
        # Only pages without a blank have a code.
        "pages_code": text(),
        **{name: date() for name in ("letter_on", "reply_by", "replied_on", "signed_on")},
        "letter_reference": text(),
    },
    named_checks(
        cases_follow_the_vessels_row_for_row=lambda c: c.vessel == np.arange(len(c)),
        only_complete_pages_are_signed=lambda c: implies(c.signed_on.notna(), c.pages_code.notna()),
        pages_that_change_leave_something_to_do=lambda c: implies(
            c.page_4 | c.page_6 | c.other_items | c.page_13, c.case != "none"
        ),
    ),
)

# The fields of the table of anchors that describe the survey, and not the gear.
_OF_THE_SURVEY = (
    "eni", "vessel_id", "position", "count", "surveyed_on", "surveyor", "anchor_change",
    "chain_change",
)  # fmt: skip
# One row for each anchor on board with its chain, as far as that is on record. A flag is 1 or 0.
GEAR = workings_table(
    "gear",
    {
        "position": text(),
        **{
            name: text() if dtype_of(name) == "str" else number()
            for name in table_kinds()["anchors"].columns
            if name not in _OF_THE_SURVEY
        },
    },
)

WORKINGS = {
    str(it.name).removeprefix("workings/"): it
    for it in (
        HULLS,
        ENDS,
        CHECKS,
        FORMATIONS,
        CURE_ROWS,
        ITEMS,
        AMENDMENTS,
        BLANKS,
        DECISIONS,
        EVENTS,
        CASES,
        GEAR,
    )
}
