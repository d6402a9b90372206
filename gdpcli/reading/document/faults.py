"""The faults that a document can have in any notation."""

from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.nodes import Node


def duplicate_key(node: Node, first: Node) -> Fault:
    where = f"; it is first given on line {first.label.line}" if first.label.line else ""
    return Fault(f"duplicate key '{node.label.text}'{where}", "rename or remove one of them", node=node.label)


def too_deep(node: Node) -> Fault:
    return TooLarge(f"lists and mappings nest deeper than the limit of {ceilings.DOCUMENT_DEPTH}", node=node)


def too_many_values(node: Node) -> Fault:
    cause = f"the problem holds more than the limit of {ceilings.DOCUMENT_VALUES:,} values"
    return TooLarge(cause, node=node)
