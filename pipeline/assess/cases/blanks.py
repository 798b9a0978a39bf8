"""Lists the inputs that would fill the blanks on the new pages. A case without any can close."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hawse.pipeline.assess.anchors.page_entries import PageFields
from hawse.pipeline.assess.calculation import Calculation
from hawse.pipeline.assess.formations.lines import WAYS, FormationLines
from hawse.pipeline.assess.trials.evaluation import Evaluation
from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules.bounds import Flags
from hawse.validators.fields import table_kinds

# For each missing fact of an anchor, the vessel's column that gives it, after `bow_` or `stern_`.
_OF_ANCHORS = {
    "count": "anchor_count", "mass_kg": "anchor_kg", "heavier_kg": "heavier_anchor_kg",
    "anchor_type": "anchor_type", "reduction": "anchor_type",
}  # fmt: skip
_OF_A_COUPLING = (
    "joint", "power_kw", "distance_m", "coupling_type", "points", "windings", "wire_count",
    "wire_length_m",
)  # fmt: skip

# A table's name, one of its fields, and the rows in which that field is needed and missing.
_MissingInputs = Iterator[tuple[str, str, Flags]]


@dataclass(frozen=True, eq=False)
class Pages:
    """One variant of the new pages. The flags mark the vessels for which each page is replaced."""

    lines: FormationLines
    ends: Mapping[str, PageFields]
    item_15: Flags
    gear: Flags
    annex: Flags


def find_blanks(
    calculation: Calculation,
    couplings: Evaluation,
    variant: str,
    pages: Pages,
    unsettled: Mapping[str, Flags],
) -> Iterator[Rows]:
    """Yields one row for each input that is missing to complete the pages.

    `variant` names the version of the pages: `draft`, or `restricted` for smaller formations.
    `unsettled` marks, by field, the vessels whose pages all wait for an assumption to be settled.
    Where item 15 needs a formation or a coupling and none is on record, its fields are listed too.
    """
    tables, wanting = calculation.part.tables, dict[tuple[str, str], Flags]()
    joints, own = tables["couplings"], couplings["in_item_15"]
    for kind, name, where in (
        *(("vessels", name, where) for name, where in unsettled.items()),
        *_missing_of_vessels(calculation, pages),
        *_missing_of_formations(calculation.formations, pages),
        *_missing_of_gear(calculation, pages),
        *_missing_of_couplings(joints, couplings, own & pages.item_15[joints.vessel]),
    ):
        wanting[kind, name] = wanting.get((kind, name), False) | where
    for (kind, name), where in wanting.items():
        table = tables[kind]
        keys = {it: table.texts(it) for it in ("formation", "joint") if it in table.listed}
        about = {"variant": variant, "table": kind, "field": name}
        yield rows_where(where, vessel=table.vessel, row=table.rows, **about, **keys)

    every, propels = calculation.vessels.vessel, calculation.required.pushing.propels
    unlisted = {
        "formations": (("formation",), calculation.required.pushing.formations_missing),
        "couplings": (_OF_A_COUPLING, ~Groups(joints.vessel, len(every)).any(own)),
    }
    has_lines = propels.sure | np.isin(every, calculation.formations.vessel)
    for kind, (names, missing) in unlisted.items():
        for name in names:
            where = missing & pages.item_15 & has_lines
            yield rows_where(where, vessel=every, variant=variant, table=kind, field=name)


def _missing_of_vessels(calculation: Calculation, pages: Pages) -> _MissingInputs:
    """Yields what is missing for the heads of the pages, and for item 52."""
    on_short_stretches = calculation.required.hull.adjustments.short_share.high < 1
    for name, needed in {
        "certificate_number": pages.item_15 | pages.gear | pages.annex,
        "cert_item_52": pages.annex,
        "stretches": pages.annex & on_short_stretches,
    }.items():
        yield "vessels", name, needed & ~calculation.vessels.given(name)


def _missing_of_formations(table: Facts, pages: Pages) -> _MissingInputs:
    """Yields what is missing for the lines of item 15."""
    lines, shown = pages.lines, pages.item_15[table.vessel]
    unnamed = np.char.startswith(table.texts("formation").astype(str), "#")
    yield "formations", "sketch_number", shown & unnamed & ~table.given("sketch_number")
    for name in ("length_m", "breadth_m"):
        yield "formations", name, shown & ~table.given(name)
    for way in WAYS:
        no_section, no_load = (
            shown & np.isnan(getattr(lines, name)) for name in (way, f"load_{way}")
        )
        smaller, entry = getattr(lines, f"smaller_{way}"), f"cert_section_{way}_m2"
        yield "formations", entry, no_section & ~table.given(entry)
        for name in ("draught_m", *["trial_section_m2"] * (way == "down")):
            yield "formations", name, no_section & table.on_record(name) & ~table.given(name)
        share_open = table.on_record("evasion_load_t") & ~table.given("evasion_load_t")
        yield "formations", "deadweight_t", no_load & share_open
        yield "formations", f"cert_load_{way}_t", no_load & ~smaller
        # One load does for two equal sections.
        own = (lines.up != lines.down) | (way == "down")
        yield "formations", f"load_{way}_t", no_load & smaller & own
        yield "formations", "load_down_t", no_load & smaller & ~own


def _missing_of_gear(calculation: Calculation, pages: Pages) -> _MissingInputs:
    """Yields the facts that each blank figure of items 37 and 38 depends on.

    If there is no such fact, it asks for the certificate's own entry, which may then stay.
    """
    formations, columns = calculation.formations, table_kinds()["vessels"].columns
    for end, fields in pages.ends.items():
        yield "vessels", f"{end}_anchor_count", fields.count_assumed & pages.gear
        for key, figure in fields.figures.items():
            blank = np.isnan(fields.values[key]) & pages.gear
            named = fields.count_assumed & (key in ("count", "chain_kn"))
            for cause, rows in figure.should_be.doubt.items():
                kind, _, name = cause.rpartition(".")
                name = f"{end}_{_OF_ANCHORS.get(name, name)}" if kind == "anchors" else name
                if kind == "formations" and name in table_kinds()[kind].columns:
                    yield kind, name, (blank & rows)[formations.vessel] & ~formations.given(name)
                elif name in columns:
                    yield "vessels", name, blank & rows
                else:
                    continue
                named = named | rows
            yield "vessels", figure.column, blank & ~named


def _missing_of_couplings(joints: Facts, figures: Evaluation, shown: Flags) -> _MissingInputs:
    """Yields what is missing for the coupling that item 15.2 shows.

    `figures` is the evaluation of the `joints`, and `shown` marks the joints that are on a new
    page.
    """
    for name in _OF_A_COUPLING:
        told = joints.given("points_per_side") & (name == "points")
        yield "couplings", name, shown & ~joints.given(name) & ~told
    no_arm, at_pusher = shown & np.isnan(figures["arm"]), figures["joint"] == "pusher"
    yield "couplings", "pusher_breadth_m", no_arm & at_pusher
    yield "couplings", "lever_m", no_arm & ~at_pusher
    uneven = joints.given("points") & np.isnan(figures["draft_per_side"])
    yield "couplings", "points_per_side", shown & uneven
