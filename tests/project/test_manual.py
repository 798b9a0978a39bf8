"""The manual is held against the product."""

import re
import runpy
import shlex
import subprocess
import sys

import pytest
import typer.main

from hawse.cli import app
from hawse.validators.schemas import ALTERNATIVE_CURES, FURTHER_CURES, columns_of
from support import ROOT, environment, hawse

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.glob("*.md"))]


def text_of(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_generated_pages_are_up_to_date():
    for name, text in runpy.run_path(DOCS / "generate.py")["pages"]().items():
        assert text_of(name) == text, "Run: python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_readme_or_the_index_leads_to_every_page():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        if page.name == "README.md"
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    }
    assert [page.name for page in PAGES[2:] if page.resolve() not in linked] == []


def names_in(command):
    for parameter in command.params:
        yield from (name for name in parameter.opts if name.startswith("--"))
    for name, each in getattr(command, "commands", {}).items():
        yield name
        yield from names_in(each)


def test_every_command_and_option_is_named():
    named = set(re.findall(r"[\w-]+", text_of("commands.md")))
    assert set(names_in(typer.main.get_command(app))) - named == set()


@pytest.mark.parametrize(
    "table", ["vessels", "formations", "findings", "cures", "items", "left_out", "changes"]
)
def test_every_result_column_is_described(table):
    section = text_of("outputs.md").partition(f"### {table}\n")[2].partition("\n#")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == set(columns_of(table))
    if table == "cures":
        assert all(
            f"`{option}`" in text_of("rules.md") for option in (*ALTERNATIVE_CURES, *FURTHER_CURES)
        )


def test_the_python_example_prints_what_the_page_says():
    [program], [printed] = (blocks(text_of("python.md"), kind) for kind in ("python", "text"))
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment(), capture_output=True, text=True
    )
    assert done.stdout == printed


def test_the_examples_of_calc_run(tmp_path):
    [examples] = blocks(text_of("commands.md"), "sh")
    # The published 1706 and 2542 kg; and 0.5·70·√(193/91.2)·43 m² = 2189 kg.
    lines = examples.replace("\\\n", "").splitlines()
    for line, figure in zip(lines, ("1706", "2542", "2189"), strict=True):
        assert figure in hawse(*shlex.split(line)[1:], cwd=tmp_path).stdout
