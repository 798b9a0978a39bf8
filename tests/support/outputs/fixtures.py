import pytest

from support.outputs import fleet


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """A working folder in which the small fleet has been run once."""
    folder = tmp_path_factory.mktemp("home")
    fleet.run(folder)
    return folder


@pytest.fixture(scope="session")
def latest(home):
    return home / "data" / "out" / "latest"


@pytest.fixture
def page(browser):
    """A tab that fails the test on a script error, or on a request for anything but a file."""
    tab, faults = browser.new_page(), []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("request", lambda asked: asked.url.startswith("file:") or faults.append(asked.url))
    yield tab
    tab.close()
    assert faults == []
