"""The styles of an OpenDocument workbook, with its number styles as format codes."""

import re
from typing import Any

from hawse.pipeline.read.formats.formatting.cell import Look, Shown
from hawse.pipeline.read.formats.xml import attributes, local

_SHIFTS = {"super": 1.0, "sub": -1.0}
_CODES = {
    "number": "0", "scientific-number": "0", "fraction": "0", "boolean": "General",
    "text-content": "@", "year": "y", "month": "m", "day": "d", "hours": "h", "minutes": "m",
    "seconds": "s",
}  # fmt: skip
_STRIKE = ("text-line-through-style", "text-line-through-type")
_DEEPEST = 20


class Styles:
    def __init__(self) -> None:
        self.own: dict[str, dict[str, str]] = {}
        self.formats: dict[str, Any] = {}
        self.rules: dict[str, list[str]] = {}
        self._known: dict[tuple[str, ...], Shown] = {}

    def add(self, collection: Any) -> None:
        """Record the styles that are children of this element."""
        for style in collection:
            attrs = attributes(style)
            name = attrs.get("name", "")
            if local(style) == "style" and attrs.get("family") in ("table-cell", "text"):
                for text in style.iterfind("{*}text-properties"):
                    attrs |= attributes(text)
                # Either of the two says that there is a line, and overrules both of a parent.
                if lines := [attrs[each] for each in _STRIKE if each in attrs]:
                    attrs["line"] = "none" if "none" in lines else "solid"
                self.own[name] = attrs
                rules = map(attributes, style.iterfind("{*}map"))
                self.rules[name] = [rule.get("apply-style-name", "") for rule in rules]
            elif name and local(style).endswith("-style"):
                self.formats[name] = style

    def shown(self, *names: str) -> Shown:
        """Return a cell's style, overlaid with the styles of the spans around a text."""
        if names not in self._known:
            attrs: dict[str, str] = {}
            for name in names:
                attrs |= self._inherited(name)
            code = self._code(attrs.get("data-style-name", ""))
            self._known[names] = Shown(_look(attrs), code)
        return self._known[names]

    def may_strike(self, name: str) -> bool:
        """Return whether a conditional format of this style strikes its cell out."""
        return any(Look.STRUCK in self.shown(each).look for each in self.rules.get(name, ()))

    def _inherited(self, name: str) -> dict[str, str]:
        attrs: dict[str, str] = {}
        for _ in range(_DEEPEST):
            attrs = self.own.get(name, {}) | attrs
            name = self.own.get(name, {}).get("parent-style-name", "")
        return attrs

    def _code(self, name: str) -> str:
        if (style := self.formats.get(name)) is None:
            return ""
        sections = [
            f"[{rule.get('condition', '').removeprefix('value()').replace('!=', '<>')}]"
            + _section(self.formats.get(rule.get("apply-style-name", ""), ()))
            for rule in map(attributes, style.iterfind("{*}map"))
        ]
        if local(style) == "text-style":
            sections += ["General"] * (3 - len(sections))
        return ";".join([*sections, _section(style) or '""'])


def _section(style: Any) -> str:
    code = ""
    for part in style:
        attrs, text = attributes(part), (part.text or "").replace('"', "″")
        if local(part) == "text":
            is_percent = local(style) == "percentage-style"
            code += f'"{text}"'.replace("%", '"%"' if is_percent else "%")
        elif local(part) in _CODES:
            digits = attrs.get("min-integer-digits", "1")
            code += "0" * (int(digits) - 1 if re.fullmatch(r"\d\d?", digits) else 0)
            code += _CODES[local(part)]
            code += "".join(f'"{each.text}"0' for each in part.iterfind("{*}embedded-text"))
            code += "," * (attrs.get("display-factor", "").count("0") // 3)
    return code


def _look(attrs: dict[str, str]) -> Look:
    position = attrs.get("text-position", "0").partition(" ")[0].rstrip("%")
    is_figure = re.fullmatch(r"-?\d+(\.\d+)?", position)
    look = Look.of(
        struck=attrs.get("line") == "solid",
        shift=float(position) if is_figure else _SHIFTS.get(position, 0),
        white=attrs.get("color", "").lower() == "#ffffff",
        font=attrs.get("font-name", ""),
    )
    return look | Look.HIDDEN if attrs.get("display") == "none" else look
