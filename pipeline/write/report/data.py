"""The data of report.html that covers the whole fleet: its table, the words and the checklists."""

from typing import Any

import numpy as np
import pandas as pd

from hawse.pipeline.describe.fleet import renewal, statistics
from hawse.pipeline.describe.fleet.work_list import fleet_order
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel import survey
from hawse.pipeline.describe.vessel.explanation import approved_types
from hawse.pipeline.describe.wording.numbers import NUMBER_FORMATS
from hawse.pipeline.describe.wording.sentences import visible
from hawse.pipeline.write.report.vessels import VESSELS_IN_BLOCK, WITHHELD, day_numbers
from hawse.rules.renewal.questions import When
from hawse.validators.fields import all_fields, table_kinds
from hawse.validators.vocabulary import catalogue, choice_label

# The sections of the wording that the page's script uses.
_WORDING_SECTIONS = (
    "format", "term", "status", "transition", "check", "explain", "reading", "label", "report",
    "renewal", "survey", "survey_part", "survey_help",
)  # fmt: skip


def fleet_table(results: Results, groups: dict[str, statistics.Group]) -> dict[str, Any]:
    """Return the table of the fleet, as one list for each column.

    `type`, `office` and `status` are indexes into `types`, `offices` and `statuses`. `due` is a
    number of days since 1970, or 0 for a vessel that is due now.
    """
    vessels = results.vessels
    due = day_numbers(vessels["due_date"]).mask(groups["due"].codes == 0, 0)
    likely = statistics.likely_shortfall(vessels)
    office, offices = pd.factorize(vessels["office"], sort=True)
    return {
        "order": fleet_order(vessels).tolist(),
        "id": vessels["vessel_id"].tolist(),
        "name": vessels["name"].fillna("").map(visible).tolist(),
        "type": groups["vessel_type"].codes.tolist(),
        "types": list(groups["vessel_type"].categories),
        "office": office.tolist(),
        "offices": [visible(name) for name in offices],
        "status": [statistics.STATUSES.index(status) for status in vessels["status"].tolist()],
        "statuses": statistics.STATUSES,
        "due": _numbers(due.mask(vessels["status"].isin(["compliant", "exempt"]))),
        "bow": _numbers(vessels["required_bow_kg"]),
        "stern": _numbers(vessels["required_stern_kg"]),
        "short": _numbers(statistics.shortfall(vessels)),
        "likely": _numbers(likely.where(likely > 0)),
    }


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
                "kind": field.kind,
                "unit": field.unit,
                "empty": field.empty,
                "style": "term" if field.terms else field.choices,
                "range": field.range,
            }
            for name, field in all_fields().items()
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
