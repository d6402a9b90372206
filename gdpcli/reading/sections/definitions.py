"""Sets, parameters, expressions and functions, each defined after those that it uses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from gdpcli.model.moments import moment_of
from gdpcli.reading.findings import Fault
from gdpcli.reading.formulas.expansion import UserFunction
from gdpcli.reading.formulas.lookup_errors import CONSTANTS, NO_MEMBER
from gdpcli.reading.formulas.positions import POSITIONS
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import (
    Bindings,
    Key,
    Kind,
    Member,
    Members,
    Symbol,
    declare,
    is_member,
    member_from,
    show,
)
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.nodes import LABEL, Node
from gdpcli.reading.sections.adjustments import Change, Overrides, changed
from gdpcli.reading.tables.inline import Leaf, Surplus, fill, table_reference

if TYPE_CHECKING:
    from gdpcli.reading.tables.references import Tables
    from gdpcli.reading.tables.summaries import Summary

_SECTIONS: dict[str, Kind] = {
    "sets": "set",
    "parameters": "parameter",
    "expressions": "expression",
    "functions": "function",
}


@dataclass(slots=True, eq=False)
class _Definition:
    symbol: Symbol
    heading: Heading
    body: Node
    uses: list[Symbol] = field(default_factory=list)
    is_given: bool = False
    """From outside the file."""


class Definitions:
    def __init__(self, formulas: Formulas, overrides: Overrides, folder: Path) -> None:
        self.formulas = formulas
        self.overrides = overrides
        self.folder = folder
        self.pending: dict[Symbol, _Definition] = {}
        self.order: list[_Definition] = []
        self.changed_by: dict[Symbol, str] = {}
        """The name, given from outside the file, that a symbol rests on."""
        self._tables: Tables | None = None

    @property
    def tables(self) -> Tables:
        """Most problems have none, and are spared the import."""
        from gdpcli.reading.tables.references import Tables

        self._tables = self._tables or Tables(self.formulas, self.folder)
        return self._tables

    def finish_tables(self) -> tuple[Summary, ...]:
        return self._tables.finish() if self._tables else ()

    def declare(self, document: Node) -> None:
        for section, kind in _SECTIONS.items():
            for node in document.section(section):
                with self.formulas.findings:
                    heading = (self.formulas.signature if kind == "function" else self.formulas.heading)(
                        node.label
                    )
                    symbol = declare(self.formulas.symbols, heading.name, kind, heading.node)
                    body = self.overrides.body(symbol, node)
                    self.pending[symbol] = _Definition(symbol, heading, body, is_given=body is not node)

    def define_constants(self) -> None:
        """Everything that holds no variable, so that the variables' sets and bounds can use it."""
        # Sets come first, and of those the written-out ones, since any formula may name their members.
        sets = [each for each in self.pending.values() if each.symbol.kind == "set"]
        self._find_all_uses(sets)
        self._define_from([each for each in sets if not each.uses])
        known = len(self.formulas.expander.member_names)
        self._find_all_uses(self.pending.values())
        self._define_from(sets)
        if len(self.formulas.expander.member_names) > known:
            self._find_all_uses(self.pending.values())
        self._define_from(list(self.pending.values()))

    def _find_all_uses(self, definitions: Iterable[_Definition]) -> None:
        for definition in definitions:
            self._find_uses(definition)

    def _define_from(self, roots: Sequence[_Definition]) -> None:
        """These and all that they use, but for what holds variables."""
        first = len(self.order)
        for root in roots:
            self._order_from(root)
        for definition in self.order[first:]:
            if not definition.symbol.varies or definition.symbol.kind == "function":
                self._define(definition)

    def define_expressions(self) -> None:
        for definition in self.order:
            if definition.symbol.varies and definition.symbol.kind != "function":
                self._define(definition)

    def _find_uses(self, definition: _Definition) -> None:
        symbol, clauses = definition.symbol, definition.heading.clauses
        changes = [
            each.value for each in self.overrides.changes.get(symbol.name, ()) if each.key or each.operator
        ]
        leaves = *_formula_leaves(definition), *(changes if symbol.kind == "parameter" else ())
        trees = [self._tree(leaf) for leaf in leaves]
        found: dict[Symbol, None] = {}
        if symbol.kind == "function":
            for tree in trees:
                self._collect(tree, frozenset(name.text for name in clauses), found, subscript=False)
            if symbol in found:
                self._report_cycle([symbol])
        else:
            whole = Syntax("generator", 0, (Syntax("tuple", 0, tuple(trees)), *clauses))
            self._collect(whole, frozenset(), found, subscript=False)
        definition.uses = [other for other in found if other is not symbol]

    def _tree(self, leaf: Node) -> Syntax:
        try:
            return self.formulas.parse(leaf, keep=True)[0]
        except Fault:  # it may be a member such as New York; if not, defining it reports the fault
            return Syntax("member", 0)

    def _collect(
        self, tree: Syntax, bound: frozenset[str], found: dict[Symbol, None], subscript: bool
    ) -> None:
        operands: Sequence[Syntax] = tree.operands
        if tree.op == "generator":
            for clause in operands[1:]:
                self._collect(clause.operands[0], bound, found, subscript=False)
                bound = bound.union(name.text for name in clause.operands[1:])
            operands = operands[:1]
        elif tree.op == "name" and tree.text not in bound:
            symbol = self.formulas.symbols.get(tree.text)
            # A bare subscript that is no parameter is a member, if some set has one of that name.
            is_listed = subscript and not operands and tree.text in self.formulas.expander.member_names
            if symbol and (symbol.kind == "parameter" or not is_listed):
                found[symbol] = None
        elif tree.op == "call" and not self.formulas.expander.is_built_in(tree):
            found[self.formulas.symbols[tree.text]] = None
        for k, operand in enumerate(operands):
            is_sought = tree.op == "call" and k == 0 and POSITIONS.get(tree.text) == 2
            is_branch = subscript and tree.op == "conditional" and k != 1
            self._collect(operand, bound, found, subscript=tree.op == "name" or is_sought or is_branch)

    def _order_from(self, root: _Definition) -> None:
        """A depth-first walk on a stack of its own, since generated files chain thousands of names."""
        if self.pending.get(root.symbol) is None:
            return
        path = {root.symbol: iter(root.uses)}
        while path:
            symbol = next(reversed(path))
            used = next(path[symbol], None)
            if used is None:
                path.popitem()
                self._finish(self.pending.pop(symbol))
            elif used in path:
                self._report_cycle([*path][[*path].index(used) :])
            elif used in self.pending:
                path[used] = iter(self.pending[used].uses)

    def _finish(self, definition: _Definition) -> None:
        symbol = definition.symbol
        symbol.varies = symbol.kind in ("expression", "function") and any(
            used.varies or used.kind in ("variable", "Boolean") for used in definition.uses
        )
        causes = [self.changed_by[used] for used in definition.uses if used in self.changed_by]
        if definition.is_given or causes:
            self.changed_by[symbol] = symbol.name if definition.is_given else causes[0]
        self.order.append(definition)

    def _report_cycle(self, cycle: list[Symbol]) -> None:
        chain = " -> ".join(symbol.name for symbol in (*cycle, cycle[0]))
        for symbol in cycle:
            symbol.state = "broken"
        hint = "give one of them a value, or make it a variable and state the relation as a constraint"
        if cycle[0].kind == "function":
            hint = "a function may not lead back to itself; for a recurrence, index an expression"
        self.formulas.findings.error(Fault(f"circular definition: {chain}", hint, node=cycle[0].node))

    def _define(self, definition: _Definition) -> None:
        self.formulas.define([definition.symbol], self._instances, definition)

    def _instances(self, definition: _Definition) -> None:
        symbol = definition.symbol
        define = {
            "set": self._set,
            "parameter": self._parameter,
            "expression": self._expression,
            "function": self._function,
        }
        try:
            define[symbol.kind](symbol, definition.heading, definition.body)
        except Surplus as fault:
            if symbol in self.changed_by and not definition.is_given:
                fault.hint = (
                    f"'{self.changed_by[symbol]}' was changed from outside the file; give '{symbol.name}' "
                    "new data too, or declare it over a set that stays whole"
                )
            raise

    def _function(self, symbol: Symbol, heading: Heading, body: Node) -> None:
        parameters = [name.text for name in heading.clauses]
        tree, length = self.formulas.parse(body, keep=True)
        function = UserFunction(parameters, tree, length, tree.height(), body)
        self.formulas.expander.functions[symbol.name] = function

    def _set(self, symbol: Symbol, heading: Heading, body: Node) -> None:
        if not heading.clauses and isinstance(body.value, dict):
            symbol.sets[()] = self.tables.members(symbol.name, body)
            return
        for key, bindings, leaf in self._overridden(symbol, fill(self.formulas, heading, body))[0]:
            symbol.sets[key] = self._members(leaf, bindings)

    def _members(self, node: Node, bindings: Bindings) -> Members:
        expander = self.formulas.expander
        if not isinstance(node.value, list):
            if "," in node.text and not any(mark in node.text for mark in ("(", "[", " for ")):
                raise Fault("a list of members needs brackets", f"write [{node.text}]", node=node)
            return self.formulas.expand(node, bindings, expander.members)
        members = Members({})
        for item in node.value:
            key: Key = tuple(map(_member, item.value if isinstance(item.value, list) else [item]))
            if not key or members.arity not in (0, len(key)):
                raise Fault("the members of a set must all have the same length", node=item)
            if key in members.keys:
                raise Fault(f"'{show(key)}' is in this set twice", "remove one", node=item)
            members.keys[key] = None
        expander.spend(len(members.keys), None)
        expander.add_listed(members)
        return members

    def _parameter(self, symbol: Symbol, heading: Heading, body: Node) -> None:
        written = (
            self.tables.values(heading, body) if table_reference(body) else fill(self.formulas, heading, body)
        )
        leaves, relative = self._overridden(symbol, written)
        for key, bindings, leaf in leaves:
            if isinstance(leaf.value, list | dict):
                hint = f"declare a set for it, as in {heading.name}[i in I]"
                cause = f"'{heading.name}' has no index for this data; expected one number"
                raise Fault(cause, hint, node=leaf)
            symbol.values[key] = self._datum(leaf, bindings)
        for key, bindings, change in relative:  # only now, or a recurrence would compound them
            symbol.values[key] = changed(self.formulas, symbol, key, change, bindings)

    def _overridden(
        self, symbol: Symbol, leaves: Iterable[Leaf]
    ) -> tuple[Iterable[Leaf], list[tuple[Key, Bindings, Change]]]:
        """The leaves with their new values, and the relative changes that are still to be made."""
        if not self.overrides.touches_instances(symbol):
            return leaves, []
        instances = {key: (bindings, leaf) for key, bindings, leaf in leaves}
        changes = self.overrides.by_instance(self.formulas, symbol, instances)
        given = {key: first.value for key, (first, *_) in changes.items() if not first.operator}
        relative = [
            (key, instances[key][0], each) for key in changes for each in changes[key] if each.operator
        ]
        return [
            (key, bindings, given.get(key, leaf)) for key, (bindings, leaf) in instances.items()
        ], relative

    def _datum(self, leaf: Node, bindings: Bindings) -> Member:
        if leaf.style == LABEL or (isinstance(leaf.value, str) and moment_of(leaf.text) is not None):
            return leaf.text
        is_known = isinstance(leaf.value, str) and leaf.text in self.formulas.expander.member_names
        scopes = bindings, self.formulas.symbols, CONSTANTS
        if is_known and not any(leaf.text in names for names in scopes):
            return leaf.text
        return self.formulas.constant(leaf, bindings, "a parameter")

    def _expression(self, symbol: Symbol, heading: Heading, body: Node) -> None:
        for bindings, key in self.formulas.instances(heading, {}):
            symbol.values[key] = self.formulas.expand(body, bindings, self.formulas.expander.anything)


def _formula_leaves(definition: _Definition) -> Iterator[Node]:
    """The scalars of a definition that are formulas. What a set lists, or a table's file name, is none."""
    body = definition.body
    stack = (
        [node for key, node in body.entries.items() if key == "default"] if table_reference(body) else [body]
    )
    while stack:
        node = stack.pop()
        if isinstance(node.value, str):
            yield node
        elif definition.symbol.kind != "set" or isinstance(node.value, dict):
            stack += node.children


def _member(node: Node) -> Member:
    text = node.text.strip()
    if isinstance(node.value, list | dict) or not text:
        raise Fault("expected a name or a number as a member", node=node)
    if isinstance(node.value, int | float) and not isinstance(node.value, bool):
        if node.value % 1 != 0 and not is_member(node.value):
            raise Fault(f"{NO_MEMBER}, and this is {text}", node=node)
        return float(node.value) if abs(node.value) < 1e15 else text
    if node.style == "," and text.count("(") != text.count(")"):
        raise Fault("a tuple in a list is written in square brackets", "write [[a, b], [b, c]]", node=node)
    ends = text.split("..")
    if node.style in ("", ",") and len(ends) == 2 and isinstance(member_from(ends[0]), float):
        raise Fault("a range is not a member", f"write it without the brackets: {text}", node=node)
    return member_from(text)
