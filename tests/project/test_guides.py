"""The guides' worked examples run as they are printed."""

import re
import shlex
import shutil

import pandas as pd

from support import ROOT, hawse


def follow(guide, folder, files):
    """Do what a guide's code blocks say, in their order.

    `files` names the file to save each `toml` or `csv` block as, or None for a block that is only
    shown. Each line of a `text` block must be in what the commands before it printed.
    """
    shutil.copytree(ROOT / "docs" / "examples", folder / "docs" / "examples")
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8")
    unsaved, printed = list(files), ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "sh":
            printed = "".join(run(line, folder) for line in block.splitlines())
        elif language == "text":
            for line in block.replace("…\n", "").splitlines():
                assert line in printed
        elif language in ("toml", "csv") and (name := unsaved.pop(0)):
            (folder / name).write_text(block, encoding="utf-8")
    assert unsaved == []


def run(line, folder):
    match shlex.split(line):
        case ["mkdir", name]:
            (folder / name).mkdir()
        case ["cp", source, target]:
            shutil.copy(folder / source, folder / target)
        case [program, *arguments]:
            assert program == "hawse"
            done = hawse(*arguments, cwd=folder)
            return done.stdout + done.stderr
    return ""


def test_the_setup_guide_leads_from_an_export_to_a_migrated_register(tmp_path):
    follow("setup.md", tmp_path, ["register/hawse.toml", None, "register/events.csv"])
    birch = pd.read_csv(tmp_path / "register" / "fleet.csv", sep=";", index_col="Name").loc["Birch"]
    # 70·√(80/76)·9.5·2.5 = 1706 kg, and (0.35 − 353/15000)·853 = 278 kN.
    assert (birch["cert_bow_anchor_kg"], birch["cert_bow_chain_kn"]) == (1706, 278)
    assert (tmp_path / "results" / "latest" / "post" / "North.pdf").is_file()


def test_the_analysts_guide_leads_from_a_register_to_a_later_deadline(tmp_path):
    follow("analysts.md", tmp_path, [None, "later.toml"])
    assert all((tmp_path / name).is_file() for name in ("fleet.pdf", "north.xlsx", "later.xlsx"))
    # The comparison starts from the figures of the run.
    vessels = pd.read_parquet(tmp_path / "study" / "latest" / "vessels.parquet")
    upgrades = vessels.query("status == 'upgrade' and decided_until.isna()")
    sheets = pd.read_excel(
        tmp_path / "later.xlsx", sheet_name=None, header=None, index_col=0, engine="openpyxl"
    )
    assert list(sheets) == ["Overview", "Sums", "To buy", "Vessels"]
    before = sheets["Sums"][1]
    assert before["All upgrades, vessels"] == len(upgrades)
    assert before["All upgrades, cost (EUR)"] == round(upgrades["estimated_cost"].sum())
    overview = pd.read_excel(tmp_path / "study" / "latest" / "summary.xlsx", engine="openpyxl")
    assert (
        "5 EUR per kg of anchor, 3 EUR per kg of chain, and 2000 EUR per vessel"
        in overview.to_csv()
    )
