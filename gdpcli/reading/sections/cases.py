"""The section ``cases``: named changes of the data, and of what is fixed."""

from gdpcli.hints import did_you_mean, listing
from gdpcli.reading.findings import Fault
from gdpcli.reading.nodes import Node

BASE = "base"
"""The problem as it is written."""
ALL = "all"


def case_names(document: Node) -> list[str]:
    names = [BASE]
    for node in document.section("cases"):
        if (name := node.label.text) in (BASE, ALL):
            cause = f"'{name}' cannot name a case: --case {name} means "
            meaning = "the problem as it is written" if name == BASE else "every case"
            raise Fault(cause + meaning, "choose another name", node=node.label)
        names.append(name)
    return names


def chosen_case(document: Node, name: str | None) -> Node:
    """An empty mapping for the base."""
    names, nothing = case_names(document), Node({}, "", document.source)
    if name is not None and name not in names:
        hint = did_you_mean(name, names) or f"its cases are {listing(names)}"
        hint = hint if names[1:] else "add a section such as cases: {dear: {set: {price: 55}}}"
        raise Fault(f"the problem has no case '{name}'", hint, node=nothing)
    return next((node for node in document.section("cases") if node.label.text == name), nothing)
