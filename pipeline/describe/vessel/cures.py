"""Word a vessel's remedies (the table `cures`): one line for each thing that it can or must do."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.model.workings import Row
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.schemas import ALTERNATIVE_CURES
from hawse.validators.vocabulary import choice_values

# A line that starts with this space is an alternative to the line above it.
OPTION_INDENT = "\u2003"
# These options have one row for each formation, and those rows together are one remedy.
RESTRICTIONS = ("section", "withdraw")


def cure_sentences(cures: Iterable[Row], rulebook: Rulebook, say: Wording) -> list[str]:
    """Return the lines for one vessel's rows of the table `cures`."""
    lines = []
    for rows in cures_by_line(cures):
        _, option = _end_and_option(rows[0])
        if option == "special":
            anchors = "; ".join([say.fill(say("cure.special_item"), row) for row in rows])
            text = f"{say('cure.special')} {anchors}."
        elif option == "restriction":
            text = _restrictions(rows, rulebook, say)
        else:
            text = _text([remedy_key(rows[0]), *_chain_keys(rows[0])], rows[0], rulebook, say)
        is_alternative = rows[0]["option"] in ALTERNATIVE_CURES and option != "ordinary"
        lines.append(OPTION_INDENT + text if is_alternative else text)
    return lines


def cures_by_line(cures: Iterable[Row]) -> Iterator[list[Row]]:
    """Yield the rows that each line is made from.

    The special anchors for one end share a line, and so do the restrictions of the formations.
    """
    for (_, option), rows in groupby(cures, _end_and_option):
        if option in ("special", "restriction"):
            yield list(rows)
        else:
            yield from ([row] for row in rows)


def grade_name(grade: str | None, say: Wording) -> str:
    """Return the name of a chain grade. A grade that the authority added is not translated."""
    if is_unknown(grade):
        return say("explain.no_grade")
    return say.format(grade, "chain_grade" if grade in choice_values("chain_grade") else "quote")


def _end_and_option(cure: Row) -> tuple[str, str]:
    return cure["position"], "restriction" if cure["option"] in RESTRICTIONS else cure["option"]


def _restrictions(cures: list[Row], rulebook: Rulebook, say: Wording) -> str:
    """Name the restriction of each formation, and then the chains that go with them all."""
    texts = []
    for cure in cures:
        key = cure["option"] if cure is cures[0] else f"{cure['option']}_also"
        if _has(cure, "section_up_m2"):
            key += "_both_ways"
        chains = _chain_keys(cure) if cure is cures[-1] else []
        texts.append(_text([key, *chains], cure, rulebook, say))
    return " ".join(texts)


def _text(keys: list[str], cure: Row, rulebook: Rulebook, say: Wording) -> str:
    """Fill in the sentences `cure.<key>`, and add the reservations that hold for this remedy."""
    grades = rulebook.edition.chain_grades
    facts = cure | {"grade": grade_name(grades.usual if grades else None, say)}
    texts = [say.fill(say(f"cure.{key}"), facts) for key in keys]
    if _has(cure, "at_least") and cure["at_least"]:
        texts.append(say("cure.at_least"))
    if _has(cure, "goes_with") and cure["goes_with"]:
        options = dict.fromkeys(cure["goes_with"].split(", "))
        names = "; ".join(say.format(option, "option") for option in options)
        texts.append(say("cure.goes_with", options=names))
    return " ".join(texts)


def remedy_key(cure: Row) -> str:
    """Return the key of the sentence that names the remedy itself."""
    option: str = cure["option"]
    if option == "ordinary" and _has(cure, "count") and cure["count"] == 1:
        return "ordinary_one"
    if option == "coupling" and not _has(cure, "wire_kn"):
        return "coupling_points"
    return option


def _chain_keys(cure: Row) -> list[str]:
    """Return the keys of the sentences on the chains or wires that go with a remedy."""
    if not _has(cure, "chain_m") and not _has(cure, "chain_kn"):
        return []
    action = "check" if not _has(cure, "chains_stay") else "stay" if cure["chains_stay"] else "new"
    keys = [
        f"wires_{action}" if cure["rode"] == "cable" else f"chains_{action}",
        "chain_figures" if _has(cure, "chain_kn") else "chain_length",
    ]
    if action == "stay":
        return keys
    # A swivel must match the chain that is bought. If a diameter is named, its swivel is too.
    if _has(cure, "chain_mm"):
        keys.append("chain_diameter")
        if _has(cure, "swivel_mm_kn"):
            keys.append("diameter_swivels")
    elif _has(cure, "swivel_kn"):
        keys.append("chain_swivels")
    return keys


def _has(cure: Row, column: str) -> bool:
    return not is_unknown(cure[column])
