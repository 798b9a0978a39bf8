"""Explain one vessel, from its input cells to its verdict, as text for a terminal."""

import math
import shutil
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from hawse.pipeline.describe.derivation import Section, Step, derivation
from hawse.pipeline.describe.derivation.items import item_sections
from hawse.pipeline.describe.derivation.remedies import remedies
from hawse.pipeline.describe.derivation.step import cells_of
from hawse.pipeline.describe.vessel.cures import OPTION_INDENT
from hawse.pipeline.describe.vessel.dossier import Dossier, edition_name
from hawse.pipeline.describe.wording.sentences import Wording, is_unknown, visible
from hawse.pipeline.model.cells import row_of
from hawse.pipeline.model.history import CERTIFICATE
from hawse.pipeline.model.workings import Row
from hawse.validators.fields import PERSONAL, all_fields, field

_NOT_LISTED = ("vessel_id", *PERSONAL)


def explanation(dossier: Dossier, say: Wording, with_cells: bool = True) -> str:
    """Return the text that `hawse explain` prints.

    `hawse calc` sets `with_cells` to False, since its input comes from the command line.
    """
    vessel = dossier.vessel
    basis = say(
        "explain.basis", edition=edition_name(dossier.edition, say), as_of=dossier.basis.as_of
    )
    title = say(
        "explain.title", name=vessel["name"], id=vessel["vessel_id"], status=vessel["status"]
    )
    inputs = list(_inputs(dossier, say))
    sections = [
        Section(
            say("explain.inputs"), inputs if with_cells else [Step(step.text) for step in inputs]
        ),
        Section(say("explain.other_certificates"), list(_other_certificates(dossier, say))),
        *derivation(dossier, say, with_cells),
        Section(say("explain.timing"), list(_timing(dossier, say))),
        *item_sections(dossier, say, with_cells),
        Section(say("explain.findings"), list(_findings(dossier, say, with_cells))),
        Section(say("explain.cure"), list(_remedies(dossier, say))),
        Section(say("explain.required"), [Step(text) for text in required_gear(dossier, say)]),
        Section(say("explain.verdict"), list(_verdict(dossier, say))),
    ]
    heading = [title.strip(), basis] if with_cells else [basis]
    return "\n".join([*heading, "", as_text(sections, say)])


def _remedies(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """Give each remedy with its provision, and below it the steps that give its figures."""
    for remedy in remedies(dossier):
        indent = OPTION_INDENT * remedy.is_alternative
        yield Step(indent + remedy.text, remedy.provision)
        for step in (step.worded(say) for step in remedy.steps):
            reference = "" if step.reference == remedy.provision else step.reference
            yield Step(indent + OPTION_INDENT * 2 + step.text, reference)
    if offers_special_anchors(dossier, say):
        yield Step(approved_types(dossier.basis.special_anchors, say))


def cure_lines(dossier: Dossier, say: Wording) -> list[tuple[str, bool]]:
    """Return each line of the remedies, and whether it is an alternative to the line above it."""
    lines = [(line.lstrip(), line.startswith(OPTION_INDENT)) for line in dossier.cure]
    if offers_special_anchors(dossier, say):
        lines.append((approved_types(dossier.basis.special_anchors, say), False))
    return lines


def offers_special_anchors(dossier: Dossier, say: Wording) -> bool:
    """Return whether special anchors are among the vessel's remedies."""
    return any(line.lstrip().startswith(say("cure.special")) for line in dossier.cure)


def approved_types(offers: list[tuple[float, list[str]]], say: Wording) -> str:
    """Return the sentence that lists the approved special anchors by their reduction."""
    types = [
        say.labelled(say.format(reduction_pct, "pct"), say.format(", ".join(names), ""))
        for reduction_pct, names in offers
    ]
    return say("cure.types", types="; ".join(types))


def assumptions(dossier: Dossier, say: Wording, key: str = "explain.assumed") -> Iterator[str]:
    """Yield the sentence `key` that names what the verdict assumes, if it assumes anything."""
    if names := dossier.vessel["assumed"]:
        facts = [_assumption(name, dossier, say) for name in names.split(", ")]
        yield say(key, facts="; ".join(facts))


def _assumption(name: str, dossier: Dossier, say: Wording) -> str:
    """Name a field that is not on record, with the value that was assumed for it."""
    position, _, subject = name.partition("_")
    if subject == "heavier_anchor_kg":
        return say("explain.assumed_equal", position=position)
    if subject == "anchor_count":
        value = dossier.ends[position]["count"]
    else:
        value = dossier.inputs.get(name, field(name).empty)
    return say.label(name) if is_unknown(value) else _fact({name: value}, name, say)


def as_text(sections: Sequence[Section], say: Wording) -> str:
    """Lay out sections for the terminal's width. A reading is printed at its first use only."""
    width = max(min(shutil.get_terminal_size((120, 24)).columns, 120), 40)
    lines, printed_readings = [], set()

    def wrapped(text: str, indent: str) -> list[str]:
        return textwrap.wrap(
            text,
            width,
            initial_indent=indent,
            subsequent_indent=indent + "  ",
            break_on_hyphens=False,
        )

    for section in (section for section in sections if section.steps):
        lines.append(section.title)
        for step in section.steps:
            reference = visible(step.reference).replace(" ", "\u00a0")
            text = step.text.lstrip()
            indent = "  " * (1 + len(step.text) - len(text))
            lines += wrapped(f"{text}  [{reference}]" if reference else text, indent)
            for key in (key for key in step.readings if key not in printed_readings):
                lines += wrapped(say("explain.reading", text=say(f"reading.{key}")), "    ")
                printed_readings.add(key)
        lines.append("")
    # No-break spaces kept each figure on one line with its unit. Now they would hinder a search.
    return "\n".join(lines).replace("\u00a0", " ").rstrip()


def _stated(row: Row) -> list[str]:
    """Return the fields in which the row differs from an empty row, without personal data."""
    names = (name for name in row if name in all_fields() and name not in _NOT_LISTED)
    return [name for name in names if not is_unknown(row[name]) and row[name] != field(name).empty]


def _fact(row: Row, name: str, say: Wording) -> str:
    """Return a field's label and value, such as `Length: 80.00 m`."""
    return say.labelled(say.label(name), say.value(name, row[name]))


def _cell(row: Row, name: str) -> int:
    """Return the input cell of a field, or the whole input row if the field has no cell."""
    return int(row[f"{name}@" if f"{name}@" in row else "row@"])


def _inputs(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """List the input with its cells: disputed and unreadable fields, the others, the anchors."""
    row = dossier.inputs
    states = {
        name: state
        for state in ("disputed", "unreadable")
        if dossier.hull[state]
        for name in dossier.hull[state].split(", ")
    }
    for name, state in states.items():
        text = say.labelled(say.label(name), say(f"explain.{state}"))
        yield Step(text, dossier.address(_cell(row, name)))
    for name in (name for name in _stated(row) if name not in states):
        cell = _cell(row, name)
        source = say("explain.from_settings") if cell == row["row@"] else dossier.address(cell)
        yield Step(_fact(row, name, say), source)
    for row in dossier.anchors:
        names = [name for name in _stated(row) if name not in ("eni", "position")]
        facts = "; ".join(_fact(row, name, say) for name in names)
        # A later survey may have corrected some of the anchor's figures.
        rows = dict.fromkeys(row_of(np.array(cells_of(row, *names) or [row["row@"]])).tolist())
        yield Step(
            f"{say('explain.anchor_input', position=row['position'])}. {facts}",
            " · ".join(map(dossier.address, rows)),
        )


def _other_certificates(dossier: Dossier, say: Wording) -> Iterator[Step]:
    for row in dossier.other_certificates:
        yield Step(_certificate_line(row, say), row["source"])


def _certificate_line(row: Row, say: Wording) -> str:
    """Say why a row of the register does not count, and give its certificate's details."""
    facts = "; ".join(_fact(row, name, say) for name in CERTIFICATE if not is_unknown(row[name]))
    return f"{say.format(row['reason'], 'term')}. {facts}".strip()


def left_out_explanation(row: Row, say: Wording) -> str:
    """Return the text of `hawse explain` for a vessel's row in the table `left_out`."""
    title = say("records.left_out_title", name=row["name"], id=row["vessel_id"]).strip()
    steps = [Step(_certificate_line(row, say), row["source"]), Step(say("records.left_out_effect"))]
    return as_text([Section(title, steps)], say)


def _timing(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """Explain from when the rule binds the vessel under the transitional provisions."""
    vessel, hull, rule = dossier.vessel, dossier.hull, dossier.edition.transition
    if vessel["status"] == "exempt" or rule is None:
        return
    dates = {name: vessel[f"certificate_{name}"] for name in ("issued", "expires")}
    text = say(
        "explain.old", old=say.value("due_now", hull["old"]), deadline=hull["deadline"], **dates
    )
    area = {1.0: "on_rhine", 0.0: "off_rhine"}.get(hull["sails_rhine"], "area_open")
    yield Step(say(f"explain.{area}"))
    yield Step(text, hull["deadline_provision"] or "")
    if vessel["decided_until"] is not None:
        return  # The decision sets the date, and the verdict gives it.
    due = "" if vessel["due_date"] is None else " " + say("explain.due", due=vessel["due_date"])
    yield Step(say(f"transition.{vessel['transition']}") + due)


def _findings(dossier: Dossier, say: Wording, with_cells: bool) -> Iterator[Step]:
    for row in dossier.all_findings:
        text = say.labelled(f"{say.format(row['severity'], 'term')}, {row['code']}", row["message"])
        yield Step(text, (row["source"] if with_cells else None) or "")


def required_gear(dossier: Dossier, say: Wording) -> Iterator[str]:
    """Yield, for each end, the sentence with the required mass, chain length and strength."""
    for end in dossier.ends:
        mass, length, strength = (
            dossier.vessel[f"required_{end}_{name}"] for name in ("kg", "chain_m", "chain_kn")
        )
        if is_unknown(mass):
            least, most = (dossier.vessel[f"required_{end}_{side}_kg"] for side in ("min", "max"))
            mass = least, math.inf if is_unknown(most) else most
        key = "explain.required_none" if mass == 0 else "explain.required_end"
        yield say(key, position=end, mass=mass, length=length, strength=strength)


def _verdict(dossier: Dossier, say: Wording) -> Iterator[Step]:
    """Give the status and its evidence, what was assumed, and any decision."""
    vessel = dossier.vessel
    evidence = _fact(vessel, "evidence", say)
    yield Step(
        f"{say.format(vessel['status'], 'term')}. {say('status.' + vessel['status'])} {evidence}."
    )
    yield from map(Step, assumptions(dossier, say))
    if vessel["decided_until"] is not None:
        yield Step(say("explain.decided", until=vessel["decided_until"]))
    elif vessel["due_now"]:
        yield Step(say("explain.due_now"))
