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

PUSHER, ON_PAPER, SPECIAL = "06400008", "02400001", "04400004"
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
    expect(page.locator('[name="visit.surveyed_on"]')).to_have_value("")
    page.click("#survey-today")
    page.click("#save-survey")
    expect(page.locator("#survey-note")).to_contain_text("nothing to save")
    fill_in(page, DAY | {"use.pushes": "no"})
    saved = save(page, tmp_path)
    assert re.fullmatch(rf"survey-{ON_PAPER}-2026-05-30-\d{{17}}\.json", saved.name)
    record = json.loads(saved.read_text())
    assert record.pop("form_saved_at") == record.pop("form_first_saved_at")
    assert record == dict(hawse_survey=2, eni=ON_PAPER, surveyed_on="2026-05-30", pushes=False)
    book = workbook(results, tmp_path / "untouched.xlsx", {}, SPECIAL)
    assert recheck(folder / "register", book, as_of=fleet.AS_OF).vessels.equals(results.vessels)


def test_correcting_one_mass_keeps_the_chains_and_a_save_must_be_delivered(page, tmp_path):
    unequal = fleet.VESSELS[3] | dict(bow_anchor_kg="480 + 440", bow_chain_kn=250)
    published(tmp_path, tables={"vessels": [unequal]})
    open_vessel(page, tmp_path, SPECIAL)
    unchanged = dict.fromkeys(
        ["bow.1.anchor_change", "bow.1.chain_change", "bow.2.chain_change"], "As recorded"
    )
    fill_in(page, DAY | unchanged | {"bow.2.anchor_change": "Corrected", "bow.2.mass_kg": 405})
    save(page, tmp_path / "register")
    fill_in(page, {"bow.2.mass_kg": 450})
    correction = save(page, tmp_path)

    published(tmp_path, tables={})
    page.reload()
    expect(page.locator("#survey-note")).to_contain_text("does not have the survey")
    correction.rename(tmp_path / "register" / correction.name)
    results = published(tmp_path, tables={})
    page.reload()
    expect(page.locator(".anchors-part")).to_contain_text("450 kg")
    expect(page.locator("#survey-note")).to_be_empty()
    fill_in(page, {"visit.surveyed_on": "2026-05-01", "use.pushes": "no"})
    save(page, tmp_path)
    expect(page.locator("#survey-note")).to_contain_text("A newer survey")
    vessel = dossier(results, SPECIAL)
    bow = [(it["mass_kg"], it["anchor_type"], it["chain_kn"]) for it in vessel.gear[:2]]
    assert bow == [(480, "HA-DU", 250), (450, "HA-DU", 250)]
    assert {check["verdict"] for check in vessel.checks} == {"pass"}


def test_a_second_tab_keeps_the_entries_of_the_first(browser, folder, results):
    with browser.new_context() as context:
        first, second = context.new_page(), context.new_page()
        for tab in (first, second):
            open_vessel(tab, folder, PUSHER)
        fill_in(first, {"visit.surveyor": "N. N."})
        expect(second.locator('[name="visit.surveyor"]')).to_have_value("N. N.")
        fill_in(second, {"use.pushes": "yes"})
        first.reload()
        expect(first.locator('[name="visit.surveyor"]')).to_have_value("N. N.")
        expect(first.locator('[name="use.pushes"]')).to_have_value("true")


def test_the_form_asks_for_all_that_the_pages_wait_for(page, tmp_path):
    ferry = fleet.VESSELS[3] | dict(vessel_type="passenger", displacement_m3=900)
    ferry |= dict(deadweight_t="", stern_anchor_kg=2000, stern_chain_m=60, stern_chain_kn=600)
    results = published(tmp_path, tables={"vessels": [ferry, fleet.VESSELS[2]]})
    asked = set()
    for vessel_id in results.vessels["vessel_id"]:
        open_vessel(page, tmp_path, vessel_id)
        vessel = dossier(results, vessel_id)
        in_book = {it for table in survey_form(vessel, results.wording) for it in table.fields}
        for name in {blank["field"] for blank in vessel.blanks}:
            expect(page.locator(f'#survey [name$=".{name}"]').first).to_be_visible()
            assert name in in_book
            asked.add(name)
    assert asked >= {"pushes", "below_emmerich", "certificate_number"}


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
        ({".load_down_t": 1921}, "at most 1920"),  # 20 m² over 96 m
        ({"stern.1.mass_kg": "1.050"}, "two ways"),
        ({"stern.1.mass_kg": "heavy"}, "one figure"),
        ({"stern.1.mass_kg": "2"}, "only 5 to 10,000"),
        ({"stern.1.mass_kg": "1 050"}, "Anchor against the record, 1: say whether"),
        ({"stern.1.anchor_change": "As recorded"}, "typed other values"),
        ({"stern.1.anchor_change": "Replaced"}, "Anchor type, 1: please fill"),
        ({"stern.1.anchor_type": "Pool 1", "stern.1.chain_change": "Replaced"}, "Chain length"),
        ({"stern.1.chain_change": "Corrected"}, "to be corrected"),
        ({"stern.1.chain_change": "As recorded"}, "Anchor against the record, 2: say whether"),
        ({"stern.2.anchor_change": "Removed", "visit.stern_anchor_count": 2}, "enter how many"),
        ({"visit.surveyed_on": "2999-01-01"}, "is in the future"),
        ({"visit.surveyed_on": "0026-05-30"}, "check the year"),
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
            "stern.1.anchor_change": "Replaced", "stern.1.chain_change": "As recorded",
            "stern.2.anchor_change": "Removed",
            "use.sails_rhine": "yes", "papers.office": TEXT,
            "1.check": "Noise at the steering position (dB(A))", "1.value": 68,
        },
    )  # fmt: skip
    visit = {"Surveyed on": date(2026, 5, 30), "Surveyor": "N. N.", "Number of stern anchors": 1}
    answers = {
        ("The survey", 1): visit,
        ("Anchors and chains", 3): {"Mass (kg)": 630.5, "Anchor type": "Pool 2", "Windlass": "no"}
        | {"Anchor against the record": "Replaced"},
        ("Anchors and chains", 4): {"Anchor against the record": "Removed"},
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
    for vessel_id in (PUSHER, ON_PAPER, SPECIAL):
        open_vessel(page, folder, vessel_id)
        tables = list(survey_form(dossier(results, vessel_id), results.wording))
        known = []
        for group in (group for table in tables for group in table.groups):
            known += [texts for _, texts in group.known]
            known += [{n: results.wording.value(n, v) for n, v in it.items()} for it in group.gear]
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


def test_twelve_formations_in_german_print_on_further_sheets(page, soffice, tmp_path):
    formations = [fleet.FORMATION | dict(eni=PUSHER, formation=f"F{n}") for n in range(12)]
    results = published(tmp_path, "de", fleet.TABLES | {"formations": formations})
    open_vessel(page, tmp_path, PUSHER)
    fill_in(page, {"visit.surveyor": "Prüfstelle Süd"})
    book = workbook(results, tmp_path / "form.xlsx", {})
    from_page = pdf_pages(page.pdf(prefer_css_page_size=True))
    for sheets in (from_page, pdf_pages(soffice(book, "pdf", tmp_path).read_bytes())):
        assert len(sheets) > 1
        assert all(PUSHER in sheet for sheet in sheets)
        assert all(text in "".join(sheets) for text in ("F11", "1050", "Messungen"))
    assert "Prüfstelle Süd" in " ".join(from_page[0].split())


@pytest.mark.parametrize(("vessel_id", "pushes"), [(ON_PAPER, False), (PUSHER, True)])
def test_only_a_vessel_that_pushes_has_the_formation_parts_on_paper(
    page, folder, results, tmp_path, vessel_id, pushes
):
    open_vessel(page, folder, vessel_id)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    on_page = page.locator("#survey-sheet h3").all_text_contents()
    sheet = load_workbook(workbook(results, tmp_path / "form.xlsx", {}, vessel_id)).worksheets[0]
    for titles in (on_page, [cell.value for cell in sheet["B"]]):
        assert results.wording("survey_part.anchors") in titles
        for part in ("formations", "couplings", "option"):
            assert (results.wording(f"survey_part.{part}") in titles) == pushes


@pytest.mark.parametrize("width", [800, 1280])
def test_a_drop_down_is_wide_enough_for_the_longest_answer_on_a_piece(page, tmp_path, width):
    published(tmp_path, "fr", {"vessels": fleet.VESSELS[3:4]})
    page.set_viewport_size({"width": width, "height": 900})
    open_vessel(page, tmp_path, SPECIAL)
    answers = page.locator('select[name$="_change"]:visible')
    answers.first.select_option(label="Conforme au registre")
    spare_room = answers.evaluate_all("""all => all.map((select) => {
        const given = select.offsetWidth;
        select.style.width = "max-content";
        return given - select.offsetWidth;
    })""")
    assert min(spare_room) >= 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
