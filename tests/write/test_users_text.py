"""Whatever a user typed stays text: in workbooks, CSV, pages, PDFs, file names and terminals."""

import csv
import io
import re

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from support import hawse
from support.outputs import fleet
from support.outputs.reading_back import pdf_pages

TEXTS = [
    "=1+1",
    "@SUM(A1)",
    "<b>bold</b> & co",
    "</script><img src=x onerror=throw(1)>",
    "{{ 7*7 }} {x} %1",
    "#panic() *bold* $x$",
    "../../x",
    'say "ahoy", twice',
]
CONTROL = "bell\x07 \x1b[31mred\u202eflip"
UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.fixture(scope="module")
def tables():
    named = [(f"0240000{number}", text) for number, text in enumerate([*TEXTS, CONTROL], 1)]
    vessels = [
        fleet.PUSHER | dict(eni=eni, name=text, certificate_number=text, bow_anchor_type=text)
        for eni, text in named
    ]
    decision = dict(decision="hardship", until="2027-01-01")
    return {
        "=vessels{{x}}&": [*vessels, *(fleet.VESSELS[2] | dict(eni=t, name=t) for t in TEXTS[5:7])],
        "formations": [fleet.FORMATION | dict(eni=eni, formation=text) for eni, text in named],
        "decisions": [decision | dict(eni=eni, reason=t, reference=t) for eni, t in named[::2]],
        "anchors": [dict(eni="09999999", position=text, mass_kg=1) for _, text in named],
    }


@pytest.fixture(scope="module")
def home(tmp_path_factory, tables):
    folder = tmp_path_factory.mktemp("texts")
    fleet.run(folder, tables=tables)
    return folder


@pytest.fixture(scope="module")
def latest(home):
    return home / "data" / "out" / "latest"


@pytest.mark.parametrize("name", ["discrepancies", "upgrades", "summary"])
def test_in_workbooks(latest, name, soffice, tmp_path):
    opened = load_workbook(soffice(latest / f"{name}.xlsx", "xlsx", tmp_path))
    cells = [
        cell for sheet in opened if sheet.title != "Calculator" for row in sheet for cell in row
    ]
    assert [cell.value for cell in cells if cell.data_type == "f"] == []
    texts = {cell.value for cell in cells if cell.data_type == "s"}
    assert set(TEXTS) <= texts
    assert not any(map(UNSAFE.search, texts))


def test_in_csv(home):
    options = ("--direct", "--parquet-only", "--out", "csv", "--print", "vessels")
    printed = hawse("run", "register", *options, cwd=home).stdout
    names = [row["name"] for row in csv.DictReader(io.StringIO(printed))]
    assert names[:8] == ["'=1+1", "'@SUM(A1)", *TEXTS[2:]]
    assert not UNSAFE.search(printed)


def test_in_the_report_and_the_drafts(latest, page):
    for number, text in enumerate(TEXTS, 1):
        page.goto((latest / "report.html").as_uri())
        page.click(f"#vessels >> text=0240000{number}")
        expect(page.locator("#vessel-title")).to_have_text(f"{text} · 0240000{number}")
        expect(page.locator("#cure")).to_contain_text(f"restrict formation {text} to")
        assert page.locator("img").count() == 0
        page.click("#draft")
        expect(page.locator("header b").last).to_contain_text(f"Certificate no. {text}")
        assert page.locator("img, td b, script").count() == 0


@pytest.mark.parametrize("number", [3, 6])
def test_in_a_pdf(home, tmp_path, number):
    hawse("draft", f"0240000{number}", "--to", tmp_path / "draft.pdf", cwd=home)
    assert (
        f"{TEXTS[number - 1]} · 0240000{number}"
        in pdf_pages((tmp_path / "draft.pdf").read_bytes())[0]
    )


def test_in_file_names(home, latest):
    drafts = [path for path in home.rglob("*.html") if path.stem not in ("report", "status")]
    drafts = [path for path in drafts if "runs" not in path.relative_to(home).parts]
    assert len([path for path in drafts if path.parent.name == "drafts"]) == 11
    assert {path.parent.parent for path in drafts} == {latest.resolve()}
    assert all(re.fullmatch(r"[a-z0-9-]+\.html", path.name) for path in drafts)


def test_on_a_terminal(home):
    explained = hawse("explain", "02400009", cwd=home).stdout
    refused = hawse("explain", "\x1b[2Jnobody", cwd=home, expect=2).stderr
    assert "[31mred" in explained
    assert "[2Jnobody" in refused
    assert not UNSAFE.search(explained + refused)
