"""Every language says all that English says, with the same figures, in its own forms."""

import re
import tomllib
from datetime import date
from importlib.resources import files
from string import Formatter

import pytest

from hawse import templates
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.fields import all_fields, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import (
    LANGUAGES,
    catalogue,
    choice_label,
    choice_values,
    fold,
    words,
)

ENGLISH = templates.wording("en")
NBSP = "\u00a0"
each_language = pytest.mark.parametrize("language", LANGUAGES)
each_translation = pytest.mark.parametrize("language", ["nl", "de", "fr"])

# Words that a language shares with English.
COGNATES = {
    "nl": {"codes", "filters", "regime", "run", "status"},
    "de": {"codes", "formation", "status"},
    "fr": {
        "certain",
        "codes",
        "date",
        "dimensions",
        "format",
        "hawse",
        "formation",
        "formations",
        "page",
        "total",
    },
}
# Common in the English sentences, and a word in none of the other languages.
ENGLISH_ONLY = {
    "the", "and", "with", "that", "this", "from", "must", "not", "are", "its",
    "anchor", "anchors", "chain", "chains", "vessel", "vessels", "required",
}  # fmt: skip


def placeholders(sentence):
    """Those that Hawse fills in, and those that Excel and the report's script do."""
    named = [f"{name}:{style}" for _, name, style, _ in Formatter().parse(sentence) if name]
    return sorted(named + re.findall(r"&[PN]|%\d", sentence))


def prose(sentence):
    """The sentence with a 0 for each placeholder."""
    return "".join(text + ("0" if name else "") for text, name, *_ in Formatter().parse(sentence))


def prose_words(sentence):
    """Symbols in formulas are shorter than three letters."""
    return set(re.findall(r"\b[^\W\d_]{3,}\b", prose(sentence).lower()))


def sentences(language):
    """Without the patterns for dates, which are no prose."""
    texts = templates.wording(language)
    return {key: text for key, text in texts.items() if not re.match(r"format\..*date$", key)}


def keys_by_file(language):
    return {
        f"{path.name}: {section}.{name}"
        for path in (files(templates) / "wording" / language).iterdir()
        for section, names in tomllib.loads(path.read_text(encoding="utf-8")).items()
        for name in names
    }


@each_translation
def test_no_key_is_missing_or_extra(language):
    assert keys_by_file(language) == keys_by_file("en")


@each_language
def test_no_key_is_in_two_files_and_no_sentence_is_empty(language):
    texts = templates.wording(language)
    assert len(texts) == len(keys_by_file(language))
    assert [key for key, text in texts.items() if not text] == []


@each_translation
def test_placeholders_and_their_formats_are_those_of_the_english(language):
    found = {key: placeholders(text) for key, text in sentences(language).items()}
    assert found == {key: placeholders(text) for key, text in sentences("en").items()}


@each_translation
def test_no_sentence_is_left_in_english(language):
    def is_english(key, text):
        used = prose_words(text)
        return used & ENGLISH_ONLY or (text == ENGLISH.get(key) and used - COGNATES[language])

    assert {key: text for key, text in sentences(language).items() if is_english(key, text)} == {}


def test_french_punctuation_is_tied_to_its_word():
    loose = re.compile(f"(?<!{NBSP})[:;?»]|«(?!{NBSP})")
    assert [key for key, text in sentences("fr").items() if loose.search(prose(text))] == []


@each_language
@pytest.mark.parametrize("section", ["finding", "meaning"])
def test_each_finding_code_has_its_sentence_and_its_meaning(language, section):
    worded = {key for key in templates.wording(language) if key.startswith(f"{section}.")}
    assert worded == {f"{section}.{kind.key}" for kind in finding_kinds().values()}


@each_language
def test_each_field_and_each_of_its_values_has_a_label(language):
    say = Wording.of(language)
    for name, spec in all_fields().items():
        assert say.label(name), name
        for term in spec.terms:
            assert say.format(term, "term"), (name, term)
    for choice in catalogue("vocabulary")["choices"]:
        labels = [choice_label(choice, value, language) for value in choice_values(choice)]
        assert len(set(labels)) == len(labels), choice


@each_language
def test_sheet_names_are_distinct_and_valid_in_excel(language):
    names = [text for key, text in sentences(language).items() if key.startswith("sheet.")]
    # Excel allows 31 characters, and a sheet that overflows is continued under a number.
    valid = re.compile(r"(?!')[^\[\]:*?/\\]{1,25}(?<!')")
    assert [name for name in names if not valid.fullmatch(name)] == []
    assert len({fold(name) for name in names}) == len(names)


@each_language
def test_the_reader_knows_the_words_that_the_workbooks_offer(language):
    say = Wording.of(language)
    assert fold(say("format.yes")) in words("yes")
    assert fold(say("format.no")) in words("no")
    assert fold(say("label.ordinary")) in words("ordinary_anchors")
    for name, table in table_kinds().items():
        if f"sheet.{name}" in ENGLISH:
            assert fold(say(f"sheet.{name}")) in map(fold, table.called)


@each_language
def test_the_survey_sheets_own_labels_are_no_input_headers(language):
    say = Wording.of(language)
    inputs = [all_fields()[name] for table in table_kinds().values() for name in table.fields]
    headers = {fold(header) for spec in inputs for header in (*spec.headers, *spec.loose)}
    assert not headers & {fold(say(f"label.{key}")) for key in ("vessel", "rank", "find_out")}


@each_language
def test_a_drafts_page_title_starts_with_its_alternative_and_ends_with_its_number(language):
    say = Wording.of(language)
    assert (say("draft.alternative_a")[0], say("draft.alternative_b")[0]) == ("A", "B")
    assert say("draft.page", number="13a").endswith(" 13a")


@pytest.mark.parametrize(
    ("value", "style", "forms"),
    [
        (1352, "kg", ("1352~kg", "1352~kg", "1352~kg", "1352~kg")),
        (907.5, "kg", ("907.5~kg", "907,5~kg", "907,5~kg", "907,5~kg")),
        (11.4, "m", ("11.40~m", "11,40~m", "11,40~m", "11,40~m")),
        (12345.6, "t", ("12,345.6~t", "12.345,6~t", "12.345,6~t", "12~345,6~t")),
        (15000, "n", ("15,000", "15.000", "15.000", "15~000")),
        ((35, 37.5), "pct", ("35–37.5~%", "35–37,5~%", "35–37,5~%", "35–37,5~%")),
        (date(2029, 3, 1), "date", ("2029-03-01", "01-03-2029", "01.03.2029", "01/03/2029")),
        (None, "kg", ("unknown", "onbekend", "unbekannt", "inconnu")),
    ],
)
def test_number_and_date_forms(value, style, forms):
    """In English, Dutch, German and French, with ~ for a no-break space."""
    said = tuple(Wording.of(language).format(value, style) for language in ("en", "nl", "de", "fr"))
    assert said == tuple(form.replace("~", NBSP) for form in forms)


@each_language
def test_excel_shows_a_date_as_the_text_does(language):
    say = Wording.of(language)
    shown = say("format.excel_date").replace("yyyy", "2029").replace("mm", "03").replace("dd", "01")
    assert shown == say.format(date(2029, 3, 1), "date")
