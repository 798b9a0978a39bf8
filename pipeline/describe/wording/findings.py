"""Each finding's message, made from its own columns, so that any language can be had later."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import coded, first_rows, joined, kinds_of, picked
from hawse.validators.findings import finding_kinds

# For these, `other` is the condition that was broken, which has a sentence of its own.
_WITH_CONDITION = ("trial_invalid", "coupling_incomplete")


def by_kind(marks: Sequence[pa.Array], sentence: Callable[[str], str]) -> pa.DictionaryArray:
    """For each row the sentence of its kind: its `marks`, with `|` between them."""
    kinds = kinds_of(marks)
    examples = first_rows(kinds)
    named = joined(*(mark.take(examples) for mark in marks), separator="|")
    return picked(pa.array(map(sentence, named.to_pylist()), pa.large_string()), kinds)


def messages(findings: pa.Table, wording: Wording) -> pa.Array:
    """One for each row."""

    def sentence(kind: str) -> str:
        code, evidence, condition = kind.split("|")
        parts = [f"finding.{finding_kinds()[code].key}"]
        parts += [f"condition.{condition}"] if condition else []
        parts += ["finding_end.certificate"] if evidence == "certificate" else []
        return " ".join(wording.texts[part] for part in parts)

    codes, distinct = coded(findings["code"])
    has_condition = np.isin(distinct.to_pylist(), _WITH_CONDITION)[codes]
    condition = pc.if_else(has_condition, findings["other"], None)
    marks = (findings["code"], findings["evidence"], condition)
    return wording.filled(by_kind(marks, sentence), findings)
