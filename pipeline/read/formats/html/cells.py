"""What a browser shows in a cell of a table: lines of text, tick boxes, fields and icons."""

import re

from selectolax.lexbor import LexborNode

from hawse.pipeline.read.formats.formatting.cell import NOT_TEXT, Look, Run, Shown
from hawse.pipeline.read.formats.html.css import Cascade, Style, tells
from hawse.pipeline.read.grid import BrokenCell
from hawse.validators.vocabulary import fold, words

_LOOKS = {
    "s": Look.STRUCK, "strike": Look.STRUCK, "del": Look.STRUCK, "sup": Look.RAISED,
    "sub": Look.LOWERED,
}  # fmt: skip
_BLOCKS = {
    "address", "article", "blockquote", "br", "center", "dd", "details", "div", "dl", "dt",
    "fieldset", "figure", "footer", "form", "h1", "h2", "h3", "h4", "h5", "h6", "header", "hr",
    "li", "ol", "p", "pre", "section", "summary", "table", "ul",
}  # fmt: skip
_UNSEEN = {"-comment", "script", "style", "template", "noscript", "datalist", "title"}
_PICTURES = {"img", "svg", "canvas", "object", "embed", "iframe", "video", "meter", "progress"}
# Left empty and given a class, these are how icon fonts are used.
_ICON_HOLDERS = {"i", "span", "a", "em", "div"}
_GLYPHS = re.compile("[\ue000-\uf8ff]")
_SPACE = re.compile(r"\s+")
Attributes = dict[str, str | None]


def is_hidden(said: Attributes, style: Style) -> bool:
    """Whether an element takes no room on the page."""
    return style["display"] == "none" if "display" in style else "hidden" in said


def look_of(tag: str | None, said: Attributes, style: Style) -> Look:
    """How an element changes the text in it."""
    look = _LOOKS.get(tag or "", Look.PLAIN)
    if tag == "font":
        style = {"color": said.get("color") or "", "font-family": said.get("face") or ""} | style
        style = {name: value.lower() for name, value in style.items()}
    if not style:
        return look
    if "text-decoration" in style:
        look = look & ~Look.STRUCK | Look.STRUCK * tells(style, "text-decoration")
    if tells(style, "vertical-align") and tag not in ("td", "th", "tr"):
        look |= Look.RAISED if style["vertical-align"] == "super" else Look.LOWERED
    unseen = any(tells(style, name) for name in ("visibility", "opacity", "font-size", "clip"))
    if unseen or style.get("color") == "transparent":
        look |= Look.HIDDEN
    elif tells(style, "color") and "background" not in style and tag not in ("td", "th"):
        look |= Look.WHITE
    return look | Look.SYMBOL * tells(style, "font-family")


def shown_in(cell: LexborNode, style: Style, look: Look, cascade: Cascade) -> Shown:
    """`style` is the cell's own, and `look` includes what it has from its row and table."""
    content = _Content(cascade)
    content.add_children(cell, style, look, keeps_lines=False)
    runs = content.tidied()
    if content.has_table:
        return Shown(look, broken=BrokenCell("[table]", NOT_TEXT))
    if content.icons and not any(text.strip() and Look.HIDDEN not in each for text, each in runs):
        label = " ".join(filter(None, content.icons)) or "".join(run.text for run in runs).strip()
        # A cross or a ring may stand for either answer.
        if len(content.icons) == 1 and fold(label) in (words("yes") | words("no")) - {"x", "o"}:
            return Shown(runs=[Run(label, look)])
        return Shown(look, broken=BrokenCell(f"[{label[:60] or 'picture'}]", NOT_TEXT))
    return Shown(look, runs=runs)


class _Content:
    def __init__(self, cascade: Cascade) -> None:
        self.cascade = cascade
        self.runs: list[Run] = []
        # The label of each icon, which may be empty.
        self.icons: list[str] = []
        self.has_table = False

    def add_children(self, node: LexborNode, style: Style, look: Look, keeps_lines: bool) -> None:
        keeps_lines = tells(style, "white-space") or keeps_lines or node.tag in ("pre", "textarea")
        if tells(style, "background"):
            self.icons.append("")
        self._add_text(style.get("before", ""), look, keeps_lines)
        for child in node.iter(include_text=True):
            if child.tag == "-text":
                self._add_text(child.text_content or "", look, keeps_lines)
            elif child.is_element_node and child.tag not in _UNSEEN:
                self._add_element(child, look, keeps_lines)
        self._add_text(style.get("after", ""), look, keeps_lines)

    def _add_text(self, text: str, look: Look, keeps_lines: bool) -> None:
        text, glyphs = _GLYPHS.subn("", text)
        self.icons += [""] * glyphs
        if text:
            self.runs.append(Run(text if keeps_lines else _SPACE.sub(" ", text), look))

    def _add_element(self, node: LexborNode, look: Look, keeps_lines: bool) -> None:
        tag, said = node.tag, node.attributes
        style = self.cascade.of(node, said.get("style"))
        around, look = look, look | look_of(tag, said, style)
        if is_hidden(said, style):
            look |= Look.HIDDEN
        is_block = tells(style, "display") if "display" in style else tag in _BLOCKS
        edge = [Run("\n", around)] if is_block and not is_hidden(said, style) else []
        self.runs += edge
        icons, runs = len(self.icons), len(self.runs)
        if tag == "table" and len(node.css("td, th")) > 1:
            self.has_table |= Look.HIDDEN not in look
        elif (value := _control(node, said)) is not None:
            # A tick box is often hidden behind a drawn one.
            self.runs.append(Run(value, around if value in ("☑", "☐") else look))
        elif tag not in _PICTURES:
            self.add_children(node, style, look, keeps_lines)
        is_empty = (icons, runs) == (len(self.icons), len(self.runs))
        may_draw = "-" in (tag or "") or (tag in _ICON_HOLDERS and said.get("class"))
        is_icon = tag in _PICTURES or (may_draw and is_empty)
        if Look.HIDDEN in look:
            del self.icons[icons:]
        elif is_icon or (len(self.icons) > icons and not any(self.icons[icons:])):
            self.icons[icons:] = [
                said.get("alt") or said.get("aria-label") or said.get("title") or ""
            ]
        self.runs += edge

    def tidied(self) -> list[Run]:
        """With one space or one line break wherever the page has any, and none at the ends."""
        runs: list[Run] = []
        gap = ""
        for text, look in self.runs:
            for at, word in enumerate(re.split(r"(\s+)", text)):
                if at % 2 and Look.HIDDEN not in look:
                    gap = "\n" if "\n" in gap + word else " "
                elif word:
                    runs += [Run(gap, Look.PLAIN)] * bool(runs and gap) + [Run(word, look)]
                    gap = ""
        return runs


def _control(node: LexborNode, said: Attributes) -> str | None:
    """What a form's field shows. None for any other element."""
    if node.tag == "select":
        chosen = node.css("option[selected]")[-1:] or node.css("option")[:1]
        return "".join(option.text() for option in chosen)
    kind = (said.get("type") or "").lower()
    if node.tag == "input" and kind in ("checkbox", "radio"):
        return "☑" if "checked" in said else "☐"
    if node.tag == "input":
        return "" if kind in ("hidden", "password") else said.get("value") or ""
    if said.get("role") in ("checkbox", "switch"):
        return {"true": "☑", "false": "☐"}.get(said.get("aria-checked") or "", "?")
    return None
