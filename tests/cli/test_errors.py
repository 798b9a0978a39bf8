"""Errors follow `--lang`, though they are raised in English."""

import re
from datetime import date

import pytest
import typer

import hawse as package
from hawse.cli.options import parse_date
from hawse.pipeline.model.translation import clauses, translated
from support import hawse
from support.outputs.messages import messages


def test_every_error_and_warning_in_the_source_has_its_translation():
    """For one that has none, add its clauses to `errors.toml` in each language."""
    found = list(messages())
    assert ("0: there is no such file or folder.", "pipeline/setup/job.py") in found
    assert [it for it in found if re.search("[A-Za-z]{2}", clauses().sub("", it[0]))] == []


@pytest.mark.parametrize(
    ("english", "language", "said"),
    [
        (
            "my ships.xlsx: it has no sheet `it is empty`. Did you mean `a table`?",
            "nl",
            "my ships.xlsx: het heeft geen blad `it is empty`. Bedoelt u `a table`?",
        ),
        ("a table or two.csv: it is empty.", "de", "a table or two.csv: die Datei ist leer."),
        (
            "hawse.toml: `sheet` must be a text in quotes or a list in [brackets].",
            "de",
            "hawse.toml: `sheet` muss ein Text in Anführungszeichen oder eine Liste in [Klammern] "
            "sein.",
        ),
        (
            "hawse.toml: `pushes` must be true or false, not `7`.",
            "nl",
            "hawse.toml: `pushes` moet true of false zijn, niet `7`.",
        ),
        (
            r"C:\My runs\7: the run is damaged; a.json cannot be read: it is missing.",
            "nl",
            r"C:\My runs\7: de run is beschadigd; a.json kan niet worden gelezen: het ontbreekt.",
        ),
        (
            "a.csv: a table has 701 columns, and the limit is 700.",
            "nl",
            "a.csv: een tabel heeft 701 kolommen, en de grens is 700.",
        ),
        (
            "There is no field `{x}`. Choose from: a, b.",
            "nl",
            "Er is geen veld `{x}`. Kies uit: a, b.",
        ),
        ("A library says this.", "fr", "A library says this."),
        ("a.csv: it is empty.", "no language", "a.csv: it is empty."),
    ],
)
def test_each_clause_is_translated_and_users_words_stay(english, language, said):
    assert translated(english, language) == said


def test_the_command_tells_an_error_in_the_language_asked_for(tmp_path):
    done = hawse("run", "nowhere", "--direct", "--lang=de", cwd=tmp_path, expect=2)
    assert done.stderr == "hawse: nowhere: diese Datei oder diesen Ordner gibt es nicht.\n"


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (["--as-of", "30-02-2026"], "Fout: Ongeldige waarde voor '--as-of': `30-02-2026` is geen"),
        (["--drafts", "x"], "Fout: Ongeldige waarde voor '--drafts': 'x' is geen van 'html', "),
        (["--drect"], "Fout: Onbekende optie: --drect (Mogelijke opties: --direct"),
    ],
)
def test_a_mistyped_command_too(tmp_path, mistake, said):
    told = hawse("run", "--lang", "nl", *mistake, cwd=tmp_path, expect=2).stderr
    assert told.startswith("Gebruik: hawse run")
    assert "Zie 'hawse run -h' voor hulp." in told
    assert said in told


def test_what_the_api_raises_stays_english(tmp_path):
    with pytest.raises(package.InputError, match="there is no such file or folder"):
        package.recheck(tmp_path / "nowhere", language="nl")


@pytest.mark.parametrize("text", ["2026-12-02", "02-12-2026", "2-12-2026", "02.12.2026"])
def test_a_date_may_start_with_its_day(text):
    assert parse_date(text) == date(2026, 12, 2)


@pytest.mark.parametrize("text", ["02/12/2026", "02-12-26", "12-22-2026", "02-12.2026"])
def test_a_date_that_can_be_read_two_ways_or_none_is_refused(text):
    with pytest.raises(typer.BadParameter, match="is not a date"):
        parse_date(text)
