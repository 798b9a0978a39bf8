"""Parses XML and ignores its namespaces, which programs write in many ways."""

from typing import Any

from lxml import etree

from hawse.pipeline.read.refusals import UnusableError


def parsed(xml: bytes) -> Any:
    """Return the root of a workbook's part. Faults are tolerated: calamine judges those."""
    parser = etree.XMLParser(recover=True, resolve_entities=False, huge_tree=True)
    root = etree.fromstring(xml.lstrip() or b"<none/>", parser)
    return etree.Element("none") if root is None else root


def well_formed(text: str) -> Any:
    """Return the root of an XML file, or refuse it with the line of the fault."""
    try:
        return etree.fromstring(text.strip(), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        if "depth" in str(error.msg):
            raise UnusableError("file_nested_too_deep") from error
        raise UnusableError("xml_invalid", line=error.lineno) from error


def local(element: Any) -> str:
    """Return an element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def attributes(element: Any) -> dict[str, str]:
    """Return an element's attributes by name, without namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
