"""The letter to an owner, from the template that ships and from an authority's own."""

import re

import pandas as pd
import pytest

from hawse import recheck
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.authority import Authority
from hawse.pipeline.setup.job import Job, plan
from hawse.pipeline.write.documents.letter_sheet import letter_as_html, letters_as_pdf
from hawse.pipeline.write.documents.letters import LetterWriter
from support.outputs import fleet
from support.outputs.reading_back import html_pages, pdf_pages, text_of

OWNER = dict(owner="<b>Rijn & {{ 7*7 }}</b> #h1", owner_address="Kade 1\n3011 AA Rotterdam")
EN = Wording.of("en")


@pytest.fixture(scope="module")
def results():
    vessels = [fleet.VESSELS[at] | OWNER for at in (0, 2, 4, 7)]
    frames = {"vessels": vessels, "formations": fleet.TABLES["formations"]}
    return recheck(as_of=fleet.AS_OF, **{kind: pd.DataFrame(it) for kind, it in frames.items()})


def made(results, place, template=None, say=EN):
    return LetterWriter(Authority(), template).letter(next(results.dossiers([place])), say)


def said(document):
    return text_of(html_pages(letter_as_html(document))[0])


def test_it_says_what_falls_short_by_when_on_what_provision_and_the_options(results):
    text = said(made(results, 3))
    assert re.search(r"700 kg, and 1050 kg is required\. \(.*10\.01", text)
    assert "by 2028-01-01 at the latest" in text
    assert "2 × 525 kg" in text
    assert "20.00 m² downstream, a draught of 1.66 m" in text
    assert "must be remedied now" in said(made(results, 1))
    assert said(made(results, 0)).count("rests on the figures in your certificate") == 1


@pytest.mark.parametrize("language", ["en", "nl", "de", "fr"])
def test_it_is_one_sheet_and_the_owner_stays_text(results, language):
    document = made(results, 3, say=Wording.of(language))
    [sheet] = pdf_pages(letters_as_pdf([document], ""))
    for text in (sheet, said(document)):
        assert OWNER["owner"] in text
        assert "3011 AA Rotterdam" in text


@pytest.mark.parametrize(
    ("asked", "sentence"),
    [
        (
            {},
            "The law in force is ES-TRIN art. 13.01. The figures in this letter are from the 1995",
        ),
        ({"edition": "rosr-1995"}, "We have applied ROSR 1995 art. 10.01."),
        ({"as_of": "2018-10-06"}, "We have applied ROSR 1995 art. 10.01."),
    ],
)
def test_it_names_the_law_in_force_only_under_the_default_edition(asked, sentence):
    light = fleet.VESSELS[2] | dict(certificate_issued="2016-01-01")
    document = made(recheck(pd.DataFrame([light]), **{"as_of": fleet.AS_OF} | asked), 0)
    assert sentence in said(document)
    assert ("ES-TRIN art. 13.01" in said(document)) == (not asked)
    assert "rosr-1995" not in said(document)


def test_it_warns_of_heavier_anchors_and_introduces_its_assumptions(results):
    text = said(made(results, 1))
    assert "Heavier anchors need stronger chains" in text
    assert re.search(r"not in our records\. We assumed these answers: .+\. If one is wrong", text)


def test_only_an_upgrade_gets_one(results):
    with pytest.raises(InputError, match="its status is `compliant`"):
        made(results, 2)


def letter_for(vessel, **tables):
    frames = {kind: pd.DataFrame([{"eni": vessel["eni"]} | row]) for kind, row in tables.items()}
    return said(made(recheck(pd.DataFrame([vessel]), as_of=fleet.AS_OF, **frames), 0))


def test_a_decided_vessel_gets_none():
    with pytest.raises(InputError, match="a decision covers its shortfalls"):
        letter_for(fleet.VESSELS[2], decisions=dict(decision="hardship", until="2027-12-31"))


def test_a_shortfall_that_a_decision_covers_has_no_deadline_and_no_remedy():
    # At 1100 kg the bow is below the 1200 kg of 1976 too.
    vessel = fleet.VESSELS[2] | dict(bow_anchor_kg=1100, stern_chain_m=30)
    decision = dict(decision="hardship", code="bow_mass_short", until="2027-12-31")
    text = letter_for(vessel, decisions=decision)
    _, shortfalls, deadline, options = re.split("What falls short|By when|What you can do", text)
    assert "Stern: a chain or cable is 30.00 m long" in shortfalls
    assert "Bow:" not in shortfalls + options
    assert "may stay until 2027-12-31 (Bow: the anchors" in deadline
    assert "Stern:" in options


def test_it_says_where_the_inspection_body_may_let_a_shortcoming_stand():
    crane = fleet.VESSELS[0] | dict(vessel_type="floating_equipment", displacement_m3=900)
    crane |= dict(first_certified="2010-01-01", cert_bow_anchor_kg=500)
    assert "may accept a shortcoming of this craft" in letter_for(crane)
    assert "may accept a shortcoming" not in letter_for(fleet.VESSELS[0])


def test_other_equipment_is_not_listed_under_the_deadline_of_the_anchors():
    vessel = pd.DataFrame([fleet.VESSELS[2] | dict(power_kw=1100)])
    checks = {"day_tank_l": "5000", "day_tank_pump_automatic": "no"}
    measurements = pd.DataFrame(
        {"eni": "02400003", "check": checks.keys(), "value": checks.values()}
    )
    results = recheck(vessel, measurements=measurements, as_of=fleet.AS_OF)
    assert "item_short" in set(results.findings["code"])
    assert "Day tank" not in said(made(results, 0))


def test_a_template_of_the_last_release_puts_the_owner_in_the_window_and_asks_for_a_reply(results):
    template = """<address>The authority</address><p class="right">{{ office }}<br>{{ date }}</p>
    <address>{{ owner }}{% for line in address %}<br>{{ line }}{% endfor %}</address>
    <p>{{ words.next }}</p><p>{{ words.closing }}<br>{{ words.signature }}</p>"""
    sheet = made(results, 3, template)
    assert [it.lines for it in sheet.window] == [(OWNER["owner"], "Kade 1", "3011 AA Rotterdam")]
    assert "Please tell us by 2026-07-13" in said(sheet)  # six weeks after 1 June


def test_an_authority_has_its_own_template_beside_its_settings(results, tmp_path):
    (tmp_path / "hawse.toml").write_text('letter_template = "brief.j2"')
    job = Job((), tmp_path, config=tmp_path / "hawse.toml")
    with pytest.raises(InputError, match=r"brief\.j2: the letter's template cannot be opened"):
        plan(job)
    (tmp_path / "brief.j2").write_text("<h2>{{ name }}</h2><p>Before {{ due_date }}</p>")
    assert re.match("Pusher ?Before 2028-01-01", said(made(results, 3, plan(job).letter_template)))


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("<p>\n{% if %}", "line 2: Expected an expression"),
        ("<p>\n\n{{ ownr }}", "line 3: 'ownr' is undefined"),
        ("<table>", "<table> is not among <h2>, <p>"),
        ("{{ owner.__class__.__name__ }}", "is unsafe"),
        ("{# nothing #}", "it gives no text"),
    ],
)
def test_a_broken_template_is_refused_with_its_cause(results, template, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        made(results, 3, template)


@pytest.mark.parametrize(
    ("language", "citation"),
    [("nl", "ROSR 1995, artikel 10.01, eerste lid"), ("de", "§ 10.01 Nr. 1 RheinSchUO 1995")],
)
def test_it_cites_as_its_language_does(results, language, citation):
    assert f"({citation})" in said(made(results, 1, say=Wording.of(language)))
