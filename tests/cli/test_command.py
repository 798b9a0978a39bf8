import subprocess
import sys
import tomllib

import pytest

from hawse import __version__
from support import ROOT, environment, hawse

CALC = ["calc", "--type", "cargo", "--length", "80", "--breadth", "9.5", "--draught", "2.5"]


def imported_by(*arguments, cwd):
    command = [sys.executable, "-X", "importtime", "-m", "hawse", *arguments]
    done = subprocess.run(
        command, cwd=cwd, env=environment(), capture_output=True, text=True, check=True
    )
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["--version"]])
def test_help_imports_no_large_library(tmp_path, arguments):
    imported = imported_by(*arguments, cwd=tmp_path)
    assert "typer" in imported
    assert imported.isdisjoint({"pandas", "numpy", "pyarrow", "pandera", "prefect"})


def test_calc_imports_only_what_it_uses(tmp_path):
    imported = imported_by(*CALC, cwd=tmp_path)
    assert "pandas" in imported
    assert imported.isdisjoint({"prefect", "openpyxl", "xlsxwriter", "typst"})


def test_the_version_is_that_of_the_package(tmp_path):
    assert hawse("--version", cwd=tmp_path).stdout == f"hawse {__version__}\n"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("hawse ex", {"example", "explain"}),
        ("hawse run --dr", {"--drafts"}),
        ("hawse run --edition rosr", {"rosr-1976", "rosr-1995"}),
        ("hawse trial ", {"evasion", "stopping"}),
    ],
)
def test_the_shell_completes_commands_options_and_editions(tmp_path, typed, offered):
    asking = dict(
        _HAWSE_COMPLETE="complete_bash", COMP_WORDS=typed, COMP_CWORD=str(typed.count(" "))
    )
    assert set(hawse(cwd=tmp_path, env=asking).stdout.split()) == offered


def test_a_wrong_call_is_exit_2_without_a_traceback(tmp_path):
    said = hawse("run", "--lang", "xx", cwd=tmp_path, expect=2).stderr
    assert "Invalid value for '--lang': Choose from: en, nl, de, fr." in said
    assert "Traceback" not in said


def test_the_wheel_is_told_of_every_package_and_data_file():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    shipped = [
        path
        for folder in ("cli", "pipeline", "rules", "templates", "validators", "data/raw")
        for path in (ROOT / folder).rglob("*.*")
        if "__pycache__" not in path.parts
    ]
    folders = {path.parent.relative_to(ROOT) for path in shipped if path.suffix == ".py"}
    assert set(declared["packages"]) == {"hawse", *(".".join(("hawse", *f.parts)) for f in folders)}
    data = {
        path
        for package, patterns in declared["package-data"].items()
        for pattern in patterns
        for path in ROOT.joinpath(*package.split(".")[1:]).glob(pattern)
    }
    assert {path for path in shipped if path.suffix != ".py"} - data == set()
