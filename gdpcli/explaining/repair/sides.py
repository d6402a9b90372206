"""The right sides of a model as written, and the model with other ones."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from gdpcli.model.graph import Graph
from gdpcli.model.problem import Constraint, Disjunction, Model, Proposition, Relation, Scope

RELATIONS: dict[str, Relation] = {"le": "<=", "ge": ">=", "eq": "=="}
FIRST_REQUIRED = {"and": 0, "or": 0, "implies": 1, "if": 1}
"""From this operand on, a connective can only gain by its operands' truth."""


class Side(NamedTuple):
    """A comparison that must hold. Among several of one name, as in a chain, `label` has its number."""

    label: str
    constraint: Constraint
    is_global: bool


type Rewrite = Callable[[Constraint, bool], int]
"""The new right side of a comparison, given whether it stands outside all terms."""


def sides_of(written: Model) -> list[Side]:
    """In the order in which `with_right_sides` meets them."""
    found: list[tuple[Constraint, bool]] = []

    def note(constraint: Constraint, is_global: bool) -> int:
        found.append((constraint, is_global))
        return constraint.right

    with_right_sides(written.root, written.graph.copy(), note)
    totals, seen, sides = Counter(row.name for row, _ in found), Counter[str](), []
    for row, is_global in found:
        seen[row.name] += 1
        label = row.name if totals[row.name] == 1 else f"{row.name}#{seen[row.name]}"
        sides.append(Side(label, row, is_global))
    return sides


def with_right_sides(scope: Scope, graph: Graph, rewrite: Rewrite, is_global: bool = True) -> Scope:
    def constraint(row: Constraint) -> Constraint:
        right = rewrite(row, is_global)
        return row if right == row.right else replace(row, right=right)

    def required(formula: int, owner: Proposition) -> int:
        """In ``x >= 1 -> y <= 2`` only the second comparison is a requirement. The first is a condition."""
        op, operands, number = graph.nodes[formula]
        if op in RELATIONS and not number:  # a marked one was not typed, but stands for some other form
            row = Constraint(owner.name, operands[0], RELATIONS[op], operands[1], owner.place)
            return graph.add(op, (row.left, rewrite(row, is_global)), number)
        if (first := FIRST_REQUIRED.get(op)) is None:
            return formula
        return graph.add(op, (*operands[:first], *[required(k, owner) for k in operands[first:]]), number)

    def disjunction(choice: Disjunction) -> Disjunction:
        terms = (replace(t, scope=with_right_sides(t.scope, graph, rewrite, False)) for t in choice.terms)
        return replace(choice, terms=tuple(terms))

    constraints = tuple(map(constraint, scope.constraints))
    conditional = tuple(replace(each, formula=required(each.formula, each)) for each in scope.conditional)
    return Scope(constraints, scope.logic, tuple(map(disjunction, scope.disjunctions)), conditional)
