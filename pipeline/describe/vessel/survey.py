"""One vessel's survey form: what is required and on record, beside empty fields for what is found.

templates/report/survey_layout.js lays out the same form in the browser, from the same file.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import msgspec

from hawse import templates
from hawse.pipeline.describe.vessel.dossier import Dossier, RunMetadata
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.validators.checks import check_names
from hawse.validators.fields import field
from hawse.validators.vocabulary import choice_values

Row = Mapping[str, Any]


class Source(msgspec.Struct, forbid_unknown_fields=True):
    """Where a line of what is known takes its values."""

    label: str
    table: str = msgspec.field(name="from")
    name: str = "{field}"
    total: dict[str, str] = {}


class Part(msgspec.Struct, forbid_unknown_fields=True):
    """templates/survey.toml explains each key."""

    key: str
    table: str
    fields: list[str]
    each: str | None = None
    keys: list[str] = []
    lines: list[Source] = []
    found: int = 1
    spare: bool = False
    pushing: bool = False
    if_missing: bool = False
    takes_blanks: bool = False
    for_types: dict[str, list[str]] = {}


class Group(NamedTuple):
    """`known` has each line's label and texts. `keys` are filled in on the lines for the survey."""

    known: list[tuple[str, dict[str, str]]]
    keys: dict[str, Any]


class Table(NamedTuple):
    """A part as one vessel has it. The draft lacks the `blanks`."""

    part: Part
    fields: list[str]
    blanks: list[str]
    groups: list[Group]


@cache
def parts() -> list[Part]:
    """The form as it is for any vessel."""
    return msgspec.toml.decode(templates.text("survey.toml"), type=dict[str, list[Part]])["parts"]


def offered(name: str, basis: RunMetadata, say: Wording) -> list[tuple[Any, str]]:
    """The values that a field offers, each with its words. None are offered for a free one."""
    spec = field(name)
    if name == "decision":
        return [("restrict", say.format("restrict", "decision"))]
    if name == "check":
        return [(check, say.heading(check)) for check in check_names()]
    if spec.kind == "anchor_type":
        special = (say.format(it, "") for _, names in basis.special_anchors for it in names)
        return [(text, text) for text in (say("label.ordinary"), *special)]
    if spec.kind == "flag":
        return [(True, say("format.yes")), (False, say("format.no"))]
    values = choice_values(spec.choices) if spec.choices else ()
    return [(value, say.format(value, spec.choices)) for value in values]


def survey_form(dossier: Dossier, say: Wording) -> Iterator[Table]:
    """Each part that has something to ask of this vessel."""
    for part in parts():
        blanks = [it["field"] for it in dossier.blanks if it["table"] == part.table]
        fields = [name for name in part.fields if _is_asked(name, part, dossier)]
        if part.takes_blanks:
            placed = {n for it in parts() if it.table == part.table for n in it.fields}
            fields += dict.fromkeys(name for name in blanks if name not in placed)
        rows = _rows(part, dossier)
        groups = [_group(part, fields, row, dossier, say) for row in rows]
        if fields:
            yield Table(part, fields, blanks, groups + [Group([], {})] * part.spare)


def _on_record(row: Row, name: str) -> Any:
    """A value that an empty cell would mean too may be no more than an assumption."""
    value = row.get(name)
    return None if is_unknown(value) or value == field(name).empty else value


def _is_asked(name: str, part: Part, dossier: Dossier) -> bool:
    kind = dossier.vessel["vessel_type"]
    if kind is not None and kind not in part.for_types.get(name, [kind]):
        return False
    return not part.if_missing or _on_record(dossier.inputs, name) is None


def _rows(part: Part, dossier: Dossier) -> Iterable[Row]:
    tables: dict[str | None, Iterable[Row]] = {
        None: [{}],
        "ends": dossier.ends.values(),
        "formations": dossier.formations,
        "couplings": dossier.couplings,
    }
    return tables[part.each]


def _group(part: Part, fields: list[str], row: Row, dossier: Dossier, say: Wording) -> Group:
    keys = {name: row[name] for name in part.keys if not is_unknown(row.get(name))}
    known = []
    for source in part.lines:
        rows = _source_rows(source, row, dossier)
        texts = {name: _text(name, source, rows, keys, say) for name in fields if name not in keys}
        if any(texts.values()):
            known.append((source.label, texts))
    return Group(known, keys)


def _source_rows(source: Source, row: Row, dossier: Dossier) -> list[Row]:
    if source.table != "anchors":
        return [{"vessel": dossier.vessel, "inputs": dossier.inputs, "row": row}[source.table]]
    here = [it for it in dossier.anchors if it["position"] == row["position"]]
    days = [_on_record(it, "surveyed_on") or 0 for it in here]
    return [it for it, day in zip(here, days, strict=True) if day == max(days)]


def _text(name: str, source: Source, rows: list[Row], keys: Row, say: Wording) -> str:
    column = source.name.format(field=source.total.get(name, name), **keys)
    values = (row.get(column) for row in rows)
    stated = [it for it in values if not is_unknown(it) and it != field(name).empty]
    said = [say.value(name, value) for value in stated]
    text = " + ".join(said) if name == "mass_kg" else " / ".join(dict.fromkeys(said))
    return say("survey.in_all", mass=text) if text and name in source.total else text
