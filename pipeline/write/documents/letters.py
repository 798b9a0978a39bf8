"""The letter to an owner. A sandboxed template gives simple HTML, parsed into a document."""

import traceback
from functools import lru_cache
from html.parser import HTMLParser

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from hawse import templates
from hawse.pipeline.describe.certificate.document import (
    Block,
    Cell,
    Document,
    Grid,
    Heading,
    Page,
    Style,
)
from hawse.pipeline.describe.certificate.draft import vessel_document
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.letter import letter_facts
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError

_TAGS = ("h2", "p", "address", "ul", "li", "br")
_STYLES: dict[str | None, Style] = {"small": "small", "right": "right", "option": "option"}
_ADDRESS_LINES = 5


def letter(dossier: Dossier, say: Wording, template: str | None = None) -> Document:
    """Return a vessel's letter. `template` is the text of the authority's own template, if any."""
    facts = letter_facts(dossier, say)
    parser = _BlockParser()
    try:
        parser.feed(_compiled(template or templates.text("draft/letter.html.j2")).render(facts))
        parser.close()
    except Exception as error:  # An authority's template can raise any kind of error.
        if template is None or isinstance(error, MemoryError):
            raise
        reason = error.message if isinstance(error, InputError) else str(error).rstrip(".")
        if line := _template_line(error):
            raise InputError("letter_template_line", line=line, reason=reason) from error
        raise InputError("letter_template_fault", reason=reason) from error
    return vessel_document(dossier, say, "letter", [Page("", "", tuple(parser.blocks))])


def _template_line(error: Exception) -> int | None:
    """Return the number of the template's line that caused an error, if that is known."""
    # In a traceback, Jinja gives a template made from a string a name such as "<template>".
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename.startswith("<")]
    return getattr(error, "lineno", None) or (lines[-1] if lines else None)


@lru_cache(maxsize=4)
def _compiled(text: str) -> jinja2.Template:
    sandbox = ImmutableSandboxedEnvironment(
        loader=jinja2.DictLoader({}), autoescape=True, undefined=jinja2.StrictUndefined
    )
    return sandbox.from_string(text)


class _BlockParser(HTMLParser):
    """Turns HTML into blocks. It refuses any tag that the PDF could not show."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._tag, self._lines = "p", [""]
        self._style: Style = "text"

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _TAGS:
            allowed = [f"<{name}>" for name in _TAGS]
            raise InputError("letter_template_tag", tag=tag, allowed=allowed)
        if tag == "br":
            self._lines.append("")
        else:
            self._end_block()
            self._tag, self._style = tag, _STYLES.get(dict(attrs).get("class"), "text")

    def handle_endtag(self, tag: str) -> None:
        if tag != "br":
            self._end_block()

    def handle_data(self, data: str) -> None:
        self._lines[-1] += data

    def close(self) -> None:
        super().close()
        self._end_block()
        if not self.blocks:
            raise InputError("letter_template_no_text")

    def _end_block(self) -> None:
        # `split()` would also remove the no-break space between a figure and its unit.
        lines = [" ".join(filter(None, it.replace("\n", " ").split(" "))) for it in self._lines]
        if any(line.strip() for line in lines):
            self.blocks.append(self._block(lines))
        self._tag, self._lines, self._style = "p", [""], "text"

    def _block(self, lines: list[str]) -> Block:
        if self._tag == "h2":
            return Heading(" ".join(lines))
        if self._tag == "li":
            mark = Cell("" if self._style == "option" else "–")
            return Grid("plain", (3, 97), ((mark, Cell(" ".join(lines), self._style)),))
        lines += [""] * (_ADDRESS_LINES - len(lines) if self._tag == "address" else 0)
        return Grid("lines", (100,), tuple((Cell(it or "\u00a0", self._style),) for it in lines))
