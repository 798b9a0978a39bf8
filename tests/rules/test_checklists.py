"""Which provision is on which list. Expected values are read from the tables of the law."""

import random
from collections import Counter

import pytest

from hawse.pipeline.assess.renewal.years import years
from hawse.pipeline.describe.fleet.renewal import entries
from hawse.pipeline.setup.provisions import built_in_table
from hawse.rules.renewal.questions import When
from support.renewal.lists import lists_of, rechecked, vessel, whens

FIVE = [
    vessel("union", 1990),
    vessel("union", 1990, "2021-05-01", "2031-05-01"),
    vessel("union", 1962),
    vessel("rhine", 1972, "2017-06-01", "2027-06-01"),
    vessel("rhine", 2005, "2019-06-01", "2029-06-01", first_certified="2005-06-01"),
]


def at_renewal(listed):
    return [entry.provision for entry in listed if entry.when <= When.PERHAPS]


def test_five_cargo_vessels():
    lists = lists_of(FIVE)
    # By the German text 43, 65 and 36. The French one dates 3.03(5), which an old keel is spared,
    # and has radar, deck edges and guard rails before 2021.
    assert [len(at_renewal(each)) for each in lists[:3]] == [43 + 4, 65 + 1 - 1, 36 + 3]
    assert [whens(each, "10.03") for each in lists[:3]] == [["binding"] * 3] * 3
    assert sorted(f"{row.article} {row.paragraph[:1]}" for row in at_renewal(lists[3])) == [
        "10.04 ", "11.02 4", "11.04 2", "11.12 2", "12.02 5", "3.04 7", "7.01 2", "8.02 4",
        "8.02 5", "8.05 6", "8.10 2", "8.10 3",
    ]  # fmt: skip
    articles = Counter(row.article for row in at_renewal(lists[4]))
    assert articles == {"6.02": 2, "8.02": 2, "11.02": 1, "11.04": 1}


def union(**changes):
    return vessel("union", 1990) | changes


def rhine(built=1990, **changes):
    return vessel("rhine", built) | changes


def cruising(**changes):
    return vessel("rhine", 1990, "2019-05-01", "2024-05-01", vessel_type="passenger", **changes)


def dated(issued, expires):
    return union(certificate_issued=issued, certificate_expires=expires)


# A vessel, an article with its paragraph, and the sections that it is in.
CASES = {
    "renewed on the deadline": (dated("2024-12-30", "2034-12-30"), "4.04", "", "due"),
    "renewed the day after": (dated("2024-12-31", "2034-12-31"), "4.04", "", "binding"),
    "expires on the deadline": (dated("2020-01-01", "2029-12-30"), "9.03", "", "later"),
    "expires the day after": (dated("2020-01-01", "2029-12-31"), "9.03", "", "due"),
    "lapsed before the deadline": (dated("2014-01-01", "2024-01-01"), "4.04", "", "due"),
    "may have been issued by it": (dated(None, "2035-06-30"), "4.04", "", "perhaps"),
    "expires too late for that": (dated(None, "2035-07-01"), "4.04", "", "binding"),
    "may run past the deadline": (dated("2019-07-01", None), "9.03", "", "perhaps"),
    "cannot run that long": (dated("2019-06-30", None), "9.03", "", "later"),
    "no certificate outlasts 2049": (dated(None, None), "9.20", "", "later"),
    "undated, not renewed since": (dated("2008-12-30", "2018-12-30"), "11.13", "", "due"),
    "undated, renewed since": (dated("2008-12-31", "2018-12-31"), "11.13", "", "binding"),
    "old keel": (union(keel_laid="1984-12-31"), "10.05", "2", "later"),
    "young keel": (union(keel_laid="1985-01-01"), "10.05", "2", "due"),
    "built before the keel's limit": (union(year_built=1984), "10.05", "2", "later"),
    "built in its year": (union(year_built=1985), "10.05", "2", "perhaps perhaps"),
    "built in the next": (union(year_built=1986), "10.05", "2", "perhaps perhaps"),
    "built after that": (union(year_built=1987), "10.05", "2", "due"),
    "keel on 1 April 1976": (rhine(1976, keel_laid="1976-04-01"), "3.04", "7", "due"),
    "keel on the day after": (rhine(1976, keel_laid="1976-04-02"), "3.04", "7", ""),
    "electrics of 1983": (rhine(1983, keel_laid="1983-06-30"), "9.20", "", ""),
    "electrics of chapter 9": (rhine(1983, keel_laid="1983-07-01"), "9.20", "", "later"),
    "certified before the rule": (rhine(2006, first_certified="2007-03-31"), "8.02", "4", "due"),
    "certified under it": (rhine(2006, first_certified="2007-04-01"), "8.02", "4", ""),
    "being built in 1994": (rhine(1995, keel_laid="1994-12-31"), "11.05", "1", "later"),
    "new under the Directive": (union(first_certified="2008-12-30"), "4.04", "", ""),
    "a Union certificate on the Rhine": (union(sails_rhine="yes"), "4.04", "", ""),
    "no sailing area": (union(regime=None), "4.04", "", "perhaps"),
    "no age": (union(year_built=None), "4.04", "", "perhaps"),
    "no type": (rhine(vessel_type=None), "15.07", "", "perhaps"),
    "under 55 m": (union(length_m=54.99), "11.04", "2", "perhaps"),
    "55 m": (union(length_m=55), "11.04", "2", ""),
    "a lighter has no steering": (union(vessel_type="lighter"), "6.05", "1", ""),
    "unless the register says so": (
        union(vessel_type="lighter", bare_lighter="no"), "6.05", "1", "due",
    ),
    "nor an engine room": (union(vessel_type="lighter"), "3.04", "7", ""),
    "but perhaps an engine on deck": (union(vessel_type="lighter"), "8.02", "1", "perhaps"),
    "a cargo vessel surely has an engine": (union(), "8.02", "1", "due"),
    "high speed": (union(high_speed="yes"), "22b.03", "", "later"),
    "no high speed": (union(), "22b.03", "", ""),
    "day trips": (cruising(cabins=0), "15.08", "3 a", "due"),
    "cabins": (cruising(cabins=40), "15.08", "3 a", ""),
    "either": (cruising(), "15.08", "3 a", "perhaps"),
    "a lighter has marks": (union(vessel_type="lighter"), "4.04", "", "due"),
    "a canal barge steers": (rhine(vessel_type="canal_barge"), "6.01", "1", "later"),
    "but needs no boat of the standard": (rhine(vessel_type="canal_barge"), "10.04", "", ""),
    "passengers on the Rhine": (rhine(vessel_type="passenger"), "15.11", "1", "later"),
    "passengers off it": (union(vessel_type="passenger"), "4.04", "", ""),
    "are tolerated": (union(vessel_type="passenger"), "15", "", "later"),
    "it does not push": (union(pushes="no"), "16.01", "2", ""),
    "it may push": (union(), "16.01", "2", "later"),
    "anchors after 2010, before 2015": (
        rhine(certificate_issued="2014-06-01", certificate_expires="2024-06-01"),
        "10.01", "", "due",
    ),
    "anchors of a yacht": (rhine(vessel_type="recreational"), "10.01", "", "later"),
    "anchors in German zones": (union(german_zone_3_4="yes"), "10.01", "", "later"),
    "anchors that were replaced": (union(gear_replaced="yes"), "10.01", "", "binding"),
}  # fmt: skip


@pytest.fixture(scope="module")
def cases():
    return dict(zip(CASES, lists_of([row for row, *_ in CASES.values()]), strict=True))


@pytest.mark.parametrize("name", CASES)
def test_case(cases, name):
    _, article, paragraph, expected = CASES[name]
    assert whens(cases[name], article, paragraph) == expected.split()


def only(listed, article, paragraph=""):
    rows = [
        it
        for it in listed
        if (it.provision.article, it.provision.paragraph) == (article, paragraph)
    ]
    assert len(rows) == 1
    return rows[0]


def test_each_perhaps_says_its_if(cases):
    assert only(cases["no sailing area"], "4.04").condition == "If it stays off the Rhine."
    assert only(cases["no age"], "4.04").condition == "If it dates from before 2008-12-30."
    assert only(cases["no type"], "15.07").condition == "If it is a passenger vessel."
    perhaps = [it for listed in cases.values() for it in listed if it.when == When.PERHAPS]
    assert [it.words.reference for it in perhaps if not it.condition] == []


def test_a_deadline_within_a_union_certificates_six_extra_months_is_flagged():
    sooner, listed = lists_of([dated("2020-01-01", day) for day in ("2028-05-01", "2028-08-01")])
    assert "extended" not in only(sooner, "8.05", "7 subpara.1").remark
    assert "extended" in only(listed, "8.05", "7 subpara.1").remark  # 2029-01-01
    assert only(listed, "8.05", "1").remark == ""  # 2029-12-30


def test_the_side_deck_goes_by_breadth():
    lists = lists_of([union(breadth_m=7.30), union(breadth_m=7.31)])
    terms = [only(each, "11.04", "1").words.term for each in lists]
    assert terms == ["on replacement or conversion", "renewal after 2035-01-01"]


@pytest.fixture(scope="module")
def drawn():
    draw = random.Random(24)
    kinds = ["cargo", "lighter", "pusher", "passenger", "recreational", "floating_equipment"]

    def one():
        built, issued = draw.randint(1970, 2012), draw.randint(2013, 2026)
        kind = draw.choice(kinds)
        return vessel(
            draw.choice(["rhine", "union"]),
            built,
            f"{issued}-06-01",
            f"{issued + (5 if kind == 'passenger' else 10)}-06-01",
            vessel_type=kind,
            length_m=draw.choice([40, 80, 135]),
            breadth_m=draw.choice([6.6, 11.4]),
            keel_laid=f"{built - draw.randint(0, 1)}-02-01",
            first_certified=f"{built}-11-01",
        )

    return [one() for _ in range(100)]


def sections(listed):
    return {(repr(entry.provision)): entry.when for entry in listed}


@pytest.mark.parametrize(
    "emptied",
    [
        "regime", "vessel_type", "length_m breadth_m", "certificate_issued", "certificate_expires",
        "certificate_issued certificate_expires", "year_built keel_laid first_certified",
    ],
)  # fmt: skip
def test_an_unknown_drops_nothing_and_moves_a_provision_only_to_perhaps(drawn, emptied):
    some = drawn[:25]
    lists = lists_of(some + [row | dict.fromkeys(emptied.split()) for row in some])
    for known, unknown in zip(lists[:25], map(sections, lists[25:]), strict=True):
        for key, when in sections(known).items():
            assert unknown.get(key) in (when, When.PERHAPS), key


def test_the_anchors_row_agrees_with_the_verdict_on_anchors(drawn):
    results, compared = rechecked(drawn), Counter()
    for at, stage in enumerate(results.vessels["transition"]):
        for when in whens(entries(results.renewal, at, results.wording), "10.01", ""):
            compared[stage, when] += 1
    assert {("in_force", "binding"), ("at_renewal", "due"), ("deferred", "later")} == set(compared)


def test_vessels_that_differ_between_two_deadlines_share_a_list():
    fleet = [vessel("union", 1990 + n, f"2018-05-{n + 1:02}", "2028-05-01") for n in range(10)]
    assert len(rechecked(fleet).renewal.lists) == 1


def test_the_year_in_which_a_deadline_is_met():
    fleet = rechecked(
        [
            dated("2018-05-01", "2028-05-01"),  # then 2038, 2048 and 2058
            dated("2021-05-01", "2031-05-01"),  # then 2041 and 2051
            dated("2025-05-01", "2035-05-01"),  # then 2045 and 2055
            dated("2014-05-01", "2024-05-01"),  # lapsed: 2026, 2036, 2046 and 2056
            dated(None, None),
        ]
    ).renewal
    counted = years(fleet)

    def row(article):
        at = next(
            n
            for n, it in enumerate(fleet.provisions)
            if (it.table, it.article) == ("24a.02", article)
        )
        return {name: count for name, count in counted.provisions.loc[at].items() if count}

    assert row("4.04") == {"binding": 1, "open": 1, 2026: 1, 2028: 1, 2031: 1}
    assert row("9.03") == {"open": 1, 2031: 1, 2035: 1, 2036: 1, 2038: 1}
    assert row("9.20") == {"open": 1, 2051: 1, 2055: 1, 2056: 1, 2058: 1}
    assert row("7.05") == {"undated": 5}
    by_date = {str(day): counts for day, counts in counted.deadlines.items()}["2024-12-30"]
    assert by_date[by_date > 0].to_dict() == {2026: 1, 2028: 1, 2031: 1}


def test_the_table_has_the_rows_of_its_sources():
    rows = built_in_table().rows
    tables = Counter(row.table for row in rows)
    assert [tables[name] for name in ("24.02", "24.03", "24.06", "24a.02", "24a.03")] == [
        249 + 4, 23 + 2, 151 + 2 + 1, 122 + 7, 37,
    ]  # fmt: skip
    assert Counter(str(row.stated_deadline) for row in rows if row.table == "24a.02") == {
        "2018-12-31": 1, "2020-01-01": 2, "2024-12-30": 40 + 1 - 1, "2026-01-01": 6,
        "2029-01-01": 1, "2029-12-30": 23 - 2, "2035-01-01": 2, "2049-01-01": 1,
        "2049-12-30": 37 - 2, "None": 14 + 1 + 4 + 1,
    }  # fmt: skip
    for row in rows:
        assert {len(row.subject), len(row.condition) or 4, len(row.remark) or 4} == {4}
