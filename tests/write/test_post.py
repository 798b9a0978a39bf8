"""The post: which letters go into which office's PDF, and how they stand on the paper."""

import io
from datetime import date

import pandas as pd
import pytest
from pypdf import PdfReader

from hawse import recheck
from hawse.pipeline.assess.addresses import addressee
from hawse.pipeline.describe.fleet.post import count_held_letters, post
from hawse.pipeline.setup.job import Job, plan
from hawse.pipeline.setup.settings import settings_from
from hawse.pipeline.write.documents import letter_sheet
from hawse.pipeline.write.documents.letter_sheet import letter_as_html, letters_as_pdf
from hawse.pipeline.write.documents.letters import LetterWriter
from hawse.pipeline.write.documents.post import write_letters
from support.outputs import fleet
from support.outputs.reading_back import pdf_pages

MM = 72 / 25.4
OFFICES = {"north": dict(address="Lock 2\nNorthport", reply_weeks=2), "Con": dict(window="right")}
OFFICES["Nroth"] = dict(address="Lock 3")
SETTINGS = dict(authority=dict(name="Inspectorate", address=["Quay 1", "Port"], offices=OFFICES))
AUTHORITY = settings_from(SETTINGS, "settings").authority
VESSELS = {
    "02410001": dict(office="North", owner_language="Deutsch"),
    "02420002": dict(office="NORTH", owner_language="fr-BE"),
    "02430003": dict(office="North"),  # its letter was sent
    "02440004": dict(office="North", owner_address="unknown"),
    "02450005": dict(office="North"),  # it has a hardship
    "02460006": dict(office="North"),  # so has this one, in a row whose ENI is mistyped
    "02470007": dict(office="CON", owner="Example Shipping, Wharf 9, Harbourton", owner_address=""),
    "02480008": dict(office="../East: A/B", owner_language="nl"),
    "02490009": dict(office=""),
}
SENT = dict(event="letter_sent", event_on="2026-05-04", reply_by="2026-06-30", reference="K-17")
REMINDED = dict(event="reminder_sent", event_on="2026-05-25", reply_by="2026-07-31")


@pytest.fixture(scope="module")
def results():
    owned = fleet.VESSELS[2] | dict(owner="Example Shipping", owner_address="Wharf 9\nHarbourton")
    return recheck(
        pd.DataFrame([owned | own | {"eni": eni} for eni, own in VESSELS.items()]),
        events=pd.DataFrame([SENT, REMINDED]).assign(eni="02430003"),
        decisions=pd.DataFrame({"eni": ["02450005", "024600006"], "decision": "hardship"}),
        settings=SETTINGS,
        as_of=fleet.AS_OF,
    )


@pytest.fixture(scope="module")
def run(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_letters(results, post(results, AUTHORITY), LetterWriter(AUTHORITY), folder)
    return folder


def letter_text(run, eni):
    return (run / "letters" / f"{eni}.html").read_text("utf-8")


def test_each_office_has_the_letters_that_can_be_sent_under_a_name_that_windows_takes(results, run):
    bundles = {it.file: [each.eni for each in it.letters] for it in post(results, AUTHORITY)}
    assert bundles == {
        "post/CON_.pdf": ["02470007"],
        "post/_East_ A_B.pdf": ["02480008"],
        "post/North.pdf": ["02410001", "02420002"],
        "post/no-office.pdf": ["02490009"],
    }
    assert {f"post/{path.name}" for path in (run / "post").iterdir()} == bundles.keys()


def test_a_letter_has_its_owners_language_its_offices_details_and_what_the_report_records(
    results, run
):
    german, french = pdf_pages((run / "post" / "North.pdf").read_bytes())
    for text in ("Lock 2", "Unser Zeichen 02410001/20260601", "bis zum 15.06.2026", "Inspectorate"):
        assert text in german
    assert "au plus tard le 15/06/2026" in french
    [north] = [it for it in post(results, AUTHORITY) if it.office == "North"]
    assert north.letters[0][3:] == ("02410001/20260601", date(2026, 6, 1), date(2026, 6, 15))
    [english] = pdf_pages((run / "post" / "no-office.pdf").read_bytes())
    assert "Quay 1" in english
    assert "Please tell us by 2026-07-13" in english


def test_a_sent_letter_keeps_its_dates_and_its_reference(run):
    text = letter_text(run, "02430003")
    assert all(kept in text for kept in ("2026-05-04", "2026-06-30", "K-17"))
    assert fleet.AS_OF not in text


def test_a_letter_that_is_kept_out_says_why_and_a_decided_vessel_has_none(results, run):
    assert "address is not on record" in letter_text(run, "02440004")
    assert "mistyped ENI" in letter_text(run, "02460006")
    assert "Not in the post" not in letter_text(run, "02490009")
    assert not (run / "letters" / "02450005.html").exists()
    assert count_held_letters(results) == 2
    flagged = results.findings.query("code == 'owner_address_missing'")
    assert flagged["vessel_id"].tolist() == ["02440004"]


@pytest.mark.parametrize(
    ("cell", "name", "address"),
    [
        ("Rijn, Maas & Co\nKade 1\nRotterdam", "Rijn, Maas & Co", ["Kade 1", "Rotterdam"]),
        ("A. Berg, Kade 1 3011 AA Rotterdam", "A. Berg", ["Kade 1 3011 AA Rotterdam"]),
        ("Roux SA, 12, rue Haute, 59000 Lille", "Roux SA", ["12, rue Haute", "59000 Lille"]),
        ("Rederij 2000, B.V.", "Rederij 2000, B.V.", []),
        ("Berg, Dal, Zonen & Co", "Berg, Dal, Zonen & Co", []),
        ("A. Berg, 0612345678", "A. Berg, 0612345678", []),
        (None, "", []),
    ],
)
def test_an_address_may_follow_the_owners_name_in_one_cell(cell, name, address):
    assert addressee(cell, None) == (name, address)


def test_an_office_of_the_settings_that_no_vessel_has_is_reported(results):
    [message] = results.findings.query("code == 'setting_unused'")["message"]
    assert message.endswith('[authority.offices."Nroth"]')


def places_of(texts, pdf):
    """How far each text is from the left and the top of the first page, in mm."""
    places = {}

    def note(text, matrix, text_matrix, *_):
        x = matrix[4] + matrix[0] * text_matrix[4]
        y = matrix[5] + matrix[3] * text_matrix[5]
        places[text.strip()] = (x / MM, 297 - y / MM)

    PdfReader(io.BytesIO(pdf)).pages[0].extract_text(visitor_text=note)
    return [places[text] for text in texts]


@pytest.mark.parametrize(("place", "left"), [(8, 25), (6, 120)])
def test_the_address_is_in_the_window_in_both_formats(results, page, tmp_path, place, left):
    sheet = LetterWriter(AUTHORITY).letter(next(results.dossiers([place])), results.wording)
    (path := tmp_path / "letter.html").write_bytes(letter_as_html(sheet))
    page.goto(path.as_uri())
    for pdf in (letters_as_pdf([sheet], ""), page.pdf(prefer_css_page_size=True)):
        for x, y in places_of(["Example Shipping", "Harbourton"], pdf):
            assert x == pytest.approx(left, abs=1)
            assert 60 < y < 85


def test_the_signature_is_never_alone_on_a_page_however_long_the_letter(results, monkeypatch):
    monkeypatch.setattr(letter_sheet, "_LETTERS_PER_PART", 5)
    dossier = next(results.dossiers([8]))
    ending = "<p>Last option</p><p>{{ words.next }}</p><p>Yours<br><br><br>Signature</p>"
    sheets = [
        LetterWriter(AUTHORITY, "<p>A line</p>" * lines + ending).letter(dossier, results.wording)
        for lines in range(40, 56)
    ]
    pages = pdf_pages(letters_as_pdf(sheets, ""))
    assert len(sheets) < len(pages) < 2 * len(sheets)  # some run to a second page, and some do not
    signed = [text for text in pages if "Signature" in text]
    assert len(signed) == len(sheets)
    assert all("Last option" in text for text in signed)


def test_settings_in_an_input_folder_count_unless_others_are_at_hand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (register := tmp_path / "register").mkdir()
    (register / "hawse.toml").write_text('authority.name = "Beside the register"')
    job = Job((register,), tmp_path / "out")
    assert plan(job).settings.authority.name == "Beside the register"
    (tmp_path / "hawse.toml").write_text('authority.name = "In the working folder"')
    assert plan(job).settings.authority.name == "In the working folder"
