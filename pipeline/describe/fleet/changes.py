"""What has changed between two runs, in words, as one line for each vessel."""

from itertools import groupby, islice
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from hawse.pipeline.describe.wording.sentences import Wording
from hawse.validators.fields import NUMERIC_KINDS, all_fields, field
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import ENDS

FINDING, FORMATION, GEAR = "finding:", "formation:", "gear:"
CAUSES = ("input", "rules", "settings", "date")
NAMES = ["vessel_id", "name"]
# The ranks of changes, most important first: `_NEW` and `_GONE` are for findings. A `_DETAIL` is
# shown only if nothing else about the vessel has changed.
_STATUS, _GEAR, _FIGURE, _NEW, _GONE, _DETAIL = range(6)
# These fields are details, because they follow from other figures or decide nothing.
_DETAILS = {
    *(f"required_{end}_{bound}_kg" for end in ENDS for bound in ("min", "max")),
    *(f"{end}_1976_kg" for end in ENDS),
    "likely_shortfall_kg", "assumed", "anchor_section_m2", "section_1976_m2", "limited_by",
}  # fmt: skip


class _Change(NamedTuple):
    """A row of the table of changes, with "" for what is missing."""

    vessel_id: str
    name: str
    change: str
    field: str
    before: str
    after: str
    cause: str
    rank: int
    # The address of the cell, for a value of gear; see `changed_gear`.
    source: str


def change_counts(counts: dict[str, int] | None, say: Wording) -> str:
    """Say how many vessels have changed. `counts` is None for a first run."""
    if counts is None:
        return say("report.first_run")
    return (
        say("report.change_counts", **counts) if any(counts.values()) else say("report.no_changes")
    )


def causes_in_words(causes: list[str], say: Wording) -> str:
    """Return the causes as one text, such as “input + rules”."""
    return " + ".join(say.format(cause, "term") for cause in causes)


def with_names(changes: pd.DataFrame, *fleets: pd.DataFrame | pa.Table) -> pd.DataFrame:
    """Add each vessel's `name` to the changes, from the first of the fleets that has the vessel."""
    frames = [fleet if isinstance(fleet, pd.DataFrame) else fleet.to_pandas() for fleet in fleets]
    names = pd.concat([frame[NAMES] for frame in frames]).astype("str")
    return changes.join(names.drop_duplicates("vessel_id").set_index("vessel_id"), on="vessel_id")


def change_rows(changes: pd.DataFrame, say: Wording, most: int | None = None) -> list[list[str]]:
    """Return a header and the rows of `changes_by_vessel`, for a table in plain text."""
    rows = changes_by_vessel(changes, say, most)[["vessel_id", "name", "cause", "text"]]
    header = [say("label.id"), *map(say.label, ("name", "cause", "change"))]
    return [header, *rows.to_numpy().tolist()]


def changes_by_vessel(changes: pd.DataFrame, say: Wording, most: int | None = None) -> pd.DataFrame:
    """Return the `vessel_id`, `name`, `text` and `cause` of up to `most` changed vessels.

    Vessels with a new status come first. The names are those that `with_names` added.
    """
    rows = _ranked(changes).reindex(columns=list(_Change._fields), fill_value="").fillna("")
    by_vessel = groupby(map(_Change._make, rows.to_numpy().tolist()), lambda row: row.vessel_id)
    lines = [_vessel_line(list(own), say) for _, own in islice(by_vessel, most)]
    return pd.DataFrame(lines, columns=["vessel_id", "name", "text", "cause"], dtype="str")


def _vessel_line(changes: list[_Change], say: Wording) -> tuple[str, str, str, str]:
    """Return one vessel's id and name, its changes as one text, and their causes."""
    shown = [change for change in changes if change.rank != _DETAIL] or changes
    sentences, headings = [], set()
    for change in shown:
        if change.field.startswith(FINDING):
            heading = "change.new_findings" if change.after else "change.gone_findings"
            if heading not in headings:
                headings.add(heading)
                sentences.append(say(heading))
        sentences.append(_sentence(change, say))
    causes = [cause for cause in CAUSES if any(cause in change.cause for change in changes)]
    vessel_id, name = changes[0].vessel_id, say.format(changes[0].name, "")
    return vessel_id, name, " ".join(sentences), causes_in_words(causes, say)


def _ranked(changes: pd.DataFrame) -> pd.DataFrame:
    """Add each change's `rank`, and sort the vessels by their most important change."""
    subjects, is_gone = changes["field"].fillna("status"), changes["after"].isna()
    rank = subjects.map({subject: _rank(subject) for subject in subjects.unique()})
    is_finding = subjects.str.startswith(FINDING)
    rows = changes.assign(
        rank=rank.mask((rank == _NEW) & is_gone, _GONE),
        is_finding=is_finding,
        is_gone_finding=is_finding & is_gone,
    )
    rows["best_rank"] = rows.groupby("vessel_id")["rank"].transform("min")
    return rows.sort_values(["best_rank", "vessel_id", "rank", "is_finding", "is_gone_finding"])


def _rank(subject: str) -> int:
    if subject.startswith(FINDING):
        kind = finding_kinds().get(subject.removeprefix(FINDING))
        return _NEW if kind and kind.asks else _DETAIL
    if subject == "status":
        return _STATUS
    if subject.startswith(GEAR):
        return _GEAR
    return _DETAIL if subject.rpartition(":")[2] in _DETAILS else _FIGURE


def _sentence(change: _Change, say: Wording) -> str:
    """Describe one change. Its field is empty where a whole vessel was added or removed."""
    subject, before, after = change.field, change.before, change.after
    if not subject and before and after:
        return say("change.left_out", reason=after, status=before)
    if not subject:
        return say(f"change.{change.change}", status=before or after)
    if subject.startswith(FINDING):
        return _meaning(subject.removeprefix(FINDING), say)
    part, _, name = subject.removeprefix(FORMATION).rpartition(":")
    what = say.label(name) if name in all_fields() else name
    if subject.startswith(GEAR):
        what = _gear_label(what, part.removeprefix(GEAR), change.source, say)
    elif part:
        what = say("change.of_formation", what=what, name=part)
    key = "from_to" if before and after else "now" if after else "no_longer"
    return say(
        f"change.{key}", what=what, before=_value(name, before, say), after=_value(name, after, say)
    )


def _gear_label(label: str, anchor: str, source: str, say: Wording) -> str:
    """Add the anchor, such as "bow 2", and the cell to a field's label. Either may be empty."""
    end, _, number = anchor.partition(" ")
    details = [f"{say.format(end, 'term')} {number}" if anchor else "", say.format(source, "")]
    return f"{label} ({'; '.join(filter(None, details))})" if any(details) else label


def _meaning(code: str, say: Wording) -> str:
    """Explain a finding's code. A code that this version does not know is shown as it is."""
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
