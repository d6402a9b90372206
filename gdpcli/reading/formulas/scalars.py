# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""Where nodes meet formulas: a scalar is parsed and expanded, and any fault is placed in the file."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import ParamSpec, TypeVar

from gdpcli.limits import Limits
from gdpcli.model.constants import literal
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, Findings
from gdpcli.reading.formulas.expansion import RESERVED, Expander
from gdpcli.reading.formulas.lookup_errors import NOT_A_NUMBER, placed
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, State, Symbol
from gdpcli.reading.formulas.syntax import Parser, Syntax
from gdpcli.reading.formulas.tokens import is_name
from gdpcli.reading.nodes import Node

P = ParamSpec("P")
T = TypeVar("T")

_CUT_AT_COMMA = "inside [...] or {...}, YAML cuts a formula at each comma; put the formula in quotes"


class Heading:
    """A name with the loops that it is declared over, such as ``flow[s in SITES, t in T]``."""

    def __init__(self, name: str, clauses: tuple[Syntax, ...], node: Node) -> None:
        self.name, self.clauses, self.node = name, clauses, node


class Formulas:
    """What every section of the file is read with."""

    def __init__(self, findings: Findings, limits: Limits) -> None:
        self.findings = findings
        self.symbols: dict[str, Symbol] = {}
        self.expander = Expander(self.symbols, limits)
        self._templates: dict[str, tuple[Syntax, int]] = {}

    def heading(self, node: Node, label: bool = False) -> Heading:
        """A `label`, such as a constraint's, is in no formula, so without indices it may be any text."""
        if is_name(node.text) or (label and "[" not in node.text):
            return Heading(node.text, (), node)
        try:
            tree = Parser(node.text).heading()
        except Fault as fault:
            if "[" not in node.text and not node.text.isidentifier():
                fault.cause = f"'{node.text}' is not a name"
                fault.hint = "a name is made of letters, digits and _, and does not start with a digit"
            raise placed(fault, node, {}) from None
        return Heading(tree.text, tree.operands, node)

    def signature(self, node: Node) -> Heading:
        """Its clauses are the parameters."""
        try:
            tree = Parser(node.text).signature()
        except Fault as fault:
            raise placed(fault, node, {}) from None
        if tree.text in RESERVED:
            raise Fault(f"'{tree.text}' is a function of the language", "choose another name", node=node)
        return Heading(tree.text, tree.operands, node)

    def instances(self, heading: Heading, bindings: Bindings) -> Iterable[tuple[Bindings, Key]]:
        return self._turns(heading, bindings) if heading.clauses else [(bindings, ())]

    def _turns(self, heading: Heading, bindings: Bindings) -> Iterator[tuple[Bindings, Key]]:
        try:
            for turn in self.expander.loop(heading.clauses, bindings, ceilings.INSTANCES):
                if self.expander.cautions:
                    self._place_cautions(heading.node)
                yield turn
        except Fault as fault:
            raise placed(fault, heading.node, bindings) from None
        self._place_cautions(heading.node)

    def _place_cautions(self, node: Node) -> None:
        while self.expander.cautions:
            self.findings.caution(placed(self.expander.cautions.pop(), node, {}))

    def define(
        self, symbols: Sequence[Symbol], how: Callable[P, None], *args: P.args, **kwargs: P.kwargs
    ) -> None:
        """Run `how` to give symbols their instances. If it fails, later uses of them fail quietly."""
        if "broken" in [symbol.state for symbol in symbols]:
            _mark(symbols, "broken")
            return
        outcome: State = "broken"
        _mark(symbols, "defining")
        with self.findings:
            how(*args, **kwargs)
            outcome = "defined"
        _mark(symbols, outcome)

    def parse(self, node: Node, keep: bool) -> tuple[Syntax, int]:
        """A scalar's syntax tree and its length in tokens. Only trees that will be needed again are kept."""
        if isinstance(node.value, (int, float)):
            return Syntax("number", 0, (), "", _literal(node)), 1
        if not isinstance(node.value, str):
            raise Fault("expected a number or a formula here", node=node)
        parsed = self._templates.get(node.text) if self._templates else None
        if parsed is None:
            try:
                parser = Parser(node.text)
                parsed = parser.formula(), len(parser.tokens)
            except Fault as fault:
                if node.style == "," and fault.cause.endswith("never closed"):
                    fault.hint = _CUT_AT_COMMA
                raise placed(fault, node, {}) from None
            if keep:
                self._templates[node.text] = parsed
        return parsed

    def expand(self, node: Node, bindings: Bindings, how: Callable[[Syntax, Bindings], T]) -> T:
        tree, length = self.parse(node, bool(bindings))
        try:
            self.expander.spend(length, None)
            return how(tree, bindings)
        except Fault as fault:
            raise placed(fault, node, bindings) from None
        finally:
            while self.expander.warnings:
                self.findings.warn(placed(self.expander.warnings.pop(), node, bindings))
            self._place_cautions(node)

    def algebra(self, node: Node, bindings: Bindings) -> int:
        expander = self.expander
        return self.expand(
            node, bindings, lambda tree, b: expander.folder.position(expander.algebra(tree, b), tree.at)
        )

    def constant(self, node: Node, bindings: Bindings, purpose: str) -> Member:
        if isinstance(node.value, (int, float)):
            return _literal(node)
        return self.expand(node, bindings, lambda tree, b: self.expander.constant(tree, b, purpose))

    def number(self, node: Node, bindings: Bindings, purpose: str) -> float:
        if isinstance(node.value, (int, float)):
            return _literal(node)
        return self.expand(node, bindings, lambda tree, b: self.expander.number(tree, b, purpose))


def _mark(symbols: Sequence[Symbol], state: State) -> None:
    for symbol in symbols:
        symbol.state = state


_whole = lru_cache(4096)(float)  # so that equal bounds share one object


def _literal(node: Node) -> float:
    value = node.value
    if type(value) is int:
        return literal(str(value)) if abs(value) >= 10**14 else _whole(value)
    assert isinstance(value, (int, float))
    if math.isnan(value):
        raise Fault(NOT_A_NUMBER, "give a number, or inf for no bound", node=node)
    return value
