"""Each finding's message, made from its own columns, so that any language can be had later."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording import Wording, flat, joined
from hawse.pipeline.model.results import decoded
from hawse.validators.findings import finding_kinds

# For these, `other` is the condition that was broken, which has a sentence of its own.
_WITH_CONDITION = ("trial_invalid", "coupling_incomplete")


def by_kind(
    table: pa.Table, kinds: pa.Array, sentence: Callable[[str], str], wording: Wording
) -> pa.Array:
    """One text a row, from the sentence for that row's kind."""
    if not len(table):
        return pa.array([], pa.large_string())
    encoded = flat(kinds).dictionary_encode()
    codes = encoded.indices.to_numpy()
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    said = []
    for kind, rows in zip(encoded.dictionary.to_pylist(), groups, strict=True):
        text = sentence(kind)
        needed = table.select([name for name in table.column_names if f"{{{name}" in text] or [0])
        said.append(wording.column(text, needed.take(rows)))
    return pa.chunked_array(said).take(np.argsort(order)).combine_chunks()


def messages(findings: pa.Table, wording: Wording) -> pa.Array:
    def sentence(kind: str) -> str:
        code, evidence, condition = kind.split(" ")
        parts = [f"finding.{finding_kinds()[code].key}"]
        parts += [f"condition.{condition}"] if condition else []
        parts += ["finding_end.certificate"] if evidence == "certificate" else []
        return " ".join(wording.texts[part] for part in parts)

    findings = decoded(findings)
    has_condition = pc.is_in(findings["code"], pa.array(_WITH_CONDITION, findings["code"].type))
    condition = pc.if_else(has_condition, findings["other"], None)
    kinds = joined(findings["code"], findings["evidence"], condition, separator=" ")
    return by_kind(findings, kinds, sentence, wording)
