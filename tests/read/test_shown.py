"""A cell says the same in every format. One workbook has every kind, and is converted to each."""

import random
from datetime import date

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Font

from hawse.pipeline.model.cells import addresses, row_of
from support.reading.binary_workbook import as_xlsb
from support.reading.markup_workbook import as_excel_xml, as_html
from support.reading.samples import load, saved, workbook

WRITERS = {"openpyxl": saved, "xlsb": as_xlsb, "xml": as_excel_xml, "html": as_html}
BY_LIBREOFFICE = ("xlsx", "xls", "ods")
LOOKS = {
    "^": dict(vertAlign="superscript"),
    "_": dict(vertAlign="subscript"),
    "~": dict(strike=True),
    "!": dict(color="FFFFFFFF"),
}
MASS, EXPIRES, DECEMBER = "bow_anchor_kg", "certificate_expires", date(2026, 12, 1)


def rich(*parts):
    """A part that starts with a key of LOOKS has that look."""
    return CellRichText(
        [TextBlock(InlineFont(**LOOKS[p[0]]), p[1:]) if p[0] in LOOKS else p for p in parts]
    )


# The field, what is stored, its number format or font, the right value, and the finding.
CELLS = {
    "footnote": (MASS, rich("900", "^1"), None, 900, "cell_mark_ignored"),
    "footnote in front": (MASS, rich("^2)", "900"), None, 900, "cell_mark_ignored"),
    "lowered mark": (MASS, rich("900", "_3"), None, 900, "cell_mark_ignored"),
    "white digit": (MASS, rich("!1", "900"), None, 900, "cell_mark_ignored"),
    "raised decimals": ("length_m", rich("86", "^50"), None, None, "cell_format_unclear"),
    "square metres": ("frontal_area_m2", rich("95 m", "^2"), None, 95, None),
    "corrected": (MASS, rich("~900", " 1200"), None, 1200, "cell_partly_struck"),
    "digit struck": (MASS, rich("1", "~2", "00"), None, None, "cell_format_unclear"),
    "struck to a dash": ("pushes", rich("~yes", " -"), None, None, "cell_struck_out"),
    "struck figure": (MASS, 900, Font(strike=True), None, "cell_struck_out"),
    "struck yes": ("pushes", "yes", Font(strike=True), None, "cell_struck_out"),
    "symbol": ("pushes", "o", Font(name="Wingdings"), None, "cell_not_text"),
    "bold": (MASS, 900, Font(bold=True), 900, None),
    "count in format": (MASS, 700, '"2 x "0', 1400, None),
    "unit in format": (MASS, 1.125, '0.000" t"', 1125, None),
    "own unit in format": ("length_m", 86.5, '0.00" m"', 86.5, None),
    "thousands as tonnes": (MASS, 1400, '0.0,"t"', 1400, None),
    "unit by size": (MASS, 1.4, '[<10]0.0" t";0" kg"', 1400, None),
    "about": (MASS, 900, '"ca. "0', None, "cell_unreadable"),
    "word for a number": ("pushes", 2, '"yes";"yes";"no"', 1, None),
    "rounded": ("length_m", 86.4, "0", 86.4, None),
    "hidden by format": ("pushes", 1, ";;;", None, "cell_format_unclear"),
    "month": (EXPIRES, DECEMBER, "mmm-yy", "2026-12-31", "date_imprecise"),
    "year": (EXPIRES, date(2027, 1, 1), "yyyy", "2027-12-31", "date_imprecise"),
    "day without year": (EXPIRES, date(2025, 12, 26), "d-mmm", None, "cell_format_unclear"),
    "whole date": (EXPIRES, DECEMBER, "yyyy-mm-dd", "2026-12-01", None),
    "error": ("pushes", "#N/A", None, None, "cell_error"),
    "two lines": (MASS, "2\n450", None, None, "cell_unreadable"),
}
FIELDS = ["eni", "name", *dict.fromkeys(field for field, *_ in CELLS.values())]

MERGED = [
    ["eni", "name", "pushes", "bow_chain_m", "stern_chain_m", MASS, "stern_anchor_kg", "length_m"],
    ["02391001", "Down", "yes", 40, 50, 900, 300, 80],
    ["02391002", "Across", None, 60, None, 1800, None, None],
    ["02391003", "Tall", "yes", 45, 45, 950, 310, 81],
    [],
    ["Tankers"],
    ["02391004", "Unlike", "no", 61, 62, 960, 86, None],
]
MERGES = "C2:C3 H2:H3 D3:E3 F3:G3 A6:H6 G7:H7 " + " ".join(f"{c}4:{c}5" for c in "ABCDEFGH")
SURVEY = [
    ["eni", "position", "mass_kg", "chain_m"],
    ["02391001", "bow", 800, 40],
    [None, None, 450, 41],
    [None, None, 460, 42],
    ["02391003", "bow", 950, 45],
    ["02391003", "bow", None, 46],
]


def strike(cells):
    for cell in cells:
        cell.font = Font(strike=True)


def add_generated(book, number, chance):
    """A table of rows of every kind. Returns each row's number, with its vessel or None."""
    sheet = book.create_sheet(f"Generated {number}")
    header = ["eni", "name", "length_m", MASS, "pushes"]
    top = chance.randrange(3)
    for column, text in enumerate(header, 1):
        sheet.cell(top + 1, column, text)
    sheet["A1"] = sheet["A1"].value or "Fleet"
    shown, at = {}, top + 1
    while at < 25:
        kind = chance.choice(["plain", "struck", "marked", "pair", "gap", "total", "heading"])
        for _ in range(2 if kind == "pair" else 1):
            at += 1
            vessel = [f"0240{number}{at:03}", f"Boat {at}", 60 + at, 900 + at, 1]
            cells = {"gap": [], "total": ["Total", None, 999], "heading": ["Other craft"]}
            for column, value in enumerate(cells.get(kind, [*vessel[:4], "yes"]), 1):
                sheet.cell(at, column, value)
            if kind != "gap":
                shown[at] = vessel if kind in ("plain", "marked", "pair") else None
        if kind == "struck":
            strike(sheet[at])
        elif kind == "marked":
            sheet.cell(at, 4, rich(str(900 + at), chance.choice("^_!") + "1"))
        elif kind in ("pair", "heading"):
            sheet.merge_cells(f"E{at - 1}:E{at}" if kind == "pair" else f"A{at}:E{at}")
    return shown


@pytest.fixture(scope="module")
def original():
    book = workbook(Cells=[FIELDS], Merged=MERGED, Survey=SURVEY)
    for at, (name, (field, stored, style, *_)) in enumerate(CELLS.items(), 2):
        book["Cells"].append([f"02390{at:03}", name])
        cell = book["Cells"].cell(at, FIELDS.index(field) + 1, stored)
        cell.alignment = Alignment(wrap_text=True)
        if style:
            setattr(cell, "font" if isinstance(style, Font) else "number_format", style)
    for sheet, ranges in {"Merged": MERGES, "Survey": "A2:A4 B2:B4 C5:C6"}.items():
        for cells in ranges.split():
            book[sheet].merge_cells(cells)
    strike(book["Survey"][2][2:])
    chance = random.Random(11)
    return book, [add_generated(book, number, chance) for number in range(6)]


@pytest.fixture(scope="module", params=[*WRITERS, *BY_LIBREOFFICE])
def loaded(request, original, tmp_path_factory):
    book, kind = original[0], request.param
    content = WRITERS.get(kind, saved)(book)
    if kind in BY_LIBREOFFICE:
        path = tmp_path_factory.mktemp(kind) / "kinds.xlsx"
        path.write_bytes(content)
        content = request.getfixturevalue("soffice")(path, kind, path.parent / "to").read_bytes()
    result = load({kind: content})
    result.kind = kind
    return result


def place(loaded, sheet):
    """How the addresses on a sheet start, by its place in the workbook."""
    return f"{loaded.kind}, {loaded.register.sheets[sheet][1]}!"


def findings_on(loaded, sheet):
    start = place(loaded, sheet)
    notes = loaded.notes[["source", "code"]].to_numpy()
    return {at.removeprefix(start): code for at, code in notes if str(at).startswith(start)}


def test_each_kind_of_cell(loaded):
    found, right = {}, {}
    notes = findings_on(loaded, 0)
    for at, (name, (field, _, style, *outcome)) in enumerate(CELLS.items(), 2):
        if loaded.kind == "html" and isinstance(style, str):
            continue  # a page has no number formats
        value = dict(loaded.rows("name", field))[name]
        found[name] = (value, notes.get(f"{'ABCDEFGH'[FIELDS.index(field)]}{at}"))
        right[name] = tuple(outcome)
    assert found == right


def test_a_merged_cell_holds_for_each_unless_it_may_be_a_sum(loaded):
    assert [row[1:] for row in loaded.rows(*MERGED[0]) if row[0].startswith("02391")] == [
        ["Down", 1, 40, 50, 900, 300, 80],
        ["Across", 1, 60, 60, None, None, 80],
        ["Tall", 1, 45, 45, 950, 310, 81],
        ["Unlike", 0, 61, 62, 960, None, None],
    ]
    unsure = dict.fromkeys(("F3", "G3", "G7", "H7"), "cell_merged")
    assert findings_on(loaded, 1) == unsure | {"6:6": "row_not_data"}


def test_a_struck_anchor_is_withdrawn_and_a_merged_mass_is_unknown(loaded):
    assert loaded.rows("eni", "position", "mass_kg", "chain_m", table="anchors") == [
        ["02391001", "bow", 450, 41],
        ["02391001", "bow", 460, 42],
        ["02391003", "bow", None, 45],
        ["02391003", "bow", None, 46],
    ]
    right = {"2:2": "row_struck_out", "C5": "cell_merged", "C6": "cell_merged"}
    assert findings_on(loaded, 2) == right


def test_each_row_that_is_shown_is_used_at_its_address_or_rejected_with_a_reason(loaded, original):
    table = loaded.table("vessels")
    rows = addresses(row_of(table.cell("eni")), loaded.register.sheets).to_pylist()
    used = dict(zip(rows, loaded.rows("eni", "name", "length_m", MASS, "pushes"), strict=True))
    for sheet, shown in enumerate(original[1], 3):
        start, notes = place(loaded, sheet), findings_on(loaded, sheet)
        found = {at.removeprefix(start): row for at, row in used.items() if at.startswith(start)}
        found |= {at: None for at, code in notes.items() if code.startswith("row_")}
        assert found == {f"{at}:{at}": row for at, row in shown.items()}
