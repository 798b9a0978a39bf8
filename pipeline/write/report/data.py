"""What the report's script is given: the fleet's table, each vessel's rows, and the words."""

from collections.abc import Iterable
from typing import Any

import msgspec
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.describe.fleet import statistics
from hawse.pipeline.describe.fleet.work_list import fleet_order
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel import survey
from hawse.pipeline.describe.vessel.cures import unfilled
from hawse.pipeline.describe.vessel.explanation import approved_types
from hawse.pipeline.describe.wording.numbers import NUMBER_FORMATS
from hawse.pipeline.describe.wording.sentences import all_visible
from hawse.pipeline.model.cells import addresses
from hawse.pipeline.model.columns import as_arrow, flat, places_among
from hawse.pipeline.write.report.packed import VESSELS_IN_BLOCK
from hawse.validators.checks import check_names
from hawse.validators.fields import PERSONAL, all_fields, table_kinds
from hawse.validators.findings import asking_codes
from hawse.validators.vocabulary import catalogue, choice_label

_SECTIONS = (
    "format", "term", "status", "transition", "check", "cure", "explain", "reading", "label",
    "report", "survey", "survey_part", "survey_help",
)  # fmt: skip
# The page says only whether these are on record. Item 52 may well name the owner.
_WITHHELD = (*PERSONAL, "cert_item_52")
# Of these tables the page reads only the columns that do not start so.
_UNREAD = {
    "hulls": ("disputed", "unreadable", "draft_", "restricted_", "item_15"),
    "ends": ("draft_", "restricted_", "lower_", "counted"),
    "checks": ("cell",),
    "formations": ("draft_", "restricted_", "cell"),
    "couplings": ("cell",),
    "blanks": ("row", "variant"),
}
_OF_ITEMS = [
    "vessel", "item", "field", "part", "limit", "required", "required_high", "found", "found_high",
    "verdict", "provision",
]  # fmt: skip


def fleet_columns(results: Results, groups: dict[str, statistics.Group]) -> dict[str, Any]:
    """The table of the fleet, a list a column. A date is a day number, and 0 is now."""
    vessels = results.vessels

    def listed(values: "pd.Series[Any]") -> list[Any]:
        return list(pa.array(values, from_pandas=True).cast(pa.int64()).to_pylist())

    due = (vessels["due_date"] - pd.Timestamp(0)).dt.days.mask(groups["due"].codes == 0, 0)
    likely = statistics.likely_shortfall(vessels)
    office, offices = pd.factorize(vessels["office"], sort=True)
    return {
        "order": fleet_order(vessels).tolist(),
        "id": vessels["vessel_id"].tolist(),
        "name": all_visible(flat(pa.array(vessels["name"].fillna("")))).to_pylist(),
        "type": groups["vessel_type"].codes.tolist(),
        "types": list(groups["vessel_type"].categories),
        "office": office.tolist(),
        "offices": [results.wording.format(name, "") for name in offices],
        "status": places_among(vessels["status"], statistics.STATUSES).tolist(),
        "statuses": statistics.STATUSES,
        "due": listed(due.mask(vessels["status"].isin(["compliant", "exempt"]))),
        "bow": listed(vessels["required_bow_kg"]),
        "stern": listed(vessels["required_stern_kg"]),
        "short": listed(statistics.shortfall(vessels)),
        "likely": listed(likely.where(likely > 0)),
    }


def common(results: Results) -> dict[str, Any]:
    """What holds for every vessel: the sentences, the fields, the editions and the form."""
    say, basis = results.wording, results.basis
    choices = catalogue("vocabulary")["choices"]
    asked = {name for part in survey.parts() for name in part.fields}
    asked.update(table_kinds()["vessels"].columns)
    return {
        "block": VESSELS_IN_BLOCK,
        "asOf": results.as_of.isoformat(),
        "words": {key: text for key, text in say.texts.items() if key.split(".")[0] in _SECTIONS},
        "numberFormats": NUMBER_FORMATS,
        "choices": {
            choice: {value: choice_label(choice, value, say.language) for value in values}
            for choice, values in choices.items()
        },
        "fields": {
            name: {"label": say.label(name), "kind": it.kind, "unit": it.unit, "empty": it.empty}
            | {"style": "term" if it.terms else it.choices, "range": it.range}
            for name, it in all_fields().items()
        },
        "tables": {
            name: {"fields": kind.columns, "ranges": kind.ranges}
            for name, kind in table_kinds().items()
        },
        "editions": {
            name: msgspec.structs.asdict(edition) | {"items": None}
            for name, edition in basis.rulebook.editions.items()
        },
        "formerArticle": basis.rulebook.former_edition.article,
        "couplingProvision": basis.rulebook.instructions.couplings.provision,
        "approvedTypes": approved_types(basis.special_anchors, say),
        "form": survey.parts(),
        "offered": {name: survey.offered(name, basis, say) for name in sorted(asked)},
        "checks": check_names(),
        "withheld": _WITHHELD,
    }


def vessel_tables(results: Results, papers: dict[str, Any]) -> dict[str, pa.Table]:
    """The rows from which the script makes a vessel's page. `papers` are further columns."""
    tables = {
        name: _only(table, (it for it in table.column_names if not it.startswith(unread)))
        for name, unread in _UNREAD.items()
        for table in [results.arrow(name)]
    }
    tables["formations"] = _with_source(tables["formations"], results, "formations", "cell")
    vessels = results.public("vessels").drop_columns(["name", "vessel_id"])
    shown = (name for name in vessels.column_names if name in all_fields())
    public = {name: vessels[name] for name in shown if name not in _WITHHELD}
    return tables | {
        "vessels": pa.table(public | {"vessel": np.arange(len(vessels))} | papers),
        "inputs": _inputs(results),
        "anchors": _only(results.arrow("anchors"), ("vessel", *table_kinds()["anchors"].columns)),
        "items": _only(results.arrow("items"), _OF_ITEMS),
        "otherCertificates": as_arrow(results.workings["other_certificates"]),
        "cures": unfilled(results.arrow("cures"), results.rulebook, results.wording),
        "findings": _findings(results),
    }


def _only(table: pa.Table, names: Iterable[str]) -> pa.Table:
    there = set(table.column_names)
    return table.select([name for name in names if name in there])


def _with_source(table: pa.Table, results: Results, name: str, cell: str) -> pa.Table:
    cells = results.workings[name][cell].to_numpy()
    return table.append_column("source", addresses(cells, results.sheets))


def _inputs(results: Results) -> pa.Table:
    inputs = results.workings["inputs"]
    names = [name for name in table_kinds()["vessels"].columns if name not in results.vessels]
    table = _only(results.arrow("inputs"), ["vessel", *(it for it in names if it not in _WITHHELD)])
    for name in (name for name in _WITHHELD if name in inputs):
        table = table.append_column(name, pa.array(np.where(inputs[name].isna(), np.nan, 1)))
    return _with_source(table, results, "inputs", "row@")


def is_shown(findings: pd.DataFrame) -> "pd.Series[bool]":
    """Which findings ask for something, and cannot quote an owner."""
    return findings["code"].isin(asking_codes()) & ~findings["field"].isin(_WITHHELD)


def _findings(results: Results) -> pa.Table:
    """The calculation looks for some codes of which it shows no message."""
    findings = results.workings["findings"]
    shown, sources = is_shown(findings).to_numpy(), results.arrow("findings")["source"]
    table = results.arrow("findings").select(["vessel", "code", "severity", "provision"])
    for name, texts in {"message": results.messages, "source": sources}.items():
        table = table.append_column(name, pc.if_else(shown, texts, None))
    return table[: int((findings["vessel"] >= 0).sum())]
