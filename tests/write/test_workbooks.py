import errno
import zipfile
from datetime import datetime

import pandas as pd
import pytest
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from hawse import recheck
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks import book
from hawse.pipeline.write.workbooks.columns import Column
from support.outputs import fleet
from support.outputs.reading_back import pdf_pages, records, spaced

BOOKS = ("discrepancies", "upgrades", "summary")


@pytest.fixture(scope="module")
def books(latest):
    return {name: load_workbook(latest / f"{name}.xlsx") for name in BOOKS}


def test_a_finding_shows_required_against_found_with_its_cell_and_provision(books):
    rows = records(books["discrepancies"]["Findings"])
    (row,) = [r for r in rows if r["Name"] == "Light" and r["Code"] == "bow_mass_short"]
    column = list(dict.fromkeys(key for vessel in fleet.VESSELS for key in vessel))
    letter = get_column_letter(column.index("bow_anchor_kg") + 1)
    assert (row["ENI or id"], row["Required"], row["Found"]) == ("02400003", 1300, 1220)
    assert row["Provision"] == "ROSR 1995 art. 10.01(1)"
    assert row["Source"] == f"vessels.csv, {letter}4"


def test_an_outdated_entry_is_listed_unless_new_gear_will_replace_it(books):
    rows = records(books["discrepancies"]["Findings"])
    assert {row["Name"] for row in rows if row["Code"] == "entry_differs"} == {"Paper", "Excused"}


def test_a_rejected_row_is_kept_as_typed_with_its_reason(books):
    (row,) = records(books["discrepancies"]["Rejected rows"])
    assert (row["A"], row["B"], row["C"]) == ("02400099", "bow", "500")
    assert "matches no vessel" in row["Reason"]


@pytest.mark.parametrize(
    ("name", "title"),
    [("discrepancies", "Findings"), ("upgrades", "Work list"), ("summary", "Data")],
)
def test_a_table_is_ready_to_work_in(books, name, title):
    sheet = books[name][title]
    assert sheet.freeze_panes.endswith("2")
    assert sheet.auto_filter.ref == sheet.dimensions
    assert (sheet["A2"].data_type, sheet["A2"].number_format) == ("s", "@")
    widths = {
        n: it.width for it in sheet.column_dimensions.values() for n in range(it.min, it.max + 1)
    }
    hidden = {
        n for it in sheet.column_dimensions.values() if it.hidden for n in range(it.min, it.max + 1)
    }
    assert all(widths[cell.column] >= 6 for cell in sheet[1] if cell.column not in hidden)


@pytest.mark.parametrize("name", BOOKS)
def test_each_book_states_edition_and_date_and_explains_the_codes(books, name):
    about = dict(books[name]["About"].values)
    assert (about["Edition"], about["As of"]) == ("rosr-1995 / eu-2006-87", fleet.AS_OF)
    explained = {row["Code"] for row in records(books[name]["Codes"]) if row["Meaning"]}
    assert {row["Code"] for row in records(books["discrepancies"]["Findings"])} <= explained


def test_the_work_list_has_what_is_due_now_first_and_then_goes_by_date(books):
    rows = records(books["upgrades"]["Work list"])
    assert [(row["Name"], row["When"], row["Due by"], row["Evidence"]) for row in rows] == [
        ("Light", "now", datetime(2026, 6, 1), "on board"),
        ("Sooner", "at renewal", datetime(2027, 5, 1), "certificate"),
        ("Pusher", "at renewal", datetime(2028, 1, 1), "on board"),
        ("Later", "at renewal", datetime(2029, 3, 1), "certificate"),
    ]
    assert [row["Shortfall, bow (kg)"] for row in rows] == [80, 100, 0, 100]
    assert spaced(rows[0]["Remedy"]) == "Bow: fit 2 anchors of 650 kg."
    assert spaced(rows[2]["Remedy"]).startswith("Stern: fit 2 anchors of 525 kg.")
    assert ["Going by the certificate" in row["What is wrong"] for row in rows] == [0, 1, 0, 1]
    assert (rows[0]["Vessel type"], rows[0]["Certificate number"]) == ("Cargo vessel", "X-3")
    assert books["upgrades"]["Work list"]["A2"].hyperlink.target.endswith("02400003.html")


def test_a_certificate_that_only_needs_amending_is_listed_with_its_entries(books):
    (row,) = records(books["upgrades"]["To amend"])
    assert row["Name"] == "Paper"
    assert "1200 kg → 1300 kg" in spaced(" ".join(filter(None, map(str, row.values()))))


def test_with_nothing_to_upgrade_the_book_opens_at_whom_to_survey(books, tmp_path):
    assert books["upgrades"].active.title == "Work list"
    bare = fleet.run(tmp_path, tables={"vessels": [fleet.FREIGHTER]})
    book = load_workbook(bare / "upgrades.xlsx")
    selected = [sheet.title for sheet in book if sheet.sheet_view.tabSelected]
    assert selected == [book.active.title] == ["To survey"]


def test_a_decided_vessel_stands_apart_with_its_grounds(books):
    (row,) = records(books["upgrades"]["Decided"])
    assert (row["Name"], row["Status"]) == ("Excused", "upgrade")
    assert row["Grounds"] == "H-7: To be scrapped"


def test_whom_to_survey_is_ranked_by_the_likely_shortfall(books):
    rows = records(books["upgrades"]["To survey"])
    assert [(row["Vessel concerned"], row["Likely shortfall (kg)"]) for row in rows[:2]] == [
        ("Long", 300),
        ("Unseen", 100),
    ]
    assert all("Find out" in row["To find out"] for row in rows[:2])
    # Those to upgrade follow, so that their new gear can be reported.
    following = [row["Vessel concerned"] for row in rows[2:]]
    assert following == ["Light", "Sooner", "Pusher", "Later", "Excused"]


@pytest.mark.parametrize("language", ["en", "nl", "de", "fr"])
def test_the_survey_sheet_filled_in_is_valid_input(tmp_path, language):
    say = Wording.of(language)
    workbook = load_workbook(fleet.run(tmp_path, "--lang", language) / "upgrades.xlsx")
    sheet = workbook[say("sheet.survey")]
    headers = [cell.value for cell in sheet[1]]
    for row in (2, 3):
        for name, value in (fleet.GEAR | {"bow_anchor_type": say("label.ordinary")}).items():
            sheet.cell(row, headers.index(say.heading(name)) + 1, value)
    workbook.save(tmp_path / "surveyed.xlsx")

    before = recheck(tmp_path / "register", as_of=fleet.AS_OF)
    after = recheck(tmp_path / "register", tmp_path / "surveyed.xlsx", as_of=fleet.AS_OF)
    statuses = [dict(r.vessels[["name", "status"]].to_numpy()) for r in (before, after)]
    assert statuses[1] == statuses[0] | {"Long": "upgrade", "Unseen": "compliant"}
    assert after.rows.rejected == before.rows.rejected
    troubles = after.findings.query("severity != 'info' and category == 'data'")
    assert not troubles["source"].str.contains("surveyed").any()


def test_the_work_list_prints_on_a4_with_nothing_cut_off(latest, soffice, tmp_path):
    printed = soffice(latest / "upgrades.xlsx", "pdf", tmp_path)
    box, first = PdfReader(printed).pages[0].mediabox, pdf_pages(printed.read_bytes())[0]
    assert (round(box.width), round(box.height)) == (842, 595)
    assert all(name in first for name in ("Light", "Sooner", "Pusher", "Later"))
    assert first.count("2 anchors of 650 kg.") == 3
    assert f"as of {fleet.AS_OF}" in first


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_work_list_prints_at_9_points_or_more(soffice, tmp_path, language):
    vessels = [vessel | dict(office="Duisburg-Ruhrort") for vessel in fleet.VESSELS]
    run = fleet.run(tmp_path, "--lang", language, tables=fleet.TABLES | {"vessels": vessels})
    sizes = []

    def measure(text, page_matrix, text_matrix, _, size):
        if text.strip():
            sizes.append(size * page_matrix[0] * text_matrix[0])

    page = PdfReader(soffice(run / "upgrades.xlsx", "pdf", tmp_path)).pages[0]
    assert "Sooner" in page.extract_text(visitor_text=measure)
    assert 9 <= min(sizes) <= 10


def test_unknown_is_an_empty_cell_and_nothing_required_is_zero(books):
    rows = {row["Name"]: row for row in records(books["summary"]["Data"])}
    assert rows["Long"]["Shortfall, bow (kg)"] is None
    assert rows["Pusher"]["Required mass, bow (kg)"] == 0


def saved(tmp_path, *columns):
    with book.new_book(tmp_path / "book.xlsx", Wording.of("en"), "imprint") as made:
        made.add_table("Rows", columns)
    return tmp_path / "book.xlsx"


def test_a_table_past_the_last_row_goes_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MAX_ROWS", 3)
    workbook = load_workbook(saved(tmp_path, Column("n", pd.Series(range(7)), "number")))
    assert {sheet.title: [row[0] for row in sheet.values] for sheet in workbook} == {
        "Rows": ["n", 0, 1, 2],
        "Rows (2)": ["n", 3, 4, 5],
        "Rows (3)": ["n", 6],
    }


def test_odd_values_come_back_whole(tmp_path):
    count = 12
    days = [datetime(1899, 5, 1).date(), datetime(2027, 1, 31).date(), None]
    path = saved(
        tmp_path,
        Column("text", pd.Series([f"a&b <{n}> _x000D_" for n in range(count)]), "wrapped"),
        Column("number", pd.Series([0.1, float("inf"), None, 1e-7] * 3), "number"),
        Column("day", pd.Series(days * 4, dtype="datetime64[s]"), "date"),
    )
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert [row[0] for row in rows[1:]] == [f"a&b <{n}> _x000D_" for n in range(count)]
    assert [row[1] for row in rows[1:5]] == [0.1, "", "", 1e-7]
    assert [row[2] for row in rows[1:4]] == ["1899-05-01", days[1], ""]


def test_a_header_is_escaped_and_long_text_is_cut_between_characters(tmp_path):
    path = saved(tmp_path, Column("Home_x0020_port", pd.Series(["🚢" * 20_000]), "wrapped"))
    [header], [text] = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    # Excel allows 32,767 UTF-16 units, and this character takes two.
    assert (header, text) == ("Home_x0020_port", "🚢" * 16_383)


def test_text_that_looks_like_something_else_stays_text(tmp_path):
    texts = ["=1+1", "{=1+1}", "<r><t>x</t></r>", "<r>&</r>", "mailto:a", "007", " a ", "#N/A"]
    sheet = load_workbook(saved(tmp_path, Column("=header", pd.Series(texts)))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        (text, "s") for text in ("=header", *texts)
    ]


def test_a_full_disk_is_an_os_error_and_leaves_no_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(zipfile.ZipFile, "write", full)
    with pytest.raises(OSError, match="No space left"):
        saved(tmp_path, Column("text", pd.Series(["a"])))
    assert list(tmp_path.iterdir()) == []
