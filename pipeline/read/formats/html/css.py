"""Applies the few CSS properties that change what a cell says, such as `text-decoration`."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

# Each property that is kept, with the values that make it worth following through the page.
_RELEVANT_VALUES = {
    name: re.compile(values)
    for name, values in {
        "text-decoration": ".*line-through",
        "vertical-align": "super|sub",
        "display": "none|block|flex|grid|list-item",
        "visibility": "hidden|collapse",
        "opacity": r"0*\.?0+%?$",
        "font-size": r"0*\.?0+[a-z%]*$",
        "clip": "rect",
        "color": r"transparent|white$|#fff(fff)?$|rgb\(255, ?255, ?255\)",
        "font-family": ".*(wingdings|webdings|marlett)",
        "background": ".*url",
        "white-space": "pre|break-spaces",
        "mso-ignore": ".*span",
        "before": ".",
        "after": ".",
    }.items()
}
_SAME = {
    "text-decoration-line": "text-decoration",
    "background-image": "background",
    "background-color": "background",
}
_PSEUDO_ELEMENT = re.compile(r"::?(before|after)$")
_SCREEN = re.compile(r"(^|,)\s*(only )?(all|screen)\s*($|,)")
_INLINE = (1_000, 0, 0)
# What a generated picture or counter is written as. Icon fonts have their glyphs in this range.
GLYPH = "\ue000"

Style = dict[str, str]
_Declaration = tuple[str, str, bool]


def affects_text(style: Style, name: str) -> bool:
    """Return whether a property has a value that changes what a cell says."""
    return name in style and _RELEVANT_VALUES[name].match(style[name]) is not None


class Cascade:
    def __init__(self, page: LexborHTMLParser, linked: Iterable[str] = ()) -> None:
        own = (each for each in page.css("style") if is_for_screen(each.attributes.get("media")))
        sheets = [*linked, *(each.text() for each in own)]
        rules = [rule for sheet in sheets for rule in _rules(tinycss2.parse_stylesheet(sheet))]
        followed = {
            n for *_, declared in rules for n, value, _ in declared if affects_text({n: value}, n)
        }
        # White text on a fill of its own is no hidden text.
        followed |= {"background"} if "color" in followed else set()
        self._ranked: dict[int, dict[str, tuple[Any, ...]]] = {}
        for order, (selector, weight, declared) in enumerate(rules):
            ranked = [
                (n, (first, weight, order, value)) for n, value, first in declared if n in followed
            ]
            for node in _matching(page, selector) if ranked else ():
                _overlay(self._ranked.setdefault(node.mem_id, {}), ranked)

    def of(self, node: LexborNode, inline: str | None) -> Style:
        """Return a node's own style, without what it inherits."""
        ranked = self._ranked.get(node.mem_id, {})
        if inline:
            ranked = dict(ranked)
            _overlay(
                ranked, [(n, (first, _INLINE, 0, value)) for n, value, first in _inline(inline)]
            )
        return {name: rank[-1] for name, rank in ranked.items()}


def is_for_screen(media: str | None) -> bool:
    """Return whether a rule for this `media` applies on a screen."""
    return not media or _SCREEN.search(media.lower()) is not None


def _overlay(style: dict[str, tuple[Any, ...]], ranked: list[tuple[str, tuple[Any, ...]]]) -> None:
    for name, rank in ranked:
        if name not in style or rank[:-1] >= style[name][:-1]:
            style[name] = rank


def _matching(page: LexborHTMLParser, selector: str) -> list[LexborNode]:
    try:
        return page.css(selector)
    except SelectolaxError:  # a browser too passes over a selector that it does not know
        return []


def _rules(parsed: list[Any]) -> Iterator[tuple[str, tuple[int, int, int], list[_Declaration]]]:
    """Yield each selector with its specificity and its declarations."""
    for rule in parsed:
        if rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            if is_for_screen(tinycss2.serialize(rule.prelude)):
                yield from _rules(tinycss2.parse_rule_list(rule.content))
        elif rule.type == "qualified-rule":
            for tokens in _selectors(rule.prelude):
                selector = tinycss2.serialize(tokens).strip()
                pseudo = _PSEUDO_ELEMENT.search(selector)
                declared = _declarations(rule.content, pseudo[1] if pseudo else None)
                if selector := _PSEUDO_ELEMENT.sub("", selector):
                    yield selector, _specificity(tokens), declared


def _selectors(prelude: list[Any]) -> list[list[Any]]:
    selectors: list[list[Any]] = [[]]
    for token in prelude:
        if token == ",":
            selectors.append([])
        elif token.type not in ("comment", "error"):
            selectors[-1].append(token)
    return selectors


def _specificity(tokens: list[Any]) -> tuple[int, int, int]:
    marked = sum(token in (".", ":") for token in tokens)
    kinds = [token.type for token in tokens]
    names = kinds.count("ident") + kinds.count("function")
    return kinds.count("hash"), marked + kinds.count("[] block"), names - marked


@lru_cache(maxsize=1024)
def _inline(style: str) -> list[_Declaration]:
    return _declarations(style, None)


def _declarations(block: Any, pseudo_element: str | None) -> list[_Declaration]:
    """Return the name, value and importance of each relevant declaration.

    For `::before` and `::after`, only the added text is kept, under the name `before` or `after`.
    """
    declared = []
    for each in (d for d in tinycss2.parse_blocks_contents(block) if d.type == "declaration"):
        name = _SAME.get(each.lower_name, each.lower_name)
        tokens = [token for token in each.value if token.type not in ("comment", "error")]
        if pseudo_element and name == "content":
            parts = (token for token in tokens if token.type in ("string", "url", "function"))
            text = "".join(part.value if part.type == "string" else GLYPH for part in parts)
            declared.append((pseudo_element, text, each.important))
        elif not pseudo_element and name in _RELEVANT_VALUES and name not in ("before", "after"):
            declared.append((name, tinycss2.serialize(tokens).strip().lower(), each.important))
    return declared
