"""Each finding's message, made from its own columns, so that any language can be had later."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording import Wording, flat, joined
from hawse.pipeline.model.results import decoded
from hawse.validators.findings import finding_kinds

# For these, `other` is the condition that was broken, which has a sentence of its own.
_WITH_CONDITION = ("trial_invalid", "coupling_incomplete")


def by_kind(
    table: pa.Table, marks: Sequence[pa.Array], sentence: Callable[[str], str], wording: Wording
) -> pa.Array:
    """One text a row, from the sentence for its kind: its `marks`, with `|` between them."""
    if not len(table):
        return pa.array([], pa.large_string())
    numbers = np.zeros(len(table), dtype=np.int64)
    for mark in marks:
        coded = flat(mark).dictionary_encode("encode")
        numbers = numbers * len(coded.dictionary) + coded.indices.to_numpy()
    codes = pd.factorize(numbers)[0]
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    examples = [rows[0] for rows in groups]
    kinds, said = joined(*(mark.take(examples) for mark in marks), separator="|"), []
    for kind, rows in zip(kinds.to_pylist(), groups, strict=True):
        text = sentence(kind)
        needed = table.select([name for name in table.column_names if f"{{{name}" in text] or [0])
        said.append(wording.column(text, needed.take(rows)))
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return pa.concat_arrays(said).take(places)


def messages(findings: pa.Table, wording: Wording) -> pa.Array:
    def sentence(kind: str) -> str:
        code, evidence, condition = kind.split("|")
        parts = [f"finding.{finding_kinds()[code].key}"]
        parts += [f"condition.{condition}"] if condition else []
        parts += ["finding_end.certificate"] if evidence == "certificate" else []
        return " ".join(wording.texts[part] for part in parts)

    findings = decoded(findings)
    has_condition = pc.is_in(findings["code"], pa.array(_WITH_CONDITION, findings["code"].type))
    condition = pc.if_else(has_condition, findings["other"], None)
    return by_kind(findings, (findings["code"], findings["evidence"], condition), sentence, wording)
