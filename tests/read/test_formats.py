"""Every format gives what the same cells give as CSV, whatever the file is called."""

import io
import json
from datetime import date
from decimal import Decimal

import pandas as pd
import pytest

import hawse
from support.reading.samples import (
    FLEET,
    HEADER,
    ROWS,
    as_csv,
    as_xlsx,
    edited,
    load,
    saved,
    workbook,
)

FRAME = pd.DataFrame(ROWS, columns=HEADER)
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
XLSX = as_xlsx(FLEET)


def excel_xml(rows):
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    table = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Fleet"><Table>{table}</Table></Worksheet></Workbook>'
    )


FILES = {
    "fleet.xlsx": XLSX,
    "workbook named.csv": XLSX,
    "size A1.xlsx": edited(XLSX, b'ref="A1:G4"', b'ref="A1:A1"'),
    "indented.xlsx": as_xlsx([[], *([None, None, *row] for row in FLEET)]),
    "with notes.xlsx": as_xlsx(Notes=[["An extract"], ["for checking"]], Fleet=FLEET, Empty=[]),
    "fleet.parquet": FRAME.to_parquet(),
    "indexed.parquet": FRAME.set_index("eni").to_parquet(),
    "records.json": json.dumps(RECORDS),
    "wrapped.json": json.dumps({"count": 3, "vessels": RECORDS}),
    "deep.json": json.dumps({"result": {"total": 3, "records": RECORDS}}),
    "columns.json": FRAME.to_json(),
    "split.json": FRAME.to_json(orient="split"),
    "rows.json": json.dumps(FLEET),
    "lines.jsonl": FRAME.to_json(orient="records", lines=True),
    "page.xls": f"<html><body><h1>Fleet</h1>{FRAME.to_html(index=False)}</body></html>",
    "tabs.xls": as_csv(FLEET, "\t").encode("utf-16"),
    "excel 2003.xls": excel_xml(FLEET),
    "all in column A.xlsx": as_xlsx([[line] for line in as_csv(FLEET).splitlines()]),
    "commas.xlsx": as_csv(FLEET),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_known_by_its_content(name):
    loaded = load({name: FILES[name]})
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods", "html"])
def test_what_libreoffice_saves_with_a_formula_and_an_error(suffix, soffice, tmp_path):
    book = workbook(FLEET)
    book["Fleet"]["D2"], book["Fleet"]["G3"] = "=161/2", "=NA()"
    (tmp_path / "fleet.xlsx").write_bytes(saved(book))
    loaded = load(soffice(tmp_path / "fleet.xlsx", suffix, tmp_path / "saved"))
    assert loaded.rows() == [ROWS[0], [*ROWS[1][:-1], None], ROWS[2]]
    assert [source[-2:] for source in loaded.sources("cell_error")] == ["G3"]


@pytest.mark.parametrize("typed", ["=161/2", "#N/A", "#DIV/0!"])
def test_a_formula_without_result_or_an_error_is_no_empty_cell(typed):
    book = workbook([[*HEADER, "pushes"], [*ROWS[0], typed]])
    loaded = load({"fleet.xlsx": saved(book)})
    assert loaded.column("pushes") == [None]
    assert loaded.notes[["code", "source", "typed"]].to_numpy().tolist() == [
        ["cell_error", "fleet.xlsx, Fleet!H2", typed]
    ]


def test_an_eni_merged_over_the_rows_of_a_survey_holds_for_each():
    survey = [["eni", "position", "mass_kg"], ["02390011", "bow", 800], [None, None, 750]]
    book = workbook(Fleet=FLEET, Survey=survey)
    for cells in ("A2:A3", "B2:B3"):
        book["Survey"].merge_cells(cells)
    assert load({"a.xlsx": saved(book)}).rows("eni", "position", "mass_kg", table="anchors") == [
        ["02390011", "bow", 800],
        ["02390011", "bow", 750],
    ]


def test_a_pages_merged_cells_do_not_shift_the_others():
    page = """<table><tr><th rowspan=2>ENI<th colspan=2>Hull<th rowspan=2>Name
    <tr><th>Length<br>(m)<th>Beam<tr><td>02390001<td>80<td>9,5&nbsp;m<td><a>A &amp; B</a></table>"""
    loaded = load({"fleet.xls": page})
    assert loaded.rows("name", "length_m", "breadth_m") == [["A & B", 80, 9.5]]


def test_a_nested_key_counts_with_its_whole_path():
    record = {"eni": "02390001", "hull": {"length": 80}, "owner": {"name": "Example Ltd"}}
    assert load({"a.json": json.dumps([record])}).rows("length_m", "name") == [[80, None]]


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype(str),
        FRAME.astype(object),
        FRAME.convert_dtypes(),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        FRAME.astype({"vessel_type": "category", "breadth_m": "float32"}),
        FRAME.assign(breadth_m=[Decimal("8.2"), Decimal("11.45"), Decimal("11.4")]),
        FRAME.set_index("eni"),
        FRAME.set_axis([9, 3, 3]),
        pd.read_csv(io.StringIO(as_csv(FLEET))),
        pd.read_csv(io.StringIO(as_csv(FLEET)), header=None),
    ],
)
def test_a_dataframe_of_any_dtypes_is_rechecked_and_left_as_it_was(frame):
    before = frame.copy(deep=True)
    assert hawse.recheck(frame).vessels[HEADER].to_numpy().tolist() == ROWS
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("dtype", [object, "float64", "Float64", "float32", "str", "category"])
def test_a_dataframes_missing_value_is_an_empty_cell(dtype):
    loaded = load(FRAME.assign(draught_m=pd.Series([2.5, None, 3.5]).astype(dtype)))
    assert (loaded.column("draught_m"), loaded.codes) == ([2.5, None, 3.5], [])


@pytest.mark.parametrize(
    "day", [date(2029, 8, 1), pd.Timestamp("2029-08-01 15:00"), pd.Timestamp("2029-07-31T22:00Z")]
)
def test_a_dataframes_dates(day):
    loaded = load(FRAME.assign(certificate_expires=[day, None, day]))
    assert loaded.column("certificate_expires") == ["2029-08-01", None, "2029-08-01"]


def test_dataframes_and_files_join_and_a_keyword_names_the_table(tmp_path):
    (tmp_path / "fleet.csv").write_text(as_csv(FLEET), encoding="utf-8")
    sizes = pd.DataFrame({"eni": [4090012], "length_m": [185], "breadth_m": ["11,45 m"]})
    formations = hawse.recheck(tmp_path, formations=sizes).formations
    assert formations[["vessel_id", "length_m", "breadth_m"]].to_numpy().tolist() == [
        ["04090012", 185, 11.45]
    ]


def test_half_a_character_costs_only_itself():
    frame = FRAME.assign(name=pd.Series(["A\udc80"] * 3, dtype=object))
    assert load(frame).column("name") == ["A?"] * 3


def test_a_bad_cell_of_a_dataframe_has_an_address():
    findings = hawse.recheck(FRAME.assign(draught_m=[2.55, "deep", 3.9])).findings
    assert findings.query("code == 'cell_unreadable'")["source"].tolist() == ["DataFrame 1, F3"]
