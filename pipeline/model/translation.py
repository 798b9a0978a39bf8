"""Errors and warnings in a reader's language. They are raised in English, and put into it here.

A message is made of clauses: a file's name, a cause, some advice. Each clause that the English
`[error]` wording has is replaced by the same key's translation, and all else stays as it is.
"""

import re
from functools import cache
from string import Formatter

from hawse import templates
from hawse.pipeline.model.messages import command_language
from hawse.validators.vocabulary import LANGUAGES

_START = r"(?:^|(?<=[:.?;,] )|(?<=  )|(?<=\())"
_END = r"(?:(?=[.?:;,)]+(?:\s|$)|$)|(?<=[?:]))"
_WITHIN_A_CLAUSE = r"(?:(?![.:;?] ).)"
# A user's own words are quoted like this, and are never translated.
_QUOTED = r"`[^`\n]*`"


def translated(message: str, language: str | None = None) -> str:
    """By default in the language of the running command."""
    language = language or command_language.get()
    if language not in LANGUAGES[1:]:
        return message
    texts = templates.wording(language)

    def replaced(found: re.Match[str]) -> str:
        if found.lastgroup is None:
            return found[0]
        key, facts = found.lastgroup, {}
        for group, text in found.groupdict().items():
            if text is not None and (name := group.removeprefix(f"{key}__")) != group:
                facts[name] = _fact(name, text, language)
        return texts[f"old_error.{key}"].format_map(facts)

    return clauses().sub(replaced, message)


def _fact(name: str, text: str, language: str) -> str:
    """Most placeholders hold a name or a figure, which stays."""
    if name not in ("clause", "listed"):
        return text
    if name == "clause" or clauses().fullmatch(text):
        return translated(text, language)
    words = templates.wording(language)
    parts = re.split(" (or|and) ", text)
    return " ".join(words.get(f"joining.{it}") or translated(it, language) for it in parts)


@cache
def clauses() -> re.Pattern[str]:
    """Matches any known clause, in a group named by its key, or else a quotation."""
    english = {
        key.removeprefix("old_error."): text
        for key, text in templates.wording("en").items()
        if key.startswith("old_error.")
    }
    longest_first = sorted(english, key=lambda key: -len(re.sub(r"\{\w+\}", "", english[key])))
    known = "|".join(f"(?P<{key}>{_pattern(key, english[key])})" for key in longest_first)
    return re.compile(f"{_START}(?:{known}){_END}|{_QUOTED}", re.MULTILINE)


def _pattern(key: str, clause: str) -> str:
    pieces, pattern = list(Formatter().parse(clause)), ""
    for at, (text, name, _, _) in enumerate(pieces):
        pattern += re.escape(text)
        if name is None:
            continue
        if text.endswith("`"):
            holds = r"[^`\n]*"
        elif not pattern or at == len(pieces) - 1:
            holds = f"{_WITHIN_A_CLAUSE}+?" + (r"(?=[.?]?$|[.:;?] )" if pattern else "")
        else:
            holds = r".*?"
        pattern += f"(?P<{key}__{name}>{holds})"
    return pattern
