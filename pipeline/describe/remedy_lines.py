"""A vessel's remedies for a printed page, on which no sentence stands twice."""

import re

from hawse.pipeline.describe.dossier import Dossier
from hawse.pipeline.describe.explanation import cure_lines
from hawse.pipeline.describe.wording import Wording

_END_OF_A_SENTENCE = re.compile(r"\. (?=[A-ZÀ-Ý])")


def remedy_lines(dossier: Dossier, say: Wording) -> list[tuple[str, bool]]:
    """Each line, and whether it is an alternative to the one above it."""
    lines, above, least = [], set[str](), say("cure.at_least")
    is_least = False
    for text, is_option in cure_lines(dossier, say):
        is_least |= least in text
        first, *rest = _END_OF_A_SENTENCE.sub(".\n", text.replace(f" {least}", "")).split("\n")
        above = above if is_option else set()
        if rest and above.issuperset(rest):
            first, rest = say("draft.as_above", option=first.removesuffix(".")), []
        above = set(rest) or above
        lines.append((" ".join([first, *rest]), is_option))
    return [*dict.fromkeys(lines), *[(say("draft.at_least"), False)] * is_least]
