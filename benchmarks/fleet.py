"""A seeded, invented fleet of any size.

    python benchmarks/fleet.py 15000 fleet.xlsx       one row for each vessel
    python benchmarks/fleet.py 15000 history.csv 3    three versions of each certificate

Gear is sized with formulas of its own, not Hawse's, so that it also serves as a cross-check.
"""

import sys

import numpy as np
import pandas as pd

# Type, length, breadth, draught, tonnage over L·B·T, and how common.
HULLS = [
    ("cargo", 38.7, 5.05, 2.4, 0.77, 5),
    ("cargo", 55.0, 6.6, 2.55, 0.69, 9),
    ("cargo", 67.0, 8.2, 2.55, 0.66, 12),
    ("cargo", 80.0, 8.2, 2.6, 0.68, 12),
    ("cargo", 85.0, 9.5, 2.8, 0.68, 12),
    ("cargo", 105.0, 9.5, 3.1, 0.71, 8),
    ("cargo", 110.0, 11.4, 3.5, 0.69, 10),
    ("cargo", 135.0, 11.45, 3.6, 0.71, 4),
    ("tanker", 85.0, 9.5, 2.9, 0.63, 5),
    ("tanker", 110.0, 11.45, 3.4, 0.66, 6),
    ("lighter", 76.5, 11.4, 3.9, 0.81, 10),
    ("tug", 22.0, 5.6, 2.2, 0.5, 2),
    ("passenger", 42.0, 7.5, 1.3, 0.6, 3),
    ("passenger", 110.0, 11.4, 1.6, 0.8, 2),
]
COLUMNS = ["vessel_type", "length_m", "breadth_m", "draught_m", "fullness", "weight"]
BIRDS = (
    "Avocet Bittern Coot Curlew Dipper Dunlin Egret Eider Gadwall Godwit Grebe Heron Knot Lapwing "
    "Merganser Osprey Pintail Plover Pochard Rail Redshank Ruff Sanderling Scaup Shoveler Smew "
    "Snipe Stint Teal Tern Wagtail Whimbrel Wigeon"
)


def strength(kg):
    return np.clip(0.35 - (kg - 500) / 15000, 0.25, 0.35) * kg


def nearest(values):
    return np.floor(np.round(values, 6) + 0.5)


def fleet(size, seed=1995, failing=0.6):
    """Vessels with every gear column filled, of which about `failing` carry too little."""
    random = np.random.default_rng(seed)
    kinds = pd.DataFrame(HULLS, columns=COLUMNS)
    hull = kinds.sample(size, replace=True, weights="weight", random_state=seed)
    kind = hull["vessel_type"].to_numpy()
    length = (hull["length_m"].to_numpy() - random.uniform(0, 2, size)).round(2)
    breadth = (hull["breadth_m"].to_numpy() - random.uniform(0, 0.06, size)).round(2)
    draught = (hull["draught_m"].to_numpy() * random.uniform(0.93, 1.07, size)).round(2)
    tonnage = (length * breadth * draught * hull["fullness"].to_numpy()).round()
    carries = np.isin(kind, ["cargo", "tanker", "lighter"])
    short = random.random(size) < failing
    built = np.where(short, random.integers(1925, 1995, size), random.integers(1960, 2024, size))
    issued = np.datetime64("2019-01-01") + random.integers(1100, 2850, size)
    birds = np.array(BIRDS.split())
    table = {
        "eni": [f"{number:08d}" for number in 2_400_000 + random.permutation(size * 3)[:size]],
        "name": [f"{birds[at % len(birds)]} {at // len(birds) + 1}" for at in range(size)],
        "vessel_type": kind,
        "length_m": length,
        "breadth_m": breadth,
        "draught_m": draught,
        "deadweight_t": np.where(carries, tonnage, np.nan),
        "displacement_m3": np.where(carries, np.nan, tonnage),
        "regime": random.choice(["rhine", "union"], size, p=[0.45, 0.55]),
        "year_built": built,
        "certificate_number": [f"X-{at + 1:06d}" for at in range(size)],
        "certificate_issued": issued,
        "certificate_expires": issued + np.where(kind == "passenger", 1826, 2557),
        "hawse_centreline": "no",
    }
    c = np.select([tonnage <= 400, tonnage <= 650, tonnage <= 1000], [45, 55, 65], 70)
    bow = c * np.where(kind == "lighter", 1, np.sqrt(length / (8 * breadth))) * breadth * draught
    stern = bow * np.where(kind == "lighter", 0, np.where(length > 86, 0.5, 0.25 * carries))
    ends = {
        "bow": (bow, 2, np.clip(length + 10, 40, 60)),
        "stern": (np.where(stern < 150, 0, stern), 1, np.where(length > 86, 60, 40)),
    }
    for end, (mass, count, chain) in ends.items():
        there = np.where(mass > 0, 1, np.nan)
        scale = np.where(short, random.uniform(0.74, 0.97, size), random.uniform(1.01, 1.1, size))
        special = random.random(size) < 0.2
        each = np.ceil(mass * scale / count * np.where(special, 0.7, 1))
        chain_kn = np.ceil(strength(mass * scale / count) * random.uniform(1.02, 1.2, size))
        entered = mass * np.where(short | (random.random(size) < 0.15), scale, 1)
        table |= {
            f"{end}_anchor_count": np.where(mass > 0, count, 0),
            f"{end}_anchor_kg": each * count * there,
            f"{end}_anchor_type": np.where(mass > 0, np.where(special, "HA-DU", "ordinary"), ""),
            f"{end}_chain_m": (np.ceil(chain / 5) * 5) * there,
            f"{end}_chain_kn": chain_kn * there,
            f"cert_{end}_anchor_count": np.where(mass > 0, count, 0),
            f"cert_{end}_anchor_kg": nearest(entered) * there,
            f"cert_{end}_chain_m": chain.round(2) * there,
            f"cert_{end}_chain_kn": nearest(strength(entered / count)) * there,
        }
    return pd.DataFrame(table)


def earlier_certificates(vessels, renewals_ago):
    """The certificates that these vessels had some renewals ago, with lighter anchors."""
    earlier = vessels.copy()
    shift = (vessels["certificate_expires"] - vessels["certificate_issued"]) * renewals_ago
    earlier["certificate_issued"] -= shift
    earlier["certificate_expires"] -= shift
    earlier["certificate_number"] += f"/{renewals_ago}"
    masses = earlier.filter(regex="_anchor_kg$").columns
    earlier[masses] = nearest(earlier[masses] * 0.85)
    return earlier.assign(certificate_status="superseded")


def with_history(vessels, versions):
    """The same fleet with this many rows for each vessel, of which the last is the valid one."""
    if versions == 1:
        return vessels
    earlier = [earlier_certificates(vessels, ago) for ago in range(versions - 1, 0, -1)]
    return pd.concat([*earlier, vessels.assign(certificate_status="valid")], ignore_index=True)


def main(size, target, versions=1):
    register = with_history(fleet(int(size)), int(versions))
    if target.endswith(".xlsx"):
        register.to_excel(target, index=False)
    else:
        register.to_csv(target, index=False, float_format="%.10g")


if __name__ == "__main__":
    main(*sys.argv[1:])
