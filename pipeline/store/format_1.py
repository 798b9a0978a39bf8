"""The workings of a run of format 1, in today's shape.

Nothing is assessed again: a stored figure stays, and what that format left to the reader is
filled in as its own release did.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from hawse.pipeline.assess.anchors.workings import strength_formula
from hawse.pipeline.assess.trials.joints import TO_FIRST_PUSHED
from hawse.rules.bounds import Bounds
from hawse.rules.editions.model import Edition
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.fields import NUMERIC_KINDS, field
from hawse.validators.schemas import columns_of

_UNITS = {
    "mass_short": "kg", "pair_uneven": "kg", "chain_short": "m", "chain_weak": "kN",
    "swivel_weak": "kN",
}  # fmt: skip
_READINGS = {"pair_uneven": "lighter_anchor", "swivel_weak": "swivel"}
_RENEWING = ("anchor_missing", "mass_short", "pair_uneven", "cast_iron")
_FORMATION_NOTES = ("upstream_only", "convoy_waived", "evasion_failed")
_ENTRIES = ("count", "mass", "chain_m", "chain_kn")
_VARIANTS = ("draft", "restricted")

_Frames = Mapping[str, pd.DataFrame]


def upgraded(tables: Mapping[str, pa.Table], rulebook: Rulebook) -> dict[str, pa.Table]:
    """Add the columns that came after format 1 to one vessel's rows of each table."""
    old = {name: table.to_pandas() for name, table in tables.items()}
    vessel = old["vessels"].iloc[0]
    edition = rulebook.editions[vessel["edition"]]
    added = {
        "hulls": _hulls(old, vessel, edition),
        "ends": _ends(old, edition),
        "checks": _checks(old["checks"]),
        "formations": _formations(old, edition),
        "couplings": _couplings(old["couplings"]),
    }
    new = {
        name: pa.Table.from_pandas(old[name].assign(**columns), preserve_index=False)
        for name, columns in added.items()
    }
    return {**tables, **new} | {name: widened(tables[name], name) for name in ("vessels", "cures")}


def widened(table: pa.Table, kind: str) -> pa.Table:
    """Add the result columns that came after the run's format, filled with nulls."""
    for name in columns_of(kind)[1:]:
        if name not in table.column_names:
            of = pa.float64() if field(name).kind in NUMERIC_KINDS else pa.large_string()
            table = table.append_column(name, pa.nulls(len(table), of))
    return table


def _range(name: str, low: Any, high: Any = None) -> dict[str, Any]:
    return {name: low, f"{name}_high": low if high is None else high}


def _hulls(old: _Frames, vessel: "pd.Series[Any]", edition: Edition) -> dict[str, Any]:
    hulls, rule = old["hulls"], edition.transition
    regimes = [vessel["regime"]] if pd.notna(vessel["regime"]) else ["rhine", "union"]
    unlisted = np.where(hulls["formations_missing"], "carried_over", "struck")
    tonnage = hulls["tonnage"]
    return {
        **dict.fromkeys(("disputed", "unreadable", "zone_provision")),
        **_range("length", vessel["length_m"]),
        **_range("breadth", vessel["breadth_m"]),
        **_range("depth", hulls["depth"]),
        **_range("tonnage_range", tonnage.fillna(0), tonnage.fillna(hulls["volume"])),
        **_range("zone_share", 1.0),
        "from_overall": False,
        "least_kg": 0.0,
        "item_15": "listed" if len(old["formations"]) else unlisted,
        "bow_chain_rule": "length",
        "deadline_provision": rule and "; ".join(getattr(rule, it).provision for it in regimes),
        "sails_rhine": {"rhine": 1.0, "union": 0.0}.get(vessel["regime"], np.nan),
        # That format did not compare whole pages, so its drafts hold them all.
        **{f"{it}_page_{number}": True for it in _VARIANTS for number in (4, 6)},
        "amended": False,
    }


def _couplings(couplings: pd.DataFrame) -> dict[str, Any]:
    own = couplings[couplings["joint"].isin(TO_FIRST_PUSHED)]
    points = couplings["draft_points"]
    return {
        "undecided": False,
        "in_item_15": couplings.index.isin(own["force_kn"].fillna(0).nlargest(1).index),
        "draft_per_side": (points / 2).where(points % 2 == 0),
        "cell": -1,
        **dict.fromkeys(("lever_m", "points_per_side"), np.nan),
    }


def _ends(old: _Frames, edition: Edition) -> dict[str, Any]:
    ends, codes = old["ends"], set(old["findings"]["code"])
    canal = old["hulls"]["bow_rule"].iloc[0] == "canal"
    mass = Bounds(ends["entry_mass"].to_numpy(), ends["entry_mass_high"].to_numpy())
    columns = {
        "entry_count": ends["draft_count"],
        "strength_formula": strength_formula(mass, np.array(canal), edition),
        "cable": [_has_cable(old, end) and not canal for end in ends["position"]],
        "renews": [any(f"{end}_{key}" in codes for key in _RENEWING) for end in ends["position"]],
        **{f"lower_{name}": np.nan for name in _ENTRIES},
        **{f"{variant}_weaker_chain_kn": np.nan for variant in _VARIANTS},
    }
    for slot in ("first", "second"):
        columns |= {f"{slot}_chain_mm": np.nan, f"{slot}_chain_grade": None}
        columns |= _range(f"{slot}_chain_kn", np.nan)
    return columns


def _has_cable(old: _Frames, end: str) -> bool:
    surveyed = old["anchors"][old["anchors"]["position"] == end] if len(old["anchors"]) else None
    if surveyed is not None and len(surveyed):
        return "cable" in set(surveyed.get("rode", ()))
    return "cable" in set(old["inputs"].get(f"{end}_rode", ()))


def _checks(checks: pd.DataFrame) -> dict[str, Any]:
    return {
        "unit": [_UNITS.get(name) for name in checks["check"]],
        "reading": [_READINGS.get(name) for name in checks["check"]],
    }


def _formations(old: _Frames, edition: Edition) -> dict[str, Any]:
    """Return the later columns of the formations. In format 1 each name was unique."""
    rows, findings, cures = old["formations"], old["findings"], old["cures"]
    name, shares = rows["formation"], edition.formations
    columns: dict[str, Any] = {
        "both_ways": rows["length_m"] <= (shares.long_above_m if shares else 0),
        **dict.fromkeys(("sketch_number", "cert_remarks")),
        **dict.fromkeys(("cert_load_down_t", "cert_load_up_t", "load_down_t", "load_up_t"), np.nan),
        **{it: name.isin(findings["part"][findings["code"] == it]) for it in _FORMATION_NOTES},
    }
    for variant, option in zip(_VARIANTS, (None, "section"), strict=True):
        cut = cures[cures["option"] == option].set_index("formation").reindex(name)
        columns |= {
            f"{variant}_limit": cut["section_m2"].to_numpy(),
            f"{variant}_limit_draught": cut["draught_m"].to_numpy(),
            f"{variant}_limit_both_ways": cut["section_up_m2"].notna().to_numpy(),
            f"{variant}_withdrawn": False,
        }
        for direction in ("down", "up"):
            barred = (rows["downstream"] == 0) & (direction == "down")
            section = rows[f"{variant}_{direction}"].mask(barred, 0.0)
            tried = rows["trial_load_t"].where(section == rows["trial_section_m2"])
            load = rows["deadweight_t"].where(section >= rows["full"] - 0.005, tried)
            columns[f"{variant}_{direction}"] = section
            columns[f"{variant}_load_{direction}"] = load.mask(barred, 0.0)
    return columns
