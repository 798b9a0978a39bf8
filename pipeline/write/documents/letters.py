"""The letter to an owner: a sandboxed template gives simple HTML, which becomes a document."""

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
from hawse.pipeline.describe.certificate.draft import framed
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.letter import letter_facts
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError

_TAGS = ("h2", "p", "address", "ul", "li", "br")
_STYLES: dict[str | None, Style] = {"small": "small", "right": "right", "option": "option"}
_ADDRESS_LINES = 5


def letter(dossier: Dossier, say: Wording, template: str | None = None) -> Document:
    """`template` is the text of the authority's own."""
    facts = letter_facts(dossier, say)
    reader = _Blocks()
    try:
        reader.feed(_compiled(template or templates.text("draft/letter.html.j2")).render(facts))
        reader.close()
    except Exception as error:  # whatever a template does wrong is its author's to mend
        if template is None or isinstance(error, MemoryError):
            raise
        frames = [it for it in traceback.extract_tb(error.__traceback__) if it.filename[0] == "<"]
        line = getattr(error, "lineno", None) or (frames[-1].lineno if frames else None)
        where = f"The letter's template, line {line}:" if line else "The letter's template:"
        raise InputError(f"{where} {str(error).rstrip('.')}.") from error
    return framed(dossier, say, "letter", [Page("", "", tuple(reader.blocks))])


@lru_cache(maxsize=4)
def _compiled(text: str) -> jinja2.Template:
    sandbox = ImmutableSandboxedEnvironment(
        loader=jinja2.DictLoader({}), autoescape=True, undefined=jinja2.StrictUndefined
    )
    return sandbox.from_string(text)


class _Blocks(HTMLParser):
    """Only what both the HTML and the PDF can show is let through."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._tag, self._lines = "p", [""]
        self._style: Style = "text"

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _TAGS:
            raise ValueError(f"<{tag}> is not among {', '.join(f'<{it}>' for it in _TAGS)}")
        if tag == "br":
            self._lines.append("")
        else:
            self._finish()
            self._tag, self._style = tag, _STYLES.get(dict(attrs).get("class"), "text")

    def handle_endtag(self, tag: str) -> None:
        if tag != "br":
            self._finish()

    def handle_data(self, data: str) -> None:
        self._lines[-1] += data

    def close(self) -> None:
        super().close()
        self._finish()
        if not self.blocks:
            raise ValueError("it gives no text")

    def _finish(self) -> None:
        # Not `split()`: that would part a figure from its unit.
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
