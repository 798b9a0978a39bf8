"""MHTML: a page with its frames and style sheets in one file, as Excel and browsers save it."""

from email import errors, message_from_bytes
from email.message import Message

from hawse.pipeline.read.formats.encodings import code_page, decode
from hawse.pipeline.read.formats.html.tables import read_html
from hawse.pipeline.read.grid import Grid
from hawse.pipeline.read.refusals import UnusableError

_CUT_OFF = (errors.CloseBoundaryNotFoundDefect, errors.StartBoundaryNotFoundDefect)


def read_web_archive(content: bytes, encoding: str | None) -> tuple[list[Grid], str | None]:
    """Return the archive's tables, and the code page that had to be guessed, if any."""
    try:
        parts = list(message_from_bytes(content).walk())
    except RecursionError as error:
        raise UnusableError("file_nested_too_deep") from error
    if any(isinstance(defect, _CUT_OFF) for part in parts for defect in part.defects):
        raise UnusableError("web_archive_cut_off")
    pages, sheets = (
        [_text(part, encoding) for part in parts if part.get_content_type() == kind]
        for kind in ("text/html", "text/css")
    )
    assumed = next((page for _, page in pages if page), None)
    return read_html([text for text, _ in pages], [text for text, _ in sheets]), assumed


def _text(part: Message, encoding: str | None) -> tuple[str, str | None]:
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    label = part.get_content_charset("")
    # Excel calls its parts ASCII, and names the true encoding inside the page.
    if not encoding and "ascii" not in label and (page := code_page(label)):
        return content.decode(page, "replace"), None
    return decode(content, encoding)
