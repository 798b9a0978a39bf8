"""The data of report.html that covers the whole fleet: its table, the words and the checklists."""

from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.describe.fleet import renewal, statistics
from hawse.pipeline.describe.fleet.offices import offices
from hawse.pipeline.describe.fleet.quality import without_echoes
from hawse.pipeline.describe.fleet.work_list import (
    DEADLINES,
    deadline_labels,
    deadlines,
    expires_within,
    fleet_order,
)
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel import survey
from hawse.pipeline.describe.vessel.explanation import approved_types
from hawse.pipeline.describe.wording.numbers import NUMBER_FORMATS
from hawse.pipeline.describe.wording.sentences import visible
from hawse.pipeline.setup.authority import office_key
from hawse.pipeline.write.report.vessels import VESSELS_IN_BLOCK, WITHHELD, day_numbers, is_shown
from hawse.rules.renewal.questions import When
from hawse.validators.fields import all_fields, field, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import catalogue, choice_label

# The periods by which the table can be filtered on the certificate's expiry.
_EXPIRY_MONTHS = (3, 6, 12)
# The sections of the wording that the page's script uses.
_WORDING_SECTIONS = (
    "format", "term", "status", "transition", "check", "explain", "reading", "label", "report",
    "renewal", "survey", "survey_part", "survey_help", "next_step", "record",
)  # fmt: skip


def fleet_table(results: Results) -> dict[str, Any]:
    """Return the table of the fleet, as one list for each column.

    A column that is named in `choices` holds indexes into the list there, or -1 for none. Each
    choice is a pair of its name in the page's address and its label. Dates are days since 1970.
    """
    vessels, say, as_of = results.vessels, results.wording, results.as_of
    likely, due = statistics.likely_shortfall(vessels), deadlines(vessels, as_of)
    office, types = offices(vessels).cat, statistics.groups(vessels, say)["vessel_type"]
    terms = {name: field(name).terms for name in ("status", "case")}
    # The shortest period within which each certificate expires, as an index into the periods.
    expiring = [expires_within(vessels, as_of, months) for months in _EXPIRY_MONTHS]
    return {
        "order": fleet_order(vessels, as_of).tolist(),
        "id": vessels["vessel_id"].tolist(),
        "name": vessels["name"].fillna("").map(visible).tolist(),
        "type": types.codes.tolist(),
        "office": office.codes.tolist(),
        **{name: pd.Categorical(vessels[name], it).codes.tolist() for name, it in terms.items()},
        "when": due["when"].cat.codes.tolist(),
        "due": _numbers(day_numbers(due["day"])),
        "expires": _numbers(day_numbers(vessels["certificate_expires"])),
        "expiring": np.select(expiring, range(len(expiring)), -1).tolist(),
        "bow": _numbers(vessels["required_bow_kg"]),
        "stern": _numbers(vessels["required_stern_kg"]),
        "short": _numbers(statistics.shortfall(vessels)),
        "likely": _numbers(likely.where(likely > 0)),
        "choices": {
            "type": [(label, label) for label in types.categories],
            "office": [(office_key(name), name) for name in office.categories],
            **{name: [(it, say.format(it, "term")) for it in own] for name, own in terms.items()},
            "when": list(zip(DEADLINES, deadline_labels(say), strict=True)),
            "expiring": [(str(n), say("report.within_months", months=n)) for n in _EXPIRY_MONTHS],
        },
    }


def data_problems(results: Results) -> tuple[list[dict[str, Any]], list[list[list[str]]]]:
    """Return each kind of problem in the data, the commonest first, and the cases of each kind.

    A case is the vessel's id, the address of the cell, and the message.
    """
    say, problems = results.wording, without_echoes(results.data_findings())
    columns = ["code", "field", "vessel_id", "source", "message"]
    problems = problems.loc[is_shown(problems), columns].astype("str").fillna("")
    grouped = problems.groupby(["code", "field"], sort=False)
    kinds, cases = [], []
    for _, rows in sorted(grouped, key=lambda group: -len(group[1])):
        code, name = rows.iloc[0][["code", "field"]]
        meaning = say(f"meaning.{finding_kinds()[code].key}")
        about = say.format(name, "field") if name else ""
        kinds.append({"count": len(rows), "code": code, "meaning": meaning, "field": about})
        cases.append(rows[columns[2:]].to_numpy().tolist())
    return kinds, cases


def _numbers(column: "pd.Series[Any]") -> list[float]:
    """Return a column as floats. An unknown value is NaN, which becomes null in JSON."""
    return column.astype(float).tolist()


def common(results: Results, drafts: str) -> dict[str, Any]:
    """Return what is the same on every vessel's page: the sentences, the fields and the form."""
    say = results.wording
    form_fields = {name for part in survey.parts() for name in part.fields}
    form_fields.update(table_kinds()["vessels"].columns)
    return {
        "vesselsInBlock": VESSELS_IN_BLOCK,
        "asOf": results.as_of.isoformat(),
        "draftSuffix": "pdf" if drafts == "pdf" else "html",
        "words": {
            key: text for key, text in say.texts.items() if key.split(".")[0] in _WORDING_SECTIONS
        },
        "numberFormats": NUMBER_FORMATS,
        "choices": {
            choice: {value: choice_label(choice, value, say.language) for value in values}
            for choice, values in catalogue("vocabulary")["choices"].items()
        },
        "fields": {
            name: {
                "label": say.label(name),
                "kind": spec.kind,
                "unit": spec.unit,
                "empty": spec.empty,
                "style": "term" if spec.terms else spec.choices,
                "range": spec.range,
            }
            for name, spec in all_fields().items()
        },
        "tables": {
            name: {"fields": kind.columns, "ranges": kind.ranges}
            for name, kind in table_kinds().items()
        },
        "approvedTypes": approved_types(results.basis.special_anchors, say),
        "form": survey.parts(),
        "offered": {name: survey.offered(name, results.basis, say) for name in sorted(form_fields)},
        "withheld": WITHHELD,
    }


def renewal_checklists(results: Results) -> dict[str, Any]:
    """Return the renewal checklists, with each provision and each distinct list once.

    `listOf` gives each vessel's index into `lists`. A list has one answer for each provision: a
    `When` in its lowest bits, and `Uncertainty` flags in the others.
    """
    fleet, say = results.renewal, results.wording
    lists = fleet.lists[:, fleet.column_of]
    listed = np.flatnonzero((lists != int(When.NOT)).any(axis=0))
    uncertainties = np.bitwise_or.reduce(lists, axis=0).tolist()
    provisions = [(fleet.provisions[index], uncertainties[index]) for index in listed]
    return {
        "provisions": [
            renewal.worded(row, fleet.rules[row.area], flags, say) for row, flags in provisions
        ],
        "lists": lists[:, listed].tolist(),
        "listOf": fleet.list_of.tolist(),
        "notesOf": fleet.notes.tolist(),
        "notes": renewal.notes(say),
        "sections": [(when, renewal.heading(when, say)) for when in renewal.SECTIONS],
        "preface": renewal.preface(fleet, say),
    }
