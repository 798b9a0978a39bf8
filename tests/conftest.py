import os
import shutil
import subprocess
from pathlib import Path

import pytest

from support.postgres_server import PostgresServer, find_programs

pytest_plugins = ["support.nightly.fixtures", "support.outputs.fixtures"]

ROOT = Path(__file__).resolve().parent.parent


def need(found, what):
    """Skips without an outside program, except where the environment promises that it is there."""
    if not found:
        if os.environ.get("HAWSE_SKIP_NOTHING"):
            pytest.fail(f"{what} is missing")
        pytest.skip(f"{what} is not installed")
    return found


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real fleet lists are not beside the checkout; they may not be shipped")
    return folder


@pytest.fixture(scope="session")
def soffice(tmp_path_factory):
    """Has LibreOffice open a file, recalculate it, and save it in another format."""
    program = need(shutil.which("soffice") or shutil.which("libreoffice"), "LibreOffice")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('office').as_uri()}"

    def convert(path, suffix, folder):
        command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
        return Path(folder) / f"{Path(path).stem}.{suffix.partition(':')[0]}"

    return convert


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = need(next(filter(None, map(shutil.which, names)), None), "Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def postgres_server():
    with PostgresServer(need(find_programs(), "PostgreSQL")) as server:
        yield server


@pytest.fixture
def postgres(postgres_server):
    """The SQLAlchemy URL of a new, empty database on a real PostgreSQL server."""
    return postgres_server.new_database()
