"""The survey form, in the page and as a workbook."""

import json
import re
from datetime import date

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from hawse import recheck
from hawse.pipeline.describe.vessel.survey import survey_form
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.write.report.page import write_report
from hawse.pipeline.write.workbooks.survey_book import write_survey
from support.outputs import fleet
from support.outputs.reading_back import pdf_pages
from support.outputs.surveying import fill_in, fill_in_workbook, open_vessel, save

PUSHER, ON_PAPER = "06400008", "02400001"
TEXT = '=1+1 </script><img src=x onerror=throw(1)> "ahoy"'
DAY = {"visit.surveyed_on": "2026-05-30"}


def published(folder, language="en", tables=fleet.TABLES):
    results = recheck(fleet.write_register(folder, tables), as_of=fleet.AS_OF, language=language)
    write_report(results, None, "none", folder / "report.html")
    return results


def dossier(results, vessel_id):
    return next(results.dossiers([list(results.vessels["vessel_id"]).index(vessel_id)]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("survey")


@pytest.fixture(scope="module")
def results(folder):
    return published(folder)


@pytest.fixture
def form(page, folder, results):
    open_vessel(page, folder, PUSHER)
    fill_in(page, DAY)
    return page


def workbook(results, path, answers, vessel_id=PUSHER):
    write_survey(dossier(results, vessel_id), results.wording, path, path.name)
    fill_in_workbook(path, answers)
    return path


def test_what_is_on_record_is_shown_and_never_comes_back(page, folder, results, tmp_path):
    open_vessel(page, folder, ON_PAPER)
    expect(page.locator(".anchors-part")).to_contain_text("1200 kg in all")
    fill_in(page, DAY)
    saved = save(page, tmp_path)
    assert re.fullmatch(rf"survey-{ON_PAPER}-2026-05-30-\d{{6,}}\.json", saved.name)
    bare = dict(hawse_survey=1, eni=ON_PAPER, surveyed_on="2026-05-30")
    assert json.loads(saved.read_text()) == bare
    book = workbook(results, tmp_path / "untouched.xlsx", {}, ON_PAPER)
    after = recheck(folder / "register", saved, book, as_of=fleet.AS_OF)
    assert after.vessels.equals(results.vessels)


def test_typing_survives_a_reload_until_it_is_cleared(form):
    form.click(".formations-part > button")
    fill_in(form, {"formations.new1.formation": TEXT, "use.pushes": "yes"})
    form.reload()
    expect(form.locator('[name="formations.new1.formation"]')).to_have_value(TEXT)
    expect(form.locator('[name="use.pushes"]')).to_have_value("true")
    expect(form.locator("#survey-note")).to_contain_text("not saved yet")
    form.once("dialog", lambda question: question.accept())
    form.click("#clear-survey")
    form.reload()
    expect(form.locator('[name="use.pushes"]')).to_have_value("")


def test_what_would_be_misread_is_not_saved(form):
    for answers, complaint in [
        ({"stern.1.mass_kg": "1.050"}, "two ways"),
        ({"stern.1.mass_kg": "heavy"}, "one figure"),
        ({"stern.1.mass_kg": "2"}, "only 5 to 10,000"),
        ({"stern.1.mass_kg": "1 050"}, "Anchor type, 1: please fill"),
        ({"stern.1.anchor_type": "Pool 1"}, "Number of stern anchors: enter how many"),
        ({"visit.surveyed_on": "2999-01-01"}, "still to come"),
    ]:
        fill_in(form, answers)
        form.click("#save-survey")
        expect(form.locator("#survey-note")).to_contain_text(complaint)
        expect(form.locator("[aria-invalid]")).to_be_focused()


def test_page_and_workbook_give_the_same_input(form, folder, results, tmp_path):
    form.click(".measurements-part > summary")
    fill_in(
        form,
        DAY | {
            "visit.surveyor": "N. N.", "visit.stern_anchor_count": 1, "stern.1.mass_kg": "630,5",
            "stern.1.anchor_type": "Pool 2", "stern.1.windlass": "no", "cert_remarks": TEXT,
            "use.sails_rhine": "yes", "papers.office": TEXT,
            "1.check": "Noise at the steering position (dB(A))", "1.value": 68,
        },
    )  # fmt: skip
    visit = {"Surveyed on": date(2026, 5, 30), "Surveyor": "N. N.", "Number of stern anchors": 1}
    answers = {
        ("The survey", 1): visit,
        ("Anchors and chains", 3): {"Mass (kg)": 630.5, "Anchor type": "Pool 2", "Windlass": "no"},
        ("Formations (item 15)", 1): {"Remarks in item 15": TEXT},
        ("How the vessel is used", 1): {"Sails the Rhine": "yes"},
        ("What the register lacks", 1): {"Office": TEXT},
        ("Measurements", 1): {"Check": "Noise at the steering position (dB(A))", "Value": "68"},
    }
    files = save(form, tmp_path), workbook(results, tmp_path / "form.xlsx", answers)
    typed, book = (recheck(folder / "register", it, as_of=fleet.AS_OF) for it in files)
    for name in ("vessels", "formations", "cures"):
        assert getattr(typed, name).equals(getattr(book, name)), name
    assert sorted(typed.findings["code"]) == sorted(book.findings["code"])
    for pusher in (dossier(it, PUSHER) for it in (typed, book)):
        assert (pusher.vessel["office"], pusher.formations[0]["cert_remarks"]) == (TEXT, TEXT)
        assert pusher.ends["stern"]["first_equivalent"] == pytest.approx(630.5 / 0.6)
        assert [it["found"] for it in pusher.items if it["field"] == "noise_wheelhouse_db"] == [68]
    [source] = book.findings.query("code == 'stern_windlass_missing'")["source"]
    assert load_workbook(files[1]).worksheets[0][source.rpartition("!")[2]].value == "no"


def test_page_and_workbook_show_the_same(page, folder, results):
    for vessel_id in (PUSHER, ON_PAPER, "04400004"):
        open_vessel(page, folder, vessel_id)
        tables = list(survey_form(dossier(results, vessel_id), results.wording))
        known = [it for table in tables for group in table.groups for _, it in group.known]
        shown = page.locator(".part:not(.other-part) .known > span").all_text_contents()
        assert [*filter(None, shown)] == [text for it in known for text in it.values() if text]
        names = page.locator(".part:not(.other-part) [name]").evaluate_all(
            "all => all.map(it => it.name.split('.').pop())"
        )
        assert set(names) | {"position"} >= {it for table in tables for it in table.fields[3:]}


def test_a_damaged_workbook_and_one_of_a_stranger_are_named(folder, results, tmp_path):
    path = workbook(results, tmp_path / "form.xlsx", {("The survey", 1): {"Surveyor": "N. N."}})
    book = load_workbook(path)
    book.worksheets[0]["C1"] = "09999999"
    book.save(path)
    after = recheck(folder / "register", path, as_of=fleet.AS_OF)
    assert "survey_without_vessel" in set(after.findings["code"])
    assert len(after.vessels) == len(fleet.VESSELS)
    book.worksheets[0].delete_rows(1)
    book.save(path)
    with pytest.raises(InputError, match=r"form\.xlsx: it is a survey form that has lost"):
        recheck(folder / "register", path, as_of=fleet.AS_OF)


def test_twelve_formations_in_german_print_on_one_sheet(page, soffice, tmp_path):
    formations = [fleet.FORMATION | dict(eni=PUSHER, formation=f"F{n}") for n in range(12)]
    results = published(tmp_path, "de", fleet.TABLES | {"formations": formations})
    open_vessel(page, tmp_path, PUSHER)
    fill_in(page, {"visit.surveyor": "Prüfstelle Süd"})
    [sheet] = pdf_pages(page.pdf(prefer_css_page_size=True))
    for text in ("F11", "1050", "Prüfstelle Süd", "Messungen"):
        assert text in sheet
    book = workbook(results, tmp_path / "form.xlsx", {})
    [sheet] = pdf_pages(soffice(book, "pdf", tmp_path).read_bytes())
    assert "F11" in sheet
