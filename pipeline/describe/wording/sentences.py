"""Sentences with figures in them, in one language: one at a time, or a whole column at once."""

import re
from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import cache, partial
from string import Formatter
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse import templates
from hawse.pipeline.describe.wording.numbers import NUMBER_FORMATS, Numbers
from hawse.pipeline.model.columns import bytes_of, coded, each_distinct
from hawse.pipeline.model.errors import InputError, suggestion
from hawse.pipeline.model.remembered import Remembered
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, all_fields, field
from hawse.validators.vocabulary import LANGUAGES, choice_label

_STYLE_OF_UNIT = {unit: style for style, (*_, unit) in reversed(NUMBER_FORMATS.items())}
_LONGEST_QUOTE = 80
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_PRINTABLE_ASCII = bytes(range(0x20, 0x7F))


def visible(text: str) -> str:
    """A user's text with control characters shown, not obeyed."""

    def picture(found: re.Match[str]) -> str:
        if found[0] in "\t\n\r":
            return " "
        return chr(0x2400 + ord(found[0])) if found[0] < " " else "\ufffd"

    return _UNSAFE.sub(picture, text)


def toml_escaped(text: str) -> str:
    """What stands between the quotes of a TOML string that reads back as `text`."""
    plain = text.replace("\\", "\\\\").replace('"', '\\"')
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in plain)


def all_visible(texts: pa.Array) -> pa.Array:
    """As `visible`, for a column of plain texts."""
    unusual = bytes(bytes_of(texts)).translate(None, _PRINTABLE_ASCII).decode(errors="ignore")
    if not _UNSAFE.search(unusual):
        return texts
    return each_distinct(texts, lambda text: text and visible(text))


@cache
def _pieces(sentence: str) -> list[tuple[str, str | None, str]]:
    return [(text, name, style or "") for text, name, style, _ in Formatter().parse(sentence)]


def is_unknown(value: Any) -> bool:
    """None or NaN."""
    return value is None or value != value


# Its pieces, and for each gap among them its place, the fact's name and its values in words.
_Sentence = tuple[list[str], list[tuple[int, str, Remembered[Any, str]]]]


class Wording:
    def __init__(self, language: str) -> None:
        self.language = language
        self.texts = templates.wording(language)
        self._numbers = {style: Numbers(style, self.texts) for style in NUMBER_FORMATS}
        self._said = Remembered(self._in_style)
        self._sentences = Remembered(self._sentence)

    @staticmethod
    @cache
    def of(language: str) -> "Wording":
        """The one wording of a language."""
        if language not in LANGUAGES:
            raise InputError(
                f"There is no language `{language}`. {suggestion(language, LANGUAGES)}"
            )
        return Wording(language)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process loads its own."""
        return _in_language, (self.language,)

    def __call__(self, key: str, /, **facts: Any) -> str:
        """The sentence under this key, with these facts in it."""
        if not facts:
            return self.texts[key]
        pieces, gaps = self._sentences[key]
        said = pieces.copy()
        for place, name, in_words in gaps:
            said[place] = in_words[facts[name]]
        return "".join(said)

    def format(self, value: Any, style: str) -> str:
        """A value or a range, in one of the styles that a placeholder can name."""
        return self._said[style][value]

    def _in_style(self, style: str) -> Remembered[Any, str]:
        numbers = self._numbers.get(style)
        return Remembered(numbers.said if numbers else partial(self._format, style=style))

    def _sentence(self, key: str) -> _Sentence:
        pieces = _pieces(self.texts[key])
        return [each for text, _, _ in pieces for each in (text, "")], [
            (2 * at + 1, name, self._said[style])
            for at, (_, name, style) in enumerate(pieces)
            if name
        ]

    def filled(self, sentences: pa.DictionaryArray, facts: pa.Table) -> pa.Array:
        """Each row's sentence with that row's facts. Each piece of text is made once."""
        kinds = sentences.indices.to_numpy()
        pieces = [_pieces(sentence) for sentence in sentences.dictionary.to_pylist()]
        # A sentence is its fixed texts, each followed by a fact or by nothing.
        sizes = np.array([2 * len(each) for each in pieces], dtype=np.intp)[kinds]
        edges = np.append(0, np.cumsum(sizes))
        picks, fixed = np.zeros(edges[-1], dtype=np.int32), [""]
        wanted: dict[tuple[str, str], list[tuple[NDArray[np.intp], int]]] = defaultdict(list)
        for rows, own in zip(_rows_by_kind(kinds, len(pieces)), pieces, strict=True):
            starts = edges[rows]
            for at, (text, name, style) in enumerate(own):
                picks[starts + 2 * at] = len(fixed)
                fixed.append(text)
                if name is not None:
                    wanted[name, style].append((rows, 2 * at + 1))
        texts = [pa.array(fixed, pa.large_string())]
        for (name, style), uses in wanted.items():
            codes, distinct = coded(facts[name].take(np.concatenate([rows for rows, _ in uses])))
            places = np.concatenate([edges[rows] + at for rows, at in uses])
            picks[places] = codes + sum(map(len, texts))
            texts.append(self._each_formatted(distinct, style))
        _, offsets, content = pa.concat_arrays(texts).take(picks).buffers()
        whole = pa.py_buffer(np.frombuffer(offsets, np.int64)[edges])
        return pa.Array.from_buffers(pa.large_string(), len(kinds), [None, whole, content])

    def formatted(self, values: pa.Array, style: str) -> pa.Array:
        """As `format`, for a column."""
        codes, distinct = coded(values)
        return self._each_formatted(distinct, style).take(codes)

    def _each_formatted(self, values: pa.Array, style: str) -> pa.Array:
        numbers = self._numbers.get(style)
        if numbers and (said := numbers.all_at_once(values)) is not None:
            return said
        return pa.array(map(self._said[style].__getitem__, values.to_pylist()), pa.large_string())

    def labelled(self, label: str, text: str) -> str:
        """With the language's own colon between them."""
        return label + self.texts["format.colon"] + text

    def label(self, name: str) -> str:
        """What a field is called."""
        return field(name).labels[self.language]

    def heading(self, name: str) -> str:
        """A field's label, with its unit."""
        return field(name).heading(self.language)

    def value(self, name: str, value: Any) -> str:
        """The value of a field, with its unit."""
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
        """A figure or a range in any unit."""
        style = _STYLE_OF_UNIT.get(unit)
        return self.format(value, style) if style else f"{self.format(value, 'n')}\u00a0{unit}"

    def _format(self, value: Any, style: str) -> str:
        if is_unknown(value):
            return self.texts["format.unknown"] if style not in ("", "quote") else ""
        match style:
            case "":
                return visible(str(value))
            case "quote":
                text = visible(value)
                return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
            case "date":
                day = _as_date(value)
                pattern = self.texts["format.date"]
                return self.texts["format.open_ended"] if day == date.max else day.strftime(pattern)
            case "until":
                said = self._format(value, "date")
                return said if _as_date(value) == date.max else self("format.until", day=said)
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


def _rows_by_kind(kinds: NDArray[Any], count: int) -> list[NDArray[np.intp]]:
    order = np.argsort(kinds.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.cumsum(np.bincount(kinds, minlength=count)))[:-1]


def _as_date(value: Any) -> date:
    if isinstance(value, str):
        return date.fromisoformat(value)
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else date(1970, 1, 1) + timedelta(value)


def _in_language(language: str) -> Wording:
    return Wording.of(language)
