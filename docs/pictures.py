"""Takes all of the manual's pictures.

    python docs/pictures.py

The README and the analysts' guide show the invented register. The other two guides show the three
vessels of examples/fleet.csv, where this script works through Alder's case as an inspector would.
It needs Chromium, LibreOffice and poppler's pdftoppm.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
PICTURES = DOCS / "pictures"
PUSHER, ALDER = "02490001", "02490101"
AS_OF = "2027-01-01"


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def recheck(register: Path, results: Path) -> Path:
    """Run Hawse, and return the folder with its results."""
    options = ("--direct", "--letters", "--as-of", AS_OF)
    run(sys.executable, "-m", "hawse", "run", register, "--out", results, *options)
    return results / "latest"


def visit(page: Page, path: Path, vessel: str = "") -> None:
    page.goto("about:blank")
    page.goto(f"{path.as_uri()}#{vessel}", wait_until="networkidle")


def take(page: Page, name: str, first: str, last: str) -> None:
    """Take a picture from the top of the element `first` to the foot of the element `last`."""
    page.evaluate("scrollTo(0, 0)")
    top, foot = (page.locator(selector).first.bounding_box() for selector in (first, last))
    assert top
    assert foot
    clip = top | {"height": foot["y"] + foot["height"] + 8 - top["y"]}
    page.screenshot(path=PICTURES / f"{name}.png", clip=clip, full_page=True)


def take_sheet(workbook: Path, name: str, height: int, scratch: Path) -> None:
    """Take a picture of the top of a workbook's first printed page."""
    profile = f"-env:UserInstallation={(scratch / 'office').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", scratch, workbook)
    top = ("-r", "96", "-H", str(height), "-singlefile", "-png")
    run("pdftoppm", *top, scratch / f"{workbook.stem}.pdf", PICTURES / name)


def show_the_fleet(page: Page, scratch: Path) -> None:
    latest = recheck(DOCS.parent / "data" / "raw", scratch / "fleet")
    visit(page, latest / "report.html")
    take(page, "report", "body", "#vessels tbody tr >> nth=4")
    visit(page, latest / "drafts" / f"{PUSHER}.html")
    take(page, "draft", "section", "section")
    take_sheet(latest / "summary.xlsx", "overview", 602, scratch)


def show_a_case(page: Page, scratch: Path) -> None:
    register = scratch / "register"
    register.mkdir()
    shutil.copy(DOCS / "examples" / "fleet.csv", register)
    guide = (DOCS / "setup.md").read_text(encoding="utf-8")
    settings = re.findall(r"```toml\n(.*?)```", guide, re.DOTALL)[0]
    (register / "hawse.toml").write_text(settings, encoding="utf-8")

    latest = recheck(register, scratch / "results")
    take_sheet(latest / "upgrades.xlsx", "work-list", 190, scratch)
    visit(page, latest / "report.html")
    take(page, "first-run", "#post", "#quality")
    visit(page, latest / "report.html", ALDER)
    take(page, "vessel", "#verdict", "#cure")
    fill_in_new_anchors(page)
    page.add_style_tag(content=".actions { position: static }")
    take(page, "survey", "#form", '[name="anchors.bow.1.chain_kn"]')
    with page.expect_download() as started:
        page.click("#save-survey")
    started.value.save_as(register / started.value.suggested_filename)

    latest = recheck(register, scratch / "results")
    visit(page, latest / "final" / f"{ALDER}.html")
    take(page, "final", "section.certificate", "section.certificate table >> nth=1")


def fill_in_new_anchors(page: Page) -> None:
    page.fill('[name="visit.surveyed_on"]', AS_OF)
    for anchor in ("anchors.bow.1", "anchors.bow.2"):
        page.select_option(f'[name="{anchor}.anchor_change"]', label="Replaced")
        page.fill(f'[name="{anchor}.mass_kg"]', "860")
        page.fill(f'[name="{anchor}.anchor_type"]', "ordinary")
        page.select_option(f'[name="{anchor}.chain_change"]', label="As recorded")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1200, "height": 900}, locale="en-GB")
        show_a_case(tab, Path(folder))
        show_the_fleet(tab, Path(folder))
