"""What a draft prints where the record is thin, or a remedy changes the entries."""

import pytest

from support.outputs import fleet
from support.outputs.cases import case, vessel
from support.outputs.reading_back import table_rows, text_of

BLANK, SHORT_BLANK, STRUCK = "[to be entered]", "[?]", "---"


def lines_of_item_15(page):
    """Number, length, breadth, loaded and empty up and down, the two sections, and remarks."""
    return [row for row in table_rows(page) if len(row) == 10]


def items_37_38(page):
    return [row[1::2] for row in table_rows(page)[:4]]


def test_a_stern_entry_that_speaks_of_pushing_gets_a_question_and_stays():
    seen = case("pushes-unseen", "Tureluur")
    assert "Does the craft propel formations?" in text_of(seen.cover)
    assert list(seen.pages) == ["Page 6", "Page 13"]
    assert items_37_38(seen.pages["Page 6"])[1::2] == [["2", "1797 kg"], ["2", "60.00 m", "291 kN"]]
    assert not seen.cover.find_class("changed")


def test_an_empty_cell_does_not_strike_item_15():
    assert "Page 4" not in vessel(fleet.FREIGHTER).pages


@pytest.mark.parametrize(
    ("stated", "entered"),
    [
        ({}, ["340 kg", "60.00 m"]),
        (dict(pushes="no", stops_downstream="no"), ["325 kg", "40.00 m"]),
    ],
)
def test_no_entry_is_lowered_on_an_empty_cell(stated, entered):
    old = dict(cert_stern_anchor_kg=340, cert_stern_chain_m=60)
    seen = vessel(fleet.FREIGHTER | fleet.GEAR | old | stated)
    anchors, chains = items_37_38(seen.pages["Page 6"])[1::2]
    assert [anchors[1], chains[1]] == entered
    assert ("be lowered to: Total mass of stern anchors: 325 kg" in text_of(seen.cover)) == (
        not stated
    )


def test_an_assumed_number_of_anchors_is_no_entry():
    seen = case("assumed-count", "Fuut")
    assert items_37_38(seen.pages["Page 6"])[::2] == [
        [BLANK, "1706 kg"],
        [BLANK, "60.00 m", "460 kN"],
    ]


@pytest.mark.parametrize(("stated", "entered"), [({}, BLANK), (dict(stern_anchor_count=2), "1")])
def test_the_only_entry_that_tells_the_number_on_board_is_not_changed(stated, entered):
    """Of two anchors of 325 kg one counts. Taken for one of 650 kg, it would need 221 kN."""
    two = dict(stern_anchor_count=None, stern_anchor_kg=650, cert_stern_anchor_count=2)
    seen = vessel(fleet.FREIGHTER | fleet.GEAR | two | dict(pushes="no") | stated)
    assert items_37_38(seen.pages["Page 6"])[1] == [entered, "325 kg"]


@pytest.mark.parametrize(("name", "keeping"), [("Smient", "308 kN"), ("Taling", "293 kN")])
def test_the_cover_has_item_38_for_each_option(name, keeping):
    rows = table_rows(case("item-38-after-remedy", name).cover)
    assert ["Bow: new ordinary anchors", "2", "1706 kg", "60.00 m", "278 kN"] in rows
    assert ["Bow: keep the heavier anchor", "2", "1706 kg", "60.00 m", keeping] in rows


def test_a_light_evasion_test_limits_the_load():
    [line] = lines_of_item_15(case("evasion", "Eland").pages["Page 4"])
    assert line[3:7] == ["2240", "X", "2240", "X"]


def test_a_failed_evasion_test_strikes_the_line():
    pages = case("evasion", "Rendier").pages
    [line] = lines_of_item_15(pages["Page 4"])
    assert line[3:] == [STRUCK] * 6 + ["See item 52"]
    assert line[0] in map(text_of, pages["Page 4"].find_class("deleted"))
    assert "failed the evasion test" in text_of(pages["Page 13"])


def test_nothing_is_granted_upstream_that_is_not_on_record():
    [line] = lines_of_item_15(case("upstream-not-on-record", "Anoa").pages["Page 4"])
    assert [line[3], line[4], line[7], line[8]] == [*[SHORT_BLANK] * 3, "39.28"]


def test_the_load_stays_with_its_sections():
    [line] = lines_of_item_15(case("item-15-without-draught", "Banteng").pages["Page 4"])
    assert line[3:9] == ["5600", "X", "5600", "X", "43.32", "43.32"]


def test_a_formation_is_withdrawn_where_the_pusher_draws_too_much():
    seen = case("impossible-draught", "Oeros")
    [line] = lines_of_item_15(seen.pages["B: smaller section · Page 4"])
    assert line[5:] == [STRUCK, STRUCK, "86.64", STRUCK, "See item 52"]
    assert "3 is not authorised downstream" in text_of(seen.pages["B: smaller section · Page 13"])
    assert "not authorised" not in text_of(seen.pages["A: new anchors · Page 13"])
    assert "Or keep the stern anchors, and withdraw formation 3 downstream." in seen.cure
    assert "a draught of" not in text_of(seen.cover)


def test_two_formations_with_one_number_have_a_line_each():
    lines = lines_of_item_15(case("same-figure-twice", "Yak").pages["Page 4"])
    assert [(line[0], line[8]) for line in lines] == [("2", "43.32"), ("2", "39.28")]


@pytest.mark.parametrize(("language", "entry"), [("de", "308 / 247 kN"), ("nl", "308 kN")])
def test_only_a_german_draft_shows_two_unlike_chains(language, entry):
    """The anchors share 1706 kg as 965 and 741: (0.35 − 465/15000)·965, and so on."""
    hull = dict(vessel_type="cargo", length_m=80, breadth_m=9.5, draught_m=2.5, deadweight_t=1350)
    pages = vessel(hull | dict(bow_anchor_kg="1000 + 768"), language).pages
    assert items_37_38(next(iter(pages.values())))[2][2] == entry


def test_item_52_notes_the_zone():
    pages = vessel(fleet.FREIGHTER | dict(german_zone_3_4="yes")).pages
    assert items_37_38(pages["Page 6"])[0][1] == "867 kg"
    assert "reduced to 66.67 %, as the craft is kept to national zones" in text_of(pages["Page 13"])


def test_a_decision_without_an_end_holds_until_further_notice():
    seen = case("open-hardship", "Spreeuw")
    assert "until further notice, reference" in text_of(seen.pages["Page 13"])
    assert "Off the work list until further notice" in seen.explained
    assert "9999" not in seen.explained
