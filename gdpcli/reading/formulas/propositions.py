# cython: boundscheck=True, wraparound=True, infer_types=False, cdivision=False, cpow=False
"""The logic of a formula: connectives, counts, comparisons, and constraints that are joined by logic."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gdpcli.limits import Limits
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.constants import compared
from gdpcli.model.evaluation import CONNECTIVES, COUNTS
from gdpcli.model.graph import BY_VALUE, Folded, Graph
from gdpcli.model.grids import Grids
from gdpcli.model.problem import Variable
from gdpcli.model.spans import Spans
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, NotData
from gdpcli.reading.formulas.elements import Elements, Part
from gdpcli.reading.formulas.folding import Folder
from gdpcli.reading.formulas.indexing import Indexer
from gdpcli.reading.formulas.integers import STRICT
from gdpcli.reading.formulas.lookup_errors import CONSTANTS, unknown_name
from gdpcli.reading.formulas.membership import between, doubts, membership
from gdpcli.reading.formulas.positions import POSITIONS
from gdpcli.reading.formulas.symbols import Bindings, Key, Member, Symbol, Term, show
from gdpcli.reading.formulas.syntax import Syntax

QUANTIFIERS = {"all": "and", "any": "or"}
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_NODES = {"<=": "le", "<": "lt", ">=": "ge", ">": "gt", "==": "eq", "!=": "eq"}
LOGIC_IN_ALGEBRA = ("logic cannot be used as a number", "write 1 - Y for 'not Y', or (1 if ... else 0)")


def is_logic(tree: Syntax) -> bool:
    if tree.op == "call":
        return tree.text in COUNTS or tree.text in QUANTIFIERS
    return tree.op in CONNECTIVES or tree.op in ("compare", "in")


class Propositions(Indexer):
    """`warnings` and `cautions` collect what the formula in hand gives cause for."""

    def __init__(self, symbols: dict[str, Symbol], limits: Limits) -> None:
        super().__init__(symbols, limits)
        self.graph = Graph()
        self.variables: list[Variable] = []
        self.folder = Folder(self.graph, self._undefined)
        self.warnings: list[Fault] = []
        self.purpose = ""  # what the formula in hand is, if it may hold no variable
        self.grids = Grids(self.graph, self.variables)
        self.elements = Elements(self.graph, Spans(self.grids), self.spellings)
        self._is_testing = False  # in the condition of an `if`

    def anything(self, tree: Syntax, bindings: Bindings) -> Term | str:
        """Algebra, logic or a member, whichever the formula is."""
        raise NotImplementedError

    def algebra(self, tree: Syntax, bindings: Bindings) -> Term:
        raise NotImplementedError

    def invoke(self, call: Syntax, bindings: Bindings, how: Callable[[Syntax, Bindings], Term]) -> Term:
        """Expand the body of a user's function."""
        raise NotImplementedError

    def constant(self, tree: Syntax, bindings: Bindings, purpose: str) -> Member:
        outer, self.purpose = self.purpose, purpose
        try:
            return self.anything(tree, bindings)
        finally:
            self.purpose = outer

    def number(self, tree: Syntax, bindings: Bindings, purpose: str) -> float:
        if tree.op == "number":
            return tree.number
        return numeric(self.constant(tree, bindings, purpose), tree)

    def condition(self, tree: Syntax, bindings: Bindings) -> bool:
        return bool(self.number(tree, bindings, "a filter"))

    def spread(self, arguments: Sequence[Syntax], bindings: Bindings) -> Iterator[tuple[Syntax, Bindings]]:
        """The arguments of a call, with a generator's item once for each turn."""
        for argument in arguments:
            if argument.op != "generator":
                yield argument, bindings
                continue
            for inner, _ in self.loop(argument.operands[1:], bindings, ceilings.OPERATIONS):
                yield argument.operands[0], inner

    def test(self, tree: Syntax, bindings: Bindings) -> Term:
        """The condition of an ``if``, which may compare variables."""
        outer, self._is_testing = self._is_testing, True
        try:
            value = numeric(self.anything(tree, bindings), tree)
        finally:
            self._is_testing = outer
        return self.proposition(value, tree) if type(value) is int else float(bool(value))

    def requirement(self, tree: Syntax, bindings: Bindings) -> Term:
        """As `logic`, for a proposition that must hold."""
        op = QUANTIFIERS.get(tree.text, "call") if tree.op == "call" else tree.op
        if op == "compare":
            return self.chain(tree, bindings, True)
        if op in ("and", "or"):
            return self.junction(op, tree, bindings, True)
        if op == "call" and not self.is_built_in(tree):
            return self.invoke(tree, bindings, self.requirement)
        if op == "implies":
            if not (premise := self.logic(tree.operands[0], bindings)) and type(premise) is float:
                return 1.0
            required = self.requirement(tree.operands[1], bindings)
            return (
                required if type(premise) is float else self.folder.combine(op, (premise, required), tree.at)
            )
        if op == "conditional":
            first, test, second = tree.operands
            if type(truth := self.test(test, bindings)) is not int:
                return self.requirement(first if truth else second, bindings)
            branches = self.requirement(first, bindings), self.requirement(second, bindings)
            return self.folder.combine("if", (truth, *branches), tree.at)
        return self.logic(tree, bindings)

    def logic(self, tree: Syntax, bindings: Bindings) -> Term:
        op = tree.op
        if op == "compare":
            return self.chain(tree, bindings, False)
        if op == "in":
            return self.inclusion(tree, bindings)
        if op == "conditional":
            return self.selection(tree, bindings)
        if not is_logic(tree):
            return self.atom(tree, bindings)
        if op == "call" and tree.text in COUNTS:
            return self.count(tree, bindings)
        if op in ("call", "and", "or"):
            return self.junction(QUANTIFIERS.get(tree.text, op), tree, bindings, False)
        truth = self.logic(tree.operands[0], bindings)
        if op == "not":
            return self.folder.combine(op, (truth,), tree.at)
        if op == "implies" and type(truth) is float:
            return self.logic(tree.operands[1], bindings) if truth else 1.0
        for operand in tree.operands[1:]:
            truth = self.folder.combine(op, (truth, self.logic(operand, bindings)), tree.at)
        return truth

    def inclusion(self, tree: Syntax, bindings: Bindings) -> Term:
        """``x in SET``, which is settled at once if both are data."""
        sought, domain = tree.operands
        try:
            member = self.comparand(sought, bindings)
            is_word = isinstance(member, str) and self.is_variable(sought, bindings) and not self.purpose
            if type(member) is not int and not (is_word and self.is_numeric(domain, bindings)):
                return float(self.contains(domain, bindings, member))
        except NotData:
            if self.purpose:
                raise
        return self.variable_inclusion(tree, bindings)

    def variable_inclusion(self, tree: Syntax, bindings: Bindings) -> Term:
        sought, domain = tree.operands
        parts = [each for each, _ in self.parts(sought.operands, bindings)] if sought.op == "tuple" else []
        parts = parts or [self.algebra(sought, bindings)]
        x = parts[0] if len(parts) == 1 and type(parts[0]) is int else None
        if x is not None and domain.op == "range" and self.grids.is_whole(x):
            return between(self.folder, x, self.range(domain, bindings), tree.at)
        keys = self.alternatives(domain, bindings)
        self.spend(len(keys), tree.at)
        self.cautions += () if x is None else doubts(self.grids, x, keys, domain)
        return membership(self.folder, parts, keys, self.spellings.are_same, tree)

    def is_variable(self, tree: Syntax, bindings: Bindings) -> bool:
        return self.is_declared(tree, bindings) and self.symbols[tree.text].kind == "variable"

    def is_numeric(self, domain: Syntax, bindings: Bindings) -> bool:
        """In such a set, a word that names both a member and a variable is sought as the variable."""
        return str not in [type(key[0]) for key in self.alternatives(domain, bindings)]

    def alternatives(self, domain: Syntax, bindings: Bindings) -> list[Key]:
        """The members of a set. One that is written out may hold variables."""
        if domain.op != "list" or not {"range", "generator"}.isdisjoint([k.op for k in domain.operands]):
            return self.members(domain, bindings).listing
        return [tuple([each for each, _ in self.parts((item,), bindings)]) for item in domain.operands]

    def parts(self, subscripts: Sequence[Syntax], bindings: Bindings) -> list[Part]:
        """As `key`, where a subscript may hold variables."""
        parts: list[Part] = []
        for tree in subscripts:
            try:
                parts += [(member, tree) for member in self.key((tree,), bindings)]
            except NotData:
                if tree.op == "tuple":
                    parts += self.parts(tree.operands, bindings)
                else:
                    parts.append((self.algebra(tree, bindings), tree))
        return parts

    def junction(self, op: str, tree: Syntax, bindings: Bindings, is_required: bool) -> Term:
        """Stops at a constant that settles it, so that ``t > 1 and d[t-1] > 0`` is safe."""
        decisive = float(op == "or")
        undecided = []
        for item, inner in self.spread(tree.operands, bindings):
            truth = self.requirement(item, inner) if is_required else self.logic(item, inner)
            if type(truth) is int:
                undecided.append(truth)
            elif truth == decisive:
                return decisive
        if len(undecided) > 1:
            return self.graph.add(op, tuple(undecided))
        return undecided[0] if undecided else 1 - decisive

    def selection(self, tree: Syntax, bindings: Bindings) -> Term:
        """A conditional among propositions."""
        first, test, second = tree.operands
        if type(truth := self.logic(test, bindings)) is not int:
            return self.logic(first if truth else second, bindings)
        truths = (truth, first), (self.graph.add("not", (truth,)), second)
        parts = [
            self.folder.combine("and", (each, self.logic(branch, bindings)), tree.at)
            for each, branch in truths
        ]
        return self.folder.combine("or", parts, tree.at)

    def count(self, tree: Syntax, bindings: Bindings) -> Term:
        usage = f"write it like {tree.text}(1, A, B) or {tree.text}(1, Y[i] for i in I)"
        if len(tree.operands) < 2:
            raise Fault(f"{tree.text} takes a count, and then what to count", usage, at=tree.at)
        count = self.number(tree.operands[0], bindings, f"the count of {tree.text}")
        if count < 0 or count % 1 != 0:
            cause = f"a count is a whole number from 0 up, and this is {show(count)}"
            raise Fault(cause, usage, at=tree.operands[0].at)
        truths = [self.logic(item, inner) for item, inner in self.spread(tree.operands[1:], bindings)]
        return self.folder.combine(tree.text, truths, tree.at, int(count))

    def atom(self, tree: Syntax, bindings: Bindings) -> Term:
        value = numeric(self.anything(tree, bindings), tree)
        if type(value) is not int:
            if self.purpose or value in (0, 1):
                return float(bool(value))
            raise Fault(f"logic needs true or false, and this is {show(value)}", at=tree.at)
        return self.proposition(value, tree)

    def proposition(self, value: int, tree: Syntax) -> int:
        if self.is_connective(value):
            return value
        hint = "compare it with something, as in x >= 1"
        node = self.graph.nodes[value]
        if node.op == "element":
            return self.elements.as_proposition(
                value, [self.proposition(k, tree) for k in node.operands[2::2]]
            )
        if node.op == "const" and node.number in (0, 1):
            return value
        if node.op != "var":
            raise Fault("logic needs a Boolean here, and this is algebra", hint, at=tree.at)
        variable = self.variables[int(node.number)]
        if variable.kind == "continuous" or variable.lower < 0 or variable.upper > 1:
            kind = "a continuous variable" if variable.kind == "continuous" else "an integer beyond [0, 1]"
            cause = f"logic needs a Boolean or a binary, and '{variable.name}' is {kind}"
            raise Fault(cause, hint, at=tree.at)
        return value

    def chain(self, tree: Syntax, bindings: Bindings, is_required: bool) -> Term:
        before, undecided = tree.operands[0], []
        left = self.comparand(before, bindings)
        for link in tree.operands[1:]:
            right = self.comparand(after := link.operands[0], bindings)
            if str in (type(left), type(right)):
                sides = [(before, left), (after, right)]
                if is_required or self._is_testing or not self.are_fellow_members(sides):
                    left, right = self.as_quantities(sides, bindings)
            if type(left) is int or type(right) is int:
                undecided.append(self.comparison(link, left, right, is_required))
            elif not self.holds(link, left, right):
                return 0.0
            before, left = after, right
        return self.folder.combine("and", undecided, tree.at) if undecided[1:] else (*undecided, 1.0)[0]

    def are_fellow_members(self, sides: list[tuple[Syntax, Member | Key]]) -> bool:
        """As in ``t == end`` over the set [1, 2, end], even if a variable is named `end` too."""
        numbers = [value for tree, value in sides if isinstance(value, float) and tree.op != "number"]
        words = [value for _, value in sides if isinstance(value, str)]
        return bool(numbers) and self.ordering.listed_ranks(numbers[0], words[0]) is not None

    def as_quantities(
        self, sides: list[tuple[Syntax, Member | Key]], bindings: Bindings
    ) -> list[Member | Key]:
        """A word that names both a member and a variable is the member only if it is compared with one."""
        words = [self.is_declared(tree, bindings) and tree.text == value for tree, value in sides]
        if self.purpose or any(
            isinstance(value, str) and not word for (_, value), word in zip(sides, words, strict=True)
        ):
            return [value for _, value in sides]
        return [
            self.algebra(tree, bindings) if word else value
            for (tree, value), word in zip(sides, words, strict=True)
        ]

    def is_declared(self, tree: Syntax, bindings: Bindings) -> bool:
        if tree.op != "name" or tree.text in bindings:
            return False
        return tree.text in self.symbols

    def holds(self, link: Syntax, left: Member | Key, right: Member | Key) -> bool:
        if isinstance(left, float) and isinstance(right, float):
            if Folded in (type(left), type(right)):
                return _RELATIONS[link.text](compared(left, right), 0)
            return _RELATIONS[link.text](left, right)
        if link.text in ("==", "!="):
            return self.ordering.are_equal(left, right, link.at) == (link.text == "==")
        if isinstance(left, tuple) or isinstance(right, tuple):
            raise Fault("tuples have no order", "compare their parts", at=link.at)
        return _RELATIONS[link.text](*self.ordering.ranks(left, right, link.at))

    def comparison(self, link: Syntax, left: Member | Key, right: Member | Key, is_required: bool) -> int:
        """Of which a side holds variables."""
        op, (a, b) = _NODES[link.text], (self.side(each, link) for each in (left, right))
        if math.inf in (abs(a), abs(b)):
            # Any finite number compares with infinity alike, but the formula must still be defined.
            formula, ends = (a, (0.0, b)) if type(a) is int else (b, (a, 0.0))
            if op != "eq" and _RELATIONS[link.text](*ends):
                op, a, b = ("le" if op in ("le", "lt") else "ge"), formula, formula
            elif not is_required or link.text in STRICT:
                op, a, b = "lt", formula, formula
        sides = self.folder.position(a, link.at), self.folder.position(b, link.at)
        is_by_value = op == "eq" and not self._is_testing and not (is_required and link.text == "==")
        truth = self.graph.add(op, sides, BY_VALUE if is_by_value else 0)
        return self.graph.add("not", (truth,)) if link.text == "!=" else truth

    def side(self, value: Term | Member | Key, tree: Syntax) -> Term:
        if isinstance(value, tuple):
            raise Fault(
                "a list in brackets is not a number", "write decimals with a point, as in 1.5", at=tree.at
            )
        if type(value) is int and self.is_connective(value):
            raise Fault(*LOGIC_IN_ALGEBRA, at=tree.at)
        return numeric(value, tree)

    def comparand(self, tree: Syntax, bindings: Bindings) -> Term | Member | Key:
        """As `anything`, where a bare word may be a member, and a tuple may stand."""
        if tree.op == "number":
            return tree.number
        if tree.op == "name" and not tree.operands:
            if tree.text in bindings:
                return (
                    self.anything(tree, bindings) if type(bindings[tree.text]) is int else bindings[tree.text]
                )
            if tree.text in self.member_names:
                return self.subscript(tree, bindings)
            if tree.text not in self.symbols and tree.text not in CONSTANTS:
                raise unknown_name(tree, self.symbols, bindings)
        if tree.op == "tuple" or (tree.op == "call" and tree.text in POSITIONS and self.is_built_in(tree)):
            return self.subscript(tree, bindings)
        return self.anything(tree, bindings)

    def is_connective(self, position: int) -> bool:
        op = self.graph.nodes[position].op
        return op in CONNECTIVES or op in COMPARISONS or op == "alldiff"

    def _undefined(self, spelled: str, at: int) -> None:
        if self.purpose:
            raise Fault(f"{spelled} is undefined", at=at)
        self.warnings.append(Fault(f"{spelled} is undefined", "whatever holds it can never be met", at=at))


def numeric(value: Term | str, tree: Syntax) -> Term:
    if isinstance(value, str):
        hint = "to give each member a number, declare an indexed parameter"
        raise Fault(f"the member '{value}' is a name, not a number", hint, at=tree.at)
    return value
