# cython: boundscheck=True, wraparound=True, cdivision=False, cpow=False
"""The sections ``constraints`` and ``logic``, at the top of the file or in a term."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from gdpcli.errors import Place
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.problem import Constraint, Proposition, Relation, Scope
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.formulas.integers import STRICT, check_strict
from gdpcli.reading.formulas.propositions import is_logic
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Bindings, Key, Term, instance_name
from gdpcli.reading.formulas.syntax import Syntax, is_throughout
from gdpcli.reading.nodes import Node

T = TypeVar("T")
_How = Callable[[Syntax, Bindings], list[tuple[Key, Any]]]
_Link = tuple[int, Relation, int]

_RELATIONS: dict[str, Relation] = {"<=": "<=", ">=": ">=", "==": "=="}
_COMPARING = frozenset((*COMPARISONS, "alldiff"))
_BELOW_ALL, _ABOVE_ALL = -math.inf, math.inf


class Statements:
    """Inside a term, names start with the term's: ``large[north].floor[1]``."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.expander = formulas.expander
        self.count = 0

    def scope(self, constraints: Node | None, logic: Node | None, bindings: Bindings, prefix: str) -> Scope:
        rows, propositions, conditional = [], [], []
        stated = self._section(constraints, bindings, prefix, "constraints", self._stated)
        for name, place, made in stated + self._section(logic, bindings, prefix, "logic", self._logic):
            if isinstance(made, list):
                rows += [Constraint(name, left, relation, right, place) for left, relation, right in made]
            elif self._compares(made):
                conditional.append(Proposition(name, made, place))
            else:
                propositions.append(Proposition(name, made, place))
        return Scope(tuple(rows), tuple(propositions), (), tuple(conditional))

    def _compares(self, formula: int) -> bool:
        graph = self.expander.graph
        return not _COMPARING.isdisjoint([graph.nodes[k].op for k in graph.below((formula,))])

    def _section(
        self, section: Node | None, outer: Bindings, prefix: str, title: str, how: _How
    ) -> list[tuple[str, Place, Any]]:
        found: list[tuple[str, Place, Any]] = []
        for number, node in enumerate(section.children if section is not None else (), 1):
            with self.formulas.findings:
                if node.key is None:
                    heading, name = Heading("", (), node), f"{prefix}{title}[{number}]"
                    self._warn_of_swallowed_item(node)
                else:
                    heading = self.formulas.heading(node.key, True)
                    name = prefix + heading.name
                place = node.place
                for bindings, key in self.formulas.instances(heading, outer):
                    for tail, made in self.formulas.expand(node, bindings, how):
                        found.append((instance_name(name, key + tail) if key or tail else name, place, made))
        return found

    def _warn_of_swallowed_item(self, item: Node) -> None:
        """An item that is indented too far continues the one above it, and its dash becomes a minus."""
        if item.style or " - " not in item.text or item.text.count("=") < 2:
            return
        following = item.source.line(item.line + 1)
        rest, dash = following.strip(), len(following) - len(following.lstrip()) + 1
        above, joined, _ = item.text.partition(f" {rest}")
        if joined and rest.startswith("- ") and "=" in rest and "=" in above and dash >= item.column - 1:
            cause = "this line continues the constraint above it, so its dash is a minus sign"
            hint = "if it is a constraint of its own, line it up with the dash above"
            place = Node(None, "", item.source, item.line + 1, dash)
            self.formulas.findings.caution(Fault(cause, hint, node=place))

    def _stated(self, tree: Syntax, bindings: Bindings) -> list[tuple[Key, Any]]:
        return [
            (key, self._counted(self._constraint(each, inner)))
            for each, inner, key in self._turns(tree, bindings)
        ]

    def _logic(self, tree: Syntax, bindings: Bindings) -> list[tuple[Key, Any]]:
        return [
            (key, self._counted(self._proposition(each, inner)))
            for each, inner, key in self._turns(tree, bindings)
        ]

    def _turns(self, tree: Syntax, bindings: Bindings) -> Iterable[tuple[Syntax, Bindings, Key]]:
        """A statement that ends in ``for i in I`` stands for one statement a turn."""
        return self._loop(tree, bindings) if tree.op == "generator" else [(tree, bindings, ())]

    def _loop(self, tree: Syntax, bindings: Bindings) -> Iterator[tuple[Syntax, Bindings, Key]]:
        for inner, key in self.expander.loop(tree.operands[1:], bindings, ceilings.INSTANCES):
            yield tree.operands[0], inner, key

    def _counted(self, statement: T) -> T:
        self.count += 1
        if self.count > ceilings.INSTANCES:
            raise TooLarge(
                f"the model has more than the limit of {ceilings.INSTANCES:,} constraints and propositions"
            )
        return statement

    def _proposition(self, tree: Syntax, bindings: Bindings) -> int:
        return self.expander.folder.position(self.expander.logic(tree, bindings), tree.at)

    def _constraint(self, tree: Syntax, bindings: Bindings) -> list[_Link] | int:
        """The links of a chain, or else the formula of comparisons that logic joins."""
        if tree.op == "compare":
            for link in tree.operands[1:]:
                if link.text in STRICT:
                    return self._strict_chain(tree, bindings)
            return self._links(tree, bindings)
        if not is_throughout(tree, self._is_statement):
            if tree.op == "conditional":
                hint = "to choose a value, put the choice in brackets, as in x == (a if c else b)"
                raise Fault(
                    "this 'if' chooses between constraints, and a branch compares nothing", hint, at=tree.at
                )
            raise Fault("this constraint compares nothing", "it needs <=, >= or ==")
        if (
            tree.op == "conditional"
            and type(truth := self.expander.test(tree.operands[1], bindings)) is not int
        ):
            return self._constraint(tree.operands[0 if truth else 2], bindings)
        return self.expander.folder.position(self.expander.requirement(tree, bindings), tree.at)

    def _is_statement(self, tree: Syntax) -> bool:
        symbol = self.formulas.symbols.get(tree.text) if tree.op in ("name", "call") else None
        if symbol and symbol.kind == "expression" and tree.op == "name":
            value = next(iter(symbol.values.values()), None)
            return type(value) is int and self.expander.is_connective(value)
        return (
            is_logic(tree)
            or tree.text in ("true", "false")
            or (tree.op, tree.text) == ("call", "alldiff")
            or bool(symbol and symbol.kind in ("Boolean", "function"))
        )

    def _strict_chain(self, tree: Syntax, bindings: Bindings) -> int:
        expander, left = self.expander, tree.operands[0]
        for link in tree.operands[1:]:
            sides = [expander.algebra(each, bindings) for each in (left, link.operands[0])]
            if link.text in STRICT and int in map(type, sides):
                check_strict(expander.grids, [side for side in sides if type(side) is int], link)
            left = link.operands[0]
        return expander.folder.position(expander.requirement(tree, bindings), tree.at)

    def _links(self, tree: Syntax, bindings: Bindings) -> list[_Link]:
        links = tree.operands[1:]
        sides = [self.expander.algebra(tree.operands[0], bindings)]
        for link in links:
            sides.append(self.expander.algebra(link.operands[0], bindings))
        return [self._link(link, sides[k], sides[k + 1]) for k, link in enumerate(links)]

    def _link(self, link: Syntax, left: Term, right: Term) -> _Link:
        relation = _RELATIONS[link.text]
        small, large = (left, right) if relation == "<=" else (right, left)
        if relation != "==" and (large == _ABOVE_ALL or small == _BELOW_ALL):
            # No limit at all, though the other side must still be defined.
            left = right = left if type(left) is int else right if type(right) is int else 0.0
        return (
            self.expander.folder.position(left, link.at),
            relation,
            self.expander.folder.position(right, link.at),
        )
