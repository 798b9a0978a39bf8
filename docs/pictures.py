"""Takes the manual's pictures from a run on the invented register.

    python docs/pictures.py

It needs Chromium, LibreOffice and poppler's pdftoppm.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

PICTURES = Path(__file__).resolve().parent / "pictures"
REGISTER = PICTURES.parent.parent / "data" / "raw"
PUSHER, CLOSED = "02490001", "02400057"


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def take(page: Page, name: str, part: str, height: int) -> None:
    """A picture from the top of the first element that `part` selects."""
    box = page.locator(part).first.bounding_box()
    assert box
    clip = box | {"height": height}
    page.screenshot(path=PICTURES / f"{name}.png", clip=clip, full_page=True)


def pages(page: Page, latest: Path) -> None:
    def visit(name: str, part: str = "") -> None:
        page.goto("about:blank")
        page.goto((latest / name).as_uri() + part, wait_until="networkidle")

    visit("report.html")
    take(page, "report", "body", 925)
    visit("report.html", f"#{PUSHER}")
    take(page, "vessel", "section:has(#vessel-title)", 1120)
    page.add_style_tag(content=".actions { position: static }")
    take(page, "survey", "section:has(#survey)", 885)
    visit(f"drafts/{PUSHER}.html")
    take(page, "draft", "body", 1090)
    visit(f"final/{CLOSED}.html")
    take(page, "final", "section.certificate", 400)


def work_list(latest: Path, scratch: Path) -> None:
    run(
        "soffice",
        "--headless",
        "--convert-to",
        "pdf",
        "--outdir",
        scratch,
        latest / "upgrades.xlsx",
    )
    top = ("-r", "96", "-H", "368", "-singlefile", "-png")
    run("pdftoppm", *top, scratch / "upgrades.pdf", PICTURES / "work-list")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        out = Path(folder) / "out"
        run(sys.executable, "-m", "hawse", "run", REGISTER, "--direct", "--letters", "--out", out)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        pages(browser.new_page(viewport={"width": 1000, "height": 900}), out / "latest")
        work_list(out / "latest", Path(folder))
