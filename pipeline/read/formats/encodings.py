"""From bytes to text."""

import codecs
import re

from hawse.pipeline.read.refusals import NotATableError, UnusableError

_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
WESTERN, _CENTRAL, _CYRILLIC = "Windows-1252", "Windows-1250", "Windows-1251"
# The letters beyond ASCII of each language that a code page serves.
_ALPHABETS = {
    WESTERN: ("äöüß", "àâçèéêëîïôùûüÿœ", "áäèéëíïóöúü", "åæøé", "åäöé", "áéíñóúü", "àèéìòù",
              "áàâãçéêíóôõú"),
    _CENTRAL: ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
}  # fmt: skip
# What letters of Windows-1250 turn into in Windows-1252, where no Western word would have it.
_GARBLED = re.compile("[£¥ª³¹º¼¾¿¯][a-z]|[a-z]{2}[¹¾¿¼]|[a-ln-z]³|iæ$")
_BEYOND_ASCII = re.compile(rb"[A-Za-z]{0,30}+[\x80-\xff][A-Za-z\x80-\xff]{0,30}")
_CYRILLIC_WORD = re.compile(rb"[\x80-\xff]{3,}")
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^>]*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I)
_SAMPLE_BYTES = 500_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page that some of it had to be taken for, if any."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content[:1000])
    try:
        text, assumed = content.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        if encoding is not None:
            cause = f"it is cut off or damaged: byte {error.start} is not {encoding}"
            raise UnusableError(cause) from error
        text, assumed = _not_utf8(content)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    start = text[:1000].rstrip("\0")
    if len(_CONTROL.findall(start)) * 20 > len(start) + 100:
        raise NotATableError("it is neither text nor a known kind of workbook")
    if text.endswith("\0\0"):
        raise UnusableError("it is cut off: it ends in zero bytes")
    return text, assumed


def code_page(label: str) -> str | None:
    """The encoding that a page declares, as a browser takes it. None if it cannot be meant."""
    try:
        name = codecs.lookup(label).name
        keeps_ascii = b"<a\\u+-~".decode(name) == "<a\\u+-~"
    except (LookupError, ValueError):
        return None
    if not keeps_ascii or name.startswith(("utf", "idna")):
        return None
    return WESTERN if name in ("iso8859-1", "ascii") else name


def _not_utf8(content: bytes) -> tuple[str, str | None]:
    """Only the bytes that are not UTF-8: what was pasted together may have both encodings."""
    declared = _DECLARED.search(content[:2000])
    if declared and (page := code_page(declared[1].decode())):
        return content.decode(page, "replace"), None
    lines = [line for line in content.splitlines() if not line.isascii()]
    others = [line for line in lines if "\ufffd" in line.decode(errors="replace")]
    page = _likely_code_page(b"\n".join(others)[:_SAMPLE_BYTES])
    if content.decode(errors="ignore").isascii():
        return content.decode(page, "replace"), page
    # In the Eastern code pages, some pairs of letters happen to be UTF-8 too.
    if page != WESTERN:
        for at, line in enumerate(texts := content.splitlines(keepends=True)):
            if "\ufffd" in line.decode(errors="replace"):
                texts[at] = line.decode(page, "replace").encode()
        return b"".join(texts).decode(), page

    def decoded(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(page, "replace")

    return _STRAY_BYTES.sub(decoded, content.decode(errors="surrogateescape")), page


def _likely_code_page(sample: bytes) -> str:
    """The one in which most words are spelt with the letters of one language; Western on a tie.

    Statistical detectors take a short list with "Grèbe" or "Liège" in it for Czech.
    """
    found = set(_BEYOND_ASCII.findall(sample))
    if 2 * sum(_CYRILLIC_WORD.fullmatch(word) is not None for word in found) > len(found):
        return _CYRILLIC

    def fit(page: str) -> int:
        spelt = [word.decode(page, "replace").lower() for word in found]
        letters = [
            {each for each in word if each.isalpha() and not each.isascii()}
            for word in spelt
            if "\ufffd" not in word and not _GARBLED.search(word)
        ]
        return sum(any(word <= set(each) for each in _ALPHABETS[page]) for word in letters)

    return max(_ALPHABETS, key=fit)


def _unmarked_utf16(start: bytes) -> str | None:
    for zeros, name in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and start.count(0) <= len(start) / 2 + 1:
            return name
    return None
