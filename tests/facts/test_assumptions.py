"""What a verdict, a page to sign and a migration may rest on where the register is silent.

The freighter needs 65·8·2.5 = 1300 kg at the bow and 325 kg at the stern. Its certificate still
says 1200 kg, so it has a page to sign once its gear passes.
"""

import json
from collections import defaultdict

import pandas as pd
import pytest
from typer.testing import CliRunner

from hawse import recheck
from hawse.cli.vessel import commands
from hawse.pipeline.describe.certificate.case import final, final_places
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.write.documents.render import as_html
from support import DATA
from support.legal.registers import eni
from support.outputs.fleet import FORMATION, FREIGHTER, GEAR, OLD_ENTRIES, PUSHER
from support.outputs.reading_back import html_pages, text_of

AS_OF = "2026-12-22"
PAPERS = dict(regime="rhine", year_built=1970, certificate_number="C-1", cert_item_52="none")
VESSEL = FREIGHTER | GEAR | OLD_ENTRIES | PAPERS
BOW_ONLY = {name: value for name, value in VESSEL.items() if "stern" not in name}
LINER = BOW_ONLY | dict(vessel_type="passenger", deadweight_t=None, displacement_m3=900)
LIGHTER = BOW_ONLY | dict(vessel_type="lighter")


def frame(rows, first=0):
    return pd.DataFrame([{"eni": eni(first + at)} | row for at, row in enumerate(rows)])


def outcomes(results):
    """For each vessel: its status, whether it has pages to sign, and whether it is migrated."""
    changes, to_sign = results.workings["amendments"], final_places(results.workings)
    migrated = set(changes["vessel"][changes["held_back"].isna()])
    statuses = enumerate(results.vessels["status"])
    return [(status, at in to_sign, at in migrated) for at, status in statuses]


SIGNS, WAITS, UNKNOWN = ("amend", True, True), ("amend", False, False), ("unknown", False, False)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("passenger-on-the-rhine", dict(status=["unknown"] * 2, required_bow_kg=[678] * 2)),
        ("lighter-without-count", dict(status=["unknown", "upgrade"])),
        ("small-craft-that-tows", dict(status=["upgrade"])),
        (
            "small-craft-under-es-trin",
            dict(status=["unknown", "upgrade"], required_bow_kg=[318] * 2),
        ),
        ("union-extension", dict(transition=["in_force"])),
    ],
)
def test_a_register_that_once_got_a_verdict_on_a_guess(case, expected):
    results = recheck(DATA / "legal" / "unsettled" / f"{case}.csv", as_of=AS_OF)
    assert results.vessels[list(expected)].to_dict("list") == expected
    assert final_places(results.workings) == []


def test_a_small_craft_that_fails_under_both_texts_is_told_the_figure_of_1995():
    results = recheck(DATA / "legal" / "unsettled/small-craft-under-es-trin.csv", as_of=AS_OF)
    assert results.vessels["bow_shortfall_kg"].fillna(0).tolist() == [0, 318 - 120]


def test_each_vessel_is_settled_by_the_columns_of_its_own_file():
    uncounted = LIGHTER | dict(bow_anchor_count=None, cert_bow_anchor_count=None, bow_chain_kn=386)
    without = [
        (VESSEL, WAITS),
        (VESSEL | dict(cert_bow_anchor_kg=1300), ("compliant", False, False)),
        (LINER, UNKNOWN),
        (LINER | dict(regime=None), UNKNOWN),
        (LINER | dict(regime="union"), WAITS),
        (LIGHTER, SIGNS),
        (uncounted, WAITS),
    ]
    with_columns = [(VESSEL, SIGNS), (LINER, SIGNS)]
    empty = frame([row for row, _ in with_columns], len(without)).assign(
        pushes="", below_emmerich=""
    )
    results = recheck(frame([row for row, _ in without]), empty, as_of=AS_OF)
    assert outcomes(results) == [expected for _, expected in without + with_columns]

    waiting = next(results.dossiers([0]))
    assert "pushes" in waiting.vessel["assumed"]
    assert "until this is settled: Pushes." in cover_of(draft(waiting, results.wording))
    with pytest.raises(InputError, match=r"\(column pushes\)"):
        final(waiting, results.wording)


def test_a_default_settles_a_fact():
    settings = {"defaults": {"pushes": False, "below_emmerich": False}}
    results = recheck(frame([VESSEL, LINER]), as_of=AS_OF, settings=settings)
    assert outcomes(results) == [SIGNS, SIGNS]


def test_a_survey_settles_only_what_it_states_and_only_for_its_vessel():
    surveyed = dict(surveyed_on="2026-11-02")
    results = recheck(
        frame([VESSEL, VESSEL, PUSHER]),
        frame([surveyed | dict(pushes="no"), surveyed | dict(hawse_centreline="no")]),
        formations=frame([FORMATION | surveyed], 2),
        as_of=AS_OF,
    )
    assert outcomes(results)[:2] == [SIGNS, WAITS]


def test_a_table_of_formations_settles_pushing_unless_item_52_speaks_of_it():
    hints = [
        "May push one lighter", "Mag een bak duwen", "Zum Schieben geeignet", "Apte à pousser",
        "Schubverband bis 110 m", "Convoi poussé de 110 m",
    ]  # fmt: skip
    others = ["For information: no boat", "Geen bijboot in verband met de bouw", "Schiebetür"]
    rows = [VESSEL | dict(cert_item_52=text) for text in (*hints, *others)]
    results = recheck(frame([*rows, PUSHER]), formations=frame([FORMATION], len(rows)), as_of=AS_OF)
    assert outcomes(results)[:-1] == [UNKNOWN] * len(hints) + [SIGNS] * len(others)
    assert set(results.vessels["required_stern_kg"][:-1]) == {325}


def test_in_calc_what_is_not_given_is_no():
    liner = "--type passenger --length 64 --breadth 8 --draught 2.5 --displacement 900"
    gear = "--regime rhine --bow-anchors 2x650 --set bow_chain_m=60 --set bow_chain_kn=221"
    printed = CliRunner().invoke(commands, f"calc {liner} {gear} --json").stdout
    assert json.loads(printed)["status"] == "compliant"


def cover_of(document):
    return text_of(html_pages(as_html(document))[0])


def _with_anchors(vessel=VESSEL, **fittings):
    """A survey lists the two bow anchors, and the stern anchor."""
    bow = dict(position="bow", mass_kg=650, chain_m=60, chain_kn=221) | fittings
    stern = dict(position="stern", mass_kg=325, chain_m=40, chain_kn=114)
    listed = {name: value for name, value in vessel.items() if name not in GEAR}
    return listed, [bow, bow, stern]


# Each of these falls short in one way, or may. Dropping the right column hides that.
RIGHT = VESSEL | dict(cert_bow_anchor_kg=1300, cert_bow_chain_m=70)
NOT_PASSING = [
    (VESSEL | dict(pushes="yes"), []),
    (VESSEL | dict(stops_downstream="yes"), []),
    (VESSEL | dict(bow_anchor_count=1), []),
    (VESSEL | dict(bow_heavier_anchor_kg=800), []),
    (VESSEL | dict(bow_rode="wire"), []),
    (VESSEL | dict(bow_chain_m=50), []),
    (VESSEL | dict(stern_chain_kn=100), []),
    (RIGHT | dict(bow_anchor_kg=1200), []),
    (LIGHTER | dict(bow_anchor_count=1, cert_bow_anchor_count=None), []),
    (LINER | dict(below_emmerich="yes", frontal_area_m2=40), []),
    (LINER | dict(dutch_zone_2="yes"), []),
    _with_anchors(cast_iron="yes"),
    _with_anchors(mass_marked="no"),
    _with_anchors(windlass="no"),
    _with_anchors(swivel_kn=221),
    _with_anchors(VESSEL | dict(regime="union", sails_rhine="yes"), windlass="no"),
]
# How the cover words a column, where that is not the column's own label.
NAMED_AS = {"bow_heavier_anchor_kg": "equal", "bow_rode": "rode"}


def test_dropping_a_column_gives_no_pages_to_sign_unless_the_cover_names_the_assumption():
    """Every column is dropped in turn, from a copy of the fleet that has files of its own."""
    columns = {("vessels", name) for vessel, _ in NOT_PASSING for name in vessel}
    columns |= {("anchors", name) for _, rows in NOT_PASSING for row in rows for name in row}
    columns -= {("anchors", "position"), ("anchors", "mass_kg")}  # these make it a table of anchors
    dropped, files = [("", ""), *sorted(columns)], defaultdict(list)
    for copy, (table, column) in enumerate(dropped):
        first = copy * len(NOT_PASSING)
        anchors = [
            {"eni": eni(first + at)} | row
            for at, (_, rows) in enumerate(NOT_PASSING)
            for row in rows
        ]
        tables = {
            "vessels": frame([it for it, _ in NOT_PASSING], first),
            "anchors": pd.DataFrame(anchors),
        }
        for name, rows in tables.items():
            rest = rows.drop(columns=column) if name == table else rows
            files[tuple(rest.columns)].append(rest)
    results = recheck(*map(pd.concat, files.values()), as_of=AS_OF)

    by_eni = results.vessels.set_index("eni")["status"]
    assert set(by_eni[[*map(eni, range(len(NOT_PASSING)))]]) == {"upgrade", "unknown"}
    named = set()
    for dossier in results.dossiers(final_places(results.workings)):
        _, column = dropped[(int(dossier.vessel["eni"]) - int(eni(0))) // len(NOT_PASSING)]
        words = NAMED_AS.get(column, column)
        words = words if words == "equal" else results.wording.label(words)
        assert words in cover_of(final(dossier, results.wording)), column
        named.add(column)
    assert {"cast_iron", "bow_rode", "bow_anchor_kg", "stops_downstream", "sails_rhine"} <= named
    assert named.isdisjoint({"pushes", "below_emmerich"})
