"""Cures in words: for each vessel, a line for each thing that it can or must do."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording.findings import by_kind
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import coded, flat, joined_by_owner, picked, worded
from hawse.rules.editions.rulebook import Rulebook
from hawse.validators.outputs import ALTERNATIVE_CURES
from hawse.validators.vocabulary import choice_values

# A line that starts so is an alternative to the one above it.
OPTION_INDENT = "\u2003"
_ALTERNATIVES = set(ALTERNATIVE_CURES) - {"ordinary"}
# Their rows, one a formation, are together one option.
RESTRICTIONS = ("section", "withdraw")
_STAY = {"true": "stay", "false": "new", "": "check"}
_FIGURES = (
    "chain_m", "chain_kn", "chain_mm", "swivel_kn", "swivel_mm_kn", "section_up_m2", "wire_kn",
)  # fmt: skip


class _Kind(NamedTuple):
    """All that decides a cure's sentence. `figures` are the columns that it has a value in."""

    option: str
    stay: str
    rode: str
    goes_with: str
    first: bool
    last: bool
    at_least: bool
    one: bool
    figures: set[str]

    @classmethod
    def of(cls, text: str) -> "_Kind":
        option, stay, rode, goes_with, *rest = text.split("|")
        first, last, at_least, one, *given = (flag == "true" for flag in rest)
        figures = {name for name, there in zip(_FIGURES, given, strict=True) if there}
        return cls(option, _STAY[stay], rode, goes_with, first, last, at_least, one, figures)


def cure_texts(cures: pa.Table, vessels: int, rulebook: Rulebook, wording: Wording) -> pa.Array:
    """One text a vessel, or null where there is nothing to do. `cures` is sorted by `vessel`."""
    rows = unfilled(cures, rulebook, wording)
    said = wording.filled(flat(rows["sentence"]), rows)
    return pc.utf8_ltrim(joined_by_owner(said, cures["vessel"].to_numpy(), vessels, ""), "\n")


def unfilled(cures: pa.Table, rulebook: Rulebook, wording: Wording) -> pa.Table:
    """Each cure's `vessel` and `sentence`, and the facts that the sentences name."""
    grades = rulebook.edition.chain_grades
    grade = pa.array([grade_name(grades.usual if grades else None, wording)])
    facts = cures.append_column("grade", picked(grade, np.zeros(len(cures), dtype=np.int8)))
    sentences = by_kind(_marks(cures), lambda kind: _sentence(_Kind.of(kind), wording))
    said = "".join(sentences.dictionary.to_pylist())
    named = [name for name in facts.column_names if re.search(rf"{{{name}\b", said)]
    return facts.select(["vessel", *named]).append_column("sentence", sentences)


def grade_name(grade: str | None, say: Wording) -> str:
    """A grade of the authority's own has no translation."""
    if grade is None:
        return say("explain.no_grade")
    return say.format(grade, "chain_grade" if grade in choice_values("chain_grade") else "quote")


def _marks(cures: pa.Table) -> tuple[pa.Array, ...]:
    """What a `_Kind` is read from."""
    family = worded(cures["option"], lambda it: RESTRICTIONS[0] if it in RESTRICTIONS else it)
    group = (
        cures["vessel"].to_numpy(),
        coded(cures["position"])[0],
        coded(family.dictionary)[0][family.indices],
    )
    edges = np.concatenate([[True], np.any([it[1:] != it[:-1] for it in group], axis=0), [True]])
    return (
        *(cures[name] for name in ("option", "chains_stay", "rode", "goes_with")),
        pa.array(edges[: len(cures)]),
        pa.array(edges[1 : len(cures) + 1]),
        cures["at_least"],
        pc.equal(cures["count"], 1),
        *(pc.is_valid(cures[name]) for name in _FIGURES),
    )


def _sentence(kind: _Kind, say: Wording) -> str:
    """With what parts it from the cure before it."""
    if kind.option == "special":  # all of an end's special anchors make one line
        start = f"\n{OPTION_INDENT}{say('cure.special')} " if kind.first else "; "
        return start + say("cure.special_item") + ("." if kind.last else "")
    key, restricts = kind.option, kind.option in RESTRICTIONS
    start = f"\n{OPTION_INDENT}" if kind.option in _ALTERNATIVES else "\n"
    if restricts and not kind.first:
        key, start = f"{key}_also", " "
    if key == "ordinary" and kind.one:
        key = "ordinary_one"
    if "section_up_m2" in kind.figures:
        key += "_both_ways"
    if kind.option == "coupling" and "wire_kn" not in kind.figures:
        key = "coupling_points"
    keys = [key, *(_chains(kind) if kind.last or not restricts else ())]
    parts = [say(f"cure.{key}") for key in keys + ["at_least"] * kind.at_least]
    if kind.goes_with:
        names = dict.fromkeys(kind.goes_with.split(", "))
        parts.append(
            say("cure.goes_with", options="; ".join(say.format(it, "option") for it in names))
        )
    return start + " ".join(parts)


def _chains(kind: _Kind) -> list[str]:
    """The keys of what is said of the chains or wires that go with a cure."""
    if kind.figures.isdisjoint(("chain_m", "chain_kn")):
        return []
    keys = [f"{'wires' if kind.rode == 'cable' else 'chains'}_{kind.stay}"]
    keys.append("chain_figures" if "chain_kn" in kind.figures else "chain_length")
    if kind.stay == "stay":
        return keys
    # A swivel is measured against the chain that is bought, so only that figure is named.
    if "chain_mm" in kind.figures:
        return [*keys, "chain_diameter", *["diameter_swivels"] * ("swivel_mm_kn" in kind.figures)]
    return keys + ["chain_swivels"] * ("swivel_kn" in kind.figures)
