"""The manual's pages on the law, held against the code, the cases and the commands."""

import inspect
import re
import shlex
import shutil
from importlib import import_module

import pytest

from hawse.rules import editions
from support import ROOT, hawse
from support.legal.tables import case_tables, read, rows_of

DOCS = ROOT / "docs"
PROVISIONS = rows_of(read(DOCS / "provisions.md").partition("\n## ")[0])
EXAMPLES = [
    example
    for page in ("trials.md", "editions.md")
    for example in re.findall(r"```console\n\$ hawse (.*?)\n(.*?)```", read(DOCS / page), re.DOTALL)
]
# Arithmetic, which is no provision.
HELPERS = ("bounds.", "doubt.", "rounding.", "transition.day")


def named_functions():
    return {name for row in PROVISIONS for name in re.findall(r"`(.+?)`", row["function"])}


def test_each_provision_names_functions_that_exist():
    assert all(row["function"] for row in PROVISIONS)
    for name in named_functions():
        module, _, function = name.rpartition(".")
        package = "pipeline" if module.startswith(("facts.", "assess.")) else "rules"
        assert callable(getattr(import_module(f"hawse.{package}.{module}"), function))


def test_each_function_of_the_rules_is_a_provision():
    modules = {
        path.stem: import_module(f"hawse.rules.{path.stem}")
        for path in (ROOT / "rules").glob("[a-z]*.py")
    }
    functions = {
        f"{stem}.{name}"
        for stem, module in modules.items()
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }
    assert {name for name in functions if not name.startswith(HELPERS)} <= named_functions()


def test_the_provisions_name_each_table_of_cases_and_no_other():
    named = [
        re.findall(r"\(\.\./tests/data/legal/cases/(.+?)\)", row["test"]) for row in PROVISIONS
    ]
    assert all(named)
    assert {table for tables in named for table in tables} == {each.id for each in case_tables()}


def test_only_a_reading_goes_without_a_source():
    for row in PROVISIONS:
        assert row["basis"] in ("opened", "reading", "opened, reading", "not opened"), row
        assert row["source"] != "none" or row["basis"] == "reading", row


def test_the_manual_lists_each_special_anchor_at_its_reduction():
    lines = {
        line.split("|")[1].strip(): line for line in re.findall(r"\|.*", read(DOCS / "rules.md"))
    }
    for name, anchor in editions.built_in("rosr-1995").special_anchors.types.items():
        assert name in lines[f"{anchor.reduction_pct:g} %" if anchor.reduction_pct else name]


@pytest.mark.parametrize(("call", "shown"), EXAMPLES, ids=[call[:14] for call, _ in EXAMPLES])
def test_an_example_prints_what_the_manual_shows(tmp_path, call, shown):
    for folder in ("docs/examples", "data/raw"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    printed = hawse(*shlex.split(call), cwd=tmp_path).stdout
    assert printed.startswith(shown.removesuffix("…\n"))
