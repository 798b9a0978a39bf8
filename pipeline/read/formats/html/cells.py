"""What a browser shows in a cell of a table: lines of text, tick boxes, fields and icons."""

import re

from selectolax.lexbor import LexborNode

from hawse.pipeline.read.formats.formatting.cell import NOT_TEXT, Look, Run, Shown
from hawse.pipeline.read.formats.html.css import Cascade, Style, affects_text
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


def is_hidden(attrs: Attributes, style: Style) -> bool:
    """Return whether an element takes no room on the page."""
    return style["display"] == "none" if "display" in style else "hidden" in attrs


def look_of(tag: str | None, attrs: Attributes, style: Style) -> Look:
    """Return how an element changes the look of the text in it."""
    look = _LOOKS.get(tag or "", Look.PLAIN)
    if tag == "font":
        style = {"color": attrs.get("color") or "", "font-family": attrs.get("face") or ""} | style
        style = {name: value.lower() for name, value in style.items()}
    if not style:
        return look
    if "text-decoration" in style:
        look = look & ~Look.STRUCK | Look.STRUCK * affects_text(style, "text-decoration")
    if affects_text(style, "vertical-align") and tag not in ("td", "th", "tr"):
        look |= Look.RAISED if style["vertical-align"] == "super" else Look.LOWERED
    unseen = any(
        affects_text(style, name) for name in ("visibility", "opacity", "font-size", "clip")
    )
    if unseen or style.get("color") == "transparent":
        look |= Look.HIDDEN
    elif affects_text(style, "color") and "background" not in style and tag not in ("td", "th"):
        look |= Look.WHITE
    return look | Look.SYMBOL * affects_text(style, "font-family")


def shown_in(cell: LexborNode, style: Style, look: Look, cascade: Cascade) -> Shown:
    """Return what a cell shows. `look` includes what it inherits from its row and table."""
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
        keeps_lines = (
            affects_text(style, "white-space") or keeps_lines or node.tag in ("pre", "textarea")
        )
        if affects_text(style, "background"):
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
        tag, attrs = node.tag, node.attributes
        style = self.cascade.of(node, attrs.get("style"))
        around, look = look, look | look_of(tag, attrs, style)
        if is_hidden(attrs, style):
            look |= Look.HIDDEN
        is_block = affects_text(style, "display") if "display" in style else tag in _BLOCKS
        edge = [Run("\n", around)] if is_block and not is_hidden(attrs, style) else []
        self.runs += edge
        icons, runs = len(self.icons), len(self.runs)
        if tag == "table" and len(node.css("td, th")) > 1:
            self.has_table |= Look.HIDDEN not in look
        elif (value := _control(node, attrs)) is not None:
            # A tick box is often hidden behind a drawn one.
            self.runs.append(Run(value, around if value in ("☑", "☐") else look))
        elif tag not in _PICTURES:
            self.add_children(node, style, look, keeps_lines)
        is_empty = (icons, runs) == (len(self.icons), len(self.runs))
        may_draw = "-" in (tag or "") or (tag in _ICON_HOLDERS and attrs.get("class"))
        is_icon = tag in _PICTURES or (may_draw and is_empty)
        if Look.HIDDEN in look:
            del self.icons[icons:]
        elif is_icon or (len(self.icons) > icons and not any(self.icons[icons:])):
            self.icons[icons:] = [
                attrs.get("alt") or attrs.get("aria-label") or attrs.get("title") or ""
            ]
        self.runs += edge

    def tidied(self) -> list[Run]:
        """Return the runs with white space collapsed to one space or line break, and trimmed."""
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


def _control(node: LexborNode, attrs: Attributes) -> str | None:
    """Return the text that a form field shows, or None for any other element."""
    if node.tag == "select":
        chosen = node.css("option[selected]")[-1:] or node.css("option")[:1]
        return "".join(option.text() for option in chosen)
    kind = (attrs.get("type") or "").lower()
    if node.tag == "input" and kind in ("checkbox", "radio"):
        return "☑" if "checked" in attrs else "☐"
    if node.tag == "input":
        return "" if kind in ("hidden", "password") else attrs.get("value") or ""
    if attrs.get("role") in ("checkbox", "switch"):
        return {"true": "☑", "false": "☐"}.get(attrs.get("aria-checked") or "", "?")
    return None
