"""Seeded vessels with all that the certificate's other items ask, near each of their limits."""

import random

from hawse.pipeline.assess.items.formulas import FORMULAS
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.validators.checks import figure_names
from hawse.validators.fields import field
from hawse.validators.vocabulary import catalogue
from support.legal import coherent, doubts
from support.legal.records import recheck
from support.legal.wild import flag

_COUNTS = {
    "persons_on_board": 6, "passengers": 400, "cabins": 30, "galleys": 2, "flammable_stores": 2,
    "accommodation_entrances": 2, "service_room_entrances": 2, "engine_room_entrances": 2,
    "engine_room_places": 2,
}  # fmt: skip
_SPANS = {
    "power_kw": (60, 900), "passenger_area_m2": (20, 500), "open_deck_m": (0, 12),
    "open_deck_2_m": (0, 12), "open_deck_3_m": (0, 12), "frame_spacing_mm": (350, 700),
    "proven_plate_mm": (3, 8), "sheer_fore_mm": (0, 1200), "sheer_aft_mm": (0, 600),
    "stability_freeboard_mm": (100, 500), "stability_clearance_mm": (200, 600),
}  # fmt: skip
# As shares of the length.
_ALONG = {
    "waterline_length_m": (0.9, 1), "longest_compartment_m": (0.2, 0.7),
    "sheer_fore_quarter_m": (0.05, 0.2), "sheer_aft_quarter_m": (0.05, 0.2),
}  # fmt: skip
_NAMING = ("formation", "check", "part")
# Other evidence stands in for these: the entry for a reading, the year built for the two dates,
# and the entered freeboard and H − T for each other.
_BACKED = ("value", "keel_laid", "first_certified")
_FREEBOARD = ("cert_freeboard_mm", "side_height_m", "draught_m")


def vessels(seed, size):
    """Records. A first recheck says which figures are worth entering and measuring."""
    draw = random.Random(seed)
    records = [_outfitted(draw, coherent.hull(draw)) for _ in range(size)]
    asked = recheck(records).workings["items"].query("required > 0 & required < inf")
    for row in asked[asked["field"].isin(figure_names())].itertuples():
        record, source = records[row.vessel], draw.random()
        if source < 0.5:
            record["vessels"][0][f"cert_{row.field}"] = _near(draw, row.field, row.required)
        if 0.4 < source < 0.6:
            _measure(record, row.field, _near(draw, row.field, row.required))
    for record in records:
        _answer_an_instruction(draw, record)
    return records


def doubted(draw, record):
    """With up to four open cells, of which at most one is disputed or vague."""
    cells = [
        (file, place, column)
        for file, rows in record.items()
        for place, row in enumerate(rows)
        for column in row
        if column not in _NAMING
    ]
    backed = _BACKED + _FREEBOARD * (_FREEBOARD[0] in record["vessels"][0])
    opened = (
        doubts.in_doubt(draw, record, cell, not number, may_lack=cell[2] not in backed)
        for number, cell in enumerate(draw.sample(cells, draw.choice((2, 3, 4))))
    )
    return doubts.Doubted(record, tuple(opened))


def _outfitted(draw, record):
    (vessel,) = record["vessels"]
    length, issued = vessel["length_m"], int(vessel["certificate_issued"][:4])
    flags = (name for name in catalogue("outfit") if field(name).kind == "flag")
    vessel |= {name: flag(draw, 0.8 if field(name).empty else 0.3) for name in flags}
    vessel |= {name: draw.randint(1, most) for name, most in _COUNTS.items()}
    vessel |= {name: draw.randint(*span) for name, span in _SPANS.items()}
    vessel |= {name: round(length * draw.uniform(*span), 1) for name, span in _ALONG.items()}
    vessel["side_height_m"] = round(vessel["draught_m"] + draw.uniform(0.05, 0.5), 2)
    vessel["first_certified"] = f"{vessel['year_built']}-09-01"
    vessel["certificate_expires"] = f"{issued + draw.choice((5, 5, 10, 12))}-03-15"
    vessel["gas_attestation_issued"] = "2024-01-10"
    vessel["gas_attestation_expires"] = draw.choice(("2027-01-10", "2027-03-01", "2028-01-10"))
    if draw.random() < 0.5:
        vessel["flush_deck"], record["superstructures"] = "no", [_superstructure(draw, vessel)]
    return {
        kind: record[kind]
        for kind in ("vessels", "formations", "superstructures")
        if kind in record
    }


def _superstructure(draw, vessel):
    length, breadth = vessel["length_m"], vessel["breadth_m"]
    return {
        "structure_from_bow_m": round(length * draw.uniform(0, 0.5), 1),
        "structure_length_m": round(length * draw.uniform(0.1, 0.4), 1),
        "structure_breadth_m": round(breadth * draw.uniform(0.4, 0.8), 1),
        "structure_deck_breadth_m": round(breadth * 0.9, 1),
        "structure_height_m": draw.choice((0.3, 0.6, 2)),
        "hatch": flag(draw, 0.5),
    }


def _near(draw, name, figure):
    if field(name).kind == "flag":
        return flag(draw, 0.7)
    value = figure * draw.choice((0.6, 0.95, 1, 1, 1.04, 1.5))
    return round(value) if field(name).kind == "count" else round(value, 2)


def _measure(record, check, value, **more):
    record.setdefault("measurements", []).append({"check": check, "value": value} | more)


def _answer_an_instruction(draw, record):
    surveys = load_rulebook("auto").instructions.surveys
    limits = draw.choice(list(surveys.values())).checks
    bases = {it for limit in limits.values() for it in limit.unless}
    bases |= {
        it for limit in limits.values() if limit.formula for it in FORMULAS[limit.formula].bases
    }
    for name in dict.fromkeys([*limits, *sorted(bases)]):
        if draw.random() < 0.6:
            limit = limits.get(name)
            figure = limit and (limit.least or limit.above or limit.most)
            _measure(record, name, _near(draw, name, figure or draw.choice((1, 3, 12, 95))))
