"""What Hawse writes on a sheet to fill in, it must read back as the same thing."""

from collections import defaultdict

import pytest

from hawse.pipeline.normalise.values.words import read_choice
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.setup.settings import Settings
from hawse.validators.fields import field, table_kinds
from hawse.validators.vocabulary import (
    LANGUAGES,
    alternatives,
    catalogue,
    choice_label,
    choice_values,
    words,
)
from support.reading.samples import as_csv

CHOICES = catalogue("vocabulary")["choices"]


@pytest.mark.parametrize("language", [*LANGUAGES, "canonical"])
@pytest.mark.parametrize("kind", table_kinds())
def test_each_heading_leads_back_to_its_field_in_its_table(kind, language):
    names = table_kinds()[kind].fields
    header = names if language == "canonical" else [field(name).heading(language) for name in names]
    layout = read([InputFile("a.csv", as_csv([header]).encode())], Settings()).sheets[0].layout
    assert layout.kind.name == kind
    understood = [h.meaning and (h.meaning.field, h.meaning.factor) for h in layout.headings]
    assert understood == [(name, 1) for name in names]


@pytest.mark.parametrize("kind", table_kinds())
def test_no_listed_header_leads_to_another_field_of_its_table(kind):
    names = table_kinds()[kind].fields
    strays = [
        (name, header)
        for name in names
        for header in (*field(name).headers, *field(name).loose)
        if [m.field for m in meanings(header) if m.field in names][:1] != [name]
    ]
    # The other columns decide whether "Valid to" ends the row or the certificate.
    assert [(name, header) for name, header in strays if header != "valid to"] == []


@pytest.mark.parametrize("kind", table_kinds())
def test_no_near_miss_is_a_header_of_its_field(kind):
    near = [(name, header) for name in table_kinds()[kind].fields for header in field(name).near]
    assert [header for name, header in near if name in {m.field for m in meanings(header)}] == []


@pytest.mark.parametrize("choice", CHOICES)
def test_each_name_of_a_choice_leads_back_to_its_value(choice):
    strays = [
        (value, name)
        for value, languages in CHOICES[choice].items()
        for name in (value, *alternatives("|".join(languages.values())))
        if read_choice(name, choice, {}).value != value
    ]
    assert strays == []


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("choice", CHOICES)
def test_each_label_leads_back_to_its_value(choice, language):
    values = list(choice_values(choice))
    labels = [choice_label(choice, value, language) for value in values]
    assert [read_choice(label, choice, {}).value for label in labels] == values


def test_no_word_is_both_an_answer_and_another_or_none():
    kinds = defaultdict(list)
    for kind in ("yes", "no", "not_applicable", "unknown"):
        for word in words(kind):
            kinds[word].append(kind)
    assert {word: found for word, found in kinds.items() if len(found) > 1} == {}
