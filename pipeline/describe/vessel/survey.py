"""One vessel's survey form: what is required and on record, beside empty fields for what is found.

The form is defined in templates/survey.toml. This module fills it for the workbook, and
templates/report/survey_layout.js does the same in the browser.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

import msgspec

from hawse import templates
from hawse.pipeline.describe.vessel.dossier import Dossier, RunMetadata
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown
from hawse.pipeline.read.formats.survey_gear import fields_of_piece
from hawse.validators.checks import check_names
from hawse.validators.fields import field
from hawse.validators.vocabulary import choice_values

Row = Mapping[str, Any]


class Source(msgspec.Struct, forbid_unknown_fields=True):
    """The table and columns from which one line of known values is filled."""

    label: str
    table: str = msgspec.field(name="from")
    name: str = "{field}"
    total: dict[str, str] = {}
    unless_listed: bool = False


class Part(msgspec.Struct, forbid_unknown_fields=True):
    """A part of the form, such as the anchors. templates/survey.toml explains each key."""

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
    answers: list[str] = []
    # For each of the `answers`: the fields of the piece that it is about.
    pieces: dict[str, list[str]] = {}


class Group(NamedTuple):
    """The lines about one row of a part, such as the bow anchors or one formation.

    `known` has the label and texts of each line of known values. `keys` identify the row, and are
    already filled in on the lines for the answers. `gear` has the values on record of each anchor
    at that end, and `most` the greatest value that a field can have in this row.
    """

    known: list[tuple[str, dict[str, str]]]
    keys: dict[str, Any]
    gear: Sequence[dict[str, Any]] = ()
    most: Mapping[str, float] = MappingProxyType({})


class Table(NamedTuple):
    """A part of one vessel's form. `blanks` are the fields that its draft still waits for."""

    part: Part
    fields: list[str]
    blanks: list[str]
    groups: list[Group]


@cache
def parts() -> list[Part]:
    """Return the parts of the form, as templates/survey.toml defines them."""
    form = msgspec.toml.decode(templates.text("survey.toml"), type=dict[str, list[Part]])
    for part in form["parts"]:
        part.pieces = {name: fields_of_piece(name) for name in part.answers}
    return form["parts"]


def offered(name: str, basis: RunMetadata, say: Wording) -> list[tuple[Any, str]]:
    """Return the choices for a field as (value, label), or an empty list for a free field."""
    spec = field(name)
    if name == "decision":
        return [(it, say.format(it, "decision")) for it in ("restrict", "restriction_withdrawn")]
    if name == "check":
        return [(check, say.heading(check)) for check in check_names()]
    if spec.kind == "anchor_type":
        special = (say.format(kind, "") for _, kinds in basis.special_anchors for kind in kinds)
        return [(text, text) for text in (say("label.ordinary"), *special)]
    if spec.kind == "flag":
        return [(True, say("format.yes")), (False, say("format.no"))]
    values = choice_values(spec.choices) if spec.choices else ()
    # A chain goes with its anchor, and cannot be removed alone.
    left_out = "removed" if name == "chain_change" else None
    return [(value, say.format(value, spec.choices)) for value in values if value != left_out]


def survey_form(dossier: Dossier, say: Wording) -> Iterator[Table]:
    """Yield each part of the form that has something to ask of this vessel."""
    wanted = _wanted_blanks(dossier)
    for part in parts():
        blanks = [blank["field"] for blank in wanted if blank["table"] == part.table]
        if part.pushing and not (blanks or _may_push(dossier, wanted)):
            continue
        fields = [name for name in part.fields if name in blanks or _is_asked(name, part, dossier)]
        if part.takes_blanks:
            fixed_fields = {
                name for other in parts() if other.table == part.table for name in other.fields
            }
            fields += dict.fromkeys(name for name in blanks if name not in fixed_fields)
        rows = _rows(part, dossier)
        groups = [_group(part, fields, row, dossier, say) for row in rows]
        if fields:
            yield Table(part, fields, blanks, groups + [Group([], {})] * part.spare)


def _may_push(dossier: Dossier, wanted: Sequence[Row]) -> bool:
    """Return whether the vessel pushes, or its pages wait for the answer to that question."""
    is_asked = any(blank["field"] == "pushes" for blank in wanted)
    pushes = dossier.formations or dossier.couplings or dossier.hull["formations_missing"]
    return bool(pushes or is_asked)


def _wanted_blanks(dossier: Dossier) -> Sequence[Row]:
    """Return the blanks that the pages to sign wait for.

    While the gear fails or is unknown there are no such pages yet, and any blank of the draft may
    hold them up later. A run of format 2 does not say which blanks are awaited.
    """
    has_no_pages = dossier.vessel["status"] in ("upgrade", "unknown") or dossier.case is None
    return dossier.awaited or (dossier.blanks if has_no_pages else [])


def _on_record(row: Row, name: str) -> Any:
    """Return a field's value, or None if it is unknown or an empty cell would give it too."""
    value = row.get(name)
    return None if is_unknown(value) or value == field(name).empty else value


def _is_asked(name: str, part: Part, dossier: Dossier) -> bool:
    """Return whether the form asks this vessel for the field `name`."""
    kind = dossier.vessel["vessel_type"]
    if kind is not None and kind not in part.for_types.get(name, [kind]):
        return False
    return not part.if_missing or _on_record(dossier.inputs, name) is None


def _rows(part: Part, dossier: Dossier) -> Iterable[Row]:
    """Return the rows that each get a group in this part."""
    tables: dict[str | None, Iterable[Row]] = {
        None: [{}],
        "ends": dossier.ends.values(),
        "formations": dossier.formations,
        "couplings": dossier.couplings,
    }
    return tables[part.each]


def _group(part: Part, fields: list[str], row: Row, dossier: Dossier, say: Wording) -> Group:
    """Collect the keys and the lines of known values for one row. Empty lines are left out."""
    keys = {name: row[name] for name in part.keys if not is_unknown(row.get(name))}
    gear = _gear_on_record(fields, row, dossier) if part.answers else []
    known = []
    for source in part.lines:
        if gear and source.unless_listed:
            continue
        rows = _source_rows(source, row, dossier)
        texts = {name: _text(name, source, rows, keys, say) for name in fields if name not in keys}
        if any(texts.values()):
            known.append((source.label, texts))
    return Group(known, keys, gear, _greatest_loads(row) if part.each == "formations" else {})


def _gear_on_record(fields: list[str], end: Row, dossier: Dossier) -> list[dict[str, Any]]:
    """Return the values on record of each anchor at one end."""
    names = [name for name in fields if name != "position"]
    return [
        {name: anchor[name] for name in names if not is_unknown(anchor.get(name))}
        for anchor in dossier.gear
        if anchor["position"] == end["position"]
    ]


def _greatest_loads(formation: Row) -> dict[str, float]:
    """Return the tonnes that a formation can float at its smaller section, in each direction."""
    loads = {
        f"load_{way}_t": formation[f"restricted_{way}"] * formation["length_m"]
        for way in ("down", "up")
    }
    return {name: round(load, 2) for name, load in loads.items() if load > 0}


def _source_rows(source: Source, row: Row, dossier: Dossier) -> list[Row]:
    """Return the rows from which a line takes its values. For anchors: the latest survey's."""
    if source.table != "anchors":
        return [{"vessel": dossier.vessel, "inputs": dossier.inputs, "row": row}[source.table]]
    anchors = [anchor for anchor in dossier.anchors if anchor["position"] == row["position"]]
    days = [_on_record(anchor, "surveyed_on") or 0 for anchor in anchors]
    return [anchor for anchor, day in zip(anchors, days, strict=True) if day == max(days)]


def _text(name: str, source: Source, rows: list[Row], keys: Row, say: Wording) -> str:
    """Format what the rows hold for one field. Masses are joined by `+`, other values by `/`."""
    column = source.name.format(field=source.total.get(name, name), **keys)
    values = (row.get(column) for row in rows)
    stated = [value for value in values if not is_unknown(value) and value != field(name).empty]
    texts = [say.value(name, value) for value in stated]
    text = " + ".join(texts) if name == "mass_kg" else " / ".join(dict.fromkeys(texts))
    return say("survey.in_all", mass=text) if text and name in source.total else text
