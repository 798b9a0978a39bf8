"""The table of events, as an authority exports it and as the report saves it."""

import json

import pandas as pd

from hawse import recheck
from support import write_csv
from support.outputs import fleet

LIGHT = fleet.FREIGHTER | fleet.GEAR | dict(bow_anchor_kg=1220)
ENIS = [f"024000{number}" for number in range(10, 17)]


def register(folder):
    write_csv(folder / "fleet.csv", [LIGHT | dict(eni=eni) for eni in ENIS])


def test_events_are_read_in_each_language_and_from_the_reports_files(tmp_path):
    register(tmp_path)
    (tmp_path / "post.csv").write_text(
        f"ENI;Gebeurtenis;Datum;Kenmerk\n{ENIS[0]};Brief verzonden;25-05-2026;A-1\n"
    )
    (tmp_path / "suivi.csv").write_text(
        f"ENI;Événement;Date de l'événement\n{ENIS[1]};Rappel;25/05/2026\n", encoding="cp1252"
    )
    german = {"ENI": ENIS[2], "Ereignis": "Schreiben versandt", "Datum": "25.05.2026"}
    pd.DataFrame([german | {"Antwort bis": "29.05.2026"}]).to_excel(
        tmp_path / "Vorgänge.xlsx", index=False
    )
    sent = dict(event="letter_sent", event_on="2026-05-25")
    batch = [sent | dict(eni=eni) for eni in ENIS[3:5]]
    (tmp_path / "events-North.json").write_text(json.dumps(batch))
    (tmp_path / "events-North (1).json").write_text(json.dumps(batch))
    (tmp_path / "events-one.json").write_text(json.dumps([sent | dict(vessel_id=ENIS[5])]))

    results = recheck(tmp_path, as_of=fleet.AS_OF)
    assert results.vessels["case"].tolist() == [
        "waiting", "waiting", "overdue", "waiting", "waiting", "waiting", "to_write",
    ]  # fmt: skip
    assert results.workings["events"]["event_on"].astype("str").tolist() == ["2026-05-25"] * 6
    assert results.data_findings().empty


def test_a_faulty_event_is_a_finding_and_changes_nothing(tmp_path):
    register(tmp_path)
    rows = [
        (ENIS[0], "phoned", "2026-05-25"),
        (ENIS[1], "letter_sent", "soon"),
        (ENIS[2], "letter_sent", "2026-06-02"),
        (ENIS[3], "letter_sent", ""),
        ("02499999", "letter_sent", "2026-05-25"),
        (ENIS[4][:-1] + "x", "letter_sent", "2026-05-25"),
    ]
    lines = ["eni,event,event_on", *map(",".join, rows)]
    (tmp_path / "events.csv").write_text("\n".join(lines))

    results = recheck(tmp_path, as_of=fleet.AS_OF)
    assert set(results.vessels["case"]) == {"to_write"}
    assert results.rows.rejected == len(rows)
    assert {"date_in_future", "row_without_vessel"} < set(results.data_findings()["code"])
