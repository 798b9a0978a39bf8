"""A small fleet whose every figure can be checked in the head: L = 8·B, so the root in k is 1.

A freighter needs 65·8·2.5 = 1300 kg at the bow (1976: 60·8·2.5 = 1200) and 325 kg at the stern.
The long one needs 70·12·2.5 = 2100 kg (1976: 1800). The pusher's formation asks 0.5·70 = 35 kg for
each of its 30 m², so 1050 kg, and its 700 kg hold 20 m².
"""

from support import hawse, write_csv

AS_OF = "2026-06-01"

FREIGHTER = dict(vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900)
LONG = FREIGHTER | dict(length_m=96, breadth_m=12, deadweight_t=2000)
STERN = dict(stern_anchor_count=1, stern_anchor_kg=325, stern_chain_m=40, stern_chain_kn=114)
GEAR = dict(bow_anchor_count=2, bow_anchor_kg=1300, bow_chain_m=60, bow_chain_kn=221) | STERN
OLD_ENTRIES = {f"cert_{name}": value for name, value in GEAR.items()} | dict(
    cert_bow_anchor_kg=1200
)
IN_FORCE = dict(regime="rhine", year_built=1970, certificate_issued="2020-01-01")
PUSHER = dict(
    vessel_type="pusher", length_m=24, breadth_m=8, draught_m=1.5, displacement_m3=200,
    stern_anchor_count=2, stern_anchor_kg=700, stern_chain_m=60, stern_chain_kn=200,
    cert_stern_anchor_kg=870,
)  # fmt: skip
FORMATION = dict(
    formation="A", length_m=96, breadth_m=12, draught_m=2.5, deadweight_t=2000,
    trial_section_m2=30, cert_section_down_m2=30,
)  # fmt: skip


def at_renewal(expires):
    old = dict(regime="union", year_built=1985, certificate_issued="2021-01-01")
    return old | dict(certificate_expires=expires)


VESSELS = [
    dict(eni="02400001", name="Later", **FREIGHTER, **OLD_ENTRIES, **at_renewal("2029-03-01")),
    dict(eni="02400002", name="Sooner", **FREIGHTER, **OLD_ENTRIES, **at_renewal("2027-05-01")),
    dict(eni="02400003", name="Light", **FREIGHTER, **IN_FORCE, certificate_number="X-3")
    | GEAR
    | dict(bow_anchor_kg=1220),
    dict(eni="04400004", name="Paper", **FREIGHTER, **OLD_ENTRIES, **IN_FORCE)
    | GEAR
    | dict(bow_anchor_kg=910, bow_anchor_type="HA-DU"),
    dict(eni="04400005", name="Rhône", **FREIGHTER, **GEAR, **IN_FORCE),
    dict(eni="", name="Unseen", **FREIGHTER, **at_renewal("2027-01-01")),
    dict(eni="06400007", name="Long", **LONG, **at_renewal("2030-01-01")),
    dict(eni="06400008", name="Pusher", **PUSHER, **at_renewal("2028-01-01")),
    dict(eni="06400009", name="Dinghy", vessel_type="cargo", length_m=15, breadth_m=4, draught_m=1),
    dict(eni="06400010", name="Excused", **FREIGHTER, **OLD_ENTRIES, **IN_FORCE),
]
TABLES = {
    "vessels": VESSELS,
    "formations": [dict(eni="06400008", **FORMATION)],
    "anchors": [dict(eni="02400099", position="bow", mass_kg="500")],
    "decisions": [
        dict(
            eni="06400010",
            decision="hardship",
            reason="To be scrapped",
            reference="H-7",
            until="2027-12-31",
        )
    ],
}


def write_register(folder, tables=TABLES):
    for name, rows in tables.items():
        write_csv(folder / "register" / f"{name}.csv", rows)
    (folder / "hawse.toml").write_text("[nightly]\nsettle_seconds = 0\n")
    return folder / "register"


def run(folder, *options, tables=TABLES):
    """Runs a register in `folder`, and returns the published run."""
    hawse("run", write_register(folder, tables), "--direct", "--as-of", AS_OF, *options, cwd=folder)
    return folder / "data" / "out" / "latest"
