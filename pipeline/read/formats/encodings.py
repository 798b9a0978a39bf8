"""Decodes the bytes of a text file."""

import codecs
import re

import chardetng_py
import webencodings

from hawse.pipeline.read.refusals import NotATableError, UnusableError

WESTERN = "Windows-1252"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^>]*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
# "m³", "± 700" and "900¹" in Windows-1252. The detector would take these signs for Polish letters.
_SIGNS_BESIDE_FIGURES = re.compile(rb"(?<=m)\xb3(?![a-z])|\xb1(?= ?\d)|(?<=\d)[\xb3\xb9]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def decode(content: bytes, setting: str | None) -> tuple[str, str | None]:
    """Return the text, and the name of its code page if that had to be guessed."""
    known = _known_encoding(content, setting)
    encoding = known or chardetng_py.detect(_SIGNS_BESIDE_FIGURES.sub(b"", content))
    if _is_binary(content[:1000].decode(encoding, "replace")):
        raise NotATableError("file_kind_unknown")
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise UnusableError("text_bad_byte", place=error.start, encoding=encoding) from error
    if text.endswith("\0\0"):
        raise UnusableError("text_ends_in_zeros")
    return text, None if known else encoding.replace("windows", "Windows")


def code_page(label: str) -> str | None:
    """Return the code page that a browser takes a label for, or None if it names no code page."""
    encoding = webencodings.lookup(label)
    if encoding is None or encoding.name.startswith(("utf", "replacement", "x-user-defined")):
        return None
    return str(encoding.codec_info.name)


def _known_encoding(content: bytes, setting: str | None) -> str | None:
    """Return the encoding that the file or the settings give, or None if it must be guessed."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    if encoding := next(marked, None) or setting or _unmarked_utf16(content[:1000]):
        return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        declared = _DECLARED.search(content[:2000])
        return code_page(declared[1].decode()) if declared else None
    return "utf-8"


def _unmarked_utf16(start: bytes) -> str | None:
    """Recognise UTF-16 that has no byte-order mark: nearly every second byte is zero."""
    for zeros, name in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and start.count(0) <= len(start) / 2 + 1:
            return name
    return None


def _is_binary(start: str) -> bool:
    """Return whether more than about one character in twenty is a control character."""
    start = start.rstrip("\0")
    return len(_CONTROL.findall(start)) * 20 > len(start) + 100
