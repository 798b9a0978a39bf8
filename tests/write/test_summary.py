"""summary.xlsx of the small fleet. Of its five upgrades, a decision covers one."""

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader


@pytest.fixture(scope="module")
def book(latest):
    return load_workbook(latest / "summary.xlsx")


def table(sheet, title):
    """The rows of the table with this title, by their label."""
    rows = list(sheet.values)
    below = rows[[row[0] for row in rows].index(title) + 1 :]
    found = {}
    for label, *figures in below:
        if label:
            found[label] = tuple(it for it in figures if it is not None)
        if label == "Total":
            break
    return found


def test_it_opens_on_the_findings_and_ends_with_the_reference_sheets(book):
    assert book.active.title == "Overview"
    assert book.sheetnames[-2:] == ["Codes", "About"]
    title, _, *findings = (cell.value for cell in book.active["A"] if cell.value)
    assert title == "The fleet's anchors and chains"
    assert findings[0].startswith("Of 10 vessels, 5 must be upgraded, 2 cannot be judged yet")
    assert findings[2].startswith("Upgrades due now: 1. Due at a coming renewal: 3.")


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Status by type", {"Cargo vessel": (4, 2, 1, 1, 1, 9), "Total": (5, 2, 1, 1, 1, 10)}),
        ("Status by build decade", {"1970": (2, 0, 1, 1, 0, 4), "1980": (3, 2, 0, 0, 0, 5)}),
        ("Status by regime", {"Rhine": (2, 0, 1, 1, 0, 4), "not given": (0, 0, 0, 0, 1, 1)}),
        ("Status by ENI country", {"NL": (3, 0, 0, 0, 0, 3), "DE": (0, 0, 1, 1, 0, 2)}),
        # The rule binds four vessels now, but two pass and one is excused.
        ("Vessels to upgrade or survey, by due year", {"now": (1, 0, 1), "2027": (1, 1, 2)}),
        (
            "Vessels by missing anchor mass (kg)",
            {"51–100": (1, 2, 1, 4), "201–300": (0, 0, 1, 1), "301–400": (1, 0, 0, 1)},
        ),
    ],
)
def test_the_counts(book, title, rows):
    counted = table(book["Counts"], title)
    assert {label: counted[label] for label in rows} == rows


def test_the_tonnes_keep_the_three_bases_apart(book):
    by_year = table(book["To buy"], "By due year")
    assert by_year["now"] == (1, 1.3, 0, 0, 0, 0, 0, 0, 0)
    assert by_year["2027"] == (0, 0, 0, 1, 1.3, 0, 1, 0.1, 0)


def test_each_chart_stores_the_figures_of_its_cells(book):
    series = [it.val.numRef for chart in book["Overview"]._charts for it in chart.series]
    assert len(book["Overview"]._charts) == 6
    for each in series:
        title, cells = each.f.split("!")
        cells = cells if ":" in cells else f"{cells}:{cells}"
        shown = [cell.value for (cell,) in book[title.strip("'")][cells]]
        assert [float(point.v) for point in each.numCache.pt] == shown


def test_pivots_find_the_data_and_no_compliant_vessel_is_due(book):
    [(title, cells)] = book.defined_names["vessels"].destinations
    head, *rows = ([cell.value for cell in row] for row in book[title][cells])
    assert len(rows) == 10
    assert [row[head.index("Name")] for row in rows if row[head.index("Due year")] == "now"] == [
        "Light"
    ]


def test_the_whole_workbook_prints_on_few_pages(latest, soffice, tmp_path):
    pdf = soffice(latest / "summary.xlsx", "pdf", tmp_path)
    assert len(PdfReader(pdf).pages) <= 15
