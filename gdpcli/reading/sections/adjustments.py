"""Changes asked for from outside the file: ``--data`` and ``--set`` for data, and ``--fix`` for variables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from gdpcli.limits import Limits
from gdpcli.model.problem import Variable
from gdpcli.reading.document.composer import parse_document
from gdpcli.reading.document.mappings import from_python
from gdpcli.reading.findings import Fault, Findings, did_you_mean, listing
from gdpcli.reading.formulas.lookup_errors import missing_instance
from gdpcli.reading.formulas.moments import Spellings, meaning
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Key, Symbol, member_from, show
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.instances import split_name
from gdpcli.reading.nodes import Node, Source

_TRUTHS = {"true": 1.0, "false": 0.0}


class Overrides:
    """The values of ``--data`` and then of ``--set``. One without subscripts replaces a whole definition."""

    def __init__(
        self, data: Sequence[Node], settings: Mapping[str, object], findings: Findings, limits: Limits
    ) -> None:
        self.findings = findings
        self.nodes: dict[tuple[str, Key], Node] = {}
        self.mentions: dict[tuple[str, Key], Node] = {}
        """Where an error about the name points."""
        for document in data:
            with findings:
                self._lay_over({node.label.text: (node, node.label) for node in _entries(document)})
        given = {}
        for name, value in settings.items():
            label = f"--set {name}"
            with findings:
                if isinstance(value, str) and value.lstrip()[:1] in ("[", "{"):
                    node = parse_document(Source(label, value), findings, limits)
                else:
                    node = from_python(value, label)
                given[str(name)] = node, Node(None, "", node.source)
        self._lay_over(given)
        self._by_meaning: dict[str, dict[tuple[object, ...], list[Key]]] = {}
        for name, key in self.nodes:
            if key:
                self._by_meaning.setdefault(name, {}).setdefault(meaning(key), []).append(key)

    def _lay_over(self, layer: Mapping[str, tuple[Node, Node]]) -> None:
        self.nodes = {(name, key): node for (name, key), node in self.nodes.items() if name not in layer}
        for text, (node, mention) in layer.items():
            target = split_name(text)
            self.nodes.pop(target, None)  # so that the latest comes last
            self.nodes[target], self.mentions[target] = node, mention

    def body(self, symbol: Symbol, written: Node) -> Node:
        return self.nodes.get((symbol.name, ()), written) if symbol.kind in ("set", "parameter") else written

    def instance(self, symbol: Symbol, key: Key, spellings: Spellings) -> Node | None:
        """The last value that was given for an instance, however its subscripts were spelt."""
        if symbol.name not in self._by_meaning:
            return None
        for spelt in (key, _as_typed(key)):
            for given in reversed(self._by_meaning[symbol.name].get(meaning(spelt), ())):
                if spellings.are_same(given, spelt):
                    return self.nodes[symbol.name, given]
        return None

    def check_names(self, formulas: Formulas) -> None:
        for name, key in self.nodes:
            with self.findings:
                _target(formulas, name, key, ("parameter", "set"), self.mentions[name, key])


def _entries(document: Node) -> Iterator[Node]:
    """The names of a data file, which stand under `sets` and `parameters`, or by themselves."""
    if not isinstance(document.value, dict):
        raise Fault("expected a mapping of names to data", "for example: {price: 12.5}", node=document)
    for key, node in document.entries.items():
        is_section = key in ("sets", "parameters") and (node.value is None or isinstance(node.value, dict))
        for entry in node.children if is_section else [node]:
            name, bracket, rest = entry.label.text.partition("[")
            if bracket and " in " in rest:
                raise Fault("a data file has bare names", f"write just '{name.strip()}'", node=entry.label)
            yield entry


def _as_typed(key: Key) -> Key:
    """On the command line a decimal member is text."""
    return tuple([member_from(show(member)) for member in key])


def fixed(formulas: Formulas, fixes: Mapping[str, object]) -> list[Variable]:
    """The variables, with the bounds of each fixed one narrowed to its value."""
    variables, nodes = list(formulas.expander.variables), formulas.expander.graph.nodes
    for text, value in fixes.items():
        with formulas.findings:
            node = from_python(value, f"--fix {text}")
            name, key = split_name(str(text))
            symbol, key = _target(formulas, name, key, ("variable", "Boolean"), Node(None, "", node.source))
            number = _TRUTHS.get(node.text.strip().lower())
            number = formulas.number(node, {}, "a fixed value") if number is None else number
            for position in [symbol.values[key]] if key else symbol.values.values():
                index = int(nodes[int(position)].number)
                variables[index] = _narrowed(variables[index], number, Node(None, "", node.source))
    return variables


def _narrowed(variable: Variable, value: float, node: Node) -> Variable:
    cannot = f"cannot fix '{variable.name}' at {show(value)}"
    if variable.kind == "boolean" and value not in (0, 1):
        raise Fault(f"{cannot}: it is a Boolean", "give true or false", node=node)
    if not (math.isfinite(value) and variable.lower <= value <= variable.upper):
        raise Fault(f"{cannot}: its bounds are {show(variable.lower)} and {show(variable.upper)}", node=node)
    if variable.kind == "integer" and value % 1 != 0:
        raise Fault(f"{cannot}: it is an integer", node=node)
    return replace(variable, lower=value, upper=value, start=value)


def _target(
    formulas: Formulas, name: str, key: Key, kinds: tuple[str, str], node: Node
) -> tuple[Symbol, Key]:
    symbols = formulas.symbols
    symbol = symbols.get(name)
    if symbol is None:
        names = [other.name for other in symbols.values() if other.kind in kinds]
        hint = did_you_mean(name, names) or (f"it has {listing(names)}" if names else "")
        raise Fault(f"the problem has no {kinds[0]} '{name}'", hint, node=node)
    if symbol.kind not in kinds:
        hint = "--set changes parameters and sets; --fix holds variables and Booleans"
        raise Fault(f"'{name}' is {symbol.described}, not a {kinds[0]}", hint, node=node)
    if key and symbol.state == "defined" and key not in symbol.instances:
        key = next((each for each in symbol.instances if _as_typed(each) == key), key)
        key = formulas.expander.spellings.as_in(symbol.sets or symbol.values, key)
    if key and symbol.state == "defined" and key not in symbol.instances:
        fault = missing_instance(symbol, key, Syntax("name", 0))
        raise Fault(fault.cause, fault.hint, node=node)
    return symbol, key
