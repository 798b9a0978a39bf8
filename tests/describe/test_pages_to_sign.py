"""What the pages say of item 52, of figures that differ, and of the kind of certificate."""

import re

import pandas as pd
import pytest

from hawse import recheck
from hawse.pipeline.describe.certificate.case import final
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.describe.vessel.explanation import explanation
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.documents.render import as_html, as_pdf
from support.outputs import fleet
from support.outputs.reading_back import html_pages, pdf_pages, text_of

ENTRIES = {f"cert_{name}": value for name, value in fleet.GEAR.items()}
PAPER = fleet.FREIGHTER | ENTRIES | dict(pushes="no", certificate_number="F-1", cert_item_52="none")
RIGHT = PAPER | fleet.GEAR
SURVEYED = dict(surveyed_on="2026-05-01")
SPECIAL = "Bij 37: boegankers zijn speciale ankers, type Pool"
CABLE = (
    "To item 38, Stern: a cable in place of a chain must be 1.2 times the length entered (art. 1)."
)
LIMIT = "To item 15: because of the stern anchors, formation A is limited to 20.00 m² downstream, a draught of 1.66 m."  # noqa: E501
HARDSHIP = "By way of derogation from art. 1, the craft is admitted with its present anchors (hardship, until 2027, reference H-1). Reason: old"  # noqa: E501
PUSHER = fleet.PUSHER | dict(certificate_number="P-1", cert_item_52=LIMIT)
# L = 8·B and c = 65, so P = 65·8·2.783 = 1447.16 kg. P′ = 723.58 kg needs 242.47 kN, and
# an anchor of 724 kg would need 242.59 kN.
DEEP = fleet.FREIGHTER | dict(draught_m=2.783, bow_anchor_count=2, bow_chain_m=60)

VESSELS = {
    "special gone": RIGHT | SURVEYED | dict(cert_item_52=f"{SPECIAL}\nSteering: exempt"),
    "special unseen": PAPER | dict(cert_item_52=SPECIAL),
    "special untyped": RIGHT | dict(cert_item_52=SPECIAL),
    "cable gone": RIGHT | SURVEYED | dict(cert_item_52=CABLE),
    "cable unseen": PAPER | dict(cert_item_52=CABLE),
    "derogation needless": RIGHT | dict(cert_item_52=HARDSHIP),
    "heavier anchors": PUSHER | dict(stern_anchor_kg=1050),
    "same anchors": PUSHER,
    "hardship": RIGHT | dict(bow_anchor_kg=700, bow_anchor_type="HA-DU", regime="union"),
    "unequal": PAPER | dict(cert_bow_anchor_kg=1400, cert_bow_chain_kn=236, regime="rhine"),
    "rounded": DEEP | dict(bow_anchor_kg=1000),
    "as prescribed": DEEP | dict(bow_anchor_kg=1448, bow_chain_kn=242),
    "heavier": DEEP | dict(bow_anchor_kg=1450, bow_chain_kn=242),
    "alternatives": fleet.PUSHER,
}
ENI = {name: f"024000{number}" for number, name in enumerate(VESSELS, 10)}
EN = Wording.of("en")


@pytest.fixture(scope="module")
def dossiers():
    sections = {"heavier anchors": 20, "same anchors": 20, "alternatives": 30}
    hardship = dict(eni=ENI["hardship"], decision="hardship", reference="H-7", until="2030-01-01")
    results = recheck(
        as_of=fleet.AS_OF,
        vessels=pd.DataFrame([row | dict(eni=ENI[name]) for name, row in VESSELS.items()]),
        formations=pd.DataFrame(
            fleet.FORMATION | dict(eni=ENI[name], cert_section_down_m2=section)
            for name, section in sections.items()
        ),
        decisions=pd.DataFrame([hardship]),
    )
    return dict(zip(VESSELS, results.dossiers(range(len(VESSELS))), strict=True))


@pytest.mark.parametrize(
    ("name", "lapsed"),
    [
        ("special gone", [SPECIAL]),
        ("special unseen", []),
        ("special untyped", []),
        ("cable gone", [CABLE]),
        ("cable unseen", []),
        ("derogation needless", [HARDSHIP]),
        ("heavier anchors", [LIMIT]),
        ("same anchors", []),
    ],
)
def test_an_entry_of_item_52_lapses_only_on_evidence(dossiers, name, lapsed):
    assert Form(dossiers[name], EN).annex.lapsed == lapsed
    assert dossiers[name].case["page_13"] == bool(lapsed)


def test_item_52_alone_is_signed_and_the_cover_quotes_what_went(dossiers):
    dossier = dossiers["special gone"]
    cover, page = map(text_of, html_pages(as_html(final(dossier, EN))))
    assert f"no longer holds, and is left out: “{SPECIAL}”" in cover
    assert "Steering: exempt" in page
    assert "Pool" not in page
    assert f"Code of these pages: {dossier.case['pages_code']}" in page


def test_a_hardship_has_page_13_alone_and_it_admits_the_anchors_on_board(dossiers):
    assert [page.right for page in draft(dossiers["hardship"], EN).pages[2:]] == ["Page 13"]
    page = pdf_pages(as_pdf(final(dossiers["hardship"], EN)))[-1]
    assert "H-7" in page
    assert "type HA-DU" in page
    after_remedy = draft(dossiers["hardship"], EN, "ordinary").pages[2:]
    assert "H-7" not in str(after_remedy)


def test_page_6_says_why_it_keeps_a_strength_above_the_calculated_one(dossiers):
    page = text_of(html_pages(as_html(final(dossiers["unequal"], EN)))[-1])
    assert "entry of 236 kN stays. The calculated 221 kN is for two equal anchors" in page


def test_a_remedy_and_its_page_name_one_strength_and_that_gear_passes(dossiers):
    remedy = dossiers["rounded"].options[0]
    assert (remedy["mass_kg"], remedy["chain_kn"]) == (724, 242)
    assert Form(dossiers["rounded"], EN).figure("bow", "chain_kn") == 242
    assert "bow_chain_weak" not in dossiers["as prescribed"].codes
    assert "bow_chain_weak" in dossiers["heavier"].codes


@pytest.mark.parametrize(
    ("language", "union", "rhine"),
    [
        ("en", "Union inland navigation certificate", "Rhine vessel inspection certificate"),
        ("nl", "Uniebinnenvaartcertificaat", "certificaat van onderzoek"),
        ("de", "Unionszeugnis", "Schiffsattest"),
        ("fr", "certificat de l'Union", "certificat de visite"),
    ],
)
def test_a_page_names_the_vessels_own_kind_of_certificate(dossiers, language, union, rhine):
    for name, own, other in (("hardship", union, rhine), ("unequal", rhine, union)):
        page = Form(dossiers[name], Wording.of(language), whole=True).pages()[-1]
        assert str(page).casefold().count(own.casefold()) == 3
        assert other.casefold() not in str(page).casefold()


def test_a_pushers_cover_says_which_alternative_a_note_is_for(dossiers):
    cover = html_pages(as_html(draft(dossiers["alternatives"], EN)))[0]
    lower = [text for text in map(text_of, cover.iter("p")) if "Lower" in text]
    assert lower
    assert all(text.startswith("Only for B: smaller section.") for text in lower)
    assert "Certificate now" in text_of(cover.find(".//thead"))


def test_the_footer_cites_the_law_and_not_the_name_of_an_edition(dossiers):
    assert final(dossiers["hardship"], EN).edition.startswith("ES-TRIN art. 13.01, with")
    results = recheck(pd.DataFrame([fleet.VESSELS[2]]), as_of="2010-01-01", edition="rosr-1995")
    assert draft(next(results.dossiers([0])), EN).edition == "ROSR 1995 art. 10.01"


@pytest.mark.parametrize(
    "timing", [fleet.IN_FORCE, fleet.at_renewal("2029-03-01") | dict(regime="rhine")]
)
def test_nothing_tells_a_decided_vessel_that_its_fault_is_due_now(timing):
    """The old Rhine vessel's anchors are below even the rule of 1976."""
    vessel = RIGHT | timing | dict(eni="02400001", bow_anchor_kg=300)
    hardship = dict(eni="02400001", decision="hardship", until="2030-01-01")
    results = recheck(pd.DataFrame([vessel]), decisions=pd.DataFrame([hardship]), as_of=fleet.AS_OF)
    dossier = next(results.dossiers([0]))
    assert dossier.vessel["due_now"]
    pages = [page for make in (draft, final) for page in html_pages(as_html(make(dossier, EN)))]
    for text in (*map(text_of, pages), explanation(dossier, EN)):
        assert not re.search(r"\bnow\b", text)
