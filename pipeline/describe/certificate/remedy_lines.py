"""A vessel's remedies for a printed page, on which no sentence stands twice."""

import re
from functools import lru_cache

from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.explanation import cure_lines
from hawse.pipeline.describe.wording.sentences import Wording

_BETWEEN_SENTENCES = re.compile(r"\. (?=[A-ZÀ-Ý])")


def remedy_lines(dossier: Dossier, say: Wording) -> list[tuple[str, bool]]:
    """Each line, and whether it is an alternative to the one above it."""
    lines, above, any_least = [], frozenset[str](), False
    for text, is_option in cure_lines(dossier, say):
        whole, shortened, further, is_least = _in_two_forms(text, say)
        any_least |= is_least
        above = above if is_option else frozenset()
        if further and further <= above:
            lines.append((shortened, is_option))
        else:
            lines.append((whole, is_option))
            above = further or above
    return [*dict.fromkeys(lines), *[(say("draft.at_least"), False)] * any_least]


@lru_cache(maxsize=10_000)
def _in_two_forms(line: str, say: Wording) -> tuple[str, str, frozenset[str], bool]:
    """Whole and cut to its first sentence; its other sentences; and whether it is a least one."""
    least = say("cure.at_least")
    whole = line.replace(f" {least}", "")
    first, *further = _BETWEEN_SENTENCES.split(whole)
    shortened = say("draft.as_above", option=first.removesuffix(".")) if further else whole
    return whole, shortened, frozenset(it.removesuffix(".") for it in further), least in line
