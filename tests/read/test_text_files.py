"""Delimited text, as every program and locale saves it."""

import codecs

import pytest

from support.reading.samples import FLEET, HEADER, ROWS, as_csv, load, refusal

CLEAN = as_csv(FLEET)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_with_or_without_a_mark(encoding):
    loaded = load(CLEAN.encode(encoding))
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


def test_windows_1252_is_assumed_and_said_to_be():
    loaded = load(CLEAN.encode("cp1252"))
    assert (loaded.rows(), loaded.sources("encoding_assumed")) == (ROWS, ["fleet.csv"])


def test_a_file_of_two_encodings_is_read_in_one_and_said_to_be():
    content = "eni,name\n02390001,Grèbe\n".encode() + "02390002,Möwe\n".encode("cp1252")
    loaded = load(content)
    assert (loaded.column("name"), loaded.codes) == (["GrÃ¨be", "Möwe"], ["encoding_assumed"])


@pytest.mark.parametrize("encoding", ["cp850", "mac-roman", "cp1250"])
def test_the_settings_name_any_other_encoding(encoding):
    loaded = load("eni,name\n02390001,Möwe\n".encode(encoding), read={"encoding": encoding})
    assert (loaded.column("name"), loaded.codes) == (["Möwe"], [])


def test_a_mark_in_the_file_wins_over_the_settings():
    assert load(codecs.BOM_UTF8 + CLEAN.encode(), read={"encoding": "cp850"}).rows() == ROWS


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_separator_and_line_end(separator, line_end):
    loaded = load(as_csv(FLEET, separator, line_end))
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\n" + as_csv(FLEET, ";"),
        "sep=~\n" + as_csv(FLEET, "~"),
        as_csv(FLEET, ";", ";\n"),
        as_csv(FLEET[:1], ";") + as_csv(ROWS, ";", ";\n"),
        as_csv(FLEET[:1], ";", ";\n") + as_csv(ROWS, ";"),
        as_csv(FLEET, ";").replace(".", ","),
        CLEAN.replace(",", ", "),
        "\n".join(", ".join(f'"{cell}"' for cell in row) for row in FLEET),
        CLEAN.rstrip("\n"),
        CLEAN + "\x1a",
        CLEAN.replace("Grèbe", "Grèbe\0\0\0"),
        CLEAN + "\n\n,,,,,,\n  \n",
        "Fleet, as of 1 March, by type\n" + as_csv(FLEET, ";"),
        as_csv([[line] for line in CLEAN.splitlines()]),
    ],
    ids=[
        "declared", "declared-odd", "trailing", "trailing-in-rows", "trailing-in-header",
        "decimal-commas", "spaced", "spaced-quotes", "no-last-line-end", "dos-end",
        "padded", "blank-end",
        "commas-in-title", "each-line-quoted",
    ],
)  # fmt: skip
def test_a_dialect_changes_nothing(text):
    loaded = load(text)
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


@pytest.mark.parametrize("name", ["Smew,\nformerly Teal", 'The "Smew"', "a;b|c\td", "Smew, 2"])
def test_a_quoted_cell_keeps_separators_and_line_breaks(name):
    loaded = load([HEADER, ["02390001", name, "cargo", 80, 8, "deep", 900], *ROWS])
    assert loaded.column("name")[0] == name
    assert loaded.sources("cell_unreadable") == ["fleet.csv, F2"]


def test_a_quotation_mark_inside_a_bare_cell_is_text():
    assert load('eni,name,length\n02390001,Smew 12",80\n').column("name") == ['Smew 12"']


def test_rows_are_numbered_as_a_spreadsheet_would():
    text = 'Fleet\n\neni,name,length\n02390001,"two\nlines",80\n\n02390002,Smew,long\n'
    assert load(text).sources("cell_unreadable") == ["fleet.csv, C6"]


def test_a_separator_too_many_rejects_its_row_as_typed():
    loaded = load(CLEAN + "02390001,Smew,cargo,80,8,2,5,900\n")
    assert (loaded.rows(), loaded.sources("row_overlong")) == (ROWS, ["fleet.csv, 5:5"])
    assert list(loaded.register.rejected.values()) == [
        ["02390001", "Smew", "cargo", "80", "8", "2", "5", "900"]
    ]


def test_a_short_line_is_used_with_a_warning():
    loaded = load([HEADER, ["02390001", "Smew", "cargo", 80], *ROWS])
    assert loaded.rows()[0] == ["02390001", "Smew", "cargo", 80, None, None, None]
    assert loaded.sources("row_ragged") == ["fleet.csv, 2:2"]


def test_decimal_commas_between_commas_are_named_as_the_cause():
    assert "decimal commas" in refusal(CLEAN.replace(".", ","))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("Grèbe", '"Grèbe'), "never closed"),
        (CLEAN.replace("Grèbe", '"Grèbe').replace("Smient 2", 'Smient 2"'), "in row 2"),
    ],
)
def test_a_stray_quotation_mark_never_swallows_rows(text, cause):
    assert cause in refusal(text)
