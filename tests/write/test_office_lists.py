"""What an office gets: its own lists in the workbooks, and the same vessels in the report."""

from datetime import datetime

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from support.outputs import fleet
from support.outputs.reading_back import records, spaced

SHORT = fleet.FREIGHTER | fleet.OLD_ENTRIES
# The rule binds an old yacht on the Rhine at its first renewal after 2035.
YACHT = SHORT | fleet.IN_FORCE | dict(vessel_type="recreational", displacement_m3=900)
GOOD = fleet.FREIGHTER | fleet.GEAR | fleet.IN_FORCE


def vessel(number, name, office, facts, expires="2030-01-01"):
    own = dict(eni=f"0240{number:04}", name=name, office=office)
    return own | dict(certificate_expires=expires) | facts


# The as-of date is 2026-06-01. Every vessel that is SHORT lacks 100 kg at the bow.
VESSELS = [
    vessel(1, "Straßburg", "North", SHORT | fleet.IN_FORCE),
    vessel(2, "Sœur Anne", "north", SHORT | fleet.at_renewal("2026-06-03")),
    vessel(3, "Łódź", "NORTH", SHORT | fleet.at_renewal("2028-01-01")),
    vessel(4, "L’Espérance", "Évry", SHORT | fleet.IN_FORCE),
    vessel(324, "St. Antonius", "North", GOOD, expires="2026-09-15"),
    vessel(6, "Excused", "North", SHORT | fleet.IN_FORCE),
    vessel(7, "Deferred", "North", YACHT),
    vessel(8, "Undated", "", SHORT, expires=""),
    vessel(9, "Donaudampfschiff", "basel", GOOD),
]
TABLES = {
    "vessels": VESSELS,
    "decisions": [dict(eni="02400006", decision="hardship", reason="Old", until="2027-12-31")],
    "events": [dict(eni="02400001", event="letter_sent", event_on="2026-01-05")],
}


@pytest.fixture(scope="module")
def latest(tmp_path_factory):
    return fleet.run(tmp_path_factory.mktemp("offices"), "--drafts", "none", tables=TABLES)


@pytest.fixture(scope="module")
def north(latest):
    return load_workbook(latest / "offices" / "North.xlsx")


@pytest.fixture
def report(page, latest):
    page.goto((latest / "report.html").as_uri())
    return page


def names(page):
    return page.locator("#vessels .name").all_inner_texts()


def test_each_office_has_one_workbook_however_it_is_spelled(latest):
    files = {path.stem for path in (latest / "offices").iterdir()}
    assert files == {"basel", "Évry", "North", "no-office"}


def test_a_renewal_in_two_days_comes_first_and_now_has_a_date(north):
    rows = [(row["Name"], row["When"], row["Due by"]) for row in records(north["Work list"])]
    assert rows == [
        ("Sœur Anne", "at renewal", datetime(2026, 6, 3)),
        ("Straßburg", "now", datetime(2026, 6, 1)),
        ("Łódź", "at renewal", datetime(2028, 1, 1)),
        ("Deferred", "deferred", None),
    ]


def test_the_whole_work_list_starts_a_page_for_each_office(latest):
    sheet = load_workbook(latest / "upgrades.xlsx")["Work list"]
    assert [row["Office"] for row in records(sheet)] == ["Évry", *["North"] * 4, None]
    assert [each.id for each in sheet.row_breaks.brk] == [2, 6]


def test_the_coming_renewals_include_compliant_vessels(north):
    rows = [(row["Name"], row["Status"]) for row in records(north["Renewals"])]
    assert rows == [("Sœur Anne", "upgrade"), ("St. Antonius", "compliant")]


def test_cases_are_counted_by_stage_and_listed_while_under_way(north):
    assert sum(row["Total"] for row in records(north["Cases by stage"])) == 6
    first = records(north["Cases under way"])[0]
    # The owner had six weeks to reply.
    assert (first["Name"], first["Reply by"]) == ("Straßburg", datetime(2026, 2, 16))


def test_a_link_reaches_the_vessel_without_a_fragment(latest, north, page):
    link = north["Work list"]["A2"].hyperlink
    assert link.location is None
    assert "#" not in link.target
    page.goto((latest / "offices" / link.target.replace("\\", "/")).resolve().as_uri())
    expect(page.locator("#vessel-title")).to_contain_text("Sœur Anne")
    assert not (latest / "links" / "02400009.html").exists()


def test_search_finds_a_name_as_people_type_it(report):
    for query, name in {
        "strassburg": "Straßburg",
        "soeur": "Sœur Anne",
        "lodz": "Łódź",
        "l'esperance": "L’Espérance",
        "sint antonius": "St. Antonius",
        "ENI 0240 0324": "St. Antonius",
    }.items():
        report.fill("#search", query)
        assert names(report) == [name]


def test_decided_deferred_and_undated_vessels_each_say_so(report):
    def due(name):
        return spaced(
            report.locator("#vessels tr", has_text=name).locator("td").nth(5).inner_text()
        )

    shown = [due(name) for name in ("Excused", "Deferred", "Undated")]
    assert shown == ["decided until 2027-12-31", "deferred", "date unknown"]
    tile = report.inner_text(".tile.upgrade")
    assert "Upgrades due now: 2. In addition, off the work list by a decision: 1." in tile
    assert report.inner_text(".tile.upgrade b") == "6"


def test_filters_and_order_survive_leaving_the_page_and_the_export_names_them(report, tmp_path):
    offered = report.locator("[name=office] option").all_inner_texts()
    assert offered == ["all", "basel", "Évry", "North", "not given"]
    report.select_option("[name=office]", label="North")
    report.click(".tile.upgrade")
    report.click("th[data-key=name] button")
    report.click("text=02400001")
    report.goto("about:blank")
    report.go_back()
    report.click("a.back")
    expected = ["Deferred", "Excused", "Łódź", "Sœur Anne", "Straßburg"]
    expect(report.locator("#vessels .name")).to_have_text(expected)

    with report.expect_download() as saved:
        report.click("#export")
    assert saved.value.suggested_filename == "hawse-2026-06-01-north-upgrade.xlsx"
    saved.value.save_as(tmp_path / "export.xlsx")
    book = load_workbook(tmp_path / "export.xlsx")
    assert [row["Name"] for row in records(book["Fleet"])] == expected
    assert records(book["Fleet"])[1]["When"] == "decided"
    assert {("Office", "North"), ("Status", "upgrade")} <= set(book["Filters"].values)


def test_the_report_filters_on_expiry_and_on_the_stage(report):
    report.select_option("[name=expiring]", "6")
    assert names(report) == ["Sœur Anne", "St. Antonius"]
    report.click("#clear")
    report.select_option("[name=case]", "overdue")
    assert names(report) == ["Straßburg"]
