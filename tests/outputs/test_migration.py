"""The migration, on the stock freighter: 1300 and 325 kg, with chains of 221 and 114 kN."""

import csv
import io
import json
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import hawse
from hawse.pipeline import steps
from hawse.pipeline.recheck import quietly
from hawse.pipeline.setup.job import Job
from support import hawse as command

TODAY = date(2026, 12, 22)
FREIGHTER = dict(
    vessel_type="cargo", length_m=64, breadth_m=8, draught_m=2.5, deadweight_t=900, pushes="no",
    bow_anchor_kg="2x650", bow_chain_m=60, bow_chain_kn=230,
    stern_anchor_kg="1x325", stern_chain_m=40, stern_chain_kn=120,
)  # fmt: skip
OLD = dict(cert_bow_anchor_kg=1100, cert_bow_chain_kn=190, cert_stern_anchor_kg=325)
FLEET = [
    dict(eni="02390001", name="Grèbe") | FREIGHTER | OLD,
    dict(eni="02390002", name="=Light") | FREIGHTER | OLD | dict(bow_anchor_kg="2x500"),
    dict(eni="02390003", name="Right")
    | FREIGHTER
    | OLD
    | dict(cert_bow_anchor_kg=1300, cert_bow_chain_kn=221),
]


def migrated(tmp_path, files, name="first", due_by=None):
    """Runs these files, migrates the run, and gives the new folder and what was said."""
    register = files if not isinstance(files, dict) else tmp_path / f"{name}-in"
    for file, content in files.items() if isinstance(files, dict) else ():
        register.mkdir(exist_ok=True)
        (register / file).write_bytes(content)
    (settings := tmp_path / "hawse.toml").write_text("[nightly]\nsettle_seconds = 0\n")
    out, to = tmp_path / f"{name}-out", tmp_path / name
    steps.run(Job((register,), out, TODAY, config=settings, parquet_only=True), quietly)
    return to, steps.migrate(out, None, to, due_by, None, quietly)


def listed(folder, name, *columns):
    with (folder / "migration" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [tuple(row[it] for it in columns) for row in csv.DictReader(file)]


def as_csv(rows):
    return pd.DataFrame(rows).to_csv(index=False).encode()


def test_the_new_folder_is_a_register_and_migrated_again_nothing_changes(tmp_path):
    original = as_csv(FLEET)
    to, _ = migrated(tmp_path, {"fleet.csv": original})
    assert (to / "fleet.csv").read_bytes() == original.replace(b"1100,190", b"1300,221", 1)
    assert listed(to, "changes", "vessel_id", "field", "before", "after", "source") == [
        ("02390001", "cert_bow_anchor_kg", "1100", "1300", "fleet.csv, O2"),
        ("02390001", "cert_bow_chain_kn", "190", "221", "fleet.csv, P2"),
    ]
    assert listed(to, "held_back", "name", "code") == [("'=Light", "gear_fails")]
    statuses = hawse.recheck(to, as_of=TODAY).vessels["status"].tolist()
    assert statuses == ["compliant", "upgrade", "compliant"]
    again, _ = migrated(tmp_path, to, "second")
    assert listed(again, "changes", "field") == []
    assert (again / "fleet.csv").read_bytes() == (to / "fleet.csv").read_bytes()


def test_an_empty_entry_is_filled_only_where_new_pages_are_issued(tmp_path):
    rows = [row | dict(cert_stern_anchor_kg="") for row in (FLEET[0], FLEET[2])]
    folder, _ = migrated(tmp_path, {"fleet.csv": as_csv(rows)})
    changes = listed(folder, "changes", "vessel_id", "field", "before", "after")
    assert ("02390001", "cert_stern_anchor_kg", "", "325") in changes
    assert {vessel for vessel, *_ in changes} == {"02390001"}


def test_each_file_keeps_its_own_style(tmp_path):
    styles = [
        (
            "cp1252",
            'ENI;Naam;cert_bow_anchor_kg;cert_bow_chain_kn\r\n{};"Grè;\r\nbe";{} kg;{},0\r\n',
            "1.100",
            "1.300",
        ),
        ("utf-16", "eni\tcert_bow_anchor_kg (t)\tcert_bow_chain_kn\n{}\t{}\t{}", "1.10", "1.30"),
        (
            "utf-8-sig",
            '"eni","cert_bow_anchor_kg","cert_bow_chain_kn"\n"{}","{}","{}"\n',
            "2 x 550",
            "2 x 650",
        ),
    ]
    enis = [f"0239000{n}" for n in range(len(styles))]

    def files(new):
        return {
            f"{n}.csv": text.format(enis[n], masses[new], (190, 221)[new]).encode(encoding)
            for n, (encoding, text, *masses) in enumerate(styles)
        }

    hulls = as_csv([dict(eni=eni) | FREIGHTER for eni in enis])
    to, _ = migrated(tmp_path, files(new=False) | {"hulls.csv": hulls})
    assert {name: (to / name).read_bytes() for name in files(new=True)} == files(new=True)
    assert (to / "hulls.csv").read_bytes() == hulls


def workbook(rows, **cells):
    book = openpyxl.Workbook()
    for row in ([*rows[0]], *([*it.values()] for it in rows)):
        book.active.append(row)
    book.active["O2"].font, book.active["O2"].comment = Font(bold=True), Comment("seen", "office")
    for address, value in cells.items():
        book.active[address] = value
    book.create_sheet("Notes")["A1"] = "Leave this"
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_workbook_changes_in_its_cells_alone_and_so_does_each_file_that_repeats_them(
    tmp_path, soffice
):
    original, repeated = (
        workbook(FLEET, P2=None),
        pd.DataFrame(FLEET)[["eni", "cert_bow_anchor_kg"]],
    )
    files = {"a.xlsx": original, "b.parquet": repeated.to_parquet()}
    to, _ = migrated(tmp_path, files | {"c.json": repeated.to_json(orient="records").encode()})
    with zipfile.ZipFile(io.BytesIO(original)) as old, zipfile.ZipFile(to / "a.xlsx") as new:
        assert [it for it in old.namelist() if old.read(it) != new.read(it)] == [
            "xl/worksheets/sheet1.xml"
        ]
    sheet = openpyxl.load_workbook(soffice(to / "a.xlsx", "xlsx", tmp_path / "saved")).worksheets[0]
    assert [sheet[it].value for it in ("O2", "P2", "Q2", "O3")] == [1300, 221, 325, 1100]
    assert (sheet["O2"].font.b, sheet["O2"].comment.text) == (True, "seen")
    expected = repeated.assign(cert_bow_anchor_kg=[1300, 1100, 1300])
    pd.testing.assert_frame_equal(pd.read_parquet(to / "b.parquet"), expected)
    assert json.loads((to / "c.json").read_text()) == expected.to_dict("records")


def test_a_file_that_would_lose_a_formula_is_copied_and_its_changes_are_listed(tmp_path, soffice):
    (typed := tmp_path / "fleet.xlsx").write_bytes(workbook([FLEET[0]], O2="=2*550"))
    calculated = soffice(typed, "xlsx", tmp_path / "saved").read_bytes()
    to, said = migrated(tmp_path, {"fleet.xlsx": calculated})
    assert (to / "fleet.xlsx").read_bytes() == calculated
    assert "fleet.xlsx was copied as it is: a cell that must change holds a formula" in said
    assert listed(to, "changes", "after") == [("1300",), ("221",)]
    assert listed(to, "held_back", "code") == [("file_copied",)]


def test_only_what_is_due_and_what_stays_proven_is_migrated(tmp_path):
    old = FLEET[0] | dict(regime="union", year_built=1970, certificate_issued="2020-01-01")
    rows = [
        old | dict(eni="02390001", certificate_expires="2027-12-31"),
        old | dict(eni="02390002", certificate_expires="2028-01-01"),
        # Anchors of 700 kg need 236 kN, and only the old entry says that the chains have it.
        old | dict(eni="02390003", certificate_expires="2027-01-01", bow_anchor_kg="2x700")
        | dict(bow_chain_kn=None, cert_bow_chain_kn=300),
    ]  # fmt: skip
    to, _ = migrated(tmp_path, {"fleet.csv": as_csv(rows)}, due_by=date(2027, 12, 31))
    assert set(listed(to, "changes", "vessel_id")) == {("02390001",)}
    assert listed(to, "held_back", "vessel_id", "code") == [
        ("02390002", "not_due"),
        ("02390003", "needs_survey"),
    ]


def test_a_folder_that_is_not_empty_is_refused(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "notes.txt").write_text("keep")
    assert "is not empty" in command("migrate", "--to", "mine", cwd=tmp_path, expect=2).stderr
    assert [it.name for it in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_nothing_appears_if_the_recheck_finds_another_vessel_changed(tmp_path, monkeypatch):
    def careless(content, *_):
        return content.replace(b"1100,190", b"1300,221").replace(b"2x500", b"2x650")

    monkeypatch.setattr("hawse.pipeline.migrate.files.rewrite_text", careless)
    with pytest.raises(hawse.ResultError, match="vessel 02390002, which was not migrated"):
        migrated(tmp_path, {"fleet.csv": as_csv(FLEET)})
    assert not [it for it in tmp_path.iterdir() if it.name == "first" or "unfinished" in it.name]
