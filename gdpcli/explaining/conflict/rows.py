"""What a model as written says in linear terms, in doubles. Whatever is left out makes it weaker.

An *atom* is a variable, by its index, or a formula that is not linear, by the complement of its position.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gdpcli.model.checking.magnitudes import Magnitudes, Range
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.evaluation import CONNECTIVES
from gdpcli.model.problem import Constraint, Model, Scope, Term

type Form = dict[int, float]
type Box = Callable[[int], Range]
"""The range of each variable."""

SIGNS = {">=": (1.0,), "<=": (-1.0,), "==": (1.0, -1.0)}


class Row(NamedTuple):
    """``form >= side``."""

    form: Form
    side: float


class Choice(NamedTuple):
    """A disjunction, without those in its terms."""

    terms: list[tuple[Term, list[Row]]]
    exclusive: bool


class Statement(NamedTuple):
    rows: list[Row]
    choices: list[Choice]


class Linear:
    def __init__(self, model: Model) -> None:
        self.model, self.nodes = model, model.graph.nodes

    def statement(self, scope: Scope) -> Statement:
        choices = [
            Choice([(term, self.rows(term.scope)) for term in choice.terms], choice.exclusive)
            for choice in scope.disjunctions
        ]
        return Statement(self.rows(scope), choices)

    def rows(self, scope: Scope) -> list[Row]:
        rows = [row for constraint in scope.constraints for row in self.sides(constraint)]
        return rows + [row for statement in scope.logic for row in self.clauses(statement.formula)]

    def sides(self, constraint: Constraint) -> list[Row]:
        """One row for each of its `SIGNS`."""
        form, constant = self.form([(1.0, constraint.left), (-1.0, constraint.right)])
        return [_signed(form, -constant, sign) for sign in SIGNS[constraint.relation]]

    def clauses(self, formula: int) -> Iterator[Row]:
        """For a conjunction of clauses and counts, whose operands are literals."""
        op, operands, count = self.nodes[formula]
        if op == "and":
            yield from (row for operand in operands for row in self.clauses(operand))
            return
        terms = [(1.0, operand) for operand in operands]
        if op in ("var", "not"):
            terms = [(1.0, formula)]
        elif op in ("implies", "iff"):
            terms[0] = -1.0, operands[0]
        side = {"var": 1, "not": 1, "or": 1, "xor": 1}.get(op, count)
        relation = "==" if op in ("exactly", "xor", "iff") else "<=" if op == "atmost" else ">="
        form, constant = self.form(terms)
        if (op == "var" or op in CONNECTIVES) and min(form, default=0) >= 0:
            yield from (_signed(form, side - constant, sign) for sign in SIGNS[relation])

    def form(self, terms: list[tuple[float, int]]) -> tuple[Form, float]:
        """A weighted sum of formulas, as a form and a constant.

        A sum that is met twice is an atom from then on, since named formulas can double at each step.
        """
        form, constant, nodes, opened = dict[int, float](), 0.0, self.nodes, set()
        for weight, position in terms:
            op, operands, number = nodes[position]
            if op == "const":
                constant += weight * number
            elif op == "var":
                form[int(number)] = form.get(int(number), 0.0) + weight
            elif op == "sum" and position not in opened:
                opened.add(position)
                terms += [(weight, operand) for operand in operands]
            elif op in ("neg", "not"):
                constant += weight if op == "not" else 0.0
                terms.append((-weight, operands[0]))
            elif op == "mul" and nodes[operands[0]].op == "const":
                terms.append((weight * nodes[operands[0]].number, operands[1]))
            elif op in ("mul", "div") and (last := nodes[operands[1]]).op == "const" and last.number:
                terms.append((weight * last.number if op == "mul" else weight / last.number, operands[0]))
            else:
                form[~position] = form.get(~position, 0.0) + weight
        return {atom: a for atom, a in form.items() if a}, constant

    def range(self, atom: int, box: Box) -> Range:
        if atom >= 0:
            return box(atom)
        intervals = _Intervals(self.model, box)
        intervals(~atom)
        return intervals.ranges[~atom]

    def variables(self, atom: int) -> list[int]:
        return [atom] if atom >= 0 else self.model.graph.variables_in((~atom,))


def _signed(form: Form, side: float, sign: float) -> Row:
    return Row(form, side) if sign > 0 else Row({atom: -a for atom, a in form.items()}, -side)


class _Intervals(Magnitudes):
    def __init__(self, model: Model, box: Box) -> None:
        super().__init__(model.graph, model.variables)
        self.box = box

    def range(self, position: int) -> Range:
        op, _, number = self.graph.nodes[position]
        if op in CONNECTIVES or op in COMPARISONS:
            return 0.0, 1.0
        lower, upper = self.box(int(number)) if op == "var" else super().range(position)
        return (lower, upper) if lower <= upper else (-math.inf, math.inf)
