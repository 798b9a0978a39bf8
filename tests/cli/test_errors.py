"""Errors follow `--lang`. What the Python API raises is English."""

import pickle
from datetime import date

import pytest
import typer

import hawse as package
from hawse import templates
from hawse.cli import app
from hawse.cli.options import parse_date
from hawse.cli.usage import usage_message
from hawse.pipeline.model.errors import InputError, describe
from hawse.pipeline.setup.settings import settings_from
from support import hawse
from support.outputs.messages import keyed_calls, placeholders

LANGUAGES = ["en", "nl", "de", "fr"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_error_and_note_has_a_key_whose_sentence_fits_its_facts(language):
    sentences = templates.wording(language)
    faults = [
        f"{call.place}: {key}"
        for call in keyed_calls()
        for key in call.keys
        if f"message.{key}" not in sentences
        or placeholders(sentences[f"message.{key}"]) != call.facts
    ]
    assert faults == []


def test_every_sentence_is_used():
    used = {key for call in keyed_calls() for key in call.keys}
    worded = {key for key in templates.wording("en") if key.startswith("message.")}
    assert {key.removeprefix("message.") for key in worded} - used == set()


def test_an_error_within_an_error_is_worded_in_the_same_language():
    with pytest.raises(InputError) as raised:
        settings_from({"read": {"sheet": 7}}, "a table or two.toml")
    assert describe(pickle.loads(pickle.dumps(raised.value)), "de") == (
        "a table or two.toml: `read.sheet` muss ein Text in Anführungszeichen oder eine Liste in "
        "[Klammern] sein."
    )


def test_the_reason_that_the_system_gives_is_translated():
    denied = PermissionError(13, "Permission denied", "{a}.csv")
    assert describe(denied, "nl") == "{a}.csv: Toegang geweigerd."


def test_the_command_tells_an_error_in_the_language_asked_for(tmp_path):
    done = hawse("run", "nowhere", "--direct", "--lang=de", cwd=tmp_path, expect=2)
    assert done.stderr == "hawse: nowhere: diese Datei oder diesen Ordner gibt es nicht.\n"


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (["--as-of", "30-02-2026"], "Fout: Ongeldige waarde voor '--as-of': `30-02-2026` is geen"),
        (["--drafts", "x"], "Fout: Ongeldige waarde voor '--drafts': Kies uit: html, pdf"),
        (["--drect"], "Fout: Onbekende optie: --drect (Mogelijke opties: --direct"),
    ],
)
def test_a_mistyped_command_too(tmp_path, mistake, said):
    told = hawse("run", "--lang", "nl", *mistake, cwd=tmp_path, expect=2).stderr
    assert told.startswith("Gebruik: hawse run")
    assert "Zie 'hawse run -h' voor hulp." in told
    assert said in told


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("rnu", "Onbekende opdracht 'rnu'. Bedoelt u `run`?"),
        ("run --out", "De optie '--out' heeft een waarde nodig."),
        ("run --direct=1", "Bij de optie '--direct' hoort geen waarde."),
        ("explain one two", "Te veel argumenten: two"),
        ("serve --port 0", "Het getal moet ten minste 1 zijn."),
        ("serve --port 70000", "Het getal mag ten hoogste 65535 zijn."),
        ("serve --port x", "Geef een geheel getal."),
    ],
)
def test_typers_own_sentences_are_translated(typed, said):
    with pytest.raises(typer.TyperException) as mistake:
        app(typed.split(), prog_name="hawse", standalone_mode=False)
    assert said in usage_message(mistake.value).worded("nl")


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
