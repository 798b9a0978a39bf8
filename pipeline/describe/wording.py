"""Sentences with figures in them, in one language: one at a time, or a whole column at once."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import cache, partial
from string import Formatter
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hawse import templates
from hawse.pipeline.model.columns import bytes_of, coded, each_distinct, joined
from hawse.pipeline.model.errors import InputError, suggestion
from hawse.validators.fields import DATE_KINDS, NUMERIC_KINDS, all_fields, field
from hawse.validators.vocabulary import LANGUAGES, choice_label

# A placeholder's format: the least and the most decimals, and the unit.
NUMBER_FORMATS = {
    "n": (0, 2, ""),
    "x": (0, 4, ""),
    "dim": (2, 2, ""),
    "kg": (0, 2, "kg"),
    "kn": (0, 2, "kN"),
    "m": (2, 2, "m"),
    "mm": (0, 2, "mm"),
    "m2": (2, 2, "m²"),
    "m3": (0, 1, "m³"),
    "t": (0, 3, "t"),
    "pct": (0, 2, "%"),
}
_STYLE_OF_UNIT = {unit: style for style, (*_, unit) in reversed(NUMBER_FORMATS.items())}
_WITHOUT_DECIMALS = {style for style, (least, *_) in NUMBER_FORMATS.items() if not least}
_DIGITS = [[f"{mark}.{decimals}f" for decimals in range(7)] for mark in ("", ",")]
_LONGEST_QUOTE = 80
_MOST_REMEMBERED = 20_000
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
    return value is None or value != value


class _Remembered(dict[Any, Any]):
    """What a function gives, worked out once. A look-up takes half as long as in `lru_cache`."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function

    def __missing__(self, key: Any) -> Any:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        result = self[key] = self._function(key)
        return result


# A pattern for `%`, and for each of its gaps the fact's name and its values in words.
_Sentence = tuple[str, list[tuple[str, _Remembered]]]


class Wording:
    def __init__(self, language: str) -> None:
        self.language = language
        self.texts = templates.wording(language)
        self._point = self.texts["format.decimal"]
        self._marks = str.maketrans({".": self._point, ",": self.texts["format.group"]})
        self._said: dict[str, _Remembered] = _Remembered(self._in_style)
        self._sentences: dict[str, _Sentence] = _Remembered(self._sentence)

    @staticmethod
    @cache
    def of(language: str) -> "Wording":
        if language not in LANGUAGES:
            raise InputError(
                f"There is no language `{language}`. {suggestion(language, LANGUAGES)}"
            )
        return Wording(language)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process loads its own."""
        return _in_language, (self.language,)

    def __call__(self, key: str, /, **facts: Any) -> str:
        if not facts:
            return self.texts[key]
        pattern, gaps = self._sentences[key]
        said: tuple[str, ...] = ()
        for name, in_words in gaps:
            said += (in_words[facts[name]],)
        return pattern % said

    def format(self, value: Any, style: str) -> str:
        """A value or a range, in one of the styles that a placeholder can name."""
        said: str = self._said[style][value]
        return said

    def _in_style(self, style: str) -> "_Remembered":
        return _Remembered(partial(self._format, style=style))

    def _sentence(self, key: str) -> "_Sentence":
        pieces = _pieces(self.texts[key])
        pattern = "".join(text.replace("%", "%%") + "%s" * bool(name) for text, name, _ in pieces)
        return pattern, [(name, self._said[style]) for _, name, style in pieces if name]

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
        codes, distinct = coded(values)
        return self._each_formatted(distinct, style).take(codes)

    def _each_formatted(self, values: pa.Array, style: str) -> pa.Array:
        if style in _WITHOUT_DECIMALS and _are_small_and_whole(values):
            unit = NUMBER_FORMATS[style][2]
            return joined(values.cast(pa.int64()), unit and f"\u00a0{unit}")
        word = self.format if style in NUMBER_FORMATS else self._format  # few other values recur
        return pa.array([word(value, style) for value in values.to_pylist()], pa.large_string())

    def labelled(self, label: str, text: str) -> str:
        return label + self.texts["format.colon"] + text

    def label(self, name: str) -> str:
        return field(name).labels[self.language]

    def heading(self, name: str) -> str:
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
        if isinstance(value, tuple):
            low, high = value
            exact = low == high and math.isfinite(low)
            return self._number(low, style) if exact else self._span(low, high, style)
        if is_unknown(value):
            return self.texts["format.unknown"] if style not in ("", "quote") else ""
        if style in NUMBER_FORMATS:
            return self._number(value, style)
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

    def _number(self, value: float, style: str, with_unit: bool = True) -> str:
        least, most, unit = NUMBER_FORMATS[style]
        if style in ("kg", "kn") and 0.495 <= (value + 1e-9) % 1 < 0.5:
            most = 6  # else a reader would see 361.5 rounded half up to 361
        # No separator in four digits: 1.352 and 1,352 each mean two things in Europe.
        text = format(value + 1e-9, _DIGITS[1 if abs(value) >= 10_000 else 0][most])
        if most > least and "." in text:
            text = text.rstrip("0").rstrip(".")
        text = text.translate(self._marks) if "," in text else text.replace(".", self._point)
        return f"{text}\u00a0{unit}" if unit and with_unit else text

    def _span(self, low: float, high: float, style: str) -> str:
        if is_unknown(low) or is_unknown(high) or math.isinf(low):
            return self.texts["format.unknown"]
        if math.isinf(high):
            return f"≥\u00a0{self._number(low, style)}" if low else self.texts["format.unknown"]
        return f"{self._number(low, style, with_unit=False)}–{self._number(high, style)}"


def _rows_by_kind(kinds: NDArray[Any], count: int) -> list[NDArray[np.intp]]:
    order = np.argsort(kinds.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.cumsum(np.bincount(kinds, minlength=count)))[:-1]


def _are_small_and_whole(values: pa.Array) -> bool:
    """Such numbers, as most masses and strengths are, read the same in every language."""
    if values.null_count or not pa.types.is_floating(values.type):
        return False
    numbers = np.asarray(values)
    return bool(((numbers == np.floor(numbers)) & (np.abs(numbers) < 10_000)).all())


def _as_date(value: Any) -> date:
    if isinstance(value, str):
        return date.fromisoformat(value)
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else date(1970, 1, 1) + timedelta(value)


def _in_language(language: str) -> Wording:
    return Wording.of(language)
