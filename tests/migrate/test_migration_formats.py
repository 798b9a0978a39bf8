"""The migration changes its entries, in the file's own types and style, and nothing else."""

import io
import json
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink
from openpyxl.worksheet.table import Table

import hawse
from hawse.pipeline.migrate.formats.references import Area
from hawse.pipeline.migrate.formulas import Formulas
from hawse.pipeline.read.files import InputFile
from support.outputs.migrating import FLEET, FREIGHTER, TODAY, as_csv, listed, migrated, workbook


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


def test_a_number_shown_with_a_unit_stays_a_number(tmp_path):
    rows = [FLEET[0] | dict(eni=f"0239000{n}") for n in range(1, 5)]
    formats = {"O2": '#,##0" kg"', "O3": '0.0" t"', "O4": '"2 x "0'}
    to, _ = migrated(tmp_path, {"a.xlsx": workbook(rows, formats, O3=1.1, O4=550, O5=None)})
    cells = openpyxl.load_workbook(to / "a.xlsx").worksheets[0]["O"][1:]
    assert [(cell.value, cell.number_format) for cell in cells] == [
        (1300, '#,##0" kg"'),
        (1.3, '0.0" t"'),
        (650, '"2 x "0'),
        (1300, '#,##0" kg"'),
    ]


def test_json_keeps_every_other_byte(tmp_path):
    others = r'"serial":20240101123456789.0,  "price" : 1250000.10, "name": "Zo\u00eb \"1100\""'
    documents = [
        '[{"eni": "02390001", OTHERS, "cert_bow_anchor_kg": MASS.0}]',
        '{"eni": "02390002", "cert_bow_anchor_kg": "MASS", OTHERS}\r\n{"eni": "02390001"}',
        '{"features": [{"properties": {"eni": "02390003", "cert_bow_anchor_kg": MASS}}]}',
        '{"columns": ["eni", "cert_bow_anchor_kg"], "data": [["02390004", MASS]]}',
        '[{"eni": "02390005", "cert_bow_anchor_kg": {"value": MASS, "unit": "kg"}}]',
    ]

    def files(mass):
        return {
            f"{n}.json": text.replace("MASS", str(mass)).replace("OTHERS", others).encode()
            for n, text in enumerate(documents)
        }

    hulls = as_csv([dict(eni=f"0239000{n}") | FREIGHTER for n in range(1, 6)])
    to, _ = migrated(tmp_path, files(1100) | {"hulls.csv": hulls})
    assert {name: (to / name).read_bytes() for name in files(1300)} == files(1300)


def test_a_json_record_gains_the_key_that_it_lacks(tmp_path):
    lacking = {key: value for key, value in FLEET[0].items() if key != "cert_stern_anchor_kg"}
    to, _ = migrated(tmp_path, {"fleet.json": json.dumps([lacking, FLEET[2]]).encode()})
    new = dict(cert_bow_anchor_kg=1300, cert_bow_chain_kn=221)
    assert json.loads((to / "fleet.json").read_text()) == [FLEET[0] | new, FLEET[2]]


def test_no_result_changes_through_a_formula_and_other_formulas_are_recalculated(tmp_path, soffice):
    # The sister has no survey, so her entries stand in for her gear. They are too light.
    no_gear = {key: None for key in FREIGHTER if key.startswith(("bow_", "stern_"))}
    rows = [FLEET[0], FLEET[0] | no_gear | dict(eni="02390002"), FLEET[0] | dict(eni="02390003")]
    formulas = dict(O3="=O2", P3="=P2", R1="Twice", R4="=2*O4", A5="Total", O5="=SUM(O2:O4)")
    (typed := tmp_path / "fleet.xlsx").write_bytes(workbook(rows, **formulas))
    to, _ = migrated(tmp_path, {"fleet.xlsx": soffice(typed, "xlsx", tmp_path / "a").read_bytes()})
    assert listed(to, "held_back", "vessel_id", "code") == [
        ("02390001", "formula"),
        ("02390002", "gear_fails"),
    ]
    opened = soffice(to / "fleet.xlsx", "xlsx", tmp_path / "b")
    sheet = openpyxl.load_workbook(opened, data_only=True).worksheets[0]
    values = [sheet[address].value for address in ("O2", "O3", "O4", "R4", "O5")]
    assert values == [1100, 1100, 1300, 2600, 3500]
    statuses = hawse.recheck(opened, as_of=TODAY).vessels["status"].tolist()
    assert statuses == ["amend", "upgrade", "compliant"]


@pytest.mark.parametrize(
    ("formula", "reads_b2"),
    [
        ("=$B$2", True),
        ("=B3+A2", False),
        ('="B2"', False),
        ("=SUM(B:B)", True),
        ("=SUM(2:2)", True),
        ("='Other sheet'!A1", True),
        ("='Other sheet'!B2", False),
        ("=FirstMass", True),
        ("=SUM(Fleet[Mass])", True),
        ("=SUM(Fleet[Name])", False),
        ("=Fleet[[#This Row],[Mass]]", False),
        ('=INDIRECT("B"&A3)', True),
        ("=SUM(A1:FirstMass)", True),
        ("=NoSuchName", False),
    ],
)
def test_references_are_followed(formula, reads_b2):
    book = openpyxl.Workbook()
    for row in (["Name", "Mass"], ["Alk", 1100], ["Bries", 1200, formula]):
        book.active.append(row)
    book.active.add_table(Table(displayName="Fleet", ref="A1:B3"))
    book.defined_names["FirstMass"] = DefinedName("FirstMass", attr_text="Sheet!$B$2")
    book.create_sheet("Other sheet")["A1"] = "=Sheet!B2"
    book.save(content := io.BytesIO())
    formulas = Formulas([InputFile("a.xlsx", content.getvalue())])
    b2, c3 = Area("a.xlsx", "Sheet", 2, 2, 2, 2), Area("a.xlsx", "Sheet", 3, 3, 3, 3)
    assert formulas.inputs_of([c3]).overlaps(b2) is reads_b2
    assert (c3 in formulas.depending_on([b2])) is reads_b2


def test_filled_down_formulas_and_links_to_other_workbooks_are_followed():
    book = openpyxl.Workbook()
    book.active["C2"], book.active["C3"] = "=B2+[1]Fleet!B2", "=0"
    link = ExternalLink(ExternalBook(id="rId1"))
    link.file_link = Relationship(type="externalLinkPath", Target="file:///C:/Office/Main.xlsx")
    book._external_links.append(link)
    book.save(typed := io.BytesIO())
    # Excel stores the formula in the first cell alone.
    with zipfile.ZipFile(typed) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<f>B2", b'<f t="shared" si="0" ref="C2:C3">B2')
            new.writestr(name, part.replace(b"<f>0</f>", b'<f t="shared" si="0"/>'))
    formulas = Formulas([InputFile("a.xlsx", saved.getvalue())])
    for file, sheet in (("a.xlsx", "Sheet"), ("main.xlsx", "Fleet")):
        b3 = Area(file, sheet, 3, 2, 3, 2)
        assert formulas.depending_on([b3]) == {Area("a.xlsx", "Sheet", 3, 3, 3, 3)}
