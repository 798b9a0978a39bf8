"""The checklist in a browser, and the analysts' sheets."""

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from hawse.pipeline.describe.fleet.renewal import entries, heading
from hawse.pipeline.write.report.page import write_report
from hawse.pipeline.write.workbooks.book import new_book
from hawse.pipeline.write.workbooks.renewal_sheets import add_deadlines
from support.outputs.surveying import open_vessel
from support.renewal.lists import rechecked, vessel

FLEET = [
    vessel("union", 1962),
    vessel("union", 1990, "2021-05-01", "2031-05-01"),
    vessel("rhine", 1977, "2014-06-01", "2024-06-01", vessel_type="lighter"),
    vessel("rhine", 2020, "2020-06-01", "2030-06-01"),
    vessel(None, None, None, None, vessel_type=None),
]
SHOWN = """async (id) => {
  location.hash = id;
  for (const start = Date.now(); !document.title.endsWith(id); ) {
      if (Date.now() - start > 20_000) throw new Error(`The page of ${id} did not open`);
      await new Promise((resume) => setTimeout(resume));
  }
  return [...document.querySelectorAll(".renewal tbody tr")].map((row) => [
    row.closest("details").firstChild.textContent.replace(/ \\(\\d+\\)$/, ""),
    ...[...row.cells].map((cell) => cell.textContent),
  ]);
}"""


def test_the_page_shows_and_prints_the_list_of_the_command(browser, tmp_path):
    results, tab = rechecked(FLEET, language="fr"), browser.new_page()
    say, ids = results.wording, results.vessels["vessel_id"].tolist()
    write_report(results, None, "none", tmp_path / "report.html")
    tab.goto((tmp_path / "report.html").as_uri())
    for at, vessel_id in enumerate(ids):
        expected = [
            [
                heading(it.when, say),
                it.words.reference,
                it.words.subject + f"{it.condition} {it.remark}".strip(),
                it.words.term,
            ]
            for it in entries(results.renewal, at, say)
        ]
        assert tab.evaluate(SHOWN, vessel_id) == expected
        text = tab.inner_text(".renewal")
        assert "et non un verdict" in text
        assert "ROSR 1995" in text
        assert ("Le certificat a expiré" in text, "La barge est" in text) == (at == 2, at == 2)
        assert ("Aucune disposition" in text) == (at == 3)
    closed = tab.locator(".renewal details:not([open])")
    tab.evaluate(SHOWN, ids[0])
    for event, count in (("beforeprint", 0), ("afterprint", 2)):
        tab.evaluate("(name) => dispatchEvent(new Event(name))", event)
        assert closed.count() == count
    tab.close()


def test_the_checklist_prints_alone_and_each_sheet_names_the_vessel(page, tmp_path):
    results = rechecked([FLEET[0] | dict(name="Heron")])
    write_report(results, None, "none", tmp_path / "report.html")
    open_vessel(page, tmp_path, results.vessels["vessel_id"][0])
    page.evaluate("() => { window.print = () => {}; }")
    page.click("#print-checklist")
    page.pdf(path=tmp_path / "list.pdf")
    sheets = [sheet.extract_text() for sheet in PdfReader(tmp_path / "list.pdf").pages]
    assert len(sheets) > 1
    assert all("Heron" in sheet for sheet in sheets)
    assert "Due at this renewal" in sheets[0]
    assert not any("Calculation" in sheet for sheet in sheets)


def workbook(vessels, path):
    results = rechecked(vessels)
    with new_book(path, results.wording, "") as book:
        add_deadlines(book, results)
    return load_workbook(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "summary.xlsx"


def test_the_sheets_count_vessels_by_year(path):
    by_deadline, by_provision = workbook(FLEET, path).worksheets
    head, *rows = by_deadline.values
    met = {row[0]: row[head.index("2024-12-30")] for row in rows}
    assert [met[year] for year in ("2027", "2028", "2031", "Total")] == [0, 1, 1, 2]
    head, *rows = by_provision.values
    marks = next(row for row in rows if row[0] == "4.04")
    counts = {name: count for name, count in zip(head[5:], marks[5:], strict=True) if count}
    assert counts == {"Year or reach unknown": 1, "2028": 1, "2031": 1}


def test_a_fleet_of_new_vessels_has_no_deadline_to_count(path):
    by_deadline, by_provision = workbook([FLEET[3]], path).worksheets
    assert list(by_deadline.values)[1:3] == [("2026", 0), ("Total", 0)]
    assert by_provision.max_row == 1
