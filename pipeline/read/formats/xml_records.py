"""Records in XML, as Access, SQL Server, MySQL and Oracle export them.

The elements become the objects and lists that the same export would have in JSON, so that the two
formats are read by the same rules.
"""

import re
from collections import Counter, defaultdict
from typing import Any

from lxml import etree
from openpyxl.utils.escape import unescape

from hawse.pipeline.read.formats.xml import local, well_formed
from hawse.pipeline.read.layout.layout import named_kind
from hawse.validators.fields import table_kinds

_HTML = re.compile(r"<(?:!doctype html|html|body|t[rdh])[\s>]", re.IGNORECASE)
# Access and .NET may put a description of the tables before their rows, and mysqldump does.
_DESCRIPTIONS = ("{http://www.w3.org/2001/XMLSchema}schema", "table_structure")
# Elements that are called by their attribute `name`, as in <field name="eni">.
_NAMED_BY_ATTRIBUTE = {"field", "column", "table_data"}


def is_xml(text: str, file_name: str) -> bool:
    """Return whether markup is XML rather than a web page."""
    says_so = text[:1000].lstrip().startswith("<?xml") or file_name.lower().endswith(".xml")
    return says_so and not _HTML.search(text)


def xml_as_json(text: str) -> Any:
    """Return the document as dicts, lists and texts. `text` must have no XML declaration."""
    root = well_formed(text)
    etree.strip_elements(root, *_DESCRIPTIONS, etree.Comment, etree.PI, with_tail=False)
    # One <anchor> is still a list of anchors, if another vessel has two.
    repeated = {
        name
        for parent in root.iter(etree.Element)
        if len(parent) > 1
        for name, count in Counter(map(_name, parent.iterchildren(etree.Element))).items()
        if count > 1
    }
    return _record(root, repeated)


def _value(element: Any, repeated: set[str]) -> Any:
    if not len(element) and (element.text or "").strip():
        unit = element.get("unit")
        return {"value": element.text, "unit": unit} if unit else element.text
    record = _record(element, repeated)
    # <anchors><anchor/><anchor/></anchors> only wraps a list.
    if len(record) == 1 and isinstance(only := next(iter(record.values())), list):
        return only
    return record or None


def _record(element: Any, repeated: set[str]) -> dict[str, Any]:
    """Return an element's attributes and children as fields. xsi:nil is skipped."""
    children: dict[str, list[Any]] = defaultdict(list)
    for child in element.iterchildren(etree.Element):
        children[_name(child)].append(_value(child, repeated))
    record = {unescape(key): text for key, text in element.items() if not key.startswith("{")}
    if _name_attribute(element):
        record = {}
    for name, values in children.items():
        is_row = isinstance(values[0], dict) and (name in repeated or _names_a_table(name))
        record[name] = values if is_row or len(values) > 1 else values[0]
    return record


def _names_a_table(name: str) -> bool:
    """Return whether an element such as <anchor> is a row, even if the file has only one."""
    return f"{name.lower()}s" in table_kinds() or named_kind(name, whole=True) is not None


def _name(element: Any) -> str:
    """Return an element's field name. Exports write a space in it as in `Year_x0020_built`."""
    return _name_attribute(element) or unescape(local(element))


def _name_attribute(element: Any) -> str | None:
    if local(element).lower() not in _NAMED_BY_ATTRIBUTE:
        return None
    return str(element.get("name") or element.get("NAME") or "") or None
