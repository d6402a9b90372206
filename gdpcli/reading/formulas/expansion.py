"""Syntax trees to the model's graph, with every loop unrolled and every name looked up."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

from gdpcli.limits import Limits
from gdpcli.model.constants import PI, rounded
from gdpcli.model.evaluation import COUNTS
from gdpcli.model.graph import Graph
from gdpcli.model.problem import Variable
from gdpcli.operators.table import FUNCTIONS
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge, counted
from gdpcli.reading.formulas.folding import Folder
from gdpcli.reading.formulas.indexing import Indexer
from gdpcli.reading.formulas.lookup_errors import missing_instance, unknown_function, unknown_name
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Symbol, Term, member_from, show
from gdpcli.reading.formulas.syntax import Syntax

CONSTANTS = {
    **dict.fromkeys(("pi", "π"), PI),
    **dict.fromkeys(("inf", "Inf", "INF", "infinity", "Infinity"), math.inf),
}
_AGGREGATES = ("sum", "prod", "min", "max")
_ARITIES = {**dict.fromkeys((*FUNCTIONS, "floor", "ceil", "card"), 1), "mod": 2}
_QUANTIFIERS = {"all": "and", "any": "or"}
_CONNECTIVES = frozenset(("not", "and", "or", "xor", "implies", "iff"))
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_MISPLACED = {
    "compare": ("a comparison is not a number", "to make it a choice, put it in a term of a disjunction"),
    "range": ("a range is not a number", "ranges are for sets, loops and the bounds of a variable"),
    "tuple": ("a list in brackets is not a number", "write decimals with a point, as in 1.5"),
    "generator": ("a loop needs a function around it", "write it like sum(x[i] for i in I)"),
}
_LOGIC_IN_ALGEBRA = (
    "logic cannot be used as a number",
    "write 1 - Y for 'not Y'; for more, declare a Boolean Z and add 'Z <-> ...' under 'logic'",
)


def is_logic(tree: Syntax) -> bool:
    if tree.op == "call":
        return tree.text in COUNTS or tree.text in _QUANTIFIERS
    return tree.op in _CONNECTIVES or tree.op in ("compare", "in")


class Expander(Indexer):
    """`undefined` collects the constants without a value that the formula in hand has left in the graph."""

    def __init__(self, symbols: dict[str, Symbol], limits: Limits) -> None:
        super().__init__(symbols, limits)
        self.graph = Graph()
        self.variables: list[Variable] = []
        self.folder = Folder(self.graph, self._undefined)
        self.undefined: list[Fault] = []
        self._scalars: dict[str, Term] = {}  # a large flat file is mostly look-ups of these
        self._purpose = ""  # what the formula in hand is, if it may hold no variable

    def checkpoint(self, at: int | None) -> None:
        super().checkpoint(at)
        if len(self.graph.nodes) > ceilings.OPERATIONS:
            raise TooLarge(f"the model has more than the limit of {ceilings.OPERATIONS:,} operations", at=at)

    def constant(self, tree: Syntax, bindings: Bindings, purpose: str) -> Member:
        outer, self._purpose = self._purpose, purpose
        try:
            return self.anything(tree, bindings)
        finally:
            self._purpose = outer

    def number(self, tree: Syntax, bindings: Bindings, purpose: str) -> float:
        if tree.op == "number":
            return tree.number
        return _numeric(self.constant(tree, bindings, purpose), tree)

    def condition(self, tree: Syntax, bindings: Bindings) -> bool:
        return bool(self.number(tree, bindings, "a filter"))

    def anything(self, tree: Syntax, bindings: Bindings) -> Term | str:
        """Algebra, logic or a member, whichever the formula is."""
        if tree.op == "name":
            return self.reference(tree, bindings)
        if tree.op == "member":
            return member_from(tree.text)
        return self.logic(tree, bindings) if is_logic(tree) else self.algebra(tree, bindings)

    def reference(self, tree: Syntax, bindings: Bindings) -> Term | str:
        name = tree.text
        if name in bindings:
            return _bound(tree, bindings[name])
        if name in CONSTANTS and name not in self.symbols and not tree.operands:
            return CONSTANTS[name]
        symbol = self.symbol(tree, bindings)
        if symbol.kind == "set":
            raise Fault(f"'{name}' is a set, not a number", f"its size is card({name})", at=tree.at)
        key = self.key(tree.operands, bindings) if tree.operands else ()
        value = symbol.values.get(key)
        if self._purpose and (symbol.state == "declared" or type(value) is int):
            what = "depends on variables" if symbol.kind == "expression" else f"is {symbol.described}"
            hint = "only constraints, logic, costs, expressions and the objective may hold variables"
            cause = f"'{name}' {what}, but {self._purpose} must be known before solving"
            raise Fault(cause, hint, at=tree.at)
        if value is None:
            raise missing_instance(symbol, key, tree).under(bindings)
        return value

    def algebra(self, tree: Syntax, bindings: Bindings) -> Term:
        op = tree.op
        if op == "number":
            return tree.number
        if op == "name":
            if tree.operands or self._purpose or tree.text in bindings:
                return self.quantity(tree, bindings)
            if tree.text not in self._scalars:
                self._scalars[tree.text] = self.quantity(tree, bindings)
            return self._scalars[tree.text]
        if op == "product":
            return self.product(tree, bindings)
        if op in ("sum", "neg", "pow"):
            return self.folder.combine(op, [self.algebra(term, bindings) for term in tree.operands], tree.at)
        if op == "member":
            return _numeric(member_from(tree.text), tree)
        if op == "call" and not is_logic(tree):
            return self.call(tree, bindings)
        if is_logic(tree) and type(truth := self.logic(tree, bindings)) is float:
            return truth
        raise Fault(*_MISPLACED.get(op, _LOGIC_IN_ALGEBRA), at=tree.at)

    def quantity(self, tree: Syntax, bindings: Bindings) -> Term:
        value = self.reference(tree, bindings)
        if type(value) is int and self._is_connective(value):
            raise Fault(*_LOGIC_IN_ALGEBRA, at=tree.at)
        return _numeric(value, tree)

    def product(self, tree: Syntax, bindings: Bindings) -> Term:
        value = self.algebra(tree.operands[0], bindings)
        for factor in tree.operands[1:]:
            op, operand = ("div", factor.operands[0]) if factor.op == "over" else ("mul", factor)
            value = self.folder.combine(op, (value, self.algebra(operand, bindings)), factor.at)
        return value

    def call(self, tree: Syntax, bindings: Bindings) -> Term:
        name, arguments = tree.text, tree.operands
        if name in _AGGREGATES:
            return self.aggregate(tree, [self.algebra(*item) for item in self.spread(arguments, bindings)])
        if name not in _ARITIES:
            raise unknown_function(tree, self.symbols, [*_AGGREGATES, *_ARITIES, *_QUANTIFIERS, *COUNTS])
        if len(arguments) != _ARITIES[name]:
            cause = f"{name} takes {counted(_ARITIES[name], 'argument')}, not {len(arguments)}"
            raise Fault(cause, at=tree.at)
        if name in FUNCTIONS:
            return self.folder.combine(name, (self.algebra(arguments[0], bindings),), tree.at)
        if name == "card":
            return float(len(self.members(arguments[0], bindings).keys))
        values = [self.number(argument, bindings, f"an argument of {name}") for argument in arguments]
        if math.isinf(values[0]) or values[1:] == [0]:
            raise Fault(f"{name}({', '.join(map(show, values))}) is undefined", at=tree.at)
        return rounded(name, values)

    def aggregate(self, tree: Syntax, terms: list[Term]) -> Term:
        name, combine = tree.text, self.folder.combine
        if not terms:
            if name in ("min", "max"):
                raise Fault(f"{name} has nothing to choose from", "check its sets and filters", at=tree.at)
            return float(name == "prod")
        if name == "prod":
            return reduce(lambda left, right: combine("mul", (left, right), tree.at), terms)
        return terms[0] if len(terms) == 1 else combine(name, terms, tree.at)

    def spread(self, arguments: Sequence[Syntax], bindings: Bindings) -> Iterator[tuple[Syntax, Bindings]]:
        """The arguments of a call, with a generator's item once for each turn."""
        for argument in arguments:
            if argument.op != "generator":
                yield argument, bindings
                continue
            for inner, _ in self.loop(argument.operands[1:], bindings, ceilings.OPERATIONS):
                yield argument.operands[0], inner

    def logic(self, tree: Syntax, bindings: Bindings) -> Term:
        op = tree.op
        if op in ("compare", "in"):
            return float(self.comparison(tree, bindings))
        if not is_logic(tree):
            return self.atom(tree, bindings)
        if op == "call" and tree.text in COUNTS:
            return self.count(tree, bindings)
        if op in ("call", "and", "or"):
            return self.junction(_QUANTIFIERS.get(tree.text, op), tree, bindings)
        truth = self.logic(tree.operands[0], bindings)
        if op == "not":
            return self.folder.combine(op, (truth,), tree.at)
        if op == "implies" and type(truth) is float:
            return self.logic(tree.operands[1], bindings) if truth else 1.0
        for operand in tree.operands[1:]:
            truth = self.folder.combine(op, (truth, self.logic(operand, bindings)), tree.at)
        return truth

    def junction(self, op: str, tree: Syntax, bindings: Bindings) -> Term:
        """Stops at a constant that settles it, so that ``t > 1 and d[t-1] > 0`` is safe."""
        decisive = float(op == "or")
        undecided = []
        for item in self.spread(tree.operands, bindings):
            truth = self.logic(*item)
            if type(truth) is int:
                undecided.append(truth)
            elif truth == decisive:
                return decisive
        if len(undecided) > 1:
            return self.graph.add(op, tuple(undecided))
        return undecided[0] if undecided else 1 - decisive

    def count(self, tree: Syntax, bindings: Bindings) -> Term:
        usage = f"write it like {tree.text}(1, A, B) or {tree.text}(1, Y[i] for i in I)"
        if len(tree.operands) < 2:
            raise Fault(f"{tree.text} takes a count, and then what to count", usage, at=tree.at)
        count = self.number(tree.operands[0], bindings, f"the count of {tree.text}")
        if count < 0 or count % 1 != 0:
            cause = f"a count is a whole number from 0 up, and this is {show(count)}"
            raise Fault(cause, usage, at=tree.operands[0].at)
        truths = [self.logic(*item) for item in self.spread(tree.operands[1:], bindings)]
        return self.folder.combine(tree.text, truths, tree.at, int(count))

    def atom(self, tree: Syntax, bindings: Bindings) -> Term:
        value = _numeric(self.anything(tree, bindings), tree)
        if type(value) is not int:
            if self._purpose or value in (0, 1):
                return float(bool(value))
            raise Fault(f"logic needs true or false, and this is {show(value)}", at=tree.at)
        if self._is_connective(value):
            return value
        hint = "to tie a condition to a Boolean, put it in a term of a disjunction"
        node = self.graph.nodes[value]
        if node.op != "var":
            raise Fault("logic needs a Boolean here, and this is algebra", hint, at=tree.at)
        variable = self.variables[int(node.number)]
        if variable.kind == "continuous" or variable.lower < 0 or variable.upper > 1:
            kind = "a continuous variable" if variable.kind == "continuous" else "an integer beyond [0, 1]"
            cause = f"logic needs a Boolean or a binary, and '{variable.name}' is {kind}"
            raise Fault(cause, hint, at=tree.at)
        return value

    def comparison(self, tree: Syntax, bindings: Bindings) -> bool:
        left = self.comparand(tree.operands[0], bindings, tree)
        if tree.op == "in":
            return self.contains(tree.operands[1], bindings, left)
        for link in tree.operands[1:]:
            right = self.comparand(link.operands[0], bindings, link)
            if link.text in ("==", "!="):
                holds = _RELATIONS[link.text](left, right)
            elif isinstance(left, tuple) or isinstance(right, tuple):
                raise Fault("tuples have no order", "compare their parts", at=link.at)
            else:
                holds = _RELATIONS[link.text](*self.ranks(left, right, link.at))
            if not holds:
                return False
            left = right
        return True

    def comparand(self, tree: Syntax, bindings: Bindings, comparison: Syntax) -> Member | Key:
        if tree.op == "number":
            return tree.number
        bare = tree.op == "name" and not tree.operands
        if tree.op == "tuple" or (bare and (tree.text in bindings or tree.text in self.member_names)):
            return self.subscript(tree, bindings)
        if bare and tree.text not in self.symbols and tree.text not in CONSTANTS:
            raise unknown_name(tree, self.symbols, bindings)
        value = self.anything(tree, bindings)
        if type(value) is int:
            hint = "put it under 'constraints', or in a term of a disjunction and use that term's Boolean"
            cause = "a comparison of variables is a constraint, and cannot stand here"
            raise Fault(cause, hint, at=comparison.at)
        return value

    def _is_connective(self, position: int) -> bool:
        op = self.graph.nodes[position].op
        return op in _CONNECTIVES or op in COUNTS

    def _undefined(self, spelled: str, at: int) -> None:
        if self._purpose:
            raise Fault(f"{spelled} is undefined", at=at)
        self.undefined.append(Fault(f"{spelled} is undefined", "whatever holds it can never be met", at=at))


def _numeric(value: Term | str, tree: Syntax) -> Term:
    if isinstance(value, str):
        hint = "to give each member a number, declare an indexed parameter"
        raise Fault(f"the member '{value}' is a name, not a number", hint, at=tree.at)
    return value


def _bound(tree: Syntax, value: Member | Key) -> Member:
    if tree.operands:
        raise Fault(f"'{tree.text}' is an index here, and takes no index itself", "rename it", at=tree.at)
    if isinstance(value, tuple):
        hint = "take it apart in the loop, as in: for (i, j) in SET"
        raise Fault(f"'{tree.text}' is a tuple, not a number", hint, at=tree.at)
    return value
