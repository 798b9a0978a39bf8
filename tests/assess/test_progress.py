"""From a letter to a signature: which pages must be signed, and where each case stands."""

import pandas as pd
import pytest

from hawse import recheck
from hawse.pipeline.describe.certificate.form import Form
from support.legal import wild
from support.outputs import fleet

ENTRIES = {f"cert_{name}": value for name, value in fleet.GEAR.items()}
BARE = fleet.FREIGHTER | fleet.GEAR | dict(certificate_number="F-1", pushes="no")
SOUND = BARE | ENTRIES
AMEND = BARE | fleet.OLD_ENTRIES
LIGHT = SOUND | dict(bow_anchor_kg=1220)
SPECIAL = SOUND | dict(bow_anchor_kg=910, bow_anchor_type="HA-DU")
SURVEYED = dict(surveyed_on="2026-05-01")
HARDSHIP = dict(decision="hardship", reference="H-7", until="2027-12-31")


def event(kind, day, **more):
    return dict(event=kind, event_on=f"2026-{day}", **more)


SIGNED = event("signed", "05-10")

# The name: the vessel, its events, and its case on 1 June 2026. Six weeks are allowed for a reply.
CASES = {
    "sound": (SOUND, [], "none"),
    "unseen": (fleet.FREIGHTER, [], "to_survey"),
    "light": (LIGHT, [], "to_write"),
    "last day": (LIGHT, [event("letter_sent", "04-20")], "waiting"),
    "a day late": (LIGHT, [event("letter_sent", "04-19")], "overdue"),
    "own date": (LIGHT, [event("letter_sent", "05-01", reply_by="2026-05-15")], "overdue"),
    "answered": (LIGHT, [event("letter_sent", "01-05"), event("reply", "03-01")], "waiting"),
    "reminded": (
        LIGHT,
        [event("reminder_sent", "05-20"), event("letter_sent", "01-05", reference="L-1")],
        "waiting",
    ),
    "silent again": (LIGHT, [event("reply", "02-01"), event("reminder_sent", "03-01")], "overdue"),
    "fails anew": (LIGHT, [event("letter_sent", "01-05"), event("signed", "02-01")], "to_write"),
    "amend": (AMEND, [], "to_sign"),
    "no number": (AMEND | dict(certificate_number=None), [SIGNED], "to_complete"),
    "signed": (AMEND | SURVEYED, [SIGNED], "signed"),
    "surveyed since": (AMEND | dict(surveyed_on="2026-05-11"), [SIGNED], "to_sign"),
    "other code": (AMEND, [SIGNED | dict(pages="BBBB-BBBB")], "to_sign"),
    "too high": (SOUND | dict(cert_stern_anchor_kg=340, pushes=None), [], "to_complete"),
    "too high, settled": (SOUND | dict(cert_stern_anchor_kg=340), [], "to_sign"),
    "no entries": (BARE, [], "none"),
    "no entries, surveyed": (BARE | SURVEYED, [], "to_sign"),
    "issued since": (BARE | SURVEYED | dict(certificate_issued="2026-05-20"), [], "none"),
    "item 52 unknown": (SPECIAL, [], "none"),
    "item 52 unknown, surveyed": (SPECIAL | SURVEYED, [], "to_complete"),
    "item 52 alone": (SPECIAL | dict(cert_item_52="none"), [], "to_sign"),
    "two pages": (SPECIAL | dict(cert_item_52="none", cert_bow_anchor_kg=1200), [], "to_sign"),
    "hardship, item 52 unknown": (LIGHT, [], "to_complete"),
    "hardship": (LIGHT | dict(cert_item_52="none"), [], "to_sign"),
    "hardship, signed": (LIGHT | dict(cert_item_52="none"), [SIGNED], "decided"),
    "unseen, signed": (fleet.FREIGHTER, [SIGNED], "to_survey"),
    "migrated": (SOUND, [SIGNED], "none"),
}
ENI = {name: f"024000{number}" for number, name in enumerate(CASES, 10)}


def assessed(cases, language="en"):
    vessels = [it[0] | dict(eni=ENI[name], name=name) for name, it in cases.items()]
    events = [row | dict(eni=ENI[name]) for name, it in cases.items() for row in it[1]]
    decisions = [HARDSHIP | dict(eni=ENI[name]) for name in cases if name.startswith("hardship")]
    tables = dict(vessels=vessels, events=events, decisions=decisions)
    frames = {name: pd.DataFrame(rows) for name, rows in tables.items() if rows}
    results = recheck(as_of=fleet.AS_OF, language=language, **frames)
    return {it.vessel["name"]: it for it in results.dossiers(range(len(vessels)))}


@pytest.fixture(scope="module")
def dossiers():
    return assessed(CASES)


@pytest.mark.parametrize("name", CASES)
def test_the_case_follows_from_the_status_the_pages_and_the_events(dossiers, name):
    dossier = dossiers[name]
    assert dossier.vessel["case"] == CASES[name][2]
    assert bool(dossier.awaited) == (dossier.vessel["case"] == "to_complete")


def test_a_letter_keeps_its_date_and_a_reminder_sets_a_new_reply_date(dossiers):
    case = dossiers["reminded"].case
    dates = [str(case[name]) for name in ("letter_on", "reply_by")]
    assert (dates, case["letter_reference"]) == (["2026-01-05", "2026-07-01"], "L-1")
    assert [row["event"] for row in dossiers["reminded"].events] == ["letter_sent", "reminder_sent"]


@pytest.mark.parametrize(
    ("name", "status", "page"),
    [
        ("no entries, surveyed", "compliant", "page_6"),
        ("item 52 alone", "compliant", "page_13"),
        ("hardship", "upgrade", "page_13"),
    ],
)
def test_pages_change_where_the_paper_will_differ_whatever_the_status(dossiers, name, status, page):
    dossier = dossiers[name]
    pages = [it for it in ("page_4", "page_6", "other_items", "page_13") if dossier.case[it]]
    assert (dossier.vessel["status"], pages) == (status, [page])


def test_the_entries_of_a_surveyed_vessel_are_filled_in(dossiers):
    amendments = dossiers["no entries, surveyed"].amendments
    assert {row["field"]: row["after"] for row in amendments if not row["held_back"]} == ENTRIES


def test_the_code_of_given_entries_stays_the_same_in_every_release(dossiers):
    """Authorities store these codes, so this value is the first release's own output."""
    assert dossiers["two pages"].case["pages_code"] == "PKLN-VMQP"


def test_a_signature_that_does_not_count_is_a_finding(dossiers):
    void = [name for name, it in dossiers.items() if "signature_void" in it.codes]
    assert void == ["no number", "surveyed since", "other code"]
    assert "2026-05-10" in dossiers["other code"].findings("signature_void")[0]["message"]


def test_a_signature_for_gear_that_does_not_pass_is_a_finding(dossiers):
    found = [name for name, it in dossiers.items() if "signature_without_pages" in it.codes]
    assert found == ["fails anew", "unseen, signed"]
    [finding] = dossiers["fails anew"].findings("signature_without_pages")
    assert "2026-02-01 does not count: the vessel has no pages to sign" in finding["message"]


def test_a_case_names_what_it_waits_for(dossiers):
    def awaited(name):
        return [row["field"] for row in dossiers[name].awaited]

    assert awaited("no number") == ["certificate_number"]
    assert awaited("hardship, item 52 unknown") == ["cert_item_52"]
    assert awaited("too high") == ["pushes", "stops_downstream"]


def test_a_signature_with_the_code_counts_for_those_entries_alone(dossiers):
    def signed(name, **changed):
        # As somebody might type it.
        code = dossiers[name].case["pages_code"].lower().replace("-", " ")
        return CASES[name][0] | changed, [SIGNED | dict(pages=code)]

    later = assessed(
        {
            "amend": signed("amend", surveyed_on="2026-05-30"),
            "no entries, surveyed": signed("no entries, surveyed", draught_m=2.4),
            "item 52 alone": signed("item 52 alone", bow_anchor_kg=1000),
            "hardship": signed("hardship"),
            "too high, settled": signed("too high, settled", cert_stern_anchor_kg=325),
            # The register shows page 6 already, and not yet page 13.
            "two pages": signed("two pages", cert_bow_anchor_kg=1300),
        },
        language="de",
    )
    cases = [it.vessel["case"] for it in later.values()]
    assert cases == ["signed", "to_sign", "to_sign", "decided", "none", "signed"]


def test_any_case_with_pages_either_has_no_blank_or_names_what_it_waits_for():
    rows = wild.fleet(wild.SEED, 400)
    for number, vessel in enumerate(rows["vessels"]):
        vessel["certificate_number"] = f"C-{number}"
        vessel["cert_item_52"] = "none" if number % 3 else None
        vessel["surveyed_on"] = "2020-01-01" if number % 2 else None
    results = wild.recheck(rows)
    case = results.vessels["case"]
    assert {"to_complete", "to_sign"} < set(case)
    for dossier in results.dossiers(list(case.index[case.isin(["to_complete", "to_sign"])])):
        if dossier.vessel["case"] == "to_sign":
            pages = Form(dossier, results.wording).pages()
            assert pages
            assert not any(page.has_blank for page in pages)
        else:
            assert dossier.awaited
