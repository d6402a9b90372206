"""Changes of the data from outside its definition: ``--data``, ``--set``, and those of a case."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from gdpcli.hints import did_you_mean, listing
from gdpcli.limits import Limits
from gdpcli.model.constants import fold
from gdpcli.reading.document.composer import parse_document
from gdpcli.reading.document.frames import Frame
from gdpcli.reading.document.mappings import from_python
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.formulas.lookup_errors import missing_instance
from gdpcli.reading.formulas.scalars import Formulas
from gdpcli.reading.formulas.symbols import Bindings, Key, Symbol, instance_name, show
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.instances import split_name
from gdpcli.reading.nodes import Node, Source
from gdpcli.reading.sections.subscripts import Instances
from gdpcli.reading.tables.inline import table_reference

_RELATIVE = re.compile(r"(.+?)\s*([-+*/])\s*=?", re.DOTALL)


class Change(NamedTuple):
    """`operator` is one of ``* / + -``, or empty for a new value. An error about the name is at `mention`.

    It `spares` the instances that these subscripts stand for.
    """

    name: str
    key: Key
    operator: str
    value: Node
    mention: Node
    spares: tuple[Key, ...] = ()

    @property
    def replaces_definition(self) -> bool:
        return not (self.key or self.operator)


class Overrides:
    """Data files, then a case, then ``--set``; but what a case scales is scaled last.

    A value without subscripts replaces a whole definition. The other changes are made in their order.
    """

    def __init__(
        self,
        data: Sequence[Node],
        case: Node,
        settings: Mapping[str, object],
        findings: Findings,
        limits: Limits,
    ) -> None:
        self.findings = findings
        self.changes: dict[str, list[Change]] = {}
        for document in data:
            with findings:
                self._lay_over([_change(node.label.text, node, node.label) for node in _entries(document)])
        of_case = [_change(node.label.text, node, node.label) for node in case.section("set")]
        self._lay_over([each for each in of_case if not each.operator])
        self._lay_over(given := list(self._given(settings, limits)))
        replaced = {(each.name, each.key) for each in given if not each.operator}
        for change in of_case:
            if not change.operator and replaced & {(change.name, ()), (change.name, change.key)}:
                cause = f"--set {change.name} wins over what the case '{case.label.text}' sets"
                findings.caution(Fault(cause, node=change.mention))
        self._lay_over([_sparing(each, of_case[k:]) for k, each in enumerate(of_case) if each.operator])

    def _given(self, settings: Mapping[str, object], limits: Limits) -> Iterator[Change]:
        for name, value in settings.items():
            label = f"--set {name}"
            with self.findings:
                if isinstance(value, str) and value.lstrip()[:1] in ("[", "{"):
                    node = parse_document(Source(label, value), self.findings, limits)
                else:
                    node = from_python(value, label)
                yield _change(str(name), node, Node(None, "", Source(label)))

    def _lay_over(self, layer: Sequence[Change]) -> None:
        self.changes |= {each.name: [] for each in layer if each.replaces_definition}
        for change in layer:
            self.changes.setdefault(change.name, []).append(change)

    def body(self, symbol: Symbol, written: Node) -> Node:
        changes = self.changes.get(symbol.name, ()) if symbol.kind in ("set", "parameter") else ()
        given = [each.value for each in changes if each.replaces_definition]
        return _with_settings_of(written, given[-1]) if given else written

    def touches_instances(self, symbol: Symbol) -> bool:
        return not all(each.replaces_definition for each in self.changes.get(symbol.name, ()))

    def by_instance(
        self, formulas: Formulas, symbol: Symbol, keys: Collection[Key]
    ) -> dict[Key, list[Change]]:
        """Each instance's last new value, if it has one, and the relative changes that follow it."""
        instances, found = Instances(formulas, symbol.name, keys), dict[Key, list[Change]]()
        for change in self.changes[symbol.name]:
            if change.operator and symbol.kind == "set":
                raise Fault(
                    f"'{symbol.name}' is a set, so '{change.operator}=' has no meaning", node=change.mention
                )
            spared = {key for each in change.spares for key in instances.named_by(each, change.mention)}
            for key in () if change.replaces_definition else instances.named_by(change.key, change.mention):
                if key not in spared:
                    found[key] = [*found.get(key, ()), change] if change.operator else [change]
        return found

    def check_names(self, formulas: Formulas) -> None:
        for name, changes in self.changes.items():
            with self.findings:
                symbol = target(formulas, name, ("parameter", "set"), changes[0].mention)
                instances = Instances(formulas, name, symbol.sets or symbol.values)
                for change in changes if symbol.state == "defined" else ():
                    with self.findings:
                        existing(instances, symbol, change.key, change.mention)


def changed(formulas: Formulas, symbol: Symbol, key: Key, change: Change, bindings: Bindings) -> float:
    """An instance's value after a relative change, in exact arithmetic."""
    value, name = symbol.values[key], instance_name(symbol.name, key)
    if isinstance(value, str):
        raise Fault(f"{name} is the member '{value}', and no number", node=change.mention)
    if isinstance(change.value.value, list | dict):
        raise Fault(f"'{change.operator}=' takes one number", node=change.mention)
    amount = formulas.number(change.value, bindings, "a change")
    op = {"*": "mul", "/": "div"}.get(change.operator, "sum")
    result = fold(op, (value, -amount if change.operator == "-" else amount))
    if math.isnan(result):
        cause = f"{name} would be {show(value)} {change.operator} {show(amount)}, which has no value"
        raise Fault(cause, node=change.mention)
    return result


def target(formulas: Formulas, name: str, kinds: tuple[str, str], mention: Node) -> Symbol:
    symbols = formulas.symbols
    symbol = symbols.get(name)
    if symbol is None:
        names = [other.name for other in symbols.values() if other.kind in kinds]
        hint = did_you_mean(name, names) or (f"it has {listing(names)}" if names else "")
        raise Fault(f"the problem has no {kinds[0]} '{name}'", hint, node=mention)
    if symbol.kind not in kinds:
        hint = "--set changes parameters and sets; --fix holds variables and Booleans"
        raise Fault(f"'{name}' is {symbol.described}, not a {kinds[0]}", hint, node=mention)
    return symbol


def existing(instances: Instances, symbol: Symbol, given: Key, mention: Node) -> Collection[Key]:
    if (keys := instances.named_by(given, mention)) or not given:
        return keys
    fault = missing_instance(symbol, given, Syntax("name", 0))
    raise Fault(fault.cause, fault.hint, node=mention)


def _change(text: str, value: Node, mention: Node) -> Change:
    """``price*=1.2`` arrives as the name ``price*`` and its value."""
    relative = _RELATIVE.fullmatch(text.strip())
    name, key = split_name(relative[1] if relative else text)
    return Change(name, key, relative[2] if relative else "", value, mention)


def _sparing(change: Change, later: Sequence[Change]) -> Change:
    """A case scales last, but not the instances that it goes on to give a value."""
    keys = (each.key for each in later if each.name == change.name and each.key and not each.operator)
    return change._replace(spares=tuple(keys))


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


def _with_settings_of(written: Node, given: Node) -> Node:
    """A `DataFrame` in place of a table is read as that would be, as far as it has the same headings."""
    frame = given.entries.get("csv")
    if frame is None or not isinstance(frame.source, Frame) or not table_reference(written):
        return given
    headings = {cell.text for cell in frame.source.rows[0]}
    for key, node in written.entries.items():
        is_at_hand = all(each.text in headings for each in node.children or [node])
        if key in ("default", "others") or (key in ("column", "columns") and is_at_hand):
            given.entries.setdefault(key, node)
    return given
