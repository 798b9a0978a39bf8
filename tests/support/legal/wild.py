"""Seeded fleets of every kind of craft, with gear on either side of what the rule asks."""

import copy
import os
import random
from datetime import date

import pandas as pd

from hawse.pipeline.normalise import normalise
from hawse.pipeline.read import read
from hawse.pipeline.recheck import RunContext, assessed, fleet_in
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.setup.settings import ReadOptions, Settings
from hawse.validators.vocabulary import choice_values
from support.legal.registers import eni

SEED = int(os.environ.get("HAWSE_SEED", "1995"))
AS_OF = date(2026, 6, 1)
ENDS = ("bow", "stern")
UNREADABLE = "#N/A"
TYPES = ("Hall", "Hall", "Hall", "HA-DU", "Pool 2", "Pool", "Danforth", "Heuss", "Neptune")
KINDS = (*choice_values("vessel_type"), *["cargo"] * 6, *["pusher"] * 4)
FLAGS = (
    "pushes", "stops_downstream", "short_stretch", "below_emmerich", "dutch_zone_2",
    "short_convoy_waiver", "anchor_waiver", "built_to_94_25", "gear_replaced",
)  # fmt: skip


def recheck(rows, edition="auto"):
    """`rows` is by file: a kind of table, then maybe a hyphen and more. "trusted" ranks first."""
    frames = [(name, pd.DataFrame(listed)) for name, listed in rows.items() if listed]
    files = {name: ReadOptions(table=kind_of(name)) for name, _ in frames}
    settings = Settings(files=files, rank=("*trusted*",), chain_wear_limit_pct=15)
    register = fleet_in(normalise(read(frames, settings), settings), settings)
    return assessed(register, RunContext(settings, load_rulebook(edition), AS_OF))


def kind_of(file_name):
    return file_name.partition("-")[0]


def fleet(seed, size, certificates=True):
    """Rows by kind of table. Each value that is there can be read."""
    draw = random.Random(seed)
    rows = {"vessels": [], "anchors": [], "formations": [], "couplings": []}
    for place in range(size):
        vessel = _vessel(draw) | {"eni": eni(place)}
        pushes = vessel["vessel_type"] in ("pusher", "push_tug") or draw.random() < 0.15
        formations = [_formation(draw, name) for name in "AB"[: draw.choice((0, 1, 1, 2)) * pushes]]
        own = {"formations": formations, "anchors": [], "couplings": []}
        if formations and draw.random() < 0.3:
            own["couplings"].append(_coupling(draw))
        # Near enough to the real requirement for each verdict to be common.
        bow = 60 * vessel["breadth_m"] * vessel["draught_m"]
        pushed = [30 * each["breadth_m"] * each["draught_m"] for each in formations]
        for end, mass in (("bow", bow), ("stern", max([0.45 * bow, *pushed]))):
            columns, anchors = _gear(draw, end, mass * draw.uniform(0.6, 1.7))
            vessel |= columns
            own["anchors"] += anchors
            if certificates and draw.random() < 0.5:
                vessel |= _entry(draw, end, mass * draw.uniform(0.8, 1.4))
        rows["vessels"].append(vessel)
        for kind, listed in own.items():
            rows[kind] += [{"eni": eni(place)} | row for row in listed]
    return rows


def damaged(rows, seed, share, by, where=lambda kind, name: True):
    """With a share of the chosen cells replaced by one of the values `by`."""
    draw, rows = random.Random(seed), copy.deepcopy(rows)
    for kind, listed in rows.items():
        for row, name in [(each, name) for each in listed for name in each]:
            if name not in ("eni", "formation") and where(kind, name) and draw.random() < share:
                row[name] = draw.choice(by)
    return rows


def _vessel(draw):
    length = draw.choice((86, 40, 20, *(round(draw.uniform(12, 135), 2) for _ in range(9))))
    breadth, draught = round(3 + length * draw.uniform(0.04, 0.09), 2), draw.randint(90, 380) / 100
    tonnage = round(length * breadth * draught * draw.uniform(0.4, 0.85))
    issued = draw.randint(2008, 2025)
    return {
        "vessel_type": draw.choice(KINDS),
        "length_m": length,
        "breadth_m": breadth,
        "draught_m": draught,
        "deadweight_t": tonnage,
        "displacement_m3": round(tonnage * 1.1),
        "side_height_m": draught + 0.5,
        "frontal_area_m2": draw.randint(10, 80),
        "regime": draw.choice(("rhine", "union")),
        "year_built": draw.randint(1930, 2008),
        "certificate_issued": f"{issued}-03-15",
        "certificate_expires": f"{issued + 5}-03-15",
        "hawse_centreline": flag(draw, 0.5),
        "self_propelled": flag(draw, 0.7),
        "basin_current_kmh": draw.choice((4, 9, 9, 9)),
        "superstructure_length_m": round(length * draw.random()),
        "superstructure_area_m2": draw.randint(5, 200),
    } | {name: flag(draw, 0.12) for name in FLAGS}


def flag(draw, chance):
    return "yes" if draw.random() < chance else "no"


def _formation(draw, name):
    length, breadth = draw.choice((60, 86, 110, 153, 193)), draw.choice((9.5, 11.4, 22.8, 23))
    draught = draw.randint(200, 390) / 100
    row = {"formation": name, "length_m": length, "breadth_m": breadth, "draught_m": draught}
    row["deadweight_t"] = round(length * breadth * draught * 0.6)
    row["downstream"] = flag(draw, 0.85)
    for section in ("trial_section_m2", "cert_section_down_m2", "cert_section_up_m2"):
        if draw.random() < 0.55:
            row[section] = round(breadth * draught * draw.uniform(0.5, 1.05), 2)
    return row


def _coupling(draw):
    return {
        "joint": draw.choice(choice_values("joint")),
        "power_kw": draw.randint(300, 3000),
        "distance_m": draw.randint(20, 110),
        "lever_m": draw.randint(6, 12),
        "points": draw.choice((1, 2, 2, 2, 4)),
        "windings": draw.choice((1, 2, 3, 3, 4)),
        "wire_kn": draw.randint(200, 1500),
    }


def _gear(draw, end, total):
    """The vessel's columns for one end, and its surveyed anchors. Its chains are all alike."""
    count, source = draw.choice((0, 1, 1, 1, 2, 2, 2, 2, 2, 3)), draw.random()
    if source < 0.12:
        return {}, []
    if count == 0:
        return {f"{end}_anchor_count": 0}, []
    kind, strength = draw.choice(TYPES), round(total / count * draw.uniform(0.28, 0.6))
    columns = {
        f"{end}_rode": draw.choice(("chain", "chain", "chain", "cable")),
        f"{end}_chain_m": draw.choice((40, 55, 60, 60, 72, 80, 80)),
        f"{end}_chain_kn": strength,
    }
    masses = [round(total / count * draw.choice((1, 1, 0.85, 1.2))) for _ in range(count)]
    if source < 0.6:
        weighed = {"anchor_count": count, "anchor_kg": sum(masses), "anchor_type": kind}
        if count == 2 and draw.random() < 0.4:
            weighed["heavier_anchor_kg"] = max(masses)
        return columns | {f"{end}_{name}": value for name, value in weighed.items()}, []
    return columns, [
        {
            "position": end,
            "mass_kg": mass,
            "anchor_type": draw.choice((kind, kind, draw.choice(TYPES))),
            "swivel_kn": round(strength * draw.uniform(1.17, 1.6)),
            "cast_iron": flag(draw, 0.04),
            "mass_marked": flag(draw, 0.95),
            "windlass": flag(draw, 0.93),
        }
        for mass in masses
    ]


def _entry(draw, end, total):
    count = draw.choice((1, 2))
    entry = {"anchor_count": count, "anchor_kg": round(total), "chain_m": draw.choice((40, 60, 60))}
    entry["chain_kn"] = round(total / count * 0.36)
    return {f"cert_{end}_{name}": value for name, value in entry.items()}
