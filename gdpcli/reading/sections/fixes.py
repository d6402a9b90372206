"""Variables that are held at one value, by ``--fix`` or by a case."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from gdpcli.model.problem import Index, Variable
from gdpcli.reading.document.frames import Series, is_frame
from gdpcli.reading.document.mappings import from_python, labelled
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Key, member_from, show
from gdpcli.reading.instances import split_name
from gdpcli.reading.nodes import Node
from gdpcli.reading.sections.adjustments import existing, target
from gdpcli.reading.sections.subscripts import Instances

_TRUTHS = {"true": 1.0, "false": 0.0}

type Indices = Mapping[str, Sequence[Index]]


def fixed(formulas: Formulas, case: Node, fixes: Mapping[str, object], indices: Indices) -> list[Variable]:
    """The variables, with the bounds of each fixed one narrowed to its value. A later value wins."""
    variables = list(formulas.expander.variables)
    for node in case.section("fix"):
        with formulas.findings:
            _fix(formulas, variables, node.label.text, node, node.label)
    for text, value in fixes.items():
        with formulas.findings:
            node = from_python(value, f"--fix {text}")
            mention = Node(None, "", node.source)
            own = indices.get(str(text).strip(), ())
            if is_frame(value) or isinstance(node.source, Series) or (own and isinstance(node.value, list)):
                node = _by_member(node, own, mention)
            _fix(formulas, variables, str(text), node, mention)
    return variables


def _by_member(node: Node, indices: Sequence[Index], mention: Node) -> Node:
    if isinstance(node.source, Series) and (found := labelled(node, [each.name for each in indices])):
        return found
    hint = "give a mapping, or a Series with each member once in a named index, as from set_index"
    raise Fault("these values are not labelled by their members", hint, node=mention)


def _fix(formulas: Formulas, variables: list[Variable], text: str, given: Node, mention: Node) -> None:
    (name, subscripts), expander = split_name(text), formulas.expander
    symbol = target(formulas, name, ("variable", "Boolean"), mention)
    instances = Instances(formulas, name, symbol.values)
    for pattern, node in _leaves(subscripts, given) if symbol.state == "defined" else ():
        keys = existing(instances, symbol, pattern, mention)
        number = _TRUTHS.get(node.text.strip().lower())
        number = formulas.number(node, {}, "a fixed value") if number is None else number
        for key in keys:
            index = int(expander.graph.nodes[int(symbol.values[key])].number)
            variables[index] = _narrowed(expander.variables[index], number, mention)


def _leaves(subscripts: Key, node: Node) -> Iterator[tuple[Key, Node]]:
    """A mapping gives a value for each member."""
    node = (node.source.by_label if isinstance(node.source, Series) else None) or node
    if not node.entries:
        yield subscripts, node
    for label, entry in node.entries.items():
        yield from _leaves((*subscripts, member_from(label)), entry)


def _narrowed(variable: Variable, value: float, node: Node) -> Variable:
    cannot = f"cannot fix '{variable.name}' at {show(value)}"
    if variable.kind == "boolean" and value not in (0, 1):
        raise Fault(f"{cannot}: it is a Boolean", "give true or false", node=node)
    if not (math.isfinite(value) and variable.lower <= value <= variable.upper):
        raise Fault(f"{cannot}: its bounds are {show(variable.lower)} and {show(variable.upper)}", node=node)
    if variable.kind == "integer" and value % 1 != 0:
        raise Fault(f"{cannot}: it is an integer", node=node)
    return replace(variable, lower=value, upper=value, start=value)
