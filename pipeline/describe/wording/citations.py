"""Cite a provision the way that lawyers do in each language."""

import re
from functools import lru_cache

from hawse.pipeline.describe.wording.sentences import Wording, visible

_CITED = re.compile(
    r"(?:ROSR (?P<year>\d{4})|(?P<union>Directive 2006/87/EC Annex II)|ES-TRIN)"
    r" art\. (?P<article>\d+a?\.\d+a?)(?P<paragraphs>\(\d+\)(?:, \(\d+\))*)?"
    r"(?:\((?P<point>[a-z])\))?"
)


@lru_cache(maxsize=1000)
def cited(provisions: str, say: Wording) -> str:
    """Translate English citations, which are separated by semicolons.

    A citation in a form that is not recognised stays as it is.
    """
    if say.language == "en":
        return visible(provisions)
    return "; ".join(_translated(each, say) for each in provisions.split("; "))


def _translated(provision: str, say: Wording) -> str:
    found = _CITED.fullmatch(provision)
    if found is None:
        return visible(provision)
    place, ordinals = found["article"], say("citation.paragraphs").split()
    if numbers := [int(number) for number in re.findall(r"\d+", found["paragraphs"] or "")]:
        named = (ordinals[n - 1] if 0 < n <= len(ordinals) else str(n) for n in numbers)
        place += say("citation.paragraph", numbers=say("citation.and").join(named))
    if found["point"]:
        place += say("citation.point", letter=found["point"])
    text = "rhine" if found["year"] else "union" if found["union"] else "standard"
    return say(f"citation.{text}", place=place, year=found["year"])
