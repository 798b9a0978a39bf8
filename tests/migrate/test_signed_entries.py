"""Only signed entries are migrated, and their list can be loaded into the authority's database."""

import csv

import pandas as pd
import sqlalchemy as sa

import hawse
from support.outputs.migrating import FLEET, TODAY, as_csv, listed, migrate, run

SIGNED = dict(event="signed", event_on="2026-12-01")
PAPERS = dict(certificate_number="C-1", cert_item_52="none", stops_downstream="no")
WHOLE = FLEET[0] | PAPERS | dict(
    cert_bow_anchor_count=2, cert_bow_chain_m=60,
    cert_stern_anchor_count=1, cert_stern_chain_m=40, cert_stern_chain_kn=114,
)  # fmt: skip
RIGHT = dict(cert_bow_anchor_kg=1300, cert_bow_chain_kn=221)


def test_signed_pages_are_migrated_with_their_item_52(tmp_path):
    special = dict(bow_anchor_kg="2x455", bow_anchor_type="HA-DU", cert_item_52="Steering: exempt")
    fleet = [
        WHOLE | dict(eni="02390001"),
        WHOLE | dict(eni="02390002"),
        WHOLE | dict(eni="02390003"),
        WHOLE | RIGHT | special | dict(eni="02390004"),
        WHOLE | dict(eni="02390005", bow_anchor_kg="2x500"),
        # 60 m is too long only if she need not stop facing downstream, which is assumed.
        WHOLE
        | dict(eni="02390006", stops_downstream=None, stern_chain_m=60, cert_stern_chain_m=60),
    ]
    events = [SIGNED | dict(eni=f"0239000{number}") for number in (1, 4, 5, 6)]
    events.append(SIGNED | dict(eni="02390003", pages="ABCD-EFGH"))
    hardship = dict(eni="02390005", decision="hardship", reference="H-7", until="2030-01-01")
    tables = {"fleet": fleet, "events": events, "decisions": [hardship]}
    out = run(tmp_path, {f"{name}.csv": as_csv(rows) for name, rows in tables.items()})

    said = migrate(out, to := tmp_path / "new", unsigned=False)
    assert "Vessels whose pages are not signed: 2." in said
    assert listed(to, "changes", "vessel_id", "field", "signed_on") == [
        ("02390001", "cert_bow_anchor_kg", "2026-12-01"),
        ("02390001", "cert_bow_chain_kn", "2026-12-01"),
        ("02390004", "cert_item_52", "2026-12-01"),
        ("02390005", "cert_item_52", "2026-12-01"),
        ("02390006", "cert_bow_anchor_kg", "2026-12-01"),
        ("02390006", "cert_bow_chain_kn", "2026-12-01"),
    ]
    assert listed(to, "held_back", "vessel_id", "code") == [
        ("02390002", "unsigned"),
        ("02390003", "unsigned"),
        ("02390005", "gear_fails"),
    ]
    item_52 = pd.read_csv(to / "fleet.csv")["cert_item_52"]
    assert item_52[3].startswith("Steering: exempt\nTo item 37, Bow: two anchors, each of 455")
    assert "reference H-7" in item_52[4]
    cases = hawse.recheck(to, as_of=TODAY).vessels["case"].tolist()
    assert cases == ["none", "to_sign", "to_sign", "none", "decided", "none"]

    migrate(out, to := tmp_path / "all", unsigned=True)
    assert ("02390002", "") in listed(to, "changes", "vessel_id", "signed_on")
    assert listed(to, "held_back", "vessel_id") == [("02390005",)]


def test_a_signed_page_that_keeps_a_higher_entry_is_migrated_and_its_case_can_end(tmp_path):
    """325 kg would do at the stern, but only on the assumption that she does not push."""
    vessel = WHOLE | dict(pushes=None, stern_anchor_kg="1x340", cert_stern_anchor_kg=340)
    tables = {"fleet.csv": [vessel], "events.csv": [SIGNED | dict(eni=vessel["eni"])]}
    out = run(tmp_path, {name: as_csv(rows) for name, rows in tables.items()})
    migrate(out, to := tmp_path / "new", unsigned=False)
    assert listed(to, "changes", "field") == [("cert_bow_anchor_kg",), ("cert_bow_chain_kn",)]

    [waiting] = hawse.recheck(to, as_of=TODAY).dossiers([0])
    assert waiting.vessel["case"] == "to_complete"
    assert [blank["field"] for blank in waiting.awaited] == ["pushes"]
    answered = pd.read_csv(to / "fleet.csv", dtype=str).assign(pushes="no")
    assert hawse.recheck(answered, as_of=TODAY).vessels["case"].tolist() == ["to_sign"]


def test_the_list_is_loaded_into_postgresql_by_its_keys(tmp_path, postgres, monkeypatch):
    """The stern of the pusher needs half of 70 · √(100 / 64) a m², so 875 kg allow 20 m²."""
    pusher = dict(pushes="yes", stern_anchor_kg="1x875", stern_chain_m=60, stern_chain_kn=300)
    certificates = [
        WHOLE | dict(record_id=11, certificate_status="superseded", certificate_number="C-0"),
        WHOLE | dict(record_id=12, certificate_status="valid"),
        WHOLE | dict(record_id=13, certificate_status="valid", eni="02390002"),
        WHOLE | pusher | dict(record_id=14, certificate_status="valid", eni="02390003"),
    ]
    of_pusher = dict(eni="02390003", formation="1")
    formation = of_pusher | dict(
        record_id=12, length_m=100, breadth_m=8, draught_m=3, deadweight_t=1800,
        cert_section_down_m2=24, cert_section_up_m2=24, cert_load_down_t=1800, cert_load_up_t=1800,
        load_down_t=1500,
    )  # fmt: skip
    coupling = of_pusher | dict(
        joint="pusher", power_kw=500, distance_m=64, coupling_type="Wires", points=2, windings=3,
        wire_count=2, wire_length_m=30, wire_kn=900,
    )  # fmt: skip
    header = "37 Gesamtmasse Buganker"
    tables = {
        "vessels": pd.DataFrame(certificates).rename(columns={"cert_bow_anchor_kg": header}),
        "formations": pd.DataFrame([formation]),
        "couplings": pd.DataFrame([coupling]),
        "decisions": pd.DataFrame([dict(eni="02390003", decision="restrict")]),
        "events": pd.DataFrame([SIGNED | dict(eni=eni) for eni in ("02390001", "02390003")]),
    }
    settings = '[databases.office]\nurl_env = "REGISTER"\n'
    for name, table in tables.items():
        table.to_sql(name, postgres, index=False, if_exists="replace")
        settings += f'queries.{name} = "select * from {name} order by eni"\n'
    monkeypatch.setenv("REGISTER", postgres)
    said = migrate(run(tmp_path, {}, settings=settings), tmp_path / "new", unsigned=False)
    assert said.startswith("Vessels listed for loading: 2.")
    assert "Other vessels held back: 1." in said

    with (tmp_path / "new/migration/changes.csv").open(encoding="utf-8", newline="") as file:
        changes = list(csv.DictReader(file))
    keys = ("file", "sheet", "record_id", "certificate_number", "header", "before", "new_cell")
    assert [changes[0][key] for key in keys] == [
        "office", "vessels", "12", "C-1", header, "1100", "1300",
    ]  # fmt: skip
    engine = sa.create_engine(postgres, poolclass=sa.NullPool)
    with engine.begin() as database:
        for change in changes:
            update = 'update "{sheet}" set "{header}" = %s where record_id = %s'.format(**change)
            values = (change["new_cell"] or None, change["record_id"])
            assert database.exec_driver_sql(update, values).rowcount == 1

    vessels = pd.read_parquet(run(tmp_path, {}, "second", settings) / "latest/vessels.parquet")
    assert vessels.set_index("eni")[["status", "case"]].T.to_dict("list") == {
        "02390001": ["compliant", "none"],
        "02390002": ["amend", "to_sign"],
        "02390003": ["compliant", "none"],
    }
    stored = pd.read_sql_table("vessels", engine).set_index("record_id")
    assert stored[header].to_dict() == {11: 1100, 12: 1300, 13: 1100, 14: 1300}
    assert "formation 1 is limited to 20.00" in stored["cert_item_52"][14]
