"""Seeded vessels whose cells all agree, and whose gear is just enough or fails in one way."""

import random

from hawse.validators.vocabulary import choice_values
from support.legal.records import recheck
from support.legal.wild import ENDS, FLAGS, KINDS, flag

REDUCTIONS = {"Hall": 0.0, "HA-DU": 0.3, "Schmitt HHP": 0.4, "Pool": 0.35}
ZONES = ("german_zone_3_4", "czech_zone_3_4")
DAYS = ("2019-05-06", "2022-09-12", "2025-02-03")
_PUSHERS = ("pusher", "push_tug", "pushing_cargo")
_CARRIERS = ("cargo", "pushing_cargo", "tanker", "barge", "lighter", "shipborne_lighter")
# Of two anchors: alike, unlike within the law, and unlike beyond it.
_SHARES = (*[(1, 1)] * 8, *[(1.08, 0.92)] * 4, (1.4, 0.8), (2.05, 0.6))
_GRADES = {"stud_1": 1.0, "stud_2": 1.4, "stud_3": 2.0}


def vessels(seed, size):
    """Records. A first recheck of the bare hulls says what size of gear is worth trying."""
    draw = random.Random(seed)
    records = [hull(draw) for _ in range(size)]
    for record, asked in zip(records, recheck(records).vessels.to_dict("records"), strict=True):
        for end in ENDS:
            metres = asked[f"required_{end}_chain_m"]
            _equip(draw, record, end, asked[f"required_{end}_min_kg"], metres if metres > 0 else 60)
    return records


def hull(draw):
    kind = draw.choice(KINDS)
    longest = 40 if kind in ("pusher", "launch") else 135
    length = draw.choice((86, 40, 20, *(round(draw.uniform(12, longest), 1) for _ in range(12))))
    breadth, draught = round(3 + length * draw.uniform(0.04, 0.07), 2), draw.randint(90, 320) / 100
    tonnage, built = round(length * breadth * draught * 0.55), draw.randint(1950, 2012)
    issued, regime = draw.randint(2013, 2025), draw.choice(("rhine", "union"))
    vessel = {
        "vessel_type": kind,
        "length_m": length,
        "breadth_m": breadth,
        "draught_m": draught,
        "deadweight_t" if kind in (*_CARRIERS, "canal_barge") else "displacement_m3": tonnage,
        "side_height_m": draught + 0.5,
        "regime": regime,
        "year_built": built,
        "keel_laid": f"{built - 1}-06-01",
        "certificate_issued": f"{issued}-03-15",
        "certificate_expires": f"{issued + 5}-03-15",
        "hawse_centreline": flag(draw, 0.5),
        "self_propelled": flag(draw, 0.7),
        "frontal_area_m2": draw.randint(10, 80),
        "basin_current_kmh": draw.choice((4, 9, 9, 9)),
        "superstructure_length_m": round(length * draw.random()),
        "superstructure_area_m2": draw.randint(5, 200),
    } | {name: flag(draw, 0.12) for name in (*FLAGS, "german_zone_2_see")}
    on_rhine = regime == "rhine" or vessel["below_emmerich"] == "yes" or draw.random() < 0.3
    vessel["sails_rhine"] = "yes" if on_rhine else "no"
    vessel |= {zone: flag(draw, 0 if on_rhine else 0.2) for zone in ZONES}
    if draw.random() < 0.3:
        vessel["first_certified"] = f"{built + draw.choice((0, 0, 1, 9))}-09-01"
    if draw.random() < 0.4:
        vessel["length_overall_m"] = round(length * draw.uniform(1, 1.1), 1)
        vessel["breadth_overall_m"] = round(breadth * draw.uniform(1, 1.1), 2)
    pushes = kind in _PUSHERS or (kind in ("cargo", "tanker", "tug") and draw.random() < 0.25)
    vessel["pushes"] = "yes" if pushes else "no"
    record = {"vessels": [vessel]}
    for name in "AB"[: draw.choice((1, 1, 2)) * pushes]:
        _add_formation(draw, record, name)
    return record


def _add_formation(draw, record, name):
    (vessel,) = record["vessels"]
    length = draw.choice([m for m in (60, 86, 110, 153, 193) if m > vessel["length_m"]])
    breadth = draw.choice([m for m in (9.5, 11.4, 15, 22.8, 23) if m > vessel["breadth_m"]])
    draught = round(vessel["draught_m"] + draw.random(), 2)
    size = {"formation": name, "length_m": length, "breadth_m": breadth}
    row = size | {"draught_m": draught, "deadweight_t": round(length * breadth * draught * 0.55)}
    row["downstream"] = flag(draw, 0.8)
    section, tried = breadth * draught * draw.choice((1, 0.9, 0.7)), draw.random()
    if draw.random() < 0.5:
        row["cert_section_up_m2"] = round(section, 2)
    if row["downstream"] == "yes" and draw.random() < 0.5:
        row["cert_section_down_m2"] = round(section * draw.choice((1, 0.9)), 2)
    if row["downstream"] == "yes" and tried < 0.35:
        row["trial_section_m2"] = round(section, 2)
    rows = {"formations": [row]}
    if row["downstream"] == "yes" and tried > 0.65:
        rows["stopping_trials"] = [size | _stopping_trial(draw, row)]
    if draw.random() < 0.2:
        rows["evasion_trials"] = [size | each for each in _manoeuvres(draw, draught)]
    if draw.random() < 0.35:
        rows["couplings"] = [{"formation": name} | _coupling(draw)]
    for kind, listed in rows.items():
        record.setdefault(kind, []).extend(listed)


def _stopping_trial(draw, formation):
    full = round(formation["deadweight_t"] * 1.4)
    return {
        "test_draught_m": round(formation["draught_m"] * 0.85, 2),
        "max_draught_m": formation["draught_m"],
        "abreast": 1 + (formation["breadth_m"] > 12),
        "propulsion": draw.choice(choice_values("propulsion")),
        "power_kw": round(full * 0.3),
        "test_displacement_m3": round(full * 0.85),
        "max_displacement_m3": full,
        "current_ms": 1.4,
        "ground_speed_ms": 5.0,
        "reversal_s": 16,
        "measured_m": draw.randint(300, 620),
        "load_pct": draw.choice((60, 80, 80)),
    }


def _manoeuvres(draw, draught):
    water = {"test_draught_m": draught, "water_depth_m": round(draught * 2.5, 1), "load_pct": 80}
    return [
        water | {"side": side, "rudder_deg": angle, "t4_s": draw.choice((*[90] * 11, 400))}
        for side in choice_values("side")
        for angle in (20, 45)
    ]


def _coupling(draw):
    return {
        "joint": draw.choice(choice_values("joint")),
        "power_kw": draw.randint(300, 1500),
        "distance_m": draw.randint(20, 60),
        "lever_m": draw.randint(6, 12),
        "rigid": flag(draw, 0.2),
        "points": draw.choice((1, *[2] * 8, 4)),
        "windings": draw.choice((2, *[3] * 8, 4)),
        "wire_kn": draw.randint(200, 1500),
    }


def _margin(draw):
    """Mostly enough, so that a single fault decides the status."""
    return draw.uniform(0.75, 1) if draw.random() < 0.04 else draw.choice((1.005, 1.05, 1.3))


def _strength(mass):
    """Paragraph 11."""
    return mass * min(0.35, max(0.25, 0.35 - (mass - 500) / 15000))


def _equip(draw, record, end, required, metres):
    (vessel,) = record["vessels"]
    if not required > 0 and draw.random() < 0.7:
        return
    required = max(required, 40) if required > 0 else 200
    pairs = end == "bow" or vessel["vessel_type"] in ("pusher", "push_tug")
    pairs |= vessel["length_m"] > 86
    count, source = draw.choice((1, 2, 2) if pairs else (1, 1, 1, 2)), draw.random()
    spare = source >= 0.5 and draw.random() < 0.15
    in_use = min(count + spare, 1 + pairs)
    if source < 0.12 or draw.random() < 0.3:
        mass = required * draw.choice((1, 1, 1, 1, 1, 0.9, 1.08))
        entry = {"anchor_count": in_use, "anchor_kg": round(mass), "chain_m": metres}
        entry["chain_kn"] = round(_strength(mass / in_use))
        vessel |= {f"cert_{end}_{name}": value for name, value in entry.items()}
    if source < 0.12:
        return
    each = required / in_use * _margin(draw) * draw.choice((1, 1, 1, 1, 1, 1, 0.9))
    kind, shares = _anchor_type(draw), draw.choice(_SHARES)
    if source < 0.15:
        vessel[f"{end}_anchor_count"] = 0
    elif source < 0.5:
        masses = [round(each * share * (1 - REDUCTIONS[kind])) for share in shares[:count]]
        said = {"anchor_count": count, "anchor_kg": sum(masses), "anchor_type": kind}
        said |= {"heavier_anchor_kg": masses[0]} if len(set(masses)) > 1 else {}
        said |= _chain(draw, each * shares[0], metres)[0]
        vessel |= {f"{end}_{name}": value for name, value in said.items()}
    else:
        shares = (*shares[:count], *[0.6] * spare)
        rows = [_anchor(draw, each * share, metres, kind) for share in shares]
        if shares == (1, 1) and draw.random() < 0.4:
            rows = [rows[0] | {"count": 2}]
        day = {"surveyed_on": draw.choice(DAYS)} if draw.random() < 0.5 else {}
        record.setdefault("anchors", []).extend({"position": end} | row | day for row in rows)


def stud_link_strength(diameter, grade):
    return _GRADES[grade] * 0.00981 * diameter**2 * (44 - 0.08 * diameter)


def _anchor_type(draw):
    return draw.choice(("Hall", "Hall", "Hall", *REDUCTIONS))


def _anchor(draw, equivalent, metres, kind):
    kind = draw.choice((kind, kind, _anchor_type(draw)))
    chain, strength = _chain(draw, equivalent, metres)
    return chain | {
        "mass_kg": round(equivalent * (1 - REDUCTIONS[kind])),
        "anchor_type": kind,
        "swivel_kn": round(1.2 * strength * _margin(draw)) + 1,
        "cast_iron": flag(draw, 0.05),
        "mass_marked": flag(draw, 0.98),
        "windlass": flag(draw, 0.97),
    }


def _chain(draw, mass, metres):
    """Its cells, and its strength."""
    cable, strength = draw.random() < 0.15, round(_strength(mass) * _margin(draw)) + 2
    chain = {"rode": "cable" if cable else "chain"}
    chain["chain_m"] = round(metres * _margin(draw) * (1.2 if cable else 1), 1)
    if cable or strength < 30 or draw.random() < 0.6:
        return chain | {"chain_kn": strength}, strength
    grade = draw.choice(list(_GRADES))
    holds = {mm: stud_link_strength(mm, grade) for mm in range(6, 99)}
    diameter = min(mm for mm in holds if holds[mm] >= strength)
    worn = round(diameter * draw.choice((*[0.97] * 8, 0.87, 0.8)), 1)
    chain |= {"chain_mm": diameter, "chain_grade": grade, "chain_worn_mm": worn}
    return chain, holds[diameter]
