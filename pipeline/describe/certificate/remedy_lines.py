"""A vessel's remedies for a draft or a letter, shortened so that no sentence is repeated."""

import re

from hawse.pipeline.describe.vessel.dossier import Dossier
from hawse.pipeline.describe.vessel.explanation import cure_lines
from hawse.pipeline.describe.wording.sentences import Wording

_BETWEEN_SENTENCES = re.compile(r"\. (?=[A-ZÀ-Ý])")


def remedy_lines(dossier: Dossier, say: Wording) -> list[tuple[str, bool]]:
    """Return each remedy's text, and whether the remedy is an alternative to the line above.

    An alternative is cut to its first sentence if a line above has all its other sentences. The
    remark that a figure is only a minimum is cut from each line, and printed once at the end.
    """
    remark, has_remark = say("cure.at_least"), False
    lines = []
    details_above: set[str] = set()
    for line, is_alternative in cure_lines(dossier, say):
        has_remark |= remark in line
        text = line.replace(f" {remark}", "")
        first, *others = (part.removesuffix(".") for part in _BETWEEN_SENTENCES.split(text))
        details = set(others)
        if not is_alternative:
            details_above = set()
        if details and details <= details_above:
            text = say("draft.as_above", option=first)
        elif details:
            details_above = details
        lines.append((text, is_alternative))
    if has_remark:
        lines.append((say("draft.at_least"), False))
    return list(dict.fromkeys(lines))
