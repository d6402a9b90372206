"""The sections ``constraints`` and ``logic``, at the top of the file or in a term."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from gdpcli.model.problem import Constraint, Proposition, Relation
from gdpcli.reading import ceilings
from gdpcli.reading.findings import Fault, TooLarge
from gdpcli.reading.formulas.expansion import is_logic
from gdpcli.reading.formulas.scalars import Formulas, Heading
from gdpcli.reading.formulas.symbols import Bindings, Key, Term, instance_name
from gdpcli.reading.formulas.syntax import Syntax
from gdpcli.reading.nodes import Node

T = TypeVar("T")
_Link = tuple[int, Relation, int]

_RELATIONS: dict[str, Relation] = {"<=": "<=", ">=": ">=", "==": "=="}
_STRICT = {
    "<": "write '<='; for an integer, x < 3 is x <= 2",
    ">": "write '>='; for an integer, x > 3 is x >= 4",
    "!=": "write a disjunction with one term for each side, such as x <= 2 and x >= 4",
}


class Statements:
    """Inside a term, names start with the term's: ``large[north].floor[1]``."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.expander = formulas.expander
        self.count = 0

    def constraints(self, section: Node | None, bindings: Bindings, prefix: str) -> tuple[Constraint, ...]:
        found = self._section(section, bindings, f"{prefix}constraints", prefix, self._links)
        return tuple([Constraint(name, *link, node.place) for name, node, links in found for link in links])

    def logic(self, section: Node | None, bindings: Bindings, prefix: str) -> tuple[Proposition, ...]:
        found = self._section(section, bindings, f"{prefix}logic", prefix, self._proposition)
        return tuple([Proposition(name, formula, node.place) for name, node, formula in found])

    def _section(
        self,
        section: Node | None,
        outer: Bindings,
        title: str,
        prefix: str,
        how: Callable[[Syntax, Bindings], T],
    ) -> list[tuple[str, Node, T]]:
        found: list[tuple[str, Node, T]] = []
        for number, node in enumerate(section.children if section else (), 1):
            with self.formulas.findings:
                if node.key is None:
                    heading, name = Heading("", (), node), f"{title}[{number}]"
                    self._warn_of_swallowed_item(node)
                else:
                    heading = self.formulas.heading(node.key, label=True)
                    name = prefix + heading.name
                for bindings, key in self.formulas.instances(heading, outer):
                    turns = self.formulas.expand(
                        node, bindings, lambda tree, b: list(self._turns(tree, b, how))
                    )
                    found += [(instance_name(name, key + tail), node, made) for tail, made in turns]
        return found

    def _warn_of_swallowed_item(self, item: Node) -> None:
        """An item that is indented too far continues the one above it, and its dash becomes a minus."""
        if item.style or item.text.count("=") < 2:
            return
        following = item.source.line(item.line + 1)
        rest, dash = following.strip(), len(following) - len(following.lstrip()) + 1
        above, joined, _ = item.text.partition(f" {rest}")
        if joined and rest.startswith("- ") and "=" in rest and "=" in above and dash >= item.column - 1:
            cause = "this line continues the constraint above it, so its dash is a minus sign"
            hint = "if it is a constraint of its own, line it up with the dash above"
            place = Node(None, "", item.source, item.line + 1, dash)
            self.formulas.findings.caution(Fault(cause, hint, node=place))

    def _turns(
        self, tree: Syntax, bindings: Bindings, how: Callable[[Syntax, Bindings], T]
    ) -> Iterator[tuple[Key, T]]:
        """A statement that ends in ``for i in I`` stands for one statement a turn."""
        item, *clauses = tree.operands if tree.op == "generator" else (tree,)
        for inner, key in (
            self.expander.loop(clauses, bindings, ceilings.INSTANCES) if clauses else [(bindings, ())]
        ):
            self.count += 1
            if self.count > ceilings.INSTANCES:
                limit = f"{ceilings.INSTANCES:,} constraints and propositions"
                raise TooLarge(f"the model has more than the limit of {limit}")
            yield key, how(item, inner)

    def _proposition(self, tree: Syntax, bindings: Bindings) -> int:
        return self.expander.folder.position(self.expander.logic(tree, bindings), tree.at)

    def _links(self, tree: Syntax, bindings: Bindings) -> list[_Link]:
        if tree.op != "compare":
            raise self._no_constraint(tree)
        first, *links = tree.operands
        for link in links:
            if link.text in _STRICT:
                raise Fault(f"a constraint cannot use '{link.text}'", _STRICT[link.text], at=link.at)
        algebra = self.expander.algebra
        sides = [algebra(first, bindings), *[algebra(link.operands[0], bindings) for link in links]]
        return [self._link(link, *pair) for link, pair in zip(links, pairwise(sides), strict=True)]

    def _link(self, link: Syntax, left: Term, right: Term) -> _Link:
        relation = _RELATIONS[link.text]
        small, large = (left, right) if relation == "<=" else (right, left)
        if relation != "==" and (large == math.inf or small == -math.inf):
            # No limit at all, though the other side must still be defined.
            left = right = next((side for side in (left, right) if type(side) is int), 0.0)
        position = self.expander.folder.position
        return position(left, link.at), relation, position(right, link.at)

    def _no_constraint(self, tree: Syntax) -> Fault:
        symbol = self.formulas.symbols.get(tree.text) if tree.op == "name" else None
        if not is_logic(tree) and not (symbol and symbol.kind == "Boolean"):
            return Fault("this constraint compares nothing", "it needs <=, >= or ==")
        hint = "logic goes under 'logic', and a choice between constraints under 'disjunctions'"
        return Fault("expected a comparison, and this is logic", hint, at=tree.at)
