"""A vessel's own page in the report, and what the table of the fleet does around it."""

import base64
import re
import zlib
from dataclasses import replace

import pandas as pd
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from hawse import recheck
from hawse.pipeline.describe.derivation import derivation
from hawse.pipeline.describe.derivation.remedies import remedies
from hawse.pipeline.describe.vessel.explanation import explanation
from hawse.pipeline.write.report.page import write_report
from support import write_csv
from support.legal import wild
from support.outputs import fleet
from support.outputs.surveying import open_vessel

# Between them, these reach each kind of step in a calculation.
CHANGES = [
    {}, fleet.GEAR, fleet.OLD_ENTRIES, fleet.LONG, dict(vessel_type="ferry"),
    dict(length_m=None, length_overall_m=70), dict(draught_m=None), dict(vessel_type="lighter"),
    dict(vessel_type="passenger", below_emmerich="yes", frontal_area_m2=41.5, regime="rhine"),
    dict(czech_zone_3_4="yes"), dict(vessel_type="launch"), dict(vessel_type="push_tug"),
    dict(vessel_type="canal_barge", bow_anchor_count=1, bow_anchor_kg=260),
    dict(length_m=35, german_zone_2_see="yes"), dict(length_m=15, breadth_m=4, draught_m=1),
    dict(length_m=38, breadth_m=5, deadweight_t=300, short_stretch="yes"),
    dict(length_m=30, breadth_m=5, draught_m=2, deadweight_t=None),
    dict(vessel_type="worksite_craft", anchor_waiver="yes", self_propelled="yes", side_height_m=2),
    dict(bow_anchor_kg="900 + 700", bow_anchor_type="Pool", bow_chain_mm=22, bow_chain_grade="U2"),
    dict(bow_anchor_count=1, bow_anchor_kg=2100, hawse_centreline="yes", bow_chain_mm=20),
    dict(basin_current_kmh=3, side_height_m=3, superstructure_length_m=0),
]  # fmt: skip
COUPLING = dict(formation="A", joint="pusher", power_kw=4000, distance_m=24, windings=3, points=2)
READ_LINES = """async ([id, selector]) => {
    location.hash = id;
    for (const start = Date.now(); !document.title.endsWith(id); ) {
        if (Date.now() - start > 20_000) throw new Error(`The page of ${id} did not open`);
        await new Promise((resume) => setTimeout(resume));
    }
    return [...document.querySelectorAll(selector)].map((line) => line.textContent);
}"""
STEPS = "#calculation :is(h3, .step > *, .reading)"


def calculation(dossier, say):
    sections = derivation(dossier, say, with_cells=True)
    for section in sections:
        yield section.title
        for step in section.steps:
            yield from (step.text, step.reference)
    readings = (key for it in sections for step in it.steps for key in step.readings)
    yield from (say("explain.reading", text=say(f"reading.{it}")) for it in dict.fromkeys(readings))


@pytest.mark.parametrize(("language", "edition"), [("en", "auto"), ("fr", "unece-2005")])
def test_the_calculation_is_that_of_explain(page, tmp_path, language, edition):
    rows = [fleet.FREIGHTER | it | dict(eni=f"{7_000_001 + n:08}") for n, it in enumerate(CHANGES)]
    tables = {"vessels": [*rows, fleet.VESSELS[7]], "formations": fleet.TABLES["formations"]}
    register = fleet.write_register(tmp_path, tables)
    write_csv(register / "couplings.csv", [COUPLING | dict(eni="06400008")])
    results = recheck(register, as_of=fleet.AS_OF, language=language, edition=edition)
    write_report(results, None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    for dossier in results.dossiers(range(len(results.vessels))):
        shown = page.evaluate(READ_LINES, [dossier.vessel["vessel_id"], STEPS])
        assert shown == list(calculation(dossier, results.wording))


def remedy_lines(dossier, say):
    for line, remedy in zip(dossier.cure, remedies(dossier), strict=True):
        assert remedy.provision
        yield from (line.strip(), remedy.provision)
        for step in (step.worded(say) for step in remedy.steps):
            yield step.text + ("" if step.reference == remedy.provision else f" ({step.reference})")


@pytest.mark.parametrize("language", ["en", "nl", "de", "fr"])
def test_the_remedies_are_those_of_explain(page, tmp_path, language):
    rows = wild.damaged(wild.fleet(7, 80), 8, 0.03, ("", wild.UNREADABLE))
    results = replace(wild.recheck(rows, "auto"), language=language)
    write_report(results, None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    assert results.cures["option"].nunique() >= 8
    for dossier in results.dossiers(range(len(results.vessels))):
        shown = page.evaluate(READ_LINES, [dossier.vessel["vessel_id"], "#cure li > *"])
        assert shown == list(remedy_lines(dossier, results.wording))


def test_an_address_opens_a_vessel_or_says_that_there_is_none(page, latest):
    open_vessel(page, latest, "2400003")
    expect(page.locator("#verdict")).to_contain_text("Bow: anchors 1300 kg in all")
    expect(page.locator("#calculation")).to_contain_text("65·8.00·2.50 = 1300 kg")
    expect(page.locator("#items")).to_contain_text("Lifebuoys")
    expect(page.locator(".papers a")).to_have_text(["Open the draft"])
    page.evaluate("location.hash = '<img src=x>'")
    expect(page.locator("#not-found")).to_contain_text("no vessel “<img src=x>”")
    expect(page.locator("#vessels")).to_be_visible()


def test_a_figure_is_credited_to_the_cell_that_gave_it(page, tmp_path):
    survey = [dict(eni="02400003", surveyed_on="2026-05-30", draught_m=2.4)]
    register = fleet.write_register(tmp_path, {"vessels": [fleet.VESSELS[2]], "visit": survey})
    results = recheck(register, as_of=fleet.AS_OF)
    write_report(results, None, "none", tmp_path / "report.html")
    open_vessel(page, tmp_path, "02400003")
    expect(page.locator("#facts dd", has_text="2.40")).to_contain_text("visit.csv, C2")
    expect(page.locator("#facts dd", has_text="64.00")).to_contain_text("vessels.csv, D2")
    passing = page.locator(".step", has_text="Bow, chain length")
    expect(passing).to_contain_text(re.compile(r"passes.*10\.01\(10\) · vessels\.csv, N2"))
    # 65·8·2.4 = 1248 kg.
    expect(page.locator("#cure li").first).to_contain_text(
        "2 × 624 kg is the least, in whole kilograms, that meets the required 1248 kg"
    )


def test_the_report_says_how_old_it_is(page, latest):
    page.clock.set_fixed_time("2026-06-02T12:00")
    page.goto((latest / "report.html").as_uri())
    expect(page.locator("header")).to_contain_text("(yesterday)")
    expect(page.locator("#age")).to_be_hidden()
    page.clock.set_fixed_time("2026-06-06T12:00")
    page.reload()
    expect(page.locator("#age")).to_contain_text("5 days old")
    page.click("#age a")
    page.wait_for_url("**/out/status.html")


def test_an_office_exports_its_vessels_in_the_work_lists_order(page, soffice, tmp_path):
    offices = [dict(office="North"), dict(office="North", name="=1+1 <b>"), dict(office="North")]
    rows = [it | office for it, office in zip(fleet.VESSELS, [*offices, {}], strict=False)]
    write_report(recheck(pd.DataFrame(rows), as_of=fleet.AS_OF), None, "none", tmp_path / "r.html")
    page.goto((tmp_path / "r.html").as_uri())
    page.select_option("[name=office]", label="North")
    with page.expect_download() as started:
        page.click("#export")
    started.value.save_as(tmp_path / "export.xlsx")
    sheet = load_workbook(soffice(tmp_path / "export.xlsx", "xlsx", tmp_path / "opened")).active
    assert [cell.value for cell in sheet["A"][1:]] == ["02400003", "02400002", "02400001"]
    assert (sheet["B3"].value, sheet["B3"].data_type) == ("=1+1 <b>", "s")
    assert (sheet["G3"].value.isoformat()[:10], sheet["J3"].value) == ("2027-05-01", 1300)


def test_a_bare_fleet_is_told_which_column_would_decide_most(page, latest, tmp_path):
    rows = pd.DataFrame([fleet.FREIGHTER | dict(name=f"F{n}") for n in range(5)])
    rows.loc[:1, "draught_m"] = None
    write_report(recheck(rows, as_of=fleet.AS_OF), None, "none", tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    cells = page.locator("#deciding td").all_inner_texts()
    assert cells[0].startswith("Anchors and chains")
    assert cells[1:] == ["5", "3", "Draught (m)", "2", "0"]
    assert 'id="deciding"' not in (latest / "report.html").read_text("utf-8")


def test_no_owner_is_named(tmp_path):
    def owned(by):
        return fleet.VESSELS[2] | dict(owner=by, owner_address=f"{by} quay", cert_item_52=by)

    tables = {"one": [owned("Zyxwv")], "other": [owned("Zyxwv & heirs")], "third": [
        owned("Zyxwv") | dict(eni="02400004")
    ]}  # fmt: skip
    results = recheck(fleet.write_register(tmp_path, tables), as_of=fleet.AS_OF)
    write_report(results, None, "none", tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    [block] = re.findall(r'id="block-0"[^>]*>([^<]*)', text)
    unpacked = zlib.decompress(base64.b64decode(block))
    assert b"X-3" in unpacked
    assert b"Zyxwv" not in unpacked + text.encode()
    assert "Zyxwv quay" not in explanation(next(results.dossiers([1])), results.wording)
