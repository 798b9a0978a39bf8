import re

import pandas as pd
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from hawse import recheck
from hawse.pipeline.write.report.page import write_report
from support.outputs import fleet
from support.outputs.reading_back import spaced


@pytest.fixture
def report(page, latest):
    page.goto((latest / "report.html").as_uri())
    return page


def names(page):
    return page.locator("#vessels tbody td:nth-child(2)").all_inner_texts()


def test_the_headline_counts_each_status_in_words(report):
    tiles = report.locator(".tile")
    assert tiles.locator("b").all_inner_texts() == ["4", "2", "1", "1", "1"]
    words = ["upgrade", "unknown", "amend", "compliant", "exempt"]
    assert tiles.locator(".status").all_inner_texts() == words
    assert "as of 2026-06-01" in report.inner_text("header")


def test_the_charts_give_their_figures_as_text_too(report):
    wave = report.locator("table.chart").first.locator("tbody tr").all_inner_texts()
    assert [spaced(row) for row in wave] == [
        "now 1 + 0", "2027 1 + 1", "2028 1 + 0", "2029 1 + 0", "2030 0 + 1",
    ]  # fmt: skip


def test_search_and_filters_narrow_the_table(report):
    report.fill("#search", "RHONE")
    assert names(report) == ["Rhône"]
    report.fill("#search", "640000")
    assert sorted(names(report)) == ["Dinghy", "Long", "Pusher"]
    report.select_option("[name=type]", label="Cargo vessel")
    report.click(".tile.unknown")
    assert names(report) == ["Long"]


def test_unknown_sorts_last_in_both_directions(report):
    header = report.locator("th[data-key=short] button")
    header.click()
    assert names(report)[-2:] == ["Unseen", "Long"]
    header.click()
    assert names(report)[0] == "Pusher"
    assert names(report)[-2:] == ["Long", "Unseen"]


def test_a_likely_shortfall_is_marked_and_a_compliant_vessel_is_not_due(report):
    def cells(name):
        return report.locator("#vessels tr", has_text=name).locator("td").all_inner_texts()

    assert cells("Long")[-1] == f"likely {2100 - 1800}"
    assert (cells("Light")[4], cells("Rhône")[4]) == ("now", "–")


def test_the_keyboard_alone_leads_from_the_top_to_a_draft(report):
    keys = report.keyboard
    for key in ("Tab", "Enter", "Tab"):
        keys.press(key)
    keys.type("light")
    while report.evaluate("document.activeElement.textContent") != "02400003":
        keys.press("Tab")
        assert report.evaluate("document.activeElement.closest('#fleet') !== null")
    keys.press("Enter")
    opened = report.locator("#vessel")
    expect(opened).to_contain_text("an equivalent mass of 1220 kg, and 1300 kg is required")
    expect(opened).to_contain_text("fit 2 × 650 kg")
    for key in ("Tab", "Tab", "Enter"):
        keys.press(key)
    expect(report.locator(".banner").first).to_contain_text("DRAFT")


def test_a_vessel_without_a_draft_offers_none(report):
    report.click("text=04400005")
    expect(report.locator("#vessel")).to_be_visible()
    expect(report.locator("#draft")).to_be_hidden()


@pytest.mark.parametrize("language", ["en", "nl", "de", "fr"])
def test_nothing_is_wider_than_a_tablet_or_a_phone(page, tmp_path, language):
    vessels = [vessel | dict(office="Duisburg-Ruhrort") for vessel in fleet.VESSELS]
    register = fleet.write_register(tmp_path, fleet.TABLES | {"vessels": vessels})
    results = recheck(register, as_of=fleet.AS_OF, language=language)
    write_report(results, None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    for width in (1280, 1080, 1024, 768, 360):
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        frame = page.locator("#fleet .sideways")
        assert frame.evaluate("it => it.scrollWidth - it.clientWidth") == 0, width
    page.click("text=06400008")
    expect(page.locator("#vessel")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_whole_european_fleet_keeps_the_page_small(page, tmp_path):
    vessels = pd.DataFrame([fleet.VESSELS[2]] * 15_000)
    vessels["eni"] = [f"{2_400_000 + number:08}" for number in range(len(vessels))]
    vessels.loc[14_999, ["name", "bow_anchor_kg"]] = "Last", 1234
    write_report(recheck(vessels, as_of=fleet.AS_OF), None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    page.click("#next")
    assert page.inner_text("#shown") == "26–50 of 15000 vessels"
    page.fill("#search", "last")
    page.click("text=02414999")
    expect(page.locator("#vessel")).to_contain_text("an equivalent mass of 1234 kg")


def test_the_report_and_the_workbook_say_what_changed(page, tmp_path):
    fleet.run(tmp_path, "--parquet-only")
    mended = [v | fleet.GEAR if v["name"] == "Light" else v for v in fleet.VESSELS]
    mended = [vessel for vessel in mended if vessel["name"] != "Rhône"]
    latest = fleet.run(tmp_path, tables=fleet.TABLES | {"vessels": mended})
    _, change, removal = load_workbook(latest / "discrepancies.xlsx")["Changes"].values
    assert (*change[:2], change[3]) == ("02400003", "Light", "input")
    assert spaced(change[2]).startswith("Status: was upgrade, now compliant.")
    assert re.search(r"\(vessels.csv, [A-Z]+4\): was 1220 kg, now 1300 kg\.", spaced(change[2]))
    assert "Shortfall, bow: was 80" in spaced(change[2])
    page.goto((latest / "report.html").as_uri())
    shown, _ = page.locator("#changes tbody tr").all_inner_texts()
    assert spaced(shown) == spaced(" ".join(change))
    # A removed vessel has no page to link to.
    assert removal[0] == "04400005"
    assert page.locator("#changes a").all_inner_texts() == ["02400003"]


def test_every_bad_cell_can_be_reached_and_is_listed_once(page, tmp_path):
    vessels = pd.DataFrame([fleet.VESSELS[2] | dict(draught_m="see file")] * 130)
    vessels = pd.concat([vessels, pd.DataFrame([fleet.VESSELS[2]] * 200)], ignore_index=True)
    vessels["eni"] = [f"{2_400_000 + number:08}" for number in range(len(vessels))]
    write_report(recheck(vessels, as_of=fleet.AS_OF), None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    assert "input_missing" not in page.inner_text("#quality")
    page.click("#quality summary:has-text('cell_unreadable')")
    page.click("text=Show more (30 left)")
    expect(page.locator("#quality tbody tr")).to_have_count(130)
    page.click("#quality >> text=02400129")
    expect(page.locator("#vessel-title")).to_contain_text("02400129")
