"""Which rows count on 22 December 2026, unless a test names another day."""

import pytest

from hawse import InputError
from support.records.registers import ENI, GEAR, HULL, fact, judged, outcome, register_of, version

OLD, NEW = "2012-05-01", "2022-05-01"


def old(**more):
    return version("old", OLD, **more)


def new(**more):
    return version("new", NEW, **more)


def document(number, issued, **more):
    return dict(eni=ENI, certificate_number=number, certificate_issued=issued) | more


def status(word):
    return dict(certificate_status=word)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([new(), old()], ["new"]),
        ([old(**status("valid")), new(**status("valid"))], ["new"]),
        ([new(), version("twin", NEW)], ["new", "twin"]),
        ([new(), version("undated")], ["new", "undated"]),
        ([new(), version("vague", "2022")], ["new", "vague"]),
        ([new(), version("next", "2027-01-01")], ["new"]),
        ([old(**status("valid")), new(**status("pending"))], ["old"]),
        ([old(**status("valid")), new(**status("withdrawn"))], "withdrawn"),
        ([old(**status("withdrawn")), new(**status("valid"))], ["new"]),
        (
            [
                new(valid_from=NEW, **status("valid")),
                new(valid_from="2024-01-01", **status("withdrawn")),
            ],
            "withdrawn",
        ),
        ([old(), new(**status("scrapped"))], "ended"),
        ([new(**status("expired"))], ["new"]),
        ([version("a", **status("expired")), version("b", **status("valid"))], ["b"]),
        ([new(**status("superseded"))], "superseded"),
        ([old(deleted="no"), new(deleted="yes")], ["old"]),
        ([new(deleted="2026-12-22")], "deleted"),
        ([new(deleted="2026-12-23", **status("scrapped"))], ["new"]),
        ([old(), new(**{"Deregistered on": "2024-02-01"})], "ended"),
        ([new(valid_from="2026-12-23")], "not_yet"),
        ([new(valid_from=NEW, valid_to="2026-12-22", certificate_expires="2029")], ["new"]),
        ([new(valid_from=NEW, valid_to="2026-12-21", certificate_expires="2029")], "superseded"),
        ([new(valid_from=NEW, valid_to="2025-05-01", certificate_expires="2025-05-01")], ["new"]),
        ([new(valid_from=NEW), version("amended", NEW, valid_from="2024-01-01")], ["amended"]),
        ([old(certificate_kind="Rhine"), new(certificate_kind="provisional")], ["old"]),
        ([old(certificate_kind="Rhine"), new(certificate_kind="ADN", **status("ended"))], ["old"]),
        ([old(certificate_kind="Rhine"), new(certificate_kind="Form 7")], ["old", "new"]),
        ([new(certificate_kind="provisional")], []),
        ([old(eni=None, ID=7), new(eni=None, ID=7)], ["new"]),
        ([old(eni=None, is_current="N"), new(is_current="Y")], ["new"]),
    ],
)
def test_versions_of_one_vessel(rows, expected):
    assert outcome(rows) == expected


@pytest.mark.parametrize(
    ("vessel", "documents", "expected"),
    [
        (dict(), [document("old", OLD), document("new", NEW)], ["new"]),
        (dict(certificate_number="old", certificate_issued=OLD), [document("new", NEW)], ["new"]),
        (dict(), [document("new", NEW, **status("withdrawn"))], "withdrawn"),
        (dict(), [document("new", NEW, deleted="yes")], []),
        (status("scrapped"), [document("new", NEW, **status("valid"))], "ended"),
        (dict(deleted="yes"), [document("new", NEW)], "deleted"),
    ],
)
def test_vessels_beside_a_list_of_certificates(vessel, documents, expected):
    tables = [dict(eni=ENI) | HULL | vessel], documents
    assert outcome(*tables) == expected
    assert isinstance(expected, str) or fact("length_m", *tables) == "80.0"


@pytest.mark.parametrize(("day", "expected"), [("2022-04-30", "old"), (NEW, "new")])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (status("superseded"), status("valid")),
        (dict(valid_from=OLD, valid_to=NEW, is_current="N"), dict(valid_from=NEW, is_current="Y")),
    ],
)
def test_an_earlier_as_of_date_finds_the_certificate_of_that_day(first, second, day, expected):
    assert outcome([old(**first), new(**second)], as_of=day) == [expected]


@pytest.mark.parametrize(
    ("header", "superseded", "valid", "ended"),
    [
        ("Status", "Replaced", "Active", "Struck off"),
        ("Certificaatstatus", "vervangen", "geldig", "gesloopt"),
        ("Zeugnisstatus", "ersetzt (Umbau)", "gueltig", "erloschen (verschrottet)"),
        ("Statut", "Remplacé", "En vigueur", "Radié"),
    ],
)
def test_statuses_in_each_language(header, superseded, valid, ended):
    assert outcome([new(**{header: superseded}), old(**{header: valid})]) == ["old"]
    assert outcome([new(**{header: ended})]) == "ended"


@pytest.mark.parametrize(
    ("header", "title", "regime", "others"),
    [
        ("Document", "Rhine vessel inspection certificate", "rhine", ["Tonnage certificate"]),
        (
            "Soort certificaat",
            "Uniebinnenvaartcertificaat",
            "union",
            ["Meetbrief", "Voorlopig CvO"],
        ),
        ("Zeugnisart", "Unionszeugnis für Binnenschiffe", "union", ["Zusätzliches Unionszeugnis"]),
        ("Type de titre", "Certificat de visite", "rhine", ["Certificat de l'Union provisoire"]),
    ],
)
def test_the_title_gives_the_kind_and_the_regime(header, title, regime, others):
    rows = [old(**{header: title}), *(new(**{header: other}) for other in others)]
    assert (outcome(rows), fact("regime", rows)) == (["old"], regime)


def test_own_words_for_the_regime_still_hold_under_certificate_type():
    rows = [new(**{"Certificate type": "R"})]
    assert fact("regime", rows, values={"regime": {"R": "rhine"}}) == "rhine"


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("Valid from", "Valid to"),
        ("Geldig vanaf", "Geldig tot"),
        ("Gültig von", "Gültig bis"),
        ("Valable du", "Valable jusqu'au"),
    ],
)
def test_valid_to_ends_the_row_only_beside_valid_from(start, end):
    assert fact("certificate_expires", [new(**{end: "2029-05-01"})]) == "2029-05-01"
    rows = [
        version("a", certificate_expires="2029-05-01", **{start: OLD, end: "2022-04-30"}),
        version("b", certificate_expires="2029-05-01", **{start: OLD, end: "9999-12-31"}),
    ]
    assert (outcome(rows), fact("certificate_expires", rows)) == (["b"], "2029-05-01")


@pytest.mark.parametrize(
    ("extension", "expires"), [("2027-05-01", "2027-05-01"), (None, "2026-05-01"), ("soon", None)]
)
def test_item_49_replaces_item_11(extension, expires):
    rows = [new(certificate_expires="2026-05-01", **{"Verlängert bis": extension})]
    assert fact("certificate_expires", rows) == expires


def test_a_column_called_status_with_no_known_word_is_not_used():
    results = judged([new(Status="moored") | GEAR])
    assert results.vessels["status"].tolist() == ["compliant"]


@pytest.mark.parametrize("mass", [1720, 900])
@pytest.mark.parametrize("cells", [status("on ice"), dict(deleted="perhaps")])
def test_a_vessel_is_unknown_while_it_is_unclear_whether_her_row_counts(cells, mass):
    results = judged([new(**cells) | GEAR | dict(bow_anchor_kg=mass)])
    assert results.vessels[["status", "length_m"]].to_numpy().tolist() == [["unknown", 80]]
    assert "row_uncertain" in set(results.findings["code"])


def test_the_finding_on_an_unknown_status_has_the_line_that_mends_it():
    rows = [new(**status("on ice")) | GEAR]
    message = judged(rows).findings.query("code == 'value_unmapped'")["message"].item()
    assert message.endswith('[values.certificate_status]: "on ice" = "…"')
    settings = {"values": {"certificate_status": {"on ice": "valid"}}}
    assert judged(rows, settings=settings).vessels["status"].tolist() == ["compliant"]


def anchor(mass, **more):
    return dict(eni=ENI, position="bow", mass_kg=mass) | more


@pytest.mark.parametrize(
    ("anchors", "masses"),
    [
        ([anchor(860), anchor(860)], [860, 860]),
        ([anchor(860, record_id=1), anchor(860, record_id=2)], [860, 860]),
        ([anchor(860, record_id=1), anchor(860, record_id=1)], [860]),
        ([anchor(860, ID=1), anchor(860, ID=1), anchor(700, ID=2)], [860, 700]),
        ([anchor(860, ID=1), anchor(860, ID=1)], [860, 860]),
        ([anchor(860, **{"Zeugnis-ID": 1})] * 2, [860, 860]),
        ([anchor(900, **{"Ausgebaut am": "01.03.2020"}), anchor(700)], [700]),
        ([anchor(900, **{"Fitted on": "2027-02-01"}), anchor(700)], [700]),
        ([anchor(900, Supprimé="oui"), anchor(700, Supprimé="non")], [700]),
    ],
)
def test_anchors_that_count(anchors, masses):
    assert register_of([new()], anchors).tables["anchors"].numbers("mass_kg").tolist() == masses


def test_nothing_passes_on_an_anchor_that_may_be_removed():
    chain = dict(chain_m=60, chain_kn=400)
    anchors = [anchor(860, deleted=word, **chain) for word in ("no", "?")]
    anchors.append(anchor(520, position="stern", **chain))
    assert judged([new()], anchors=anchors).vessels["status"].tolist() == ["unknown"]


def test_a_register_of_left_out_vessels_alone_is_refused():
    with pytest.raises(InputError, match="has no vessel whose certificate counts"):
        judged([new(**status("scrapped"))])
