"""From a draft's blanks to the pages to sign, and the entries that a migration then changes."""

import pandas as pd
import pytest

from hawse import recheck
from hawse.pipeline.describe.certificate.carry_over import Note, is_replaced
from hawse.pipeline.describe.certificate.case import final, final_places
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.certificate.form import Form
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.write.documents.render import as_html, as_pdf
from support import EXAMPLE, hawse
from support.outputs import fleet
from support.outputs.cases import Seen
from support.outputs.reading_back import html_pages, pdf_pages, table_rows, text_of

ENTRIES = dict(cert_stern_anchor_count=2, cert_stern_chain_m=60, cert_stern_chain_kn=152)
PUSHER = fleet.PUSHER | ENTRIES
PAPERS = dict(certificate_number="P-8", cert_item_52="Steering: exempt until 2030")
LINE = fleet.FORMATION | dict(cert_section_up_m2=30, cert_load_down_t=2000, cert_load_up_t=2000)
COUPLING = dict(
    formation="A", joint="pusher", power_kw=1000, distance_m=24, coupling_type="Wires", points=2,
    windings=3, wire_count=2, wire_length_m=30, wire_kn=300,
)  # fmt: skip
RESTRICT = dict(decision="restrict", reference="R-1")
SURVEYED = dict(formation="A", surveyed_on="2026-05-01")
AMEND = fleet.FREIGHTER | fleet.GEAR | fleet.OLD_ENTRIES | dict(certificate_number="F-1")

CASES = {
    "open": dict(vessels=[PUSHER], formations=[fleet.FORMATION]),
    "chosen": dict(vessels=[PUSHER], formations=[LINE], decisions=[RESTRICT]),
    "closed": dict(
        vessels=[PUSHER | PAPERS],
        formations=[LINE | dict(cert_remarks="Not on canals"), SURVEYED | dict(load_down_t=1100)],
        couplings=[COUPLING | dict(wire_kn=200, wire_count=None), SURVEYED | COUPLING],
        decisions=[RESTRICT],
    ),
    "migrated": dict(
        vessels=[PUSHER | dict(cert_stern_anchor_kg=700, cert_stern_chain_kn=123)],
        formations=[LINE | dict(cert_section_down_m2=20, cert_load_down_t=1100)],
        decisions=[RESTRICT | dict(until="2026-01-01")],
    ),
    "hopeless": dict(
        vessels=[PUSHER | dict(stern_anchor_count=0, stern_anchor_kg=None)],
        formations=[LINE],
        decisions=[RESTRICT],
    ),
    "withdrawn": dict(
        vessels=[PUSHER | dict(stern_anchor_kg=600)], formations=[LINE], decisions=[RESTRICT]
    ),
    "amend": dict(vessels=[AMEND]),
    "lower": dict(vessels=[AMEND | dict(cert_bow_anchor_kg=1400)]),
    "assumed": dict(vessels=[AMEND | dict(cert_stern_anchor_kg=340)]),
    "light": dict(vessels=[AMEND | dict(bow_anchor_kg="650 + 590", bow_anchor_count=None)]),
    "two owners": dict(vessels=[AMEND | dict(owner=it, office="Mainz") for it in ("Aa", "Bee")]),
}
ENI = {name: f"024000{number}" for number, name in enumerate(CASES, 10)}


def tables(*names):
    rows = {}
    for name in names:
        for kind, listed in CASES[name].items():
            rows.setdefault(kind, []).extend(row | {"eni": ENI[name]} for row in listed)
    return rows


@pytest.fixture(scope="module")
def results():
    frames = {kind: pd.DataFrame(rows) for kind, rows in tables(*CASES).items()}
    return recheck(as_of=fleet.AS_OF, **frames)


def place(results, name):
    return results.vessels["eni"].tolist().index(ENI[name])


def dossier(results, name):
    return next(results.dossiers([place(results, name)]))


def changes(results, name):
    """Without the cells that are empty only because another case has that column."""
    rows = dossier(results, name).amendments
    return {
        (it["field"], it["before"], it["after"], it["held_back"]) for it in rows if it["before"] > 0
    }


def test_the_smaller_section_passes_the_gear_until_and_after_item_15_says_so(results):
    names = ("open", "chosen", "withdrawn", "migrated", "hopeless")
    seen = [dossier(results, name) for name in names]
    assert [it.vessel["status"] for it in seen] == [
        "upgrade",
        "amend",
        "amend",
        "compliant",
        "upgrade",
    ]
    assert [it.vessel["decided_until"] for it in seen] == [None] * 5
    assert seen[1].vessel["required_stern_kg"] == 700
    assert {row["severity"] for row in seen[3].all_findings} <= {"info"}
    assert seen[3].amendments == []
    assert "restriction_impossible" in seen[4].codes


def test_the_amendments_are_what_the_pages_say(results):
    """700 kg hold 20 m², and a chain for 350 kg holds 122.5 kN."""
    assert changes(results, "closed") == {
        ("cert_section_down_m2", 30, 20, None),
        ("cert_load_down_t", 2000, 1100, None),
        ("cert_stern_anchor_kg", 870, 700, None),
        ("cert_stern_chain_kn", 152, 123, None),
    }
    assert changes(results, "amend") == {("cert_bow_anchor_kg", 1200, 1300, None)}
    # The stern's 340 kg is too high only on an assumption, so it stays on the page.
    assert changes(results, "assumed") == changes(results, "amend")
    # 600 kg hold 17.14 m², less than the 12 m × 1.5 m that the pusher draws.
    assert {("downstream", 1, 0, None), ("cert_section_down_m2", 30, 0, None)} < changes(
        results, "withdrawn"
    )


@pytest.mark.parametrize(
    ("name", "reason"), [("chosen", "figure_unknown"), ("light", "gear_fails")]
)
def test_one_reason_holds_back_all_of_a_vessel(results, name, reason):
    assert {row["held_back"] for row in dossier(results, name).amendments} == {reason}


def test_final_names_each_input_that_is_wanting(results):
    with pytest.raises(InputError) as refusal:
        final(dossier(results, "chosen"), results.wording)
    for column in ("certificate_number", "cert_item_52", "load_down_t", "wire_length_m"):
        assert str(refusal.value).count(f"(column {column})") == 1
    with pytest.raises(InputError, match=r"1240\skg, and 1300\skg is required"):
        final(dossier(results, "light"), results.wording)


def test_the_pages_to_sign_have_no_blank_and_carry_the_rest_over(results):
    document = final(dossier(results, "closed"), results.wording)
    cover, four, six, annex = html_pages(as_html(document))
    assert "Stern: anchors of equal mass" in text_of(cover)
    assert table_rows(four)[3] == [
        "A", "96.00", "12.00", "2000", "X", "1100", "X", "30.00", "20.00",
        "Not on canals. See item 52",
    ]  # fmt: skip
    assert table_rows(six)[1][3] == "700 kg"
    assert "Steering: exempt until 2030" in text_of(annex)
    assert "20.00 m² downstream, a draught of 1.66 m" in text_of(annex)
    assert not any(
        page.find_class("blank") or "DRAFT" in text_of(page) for page in (four, six, annex)
    )


def test_blanks_on_whole_columns_are_those_on_the_pages(results):
    for each in (results, recheck(EXAMPLE, as_of=fleet.AS_OF)):
        for it in each.dossiers(range(len(each.vessels))):
            if it.vessel["status"] in ("amend", "compliant", "upgrade"):
                on_pages = any(page.has_blank for page in Form(it, each.wording).pages())
                listed = {row["field"] for row in it.blanks if row["variant"] == "draft"}
                listed -= {"certificate_number", "pushes", "below_emmerich"}  # in no field
                # An entry that is too high only on an assumption waits for that to be settled.
                assumed = set((it.vessel["assumed"] or "").split(", "))
                listed -= assumed - {"bow_anchor_count", "stern_anchor_count"}
                assert bool(listed) == on_pages, it.vessel["vessel_id"]
    closed = ("closed", "amend", "lower", "assumed", "two owners")
    assert final_places(results.workings) == sorted(place(results, name) for name in closed)


def test_a_draft_holds_only_the_pages_that_change_and_says_why_one_goes_down(results):
    assert list(Seen(results, place(results, "amend")).pages) == ["Page 6"]
    assert [title[0] + title[-2:] for title in Seen(results, place(results, "open")).pages] == [
        "A 6", "B 4", "B 6", "B13",
    ]  # fmt: skip
    why = "the least that the rule requires, and not what is on board: Total mass of bow anchors."
    assert why in text_of(Seen(results, place(results, "lower")).cover)
    assert "Lower" not in text_of(Seen(results, place(results, "amend")).cover)


def test_an_option_gives_its_own_pages(results):
    seen = Seen(results, place(results, "open"), option="section")
    assert [title.split(" · ")[1] for title in seen.pages] == ["Page 4", "Page 6", "Page 13"]
    assert "1050 kg" not in "".join(map(text_of, seen.pages.values()))
    special = Seen(results, place(results, "light"), option="special")
    assert "type, mass and reduction: [to be entered]" in text_of([*special.pages.values()][-1])
    with pytest.raises(InputError, match="options are: ordinary, keep_heavier, special"):
        draft(dossier(results, "light"), results.wording, "section")


def test_no_owner_reaches_a_public_table(results):
    assert dossier(results, "two owners").vessel["office"] == "Mainz"
    assert "Bee" not in results.findings.to_csv() + results.vessels.to_csv()


@pytest.mark.parametrize(
    ("entry", "goes"),
    [
        ("Zu Nummer 15: Wegen der Heckanker ist Formation 1 zu Tal auf 25,00 m² beschränkt, "
         "also auf 2,08 m Tiefgang.", True),
        ("Ad 15: formation 1 at most 25 m2 because of the stern anchors", True),
        ("Ad 15: formation 12 at most 25 m2 because of the stern anchors", False),
        ("Ad 15: formation 1 and 2 at most 25 m2 because of the stern anchors", False),
        ("Ad 15: formation 1 at most 25 m2 for the anchors. Not above Basel.", False),
        ("Ad 15: formation 1 only by day", False),
        ("Bij 37: boegankers zijn speciale ankers, type Pool", True),
        ("Bij 37: hekanker is een speciaal anker, type Pool", False),
    ],
)  # fmt: skip
def test_an_entry_of_item_52_goes_only_where_a_new_one_says_the_same_thing(entry, goes):
    assert is_replaced(entry, [Note("limit", "new", "1"), Note("special", "new", "bow")]) == goes


def test_a_long_word_stays_in_its_cell_of_the_pdf(results):
    it = dossier(results, "closed")
    it.formations[0]["formation"] = "Vierbaksduwstel"
    sheet = pdf_pages(as_pdf(final(it, results.wording)))[1]
    assert "Vierbaksduwstel" not in sheet
    assert "Vierbaksduwstel96.00" in sheet.replace(" ", "")


def test_a_run_writes_final_pages_and_letters_and_the_commands_give_the_same(tmp_path):
    latest = fleet.run(tmp_path, "--letters", tables=tables("closed", "chosen", "light"))
    assert [it.stem for it in (latest / "final").iterdir()] == [ENI["closed"]]
    assert [it.stem for it in (latest / "letters").iterdir()] == [ENI["light"]]
    hawse("draft", ENI["closed"], "--final", "--to", "a.html", cwd=tmp_path)
    hawse("letter", ENI["light"], "--to", "b.html", cwd=tmp_path)
    assert (tmp_path / "a.html").read_bytes() == next((latest / "final").iterdir()).read_bytes()
    assert (tmp_path / "b.html").read_bytes() == next((latest / "letters").iterdir()).read_bytes()
    assert "load_down_t" in hawse("draft", ENI["chosen"], "--final", cwd=tmp_path, expect=2).stderr
