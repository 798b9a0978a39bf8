"""XML without its namespaces, which writers spell in many ways."""

from typing import Any

from lxml import etree

from hawse.pipeline.read.refusals import NestedError, UnusableError


def parsed(xml: bytes) -> Any:
    """A part's root. What is amiss in its XML is for calamine to refuse or let pass."""
    parser = etree.XMLParser(recover=True, resolve_entities=False, huge_tree=True)
    root = etree.fromstring(xml.lstrip() or b"<none/>", parser)
    return etree.Element("none") if root is None else root


def well_formed(text: str) -> Any:
    """The root of a file that is XML as a whole. A fault is named by its place, and not quoted."""
    try:
        return etree.fromstring(text.strip(), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        if "depth" in str(error.msg):
            raise NestedError from error
        raise UnusableError(f"it is cut off, or not valid XML in line {error.lineno}") from error


def local(element: Any) -> str:
    """An element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def attributes(element: Any) -> dict[str, str]:
    """By their names, without any namespace."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
