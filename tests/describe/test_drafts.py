import json

import pandas as pd
import pytest

from hawse import recheck
from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.write.documents.render import as_html, as_pdf
from support import hawse
from support.outputs import fleet
from support.outputs.reading_back import html_pages, pdf_pages, spaced, table_rows, text_of


def pages_of(latest, vessel_id):
    return html_pages((latest / "drafts" / f"{vessel_id}.html").read_bytes())


def numbered(pages):
    """The certificate's pages, by what stands at the top right."""
    own = (page for page in pages if page.get("class") == "certificate")
    return {text_of(page.find("header//span")): page for page in own}


def document(vessel, language="en", edition="auto", **tables):
    frames = {name: pd.DataFrame(rows).assign(eni="02400001") for name, rows in tables.items()}
    frames["vessels"] = pd.DataFrame([vessel]).assign(eni="02400001")
    results = recheck(as_of=fleet.AS_OF, language=language, edition=edition, **frames)
    return draft(next(results.dossiers([0])), results.wording, whole=True)


def test_each_vessel_to_upgrade_or_amend_has_a_draft_and_no_other(latest):
    assert sorted(path.stem for path in (latest / "drafts").iterdir()) == [
        "02400001", "02400002", "02400003", "04400004", "06400008", "06400010",
    ]  # fmt: skip


def test_every_page_says_that_it_is_a_draft_and_under_which_rules(latest):
    pages = pages_of(latest, "02400003")
    assert list(numbered(pages)) == ["Page 6"]
    for page in pages:
        assert text_of(page).startswith("DRAFT: not valid")
        assert text_of(page).endswith(
            "ES-TRIN art. 13.01, with the figures of the 1995 text · As of 2026-06-01"
        )


def test_the_cover_has_old_beside_new_and_marks_what_differs(latest):
    cover = pages_of(latest, "02400001")[0]
    assert ["37", "Total mass of bow anchors", "1200 kg", "1300 kg"] in table_rows(cover)
    assert [text_of(cell) for cell in cover.find_class("changed")] == ["1300 kg"]


def test_items_37_and_38_ignore_a_reduction_and_item_52_notes_it(latest):
    pages = numbered(pages_of(latest, "04400004"))
    assert [row[1::2] for row in table_rows(pages["Page 6"])[:4]] == [
        ["2", "1300 kg"],
        ["1", "325 kg"],
        ["2", "60.00 m", "221 kN"],
        ["1", "40.00 m", "114 kN"],
    ]
    noted = "two anchors, each of 455 kg, type HA-DU, are admitted with a reduction of 30 %"
    assert noted in text_of(pages["Page 13"])


def test_item_15_is_struck_where_the_vessel_propels_nothing():
    page = numbered(html_pages(as_html(document(fleet.FREIGHTER | {"pushes": "no"}))))["Page 4"]
    assert table_rows(page)[3:11] == [["---"]] * 8
    assert not page.find_class("blank")


def test_each_alternative_is_consistent_in_itself():
    pages = numbered(html_pages(as_html(document(fleet.PUSHER, formations=[fleet.FORMATION]))))
    # R is (0.35 - 25/15000)·525 = 183 kN for 525 kg, and 0.35·350 = 122.5 kN for 350 kg.
    for title, section, mass, strength in (
        ("A: new anchors", "30.00", "1050 kg", "183 kN"),
        ("B: smaller section", "20.00", "700 kg", "123 kN"),
    ):
        line, gear = (
            table_rows(pages[f"{title} · Page 4"])[3],
            table_rows(pages[f"{title} · Page 6"]),
        )
        assert (line[0], line[7], line[8]) == ("A", "[?]", section)
        assert (gear[0][3], gear[1][3], gear[3][5]) == ("---", mass, strength)
    assert "limited to 20.00 m² downstream" in text_of(pages["B: smaller section · Page 13"])
    assert "limited to" not in text_of(pages["A: new anchors · Page 13"])


def test_item_52_notes_a_decision(latest):
    said = text_of(numbered(pages_of(latest, "06400010"))["Page 13"])
    assert "until 2027-12-31, reference H-7" in said
    assert "To be scrapped" in said


def test_an_unknown_figure_is_a_marked_blank_and_never_struck():
    pages = numbered(html_pages(as_html(document(fleet.FREIGHTER | {"draught_m": None}))))
    assert table_rows(pages["Page 6"])[0][3] == "[to be entered]"


def test_formations_that_are_not_on_record_refer_to_item_52():
    pages = numbered(html_pages(as_html(document(fleet.PUSHER))))
    assert table_rows(pages["Page 4"])[3] == ["See item 52"]
    assert "as in the previous certificate: [to be entered]" in text_of(pages["Page 13"])


def test_the_coupling_to_the_first_pushed_craft_fills_item_15_2():
    coupling = dict(joint="pusher", power_kw=1000, distance_m=24, windings=3, coupling_points=2)
    made = document(fleet.PUSHER, formations=[fleet.FORMATION], couplings=[coupling])
    rows = table_rows(numbered(html_pages(as_html(made)))["A: new anchors · Page 4"])
    # 0.27·1000·24/8 = 810 kN, and a third of it in each winding.
    assert rows[13][1::2] == ["810 kN", "270 kN"]


def test_an_unverified_edition_says_so_on_every_page():
    pages = pdf_pages(as_pdf(document(fleet.FREIGHTER, edition="es-trin")))
    assert all("ES-TRIN art. 13.01 (unverified)" in page for page in pages)


@pytest.fixture(scope="module", params=["en", "nl", "de", "fr"])
def long_draft(request):
    formations = [fleet.FORMATION | {"formation": str(number)} for number in range(1, 27)]
    return document(fleet.PUSHER, request.param, formations=formations)


def test_long_items_go_on_in_continuation_pages(long_draft):
    pages = numbered(html_pages(as_html(long_draft)))
    numbers = [title.split()[-1] for title in pages if title.startswith("B")]
    assert numbers == ["4", "4a", "4b", "6", "13", "13a", "13b"]
    restricted = ["20.00" if long_draft.language == "en" else "20,00"]
    lines = [row for page in pages.values() for row in table_rows(page) if row[8:9] == restricted]
    assert sorted(int(line[0]) for line in lines) == list(range(1, 27))


def assert_each_certificate_page_is_one_sheet(document, printed):
    wanted = [page for page in document.pages if page.foot]
    signature = spaced(wanted[0].foot[1].rows[0][2].text)
    assert all(spaced(document.banner) in sheet for sheet in printed)
    for page, sheet in zip(wanted, printed[-len(wanted) :], strict=True):
        assert spaced(page.right) in sheet
        assert signature in sheet


def test_no_page_of_the_pdf_spills_over(long_draft):
    assert_each_certificate_page_is_one_sheet(long_draft, pdf_pages(as_pdf(long_draft)))


def test_no_page_of_the_html_spills_over_in_print(long_draft, page):
    page.set_content(as_html(long_draft).decode())
    assert_each_certificate_page_is_one_sheet(
        long_draft, pdf_pages(page.pdf(prefer_css_page_size=True))
    )


def test_html_and_pdf_say_the_same():
    made = document(fleet.PUSHER, formations=[fleet.FORMATION])
    printed = "".join("".join(pdf_pages(as_pdf(made))).split())
    cells = [cell for page in html_pages(as_html(made)) for cell in page.iter("td", "h2", "span")]
    assert len(cells) > 200
    assert [text_of(c) for c in cells if "".join(text_of(c).split()) not in printed] == []


def test_a_pdf_is_made_again_only_where_it_has_changed(tmp_path):
    def drafts(as_of, vessels):
        tables = {"vessels": vessels}
        folder = fleet.run(tmp_path, "--drafts", "pdf", "--as-of", as_of, tables=tables) / "drafts"
        return {path.stem: path.read_bytes() for path in folder.iterdir()}

    first = drafts("2026-06-01", fleet.VESSELS[:2])
    second = drafts("2026-06-02", [fleet.VESSELS[0], fleet.VESSELS[1] | {"draught_m": 2.6}])
    assert second["02400001"] == first["02400001"]
    cover = pdf_pages(second["02400002"])[0]
    assert "1352 kg" in cover  # 65·8·2.6
    assert "2026-06-02" in cover
    manifest = json.loads((tmp_path / "data/out/latest/manifest.json").read_text())
    assert "drafts/02400001.pdf" in manifest["files"]


def test_any_vessel_has_a_draft_on_demand(home, latest, tmp_path):
    out = ("--out", latest.parent)
    hawse("draft", "Rhone", *out, cwd=tmp_path)
    hawse("draft", "2400003", *out, cwd=tmp_path)
    hawse("draft", "Long", *out, "--to", "lang.pdf", "--lang", "nl", cwd=tmp_path)
    assert "1300 kg" in text_of(html_pages((tmp_path / "04400005.html").read_bytes())[0])
    assert (tmp_path / "02400003.html").read_text() == (latest / "drafts/02400003.html").read_text()
    assert "Aantal boegankers" in pdf_pages((tmp_path / "lang.pdf").read_bytes())[0]
    assert "exists already" in hawse("draft", "Rhone", *out, cwd=tmp_path, expect=2).stderr
