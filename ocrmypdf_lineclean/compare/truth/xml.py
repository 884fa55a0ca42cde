"""Parse XML, whatever its namespaces. Entities are never resolved."""

from typing import TypeAlias

from lxml import etree

from ...core.errors import LinecleanError

Node: TypeAlias = etree._Element


def count_elements(source: bytes) -> int:
    """Count the elements without parsing, since parsing is what takes the memory."""
    return source.count(b"<") - source.count(b"</")


def parse_xml(source: str | bytes) -> Node:
    options = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        return etree.fromstring(source, options)
    except etree.XMLSyntaxError as error:
        raise LinecleanError(f"not well-formed XML: {error.msg}") from None


def local_name(node: Node) -> str:
    return str(node.tag).rpartition("}")[2]


def attribute(node: Node, name: str, default: str = "") -> str:
    return next((value for key, value in node.items() if key.rpartition("}")[2] == name), default)


def number(node: Node, name: str) -> float:
    try:
        return float(node.get(name, ""))
    except ValueError:
        return 0.0
