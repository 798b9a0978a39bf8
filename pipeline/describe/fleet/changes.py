"""What has changed between two runs, as one line a vessel in a reader's words."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.columns import each_distinct, flat, joined, joined_by_owner
from hawse.validators.fields import NUMERIC_KINDS, all_fields, field
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import ENDS

FINDING, FORMATION = "finding:", "formation:"
CAUSES = ("input", "rules", "settings", "date")
NAMES = ["vessel_id", "name"]
# The order in a line. `_DETAIL` is told only of a vessel of which nothing else has changed.
_STATUS, _FIGURE, _NEW, _GONE, _DETAIL = range(5)
# These follow from other figures, or decide nothing.
_DETAILS = {
    *(f"required_{end}_{bound}_kg" for end in ENDS for bound in ("min", "max")),
    *(f"{end}_1976_kg" for end in ENDS),
    "likely_shortfall_kg", "assumed", "anchor_section_m2", "section_1976_m2", "limited_by",
}  # fmt: skip


def change_counts(counts: dict[str, int] | None, say: Wording) -> str:
    """None is a first run."""
    if counts is None:
        return say("report.first_run")
    return (
        say("report.change_counts", **counts) if any(counts.values()) else say("report.no_changes")
    )


def causes_in_words(causes: list[str], say: Wording) -> str:
    """One text that names them all."""
    return " + ".join(say.format(cause, "term") for cause in causes)


def with_names(changes: pd.DataFrame, *fleets: pa.Table) -> pd.DataFrame:
    """The changes with each vessel's `name`, from the first of the fleets that has the vessel."""
    ids, names = (
        pa.concat_arrays([flat(fleet[column]).cast(pa.large_string()) for fleet in fleets])
        for column in NAMES
    )
    places = pc.index_in(pa.array(changes["vessel_id"], pa.large_string()), ids)
    return changes.assign(name=pd.array(names.take(places), dtype="str"))


def change_rows(changes: pd.DataFrame, say: Wording, most: int | None = None) -> list[list[str]]:
    """A header, and the lines of `change_lines` with the long text last."""
    lines = change_lines(changes, say, most).select(["vessel_id", "name", "cause", "text"])
    header = [say("label.id"), *map(say.label, ("name", "cause", "change"))]
    return [header, *([cell or "" for cell in row.values()] for row in lines.to_pylist())]


def change_lines(changes: pd.DataFrame, say: Wording, most: int | None = None) -> pa.Table:
    """`vessel_id`, `name`, `text` and `cause` of each vessel, those with another status first.

    The names are those of `with_names`.
    """
    rows = _in_order(changes)
    if most is not None:
        rows = rows[rows["line"] < most]
    vessels = rows.drop_duplicates("line").reindex(columns=NAMES)
    causes = sum(
        rows["cause"].str.contains(name).groupby(rows["line"]).any().to_numpy(int) << bit
        for bit, name in enumerate(CAUSES)
    )
    rows = rows[(rows["rank"] < _DETAIL) | (rows["first_rank"] == _DETAIL)]
    table = pa.Table.from_pandas(rows[["change", "field", "before", "after"]], preserve_index=False)
    opens = ~rows.assign(gone=rows["after"].isna()).duplicated(["line", "finding", "gone"])
    facts = joined(*table.columns, pa.array(opens & rows["finding"]), separator="\0")
    said = each_distinct(facts, lambda fact: _sentence(say, *fact.split("\0")))

    def cause(bits: int) -> str:
        return causes_in_words([name for bit, name in enumerate(CAUSES) if bits >> bit & 1], say)

    return pa.table(
        {
            "vessel_id": pa.array(vessels["vessel_id"], pa.large_string()),
            "name": say.formatted(pa.array(vessels["name"].astype("str")), ""),
            "text": joined_by_owner(said, rows["line"].to_numpy(), len(vessels), " "),
            "cause": each_distinct(pa.array(causes), cause),
        }
    )


def _in_order(changes: pd.DataFrame) -> pd.DataFrame:
    """With each change's `rank` in its line, and the number of that `line`."""
    subjects = changes["field"].fillna("status")
    codes, distinct = pd.factorize(subjects)
    finding, gone = subjects.str.startswith(FINDING), changes["after"].isna()
    rank = np.array([_rank(subject) for subject in distinct], dtype=int)[codes]
    rows = changes.assign(rank=np.where((rank == _NEW) & gone, _GONE, rank), finding=finding)
    rows["first_rank"] = rows.groupby("vessel_id")["rank"].transform("min")
    rows["place"] = finding * (1 + gone)
    rows = rows.sort_values(["first_rank", "vessel_id", "rank", "place"], kind="stable")
    return rows.assign(line=pd.factorize(rows["vessel_id"])[0])


def _rank(subject: str) -> int:
    if subject.startswith(FINDING):
        kind = finding_kinds().get(subject.removeprefix(FINDING))
        return _NEW if kind and kind.asks else _DETAIL
    if subject == "status":
        return _STATUS
    return _DETAIL if subject.rpartition(":")[2] in _DETAILS else _FIGURE


def _sentence(say: Wording, change: str, subject: str, before: str, after: str, opens: str) -> str:
    """`opens` marks the first of a vessel's new findings, and the first of those that are gone."""
    if not subject and before and after:
        return say("change.left_out", reason=after, status=before)
    if not subject:
        return say(f"change.{change}", status=before or after)
    if subject.startswith(FINDING):
        heading = say("change.new_findings" if after else "change.gone_findings")
        meaning = _meaning(subject.removeprefix(FINDING), say)
        return f"{heading} {meaning}" if opens == "true" else meaning
    formation, _, name = subject.removeprefix(FORMATION).rpartition(":")
    what = say.label(name) if name in all_fields() else name
    if formation:
        what = say("change.of_formation", what=what, name=formation)
    key = "from_to" if before and after else "now" if after else "no_longer"
    return say(
        f"change.{key}", what=what, before=_value(name, before, say), after=_value(name, after, say)
    )


def _meaning(code: str, say: Wording) -> str:
    """A code of another version has no words."""
    if (kind := finding_kinds().get(code)) is None:
        return f"{code}."
    meaning, end = say(f"meaning.{kind.key}"), code.removesuffix(f"_{kind.key}")
    return meaning if end == code else f"{meaning.rstrip('.')} ({say.format(end, 'term')})."


def _value(name: str, text: str, say: Wording) -> str:
    if not text or name not in all_fields():
        return text
    if name == "assumed":
        return say.format(text, "fields")
    if field(name).kind == "flag":
        return say.value(name, text == "true")
    return say.value(name, float(text) if field(name).kind in NUMERIC_KINDS else text)


def most_important(changes: pd.DataFrame, count: int) -> pd.DataFrame:
    """Statuses and whole vessels first."""
    minor = changes["field"].notna() & (changes["field"] != "status")
    return changes.loc[minor.sort_values(kind="stable").index[:count]]


def changes_in_words(changes: pd.DataFrame, say: Wording) -> pa.Table:
    """The table of changes, with its codes and values in the reader's language."""
    table = pa.Table.from_pandas(changes, preserve_index=False)

    def subject(name: str | None) -> str | None:
        if name is None:
            return None
        if name.startswith(FINDING):
            return say("label.finding", code=name.removeprefix(FINDING))
        formation, _, column = name.removeprefix(FORMATION).rpartition(":")
        if not formation:
            return say.label(column)
        return say.labelled(say("explain.formation", name=formation), say.label(column))

    def value(pair: str) -> str | None:
        name, _, text = pair.partition("\0")
        name = "status" if not name else name.rpartition(":")[2]
        if pair.startswith(FINDING):
            return say("label.finding_present") if text else None
        if not text or name not in all_fields():
            return text or None
        if field(name).kind == "flag":
            return say.value(name, text == "true")
        return say.value(name, float(text) if field(name).kind in NUMERIC_KINDS else text)

    values = {
        name: each_distinct(joined(table["field"], table[name], separator="\0"), value)
        for name in ("before", "after")
    }
    return pa.table(
        {
            "vessel_id": table["vessel_id"],
            "change": say.formatted(table["change"], "term"),
            "field": each_distinct(table["field"], subject),
            **values,
            "cause": each_distinct(table["cause"], lambda it: causes_in_words(it.split("+"), say)),
        }
    )
