"""Owners reach no output but letters, whatever is wrong with the row or the file."""

import zipfile

import pandas as pd
import pytest

from support import DATA, hawse
from support.reading.samples import as_xlsx, load, refusal

CASES = DATA / "reading" / "cases" / "joins"
OWNER = ["Secret Owner", "Secret Street 12"]
HEADERS = [
    ["Owner", "Owner's address"],
    ["Eigenaar", "Adres eigenaar"],
    ["Eigner", "Anschrift Eigner"],
    ["Armateur", "Adresse"],
]
COLUMNS = {"eni": "02400001", "name": "Smew", "length_m": 80, "vessel_type": "tug", "draught_m": 2}


def shown(loaded):
    """All that outputs can quote: findings, rejected rows, and the vessels' other texts."""
    texts = [
        loaded.notes[["typed", "other"]].to_csv(),
        loaded.register.rejected,
        loaded.column("name"),
    ]
    return str(texts)


def table(header, change, at=5):
    """Three vessels with the owner's columns before column `at`. The second row is changed."""
    names, cells = list(COLUMNS), list(COLUMNS.values())
    rows = [[f"0240000{n}", *cells[1:at], "Other", "Dijk 3", *cells[at:]] for n in (2, 3)]
    changed = change([*cells[:at], *OWNER, *cells[at:]])
    return [[*names[:at], *header, *names[at:]], rows[0], changed, rows[1]]


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize("at", [2, 4, 5])
@pytest.mark.parametrize(
    "change",
    [lambda row: [row[0], *row[2:]], lambda row: [row[0], "x", *row[1:]], lambda row: row[1:]],
    ids=["cell lost", "cell too many", "eni lost"],
)
def test_a_line_with_shifted_cells_shows_no_owner(header, at, change):
    assert "Secret" not in shown(load(table(header, change, at)))


@pytest.mark.parametrize("at", [4, 5])
def test_cells_pasted_one_column_off_show_no_owner(at):
    rows = table(HEADERS[0], lambda row: [*row[:2], *row[3:], ""], at)
    assert "Secret" not in shown(load({"a.xlsx": as_xlsx(rows)}))


def test_a_shifted_line_of_a_joined_table_shows_no_owner():
    header = [*COLUMNS, *HEADERS[0], "position", "mass_kg"]
    whole = [*COLUMNS.values(), "Other", "Dijk 3", "bow", 700]
    shifted = [*COLUMNS.values(), "Bos", *OWNER, "bow", 700]
    loaded = load([header, whole, whole, shifted])
    assert loaded.register.rows.rejected == 2
    assert "Secret" not in shown(loaded)


def test_an_unknown_type_is_still_quoted_so_that_it_can_be_mapped():
    rows = [["eni", "type", "length", "breadth", "owner"], ["02400001", "Overige", 80, 9, "Secret"]]
    assert "Overige" in shown(load(rows))


@pytest.mark.parametrize(
    ("file", "header"),
    [("owners.csv", ["ENI", "Name", "Phone"]), ("b.csv", ["ENI", "Naam", "Adres"])],
)
def test_the_name_in_a_list_of_owners_is_not_the_vessels(file, header):
    loaded = load([list(COLUMNS), list(COLUMNS.values())], {file: [header, ["02400001", *OWNER]]})
    assert (loaded.column("name"), loaded.column("owner")) == (["Smew"], ["Secret Owner"])
    assert "Secret" not in shown(loaded)


def test_the_refusal_of_a_file_without_headers_quotes_no_cell():
    message = refusal(CASES / "owner-without-headers")
    assert "owners.csv" in message
    assert "Secret" not in message


def test_owners_cannot_be_kept_as_a_column_of_the_results():
    loaded = load(table(HEADERS[0], list), keep=["Owner"])
    assert (loaded.register.kept["Owner"].tolist(), loaded.codes) == (
        [None] * 3,
        ["owner_not_kept"],
    )


def content(path):
    if path.suffix == ".parquet":
        return pd.read_parquet(path).to_csv()
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return "".join(archive.read(name).decode() for name in archive.namelist())
    return path.read_text(encoding="utf-8", errors="replace")


def test_no_file_of_a_run_names_the_owner_of_a_short_row(tmp_path):
    done = hawse("run", "--direct", CASES / "owner-in-short-row", "--out", "out", cwd=tmp_path)
    files = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    # The kept input and the stored facts are what `hawse letter` is made from.
    outputs = [
        it for it in files if it.parent.name != "kept-inputs" and it.name != "inputs.parquet"
    ]
    assert {"report.html", "discrepancies.xlsx"} <= {path.name for path in outputs}
    assert [path.name for path in outputs if "Secret" in content(path)] == []
    assert "Secret" not in done.stdout + done.stderr
