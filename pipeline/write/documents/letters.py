"""The letter to an owner. A sandboxed template gives simple HTML, parsed into a document."""

import traceback
from dataclasses import dataclass
from functools import lru_cache
from html.parser import HTMLParser
from typing import Any, get_args

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from hawse import templates
from hawse.pipeline.describe.certificate.draft import vessel_title
from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.letter import letter_facts, owner_language, reason_to_hold
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.setup.authority import Authority
from hawse.pipeline.write.documents.letter_sheet import Block, LetterSheet, Style

_TAGS = ("h2", "p", "address", "ul", "li", "br")
_STYLES: dict[str | None, Style] = {name: name for name in get_args(Style)}


@dataclass(frozen=True)
class LetterWriter:
    """Makes an authority's letters. `template` is the text of its own template, if it has one."""

    authority: Authority
    template: str | None = None

    def letter(self, dossier: Dossier, say: Wording, language: str | None = None) -> LetterSheet:
        """Return a vessel's letter in `language`, else in the owner's, else in that of `say`."""
        to_owner = Wording.of(language or owner_language(dossier, say.language))
        facts = letter_facts(dossier, to_owner, self.authority)
        blocks = _blocks(self.template, facts)
        head, address, body = _split_at_address(blocks, facts["address"])
        held = reason_to_hold(dossier)
        return LetterSheet(
            language=to_owner.language,
            title=vessel_title(dossier, to_owner),
            # The warning is for the authority's staff, so it is in their language.
            warning=say(held) if held else "",
            head=tuple(it for it in head if it.style not in ("return", "details")),
            window=(*(it for it in head if it.style == "return"), *address),
            window_side=self.authority.sender(dossier.vessel["office"]).window or "left",
            beside_window=tuple(it for it in head if it.style == "details"),
            body=tuple(body),
            footer=to_owner.labelled(facts["words"]["reference"], facts["reference"]),
        )


def _split_at_address(
    blocks: list[Block], owner_address: list[str]
) -> tuple[list[Block], list[Block], list[Block]]:
    """Return the blocks before the owner's address, that address, and the blocks after it."""
    addresses = [at for at, block in enumerate(blocks) if block.tag == "address"]
    if not addresses:
        return [], [], blocks
    # An authority's own template may give its own address too, before or after the owner's.
    first_line = " ".join("".join(owner_address[:1]).split())
    at = next((at for at in addresses if first_line in " ".join(blocks[at].lines)), addresses[0])
    return blocks[:at], [blocks[at]], blocks[at + 1 :]


def _blocks(template: str | None, facts: dict[str, Any]) -> list[Block]:
    """Fill in a template. A mistake in an authority's own template is an error in the input."""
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
    return parser.blocks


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
            self.blocks.append(Block(self._tag, self._style, tuple(lines)))
        self._tag, self._lines, self._style = "p", [""], "text"
