"""Fill the sentences of templates/wording with facts, in one language."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from string import Formatter
from typing import Any

import pandas as pd

from hawse import templates
from hawse.pipeline.describe.wording.numbers import NUMBER_FORMATS, format_range
from hawse.pipeline.model.errors import InputError, suggestion
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, all_fields, field
from hawse.validators.vocabulary import LANGUAGES, choice_label

_STYLE_OF_UNIT = {unit: style for style, (*_, unit) in reversed(NUMBER_FORMATS.items())}
_LONGEST_QUOTE = 80
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def visible(text: str) -> str:
    """Replace the control characters in a user's text by visible symbols, such as ␛ for Escape."""

    def symbol(found: re.Match[str]) -> str:
        if found[0] in "\t\n\r":
            return " "
        return chr(0x2400 + ord(found[0])) if found[0] < " " else "\ufffd"

    return _UNSAFE.sub(symbol, text)


def toml_escaped(text: str) -> str:
    """Escape the text, so that it can stand between the quotes of a TOML string."""
    plain = text.replace("\\", "\\\\").replace('"', '\\"')
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in plain)


def is_unknown(value: Any) -> bool:
    """Return whether one value is missing: None, NaN, NA or NaT."""
    return value is None or value is pd.NA or value != value


class Wording:
    """The sentences of one language. By convention an instance is named `say`.

    A placeholder names a fact and its style. If the key `example` held "fit {mass:kg}", then
    `say("example", mass=712.5)` would return "fit 712.5 kg".
    """

    def __init__(self, language: str) -> None:
        self.language = language
        self.texts = templates.wording(language)

    @staticmethod
    @cache
    def of(language: str) -> "Wording":
        """Return the wording of a language, or raise InputError if Hawse does not have it."""
        if language not in LANGUAGES:
            raise InputError("no_language", name=language, advice=suggestion(language, LANGUAGES))
        return Wording(language)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the language. Another process loads the sentences itself."""
        return Wording.of, (self.language,)

    def __call__(self, key: str, /, **facts: Any) -> str:
        """Return the sentence with this key, filled in. Without facts, placeholders are kept."""
        return self.fill(self.texts[key], facts) if facts else self.texts[key]

    def fill(self, sentence: str, facts: Mapping[str, Any]) -> str:
        """Replace each placeholder in the sentence by the fact that it names."""
        result = ""
        for text, name, style in _parse(sentence):
            result += text + self.format(facts[name], style) if name else text
        return result

    @lru_cache(maxsize=100_000, typed=True)  # noqa: B019 - there is one instance a language
    def format(self, value: Any, style: str) -> str:
        """Format a value in one of the styles that a placeholder can name.

        A style of `NUMBER_FORMATS` also takes a range, as the tuple (low, high). A style that is
        not listed here names a list of choices in the vocabulary, such as `vessel_type`.
        """
        if style in NUMBER_FORMATS:
            low, high = value if isinstance(value, tuple) else (value, value)
            if is_unknown(low) or is_unknown(high):
                return self.texts["format.unknown"]
            return format_range(low, high, style, self.texts)
        if is_unknown(value):
            return "" if style in ("", "quote") else self.texts["format.unknown"]
        match style:
            case "":
                return visible(str(value))
            case "quote":
                text = visible(value)
                return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
            case "date" | "until" if _as_date(value) == date.max:
                return self.texts["format.open_ended"]
            case "date":
                return _as_date(value).strftime(self.texts["format.date"])
            case "until":
                return self("format.until", day=self.format(value, "date"))
            case "fields":
                return "; ".join(map(self.label, value.split(", ")))
            case "field":
                return self.label(value) if value in all_fields() else str(value)
            case "heading":
                return self.heading(value) if value in all_fields() else str(value)
            case "toml":
                return toml_escaped(value)
            case "term" | "check" | "option":
                return self.texts[f"{style}.{value}"]
        return choice_label(style, value, self.language)

    def labelled(self, label: str, text: str) -> str:
        """Return `label: text`, with the language's own colon. French puts a space before it."""
        return label + self.texts["format.colon"] + text

    def label(self, name: str) -> str:
        """Return the label of a field of the catalogue."""
        return field(name).labels[self.language]

    def heading(self, name: str) -> str:
        """Return a field's label with its unit, as a column's heading."""
        return field(name).heading(self.language)

    def value(self, name: str, value: Any) -> str:
        """Format a value of the field `name`, with the field's unit."""
        spec = field(name)
        if is_unknown(value):
            return self.texts["format.unknown"]
        if spec.kind in DATE_KINDS:
            return self.format(value, "date")
        if spec.kind == "flag":
            return self.texts["format.yes" if value else "format.no"]
        if spec.kind in NUMERIC_KINDS:
            number = self.format(value, "dim" if spec.unit in ("m", "m²") else "x")
            return f"{number}\u00a0{spec.unit}" if spec.unit else number
        return self.format(value, "term" if spec.terms else spec.choices)

    def measure(self, value: Any, unit: str) -> str:
        """Format a number or a range with any unit, also one that has no style of its own."""
        style = _STYLE_OF_UNIT.get(unit)
        return self.format(value, style) if style else f"{self.format(value, 'n')}\u00a0{unit}"


@cache
def _parse(sentence: str) -> list[tuple[str, str | None, str]]:
    """Split a sentence into (literal text, name of the placeholder after it, its style)."""
    return [(text, name, style or "") for text, name, style, _ in Formatter().parse(sentence)]


def _as_date(value: Any) -> date:
    """Convert an ISO text, a datetime, or a number of days since 1970."""
    if isinstance(value, str):
        return date.fromisoformat(value)
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else date(1970, 1, 1) + timedelta(value)
