"""A provision as each language's lawyers cite it. One of an unknown form stays as it is."""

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
    """Several are parted by semicolons."""
    if say.language == "en":
        return visible(provisions)
    return "; ".join(_one(each, say) for each in provisions.split("; "))


def _one(provision: str, say: Wording) -> str:
    found = _CITED.fullmatch(provision)
    if found is None:
        return visible(provision)
    place, ordinals = found["article"], say("citation.paragraphs").split()
    if numbers := [int(it) for it in re.findall(r"\d+", found["paragraphs"] or "")]:
        named = (ordinals[it - 1] if 0 < it <= len(ordinals) else str(it) for it in numbers)
        place += say("citation.paragraph", numbers=say("citation.and").join(named))
    if found["point"]:
        place += say("citation.point", letter=found["point"])
    text = "rhine" if found["year"] else "union" if found["union"] else "standard"
    return say(f"citation.{text}", place=place, year=found["year"])
