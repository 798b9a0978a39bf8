"""`hawse renewal`, and an authority's own table of provisions."""

import json
from zipfile import ZipFile

import pytest

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.provisions import parse_table
from support.nightly.make_format_1 import ARCHIVE
from support.nightly.office import SOUND, fleet

HEAD = "edition;article;area;trigger;deadline;subject_nl"
OWN = f"""{HEAD}
Eigen 2026;8.05;rhine;fixed_date;2-3-2026;<b>Tanks</b>
Eigen 2026;9.01;rhine;fixed_date;2029-06-30;Schema's
Eigen 2026;10.04;rhine;fixed_date;01.07.2029;Bijboot
Eigen 2026;11.02;rhine;next_renewal;;Reling
"""


def listed(command, *options):
    return json.loads(command("renewal", SOUND, "--json", *options).stdout)


def test_text_json_and_sheets(office, run, command):
    office.export(fleet({SOUND: dict(certificate_issued="2019-06-30")}))
    run()
    data = listed(command)
    pipes = [it for it in data["provisions"] if (it["article"], it["paragraph"]) == ("8.02", "5")]
    assert [(it["subject"], it["deadline"], it["when"]) for it in pipes] == [
        ("Jacketed high-pressure fuel pipes", "2025-01-01", "due")
    ]
    assert {it["field"]: it["required"] for it in data["items"]}["mooring_1_m"] == 100  # L + 20
    assert "ROSR 1995" in data["edition"]
    assert "not a verdict" in data["notes"][0]
    text = command("renewal", "Tern 1", "--lang", "de").stdout
    assert "Fällig bei dieser Erneuerung (5)" in text
    assert "Mantelrohrsysteme" in text
    assert "66,67 m" in text  # the second mooring line
    for name in ("list.html", "list.pdf"):
        command("renewal", SOUND, "--lang", "fr", "--to", name)
    assert "Système de gainage" in (office.path / "list.html").read_text(encoding="utf-8")
    assert (office.path / "list.pdf").read_bytes().startswith(b"%PDF")
    assert "exists already" in command("renewal", SOUND, "--to", "list.pdf", expect=2).stderr


def test_a_run_keeps_the_authoritys_own_table(office, run, command):
    folder = office.path / "settings"
    folder.mkdir()
    (folder / "own.csv").write_text(OWN, encoding="utf-8")
    (folder / "hawse.toml").write_text('renewal_table = "own.csv"', encoding="utf-8")
    run("--config", folder / "hawse.toml")
    (folder / "own.csv").unlink()
    data = listed(command)
    assert data["edition"] == "Eigen 2026"
    assert [(it["subject"], it["when"]) for it in data["provisions"]] == [
        ("Schema's", "due"), ("Reling", "due"), ("<b>Tanks</b>", "binding"), ("Bijboot", "later"),
    ]  # fmt: skip
    command("renewal", SOUND, "--to", "list.html")
    assert "&lt;b&gt;Tanks" in (office.path / "list.html").read_text(encoding="utf-8")
    assert "is intact, and recomputes" in command("verify").stdout
    refusal = run("--config", folder / "hawse.toml", expect=2).stderr
    assert "own.csv: the `renewal_table` cannot be opened" in refusal

    kept = office.runs()[-1] / "workings/provisions.csv"
    kept.chmod(0o644)
    kept.write_text(OWN.replace("2029", "2039"), encoding="utf-8")
    assert "is lost or altered" in command("renewal", SOUND, expect=2).stderr


def test_a_run_of_format_1_gets_the_table_that_ships(office, command):
    with ZipFile(ARCHIVE) as archive:
        archive.extractall(office.out)
    data = listed(command, "--run", 1)
    assert any("kept no table" in note for note in data["notes"])
    assert [it["when"] for it in data["provisions"] if it["article"] == "8.02"] == ["perhaps"] * 2
    assert [it["when"] for it in data["provisions"] if it["article"] == "8.06"] == ["later"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "lacks the column `edition`"),
        (HEAD, "has no provision"),
        (HEAD.replace("deadline", "dedline"), "no column `dedline`. Did you mean `deadline`?"),
        (f"{HEAD};area", "has the column `area` twice"),
        (f"{HEAD}\n\nA;11.1;rhine;never;;Luiken", "line 3: `article` cannot be `11.1`"),
        (f"{HEAD}\nA;3.03;rhein;never;;Schot", "`rhein`. Did you mean `rhine`?"),
        (f"{HEAD}\nA;3.03;;never;;Schot", "`area` is empty"),
        (f"{HEAD}\nA;3.03;rhine;never;;", "has no subject"),
        (f"{HEAD}\nA;3.03;rhine;fixed_date;;Schot", "`fixed_date` needs a `deadline`"),
        (f"{HEAD}\nA;3.03;rhine;never;2030-01-01;Schot", "`never` takes no `deadline`"),
        (f"{HEAD}\nA;3.03;rhine;fixed_date;1/2/2030;Schot", "It is a date such as"),
        (f"{HEAD}\nA;3.03;rhine;never;;Schot;en meer", "more cells than the header"),
        (f'{HEAD}\nA;3.03;rhine;never;;"Schot', "is not valid CSV"),
        (f"{HEAD};craft\nA;3.03;rhine;never;;Schot;cabin pasenger", "Did you mean `passenger`?"),
        (f"{HEAD};size\nA;3.03;rhine;never;;Schot;T > 2", "It is a limit such as"),
        (f"{HEAD}\nA;3.03;rhine;never;;Vóór".encode("cp1252"), "is not a CSV file in UTF-8"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=r"^own\.csv") as refusal:
        parse_table(content if isinstance(content, bytes) else content.encode(), "own.csv")
    assert cause in str(refusal.value)
