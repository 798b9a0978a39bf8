"""What database tools write into files: marks for NULL, timestamps, XML and padded text."""

import json
from datetime import date

import pytest

import hawse
from support import DATA
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, fill, load, refusal, under

CASES = DATA / "reading" / "database_exports"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_an_export_gives_the_expected_vessels(name):
    vessels = hawse.recheck(CASES / name, as_of="2026-12-22").vessels
    rows = json.loads(
        vessels.to_json(orient="records", date_format="iso").replace("T00:00:00.000", "")
    )
    for row, expected in zip(rows, EXPECTED[name], strict=True):
        assert {key: row[key] for key in expected} == expected


def test_the_timestamps_of_common_databases_are_read():
    typed = [
        "21-MAY-29 12.00.00.000000000 AM",
        "21-MAY-29 11.30.00 PM",
        "21-MAY-29 12.00.00.000000 AM +02:00",
        "21-MAI-29 12.00.00,000000000 AM EUROPE/BERLIN",
        "21.05.29 00:00:00,000000000",
        "2029-05-21-00.00.00.000000",
        "May 21 2029 12:00AM",
        "May 21 2029 12:00:00:000AM",
        "2029-05-21 00:00:00.0000000 +02:00",
        "2029-05-20 22:00:00+00",
        "geldig tot 21.05.29",
    ]
    assert under("certificate_expires", *typed).column("certificate_expires") == ["2029-05-21"] * 11


def test_two_dates_with_dots_are_not_a_date_and_a_time():
    assert under("certificate_expires", "21.05.22-21.05.29").codes == ["cell_unreadable"]


@pytest.mark.parametrize("field", ["certificate_issued", "certificate_expires"])
def test_what_databases_put_for_no_date_is_no_date(field):
    typed = [
        "1970-01-01", "01.01.1970 01:00:00", "1970-01-01T00:00:00Z", "1969-12-31 19:00:00",
        "01-JAN-70", "1753-01-01 00:00:00.000", "01/01/1753", "1000-01-01", "0000-00-00 00:00:00",
        "31-DEC-4712", "31-DEC-9999", "infinity",
    ]  # fmt: skip
    loaded = under(field, *typed)
    assert loaded.column(field) == [None] * len(typed)
    assert set(loaded.codes) == {"cell_placeholder"}


def expiry_dates(*cells):
    rows = [[f"0239{at:04}", cell] for at, cell in enumerate(cells)]
    return load({"fleet.xlsx": as_xlsx([["eni", "certificate_expires"], *rows])})


@pytest.mark.parametrize("text", ["21/05/2029", "05/21/2029"])
def test_dates_that_a_spreadsheet_may_have_turned_round_name_both_readings(text):
    loaded = expiry_dates(date(2029, 1, 5), date(2029, 3, 3), text)
    assert loaded.column("certificate_expires") == [None, "2029-03-03", "2029-05-21"]
    assert loaded.notes["other"].tolist() == ["2029-01-05 / 2029-05-01"]


@pytest.mark.parametrize(
    "others",
    [[date(2029, 1, 25)], ["04/05/2029"], [date(2029, month, 1) for month in range(2, 9)]],
    ids=["a stored day above 12", "a text that was not converted", "one text among many"],
)
def test_stored_dates_count_where_the_column_shows_no_such_conversion(others):
    loaded = expiry_dates(date(2029, 1, 5), "21/05/2029", *others)
    assert loaded.column("certificate_expires")[0] == "2029-01-05"


@pytest.mark.parametrize(
    "content",
    [
        "eni,name,pushes,length_m\n02390011,\\N,\\N,\\N\n",
        "eni\tname\tpushes\tlength_m\r\n02390011\t\\N\t\\N\t\\N\r\n",
        as_xlsx([["eni", "name", "pushes", "length_m"], ["02390011", "\\N", "\\N", "\\N"]]),
    ],
    ids=["comma", "tab", "workbook"],
)
def test_the_mark_for_null_is_an_empty_cell(content):
    loaded, empty = load(content), load("eni,name,pushes,length_m\n02390011,,,\n")
    assert loaded.rows("name", "pushes", "length_m") == empty.rows("name", "pushes", "length_m")
    assert loaded.codes == empty.codes


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        (r'"De \"Hoop\", II",80', 'De "Hoop", II'),
        (r'"De \"Hoop\"",80', 'De "Hoop"'),
        (r'"Pijp 3\"",80', 'Pijp 3"'),
        (r'"A\\B",\N', "A\\B"),
        (r"Hoop\, II,\N", "Hoop, II"),
        (r'"C:\Scans\",\N', "C:\\Scans\\"),
        (r'"Hoop\",80', "Hoop\\"),
    ],
)
def test_a_backslash_escapes_only_in_a_file_that_shows_it(cells, name):
    assert load(f"eni,name,length_m\n02390011,{cells}\n").column("name") == [name]


@pytest.mark.parametrize(
    ("document", "row", "cell"),
    [
        ("<dataroot>{}</dataroot>", "<Schepen>{}</Schepen>", "<{0}>{1}</{0}>"),
        ("<NewDataSet xmlns='urn:x'>{}</NewDataSet>", "<Table>{}</Table>", "<{0}>{1}</{0}>"),
        ("<export><on>2026</on><list>{}</list></export>", "<i><!-- -->{}</i>", "<{0}>{1}</{0}>"),
        ("<root>{}</root>", "<row {}/>", "{0}='{1}' "),
        (
            "<resultset statement='x'>{}</resultset>",
            "<row>{}</row>",
            "<field name='{0}'>{1}</field>",
        ),
        ("<RESULTS>{}</RESULTS>", "<ROW>{}</ROW>", "<COLUMN NAME='{0}'><![CDATA[{1}]]></COLUMN>"),
    ],
)
def test_xml_records_are_read_like_the_same_table_in_csv(document, row, cell):
    rows = [row.format("".join(map(cell.format, HEADER, values))) for values in ROWS]
    loaded = load({"fleet.xml": document.format("\n".join(rows))})
    assert loaded.rows() == ROWS
    assert loaded.codes == load(FLEET).codes


@pytest.mark.parametrize("wrapper", ["{}", "<anchors>{}</anchors>"])
@pytest.mark.parametrize("masses", [[900], [900, 850]])
def test_anchors_within_a_vessel_are_a_table_even_if_there_is_only_one(wrapper, masses):
    anchor = "<anchor><position>bow</position><mass unit='kg'>{}</mass></anchor>"
    anchors = wrapper.format("".join(map(anchor.format, masses)))
    vessel = f"<vessel eni='02390011'><Year_x0020_built>1975</Year_x0020_built>{anchors}</vessel>"
    loaded = load({"fleet.xml": f"<fleet>{vessel}</fleet>"})
    assert loaded.column("year_built") == [1975]
    assert loaded.column("mass_kg", "anchors") == masses


def test_xml_that_is_cut_off_is_refused():
    text = (CASES / "xml_records.xml").read_text(encoding="utf-8")
    assert "it is cut off, or not valid XML in line" in refusal({"fleet.xml": text[:900]})


@pytest.mark.parametrize("rows", [FLEET, ROWS], ids=["with a header", "without"])
def test_text_of_fixed_width_is_refused_by_name_also_in_a_folder(tmp_path, rows):
    padded = "".join("".join(f"{cell!s:<18}" for cell in row) + "\n" for row in rows)
    folder = fill(tmp_path, {"fleet.csv": as_csv(FLEET), "export.txt": padded})
    assert refusal(folder) == "export.txt: it is text in columns of fixed width. Export it as CSV."


def test_a_memo_beyond_the_limit_for_a_cell_costs_only_its_own_value():
    loaded = load(as_csv(FLEET).replace("Grèbe", "x" * 40_000))
    assert loaded.column("name") == [None, "Säbelschnäbler", "Smient 2"]
    assert loaded.codes == ["cell_unreadable"]
