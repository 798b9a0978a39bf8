"""What web services wrap their records in: ArcGIS, GeoJSON, SPARQL, JSON:API and the like."""

from typing import Any

from hawse.pipeline.read.layout.nested import Record
from hawse.pipeline.read.refusals import UnusableError

_CONTENTS = ("attributes", "properties", "fields", "_source", "node")
_OF_AN_ENVELOPE = {
    "type", "id", "geometry", "geometry_name", "bbox", "centroid", "links", "relationships", "meta",
    "cursor", "createdTime", "model", "pk", "_index", "_id", "_type", "_score", "sort",
}  # fmt: skip
_NUMBER_TYPES = ("#decimal", "#double", "#float")


def unwrapped(record: Any) -> Any:
    """Return the record inside an envelope such as a GeoJSON feature, or else the record itself."""
    if type(record) is dict:
        for key in _CONTENTS:
            if type(record.get(key)) is dict and record.keys() - {key} <= _OF_AN_ENVELOPE:
                return record[key]
    return record


def query_results(answer: Record) -> list[Any] | None:
    """Return the records in the answer of a map service or a SPARQL query, or else None."""
    features, results = answer.get("features"), answer.get("results")
    if type(features) is list and ("fields" in answer or _are_wrapped(features)):
        about = answer["properties"] if type(answer.get("properties")) is dict else answer
        if about.get("exceededTransferLimit") is True:
            raise UnusableError("service_sent_part")
        return features
    if type(results) is dict and type(rows := results.get("bindings")) is list:
        return [{k: _term(v) for k, v in it.items()} if type(it) is dict else it for it in rows]
    return None


def _are_wrapped(records: list[Any]) -> bool:
    return any(unwrapped(each) is not each for each in records)


def _term(term: Any) -> Any:
    """Return the value of a SPARQL term, which holds it as text beside its type."""
    if type(term) is not dict or "value" not in term:
        return term
    try:
        is_number = str(term.get("datatype")).endswith(_NUMBER_TYPES)
        return float(term["value"]) if is_number else term["value"]
    except (ValueError, TypeError):
        return term["value"]
