# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""Syntax trees to the model's graph, with every loop unrolled and every name looked up."""

import math
from collections.abc import Callable, Hashable
from functools import reduce
from typing import NamedTuple, TypeVar

from gdpcli.limits import Limits
from gdpcli.model.constants import rounded
from gdpcli.model.evaluation import COUNTS
from gdpcli.model.graph import Folded
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, NotData, TooLarge, counted
from gdpcli.reading.formulas import curves, elements, integers
from gdpcli.reading.formulas.clock import CLOCK, read_clock
from gdpcli.reading.formulas.lookup_errors import CONSTANTS, missing_instance, placed, unknown_function
from gdpcli.reading.formulas.positions import POSITIONS
from gdpcli.reading.formulas.propositions import (
    LOGIC_IN_ALGEBRA,
    QUANTIFIERS,
    Propositions,
    is_logic,
    numeric,
)
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Symbol, Term, member_from, show
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.nodes import Node

T = TypeVar("T")

_AGGREGATES = ("sum", "prod", "min", "max")
RESERVED = (*_AGGREGATES, *QUANTIFIERS, *COUNTS)
"""The functions that no function of the user's may replace."""
_OPERATIONS = {**dict.fromkeys((*FUNCTIONS, "sign"), 1), "lmtd": 2}
_ARITIES = {**_OPERATIONS, **dict.fromkeys(("floor", "ceil", "card"), 1), "mod": 2, **CLOCK}
_OF_ANY_ARITY = ("piecewise", "element", "alldiff")
_MISPLACED = {
    "compare": (
        "a comparison is not a number",
        "for 1 where it holds and 0 elsewhere, put it in brackets, or write (1 if ... else 0)",
    ),
    "range": ("a range is not a number", "ranges are for sets, loops and the bounds of a variable"),
    "tuple": ("a list in brackets is not a number", "write decimals with a point, as in 1.5"),
    "generator": ("a loop needs a function around it", "write it like sum(x[i] for i in I)"),
}


class UserFunction(NamedTuple):
    """`length` is that of the body in tokens, and `height` in levels."""

    parameters: list[str]
    body: Syntax
    length: int
    height: int
    node: Node


class Expander(Propositions):
    def __init__(self, symbols: dict[str, Symbol], limits: Limits) -> None:
        super().__init__(symbols, limits)
        self.functions: dict[str, UserFunction] = {}
        self._scalars: dict[str, Term] = {}  # a large flat file is mostly look-ups of these
        self._names: dict[Syntax, list[str]] = {}
        self._aggregates: dict[Hashable, tuple[Term, int]] = {}
        self._has_signs = False
        self._calls = self._depth = 0

    def checkpoint(self, at: int | None) -> None:
        Propositions.checkpoint(self, at)
        if len(self.graph.nodes) > ceilings.OPERATIONS:
            raise TooLarge(f"the model has more than the limit of {ceilings.OPERATIONS:,} operations", at=at)

    def anything(self, tree: Syntax, bindings: Bindings) -> Term | str:
        op = tree.op
        if op == "name":
            return self.reference(tree, bindings)
        if op == "member":
            return member_from(tree.text)
        if op == "call" and not self.is_built_in(tree):
            return self.invoke(tree, bindings, self.value)
        if op == "call" and tree.text in POSITIONS:
            return _single(self.position(tree, bindings), tree)
        if op == "call" and tree.text == "alldiff":
            items = [
                (self.algebra(item, inner), item) for item, inner in self.spread(tree.operands, bindings)
            ]
            return integers.all_different(self.folder, self.grids, tree, items)
        if op == "conditional":
            return self.conditional(tree, bindings)
        return self.logic(tree, bindings) if is_logic(tree) else self.algebra(tree, bindings)

    def conditional(self, tree: Syntax, bindings: Bindings) -> Term | str:
        """On data, the other branch is not read."""
        first, test, second = tree.operands
        if type(truth := self.test(test, bindings)) is not int:
            return self.value(first if truth else second, bindings)
        if is_logic(first) or is_logic(second):
            return self.selection(tree, bindings)
        values = self.algebra(first, bindings), self.algebra(second, bindings)
        return self.folder.combine("if", (truth, *values), tree.at)

    def value(self, tree: Syntax, bindings: Bindings) -> Term | str:
        """As `anything`, where a word that names nothing else may be a member."""
        is_word = tree.op == "name" and not (
            tree.operands or tree.text in self.symbols or tree.text in bindings
        )
        return tree.text if is_word and tree.text in self.member_names else self.anything(tree, bindings)

    def reference(self, tree: Syntax, bindings: Bindings) -> Term | str:
        name = tree.text
        if name in bindings:
            return self.bound(tree, bindings[name])
        if name in CONSTANTS and name not in self.symbols and not tree.operands:
            return CONSTANTS[name]
        symbol = self.symbol(tree, bindings)
        if symbol.kind == "set":
            raise Fault(f"'{name}' is a set, not a number", f"its size is card({name})", at=tree.at)
        if symbol.kind == "function":
            raise Fault(f"'{name}' is a function", f"give it its arguments, as in {name}(...)", at=tree.at)
        try:
            key = self.key(tree.operands, bindings) if tree.operands else ()
        except NotData:
            if self.purpose:
                raise
            return self.picked(symbol, tree, bindings)
        value = symbol.values.get(key)
        if value is None:
            value = symbol.values.get(self.spellings.as_in(symbol.values, key))
        if self.purpose and (symbol.state == "declared" or type(value) is int):
            raise self.unknown_yet(
                tree, "depends on variables" if symbol.kind == "expression" else f"is {symbol.described}"
            )
        if value is None:
            raise missing_instance(symbol, key, tree).under(bindings)
        return value

    def picked(self, symbol: Symbol, tree: Syntax, bindings: Bindings) -> int:
        """The instance that subscripts with variables pick."""
        parts = self.parts(tree.operands, bindings)
        try:
            table = self.elements.table(symbol, parts, tree)
        except Fault as fault:
            raise fault.under(bindings) from None
        self.spend(len(table), tree.at)
        element = self.elements.element([part for part, _ in parts if type(part) is int], table)
        has_logic = True in [type(entry) is int and self.is_connective(entry) for entry in table.values()]
        return self.proposition(element, tree) if has_logic else element

    def bound(self, tree: Syntax, value: Member | Key) -> Member:
        if tree.operands:
            raise Fault(f"'{tree.text}' is an index here, and takes no index itself", "rename it", at=tree.at)
        if type(value) is int and self.purpose:
            raise self.unknown_yet(tree, "depends on variables")
        return _single(value, tree)

    def unknown_yet(self, tree: Syntax, what: str) -> Fault:
        hint = "only constraints, logic, costs, expressions and the objective may hold variables"
        hint += "; move the test into the item, as in cost[j]*(slot[j] == 3)" * (self.purpose == "a filter")
        return NotData(
            f"'{tree.text}' {what}, but {self.purpose} must be known before solving", hint, at=tree.at
        )

    def algebra(self, tree: Syntax, bindings: Bindings) -> Term:
        op = tree.op
        if op == "number":
            return tree.number
        if op == "name":
            if tree.operands or self.purpose or (bindings and tree.text in bindings):
                return self.side(self.reference(tree, bindings), tree)
            if (value := self._scalars.get(tree.text)) is None:
                value = self._scalars[tree.text] = self.side(self.reference(tree, bindings), tree)
            return value
        if op == "product":
            return self.product(tree, bindings)
        if op in ("sum", "neg", "pow"):
            return self.folder.combine(op, [self.algebra(term, bindings) for term in tree.operands], tree.at)
        if op == "member":
            return numeric(member_from(tree.text), tree)
        if op == "conditional":
            return self.side(self.conditional(tree, bindings), tree)
        if op == "call" and not is_logic(tree):
            return self.call(tree, bindings)
        if not is_logic(tree):
            raise Fault(*_MISPLACED[op], at=tree.at)
        return self.indicator(tree, bindings, tree.text == "(")

    def indicator(self, tree: Syntax, bindings: Bindings, is_meant: bool) -> Term:
        """A comparison of variables counts as 0 or 1 only where that is plainly meant."""
        if type(truth := self.logic(tree, bindings)) is not int:
            return truth
        if not is_meant:
            raise Fault(*_MISPLACED.get(tree.op, LOGIC_IN_ALGEBRA), at=tree.at)
        return self.folder.combine("if", (truth, 1.0, 0.0), tree.at)

    def product(self, tree: Syntax, bindings: Bindings) -> Term:
        factors = [
            ("div", self.algebra(each.operands[0], bindings), each.at)
            if each.op == "over"
            else ("mul", self.algebra(each, bindings), each.at)
            for each in tree.operands
        ]
        if self._has_signs:
            factors = curves.with_signed_powers(self.folder, factors)
        value = factors[0][1]
        for op, factor, at in factors[1:]:
            value = self.folder.combine(op, (value, factor), at)
        return value

    def call(self, tree: Syntax, bindings: Bindings) -> Term:
        name, arguments = tree.text, tree.operands
        if name in _AGGREGATES:
            return self.remembered(tree, bindings) if bindings else self.expanded(tree, bindings)
        if name == "alldiff" or not self.is_built_in(tree):
            return self.side(self.anything(tree, bindings), tree)
        if name in POSITIONS:
            return numeric(self.anything(tree, bindings), tree)
        if name == "piecewise":
            return self.piecewise(tree, bindings)
        if name == "element":
            return self.element(tree, bindings)
        if name not in _ARITIES:
            raise unknown_function(tree, self.symbols, [*RESERVED, *_ARITIES, *POSITIONS, *_OF_ANY_ARITY])
        _check_arity(tree, _ARITIES[name])
        if name in _OPERATIONS:
            self._has_signs |= name == "sign"
            return self.folder.combine(name, [self.algebra(each, bindings) for each in arguments], tree.at)
        if name == "card":
            return float(len(self.members(arguments[0], bindings).keys))
        if name in CLOCK:
            purpose = f"the argument of {name}"
            try:
                return read_clock(tree, [self.constant(each, bindings, purpose) for each in arguments])
            except Fault as fault:
                raise fault.under(bindings) from None
        return self.rounding(tree, bindings)

    def remembered(self, call: Syntax, bindings: Bindings) -> Term:
        """The sum in ``d[t]/sum(d[u] for u in T)`` is the same for every t, and is expanded once."""
        if call not in self._names:
            self._names[call] = call.names()
        values = [bindings[name] for name in self._names[call] if name in bindings]
        if len(values) == len(bindings) or Folded in map(type, values):
            return self.expanded(call, bindings)
        # A term and a number may be equal, so their types tell them apart.
        key = call, bool(self.purpose), *values, *map(type, values)
        if key not in self._aggregates:
            start = self._steps
            term = self.expanded(call, bindings)
            self._aggregates[key] = term, self._steps - start
            return term
        term, steps = self._aggregates[key]
        if type(term) is int:  # a sum of variables is written out in each row that has it
            self.spend(steps, call.at)
        return term

    def expanded(self, call: Syntax, bindings: Bindings) -> Term:
        terms = [
            self.indicator(item, inner, True) if item.op in ("compare", "in") else self.algebra(item, inner)
            for item, inner in self.spread(call.operands, bindings)
        ]
        return self.aggregate(call, terms)

    def rounding(self, call: Syntax, bindings: Bindings) -> Term:
        name, folder = call.text, self.folder
        if name == "mod":
            values = [self.data_or_algebra(argument, bindings) for argument in call.operands]
            if int in map(type, values):
                return integers.remainder(folder, self.grids, call, values)
        elif type(x := self.algebra(call.operands[0], bindings)) is int:
            if name == "floor":
                return self.graph.add("floor", (x,))
            return folder.combine(
                "neg", (folder.combine("floor", (folder.combine("neg", (x,), call.at),), call.at),), call.at
            )
        else:
            values = [x]
        if math.isinf(values[0]) or values[1:] == [0]:
            raise Fault(f"{name}({', '.join(map(show, values))}) is undefined", at=call.at)
        return rounded(name, values)

    def data_or_algebra(self, tree: Syntax, bindings: Bindings) -> Term:
        """Data are read by their own rules, in which any number but 0 is true."""
        try:
            return self.number(tree, bindings, "an argument of mod")
        except NotData:
            if self.purpose:
                raise
        return self.algebra(tree, bindings)

    def piecewise(self, call: Syntax, bindings: Bindings) -> Term:
        points = []
        for point, inner in self.spread(call.operands[1:], bindings):
            if point.op != "tuple" or len(point.operands) != 2:
                raise Fault("a point of a curve is a pair in round brackets", curves.USAGE, at=point.at)
            x, y = (self.number(each, inner, "a point of a curve") for each in point.operands)
            points.append((x, y))
        if not call.operands or call.operands[0].op in ("tuple", "generator"):
            raise Fault("piecewise takes a formula first, and then the points", curves.USAGE, at=call.at)
        argument = self.algebra(call.operands[0], bindings)
        return curves.piecewise(self.folder, argument, points, call.at, bool(self.purpose))

    def element(self, call: Syntax, bindings: Bindings) -> Term:
        items = list(self.spread(call.operands[1:], bindings))
        if not items or True in [pair.op != "tuple" or len(pair.operands) != 2 for pair, _ in items]:
            raise Fault("element takes an integer, and then pairs in brackets", elements.USAGE, at=call.at)
        pairs = [
            (self.number(pair.operands[0], inner, "a member"), self.algebra(pair.operands[1], inner))
            for pair, inner in items
        ]
        return self.elements.spelled_out(self.algebra(call.operands[0], bindings), pairs, call)

    def invoke(self, call: Syntax, bindings: Bindings, how: Callable[[Syntax, Bindings], T]) -> T:
        """The body sees its arguments, and none of the caller's indices."""
        function = self.functions[self.symbol(call, bindings).name]
        _check_arity(call, len(function.parameters))
        values = (self.argument(each, bindings) for each in call.operands)
        arguments: Bindings = dict(zip(function.parameters, values, strict=True))
        self._calls = self._calls + 1 if self._depth else 0
        if self._calls > ceilings.CALLS:
            cause = f"one call leads to more calls of functions than the limit of {ceilings.CALLS:,}"
            raise TooLarge(cause, "name what is used twice under 'expressions'", at=call.at)
        self.spend(function.length, call.at)
        if self._depth + function.height > ceilings.FORMULA_DEPTH:
            cause = f"with its functions, this nests deeper than the limit of {ceilings.FORMULA_DEPTH} levels"
            raise TooLarge(cause, "name some of its parts under 'expressions'", at=call.at)
        self._depth += function.height
        known = len(self.warnings), len(self.cautions)
        try:
            return how(function.body, arguments)
        except Fault as fault:
            raise placed(fault, function.node, arguments) from None
        finally:
            self._depth -= function.height
            for finding in (*self.warnings[known[0] :], *self.cautions[known[1] :]):
                placed(finding, function.node, arguments)

    def argument(self, tree: Syntax, bindings: Bindings) -> Term | Member | Key:
        return (
            self.anything(tree, bindings)
            if self.is_declared(tree, bindings)
            else self.comparand(tree, bindings)
        )

    def aggregate(self, tree: Syntax, terms: list[Term]) -> Term:
        name, folder = tree.text, self.folder
        if not terms:
            if name in ("min", "max"):
                raise Fault(f"{name} has nothing to choose from", "check its sets and filters", at=tree.at)
            return float(name == "prod")
        if name == "prod":
            return reduce(lambda left, right: folder.combine("mul", (left, right), tree.at), terms)
        return terms[0] if len(terms) == 1 else folder.combine(name, terms, tree.at)


def _check_arity(call: Syntax, arity: int) -> None:
    if len(call.operands) != arity:
        raise Fault(f"{call.text} takes {counted(arity, 'argument')}, not {len(call.operands)}", at=call.at)


def _single(value: Member | Key, tree: Syntax) -> Member:
    if isinstance(value, tuple):
        hint = "take it apart in the loop, as in: for (i, j) in SET"
        raise Fault(f"'{tree.text}' is a tuple, not a number", hint, at=tree.at)
    return value
