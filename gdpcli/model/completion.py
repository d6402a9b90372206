"""Finds the branches that a stored point took, since a result does not show them."""

import heapq
import math
from collections.abc import Sequence

from gdpcli.limits import Limits
from gdpcli.model.check import RELATIVE_TOLERANCE, Judge, selected_terms
from gdpcli.model.evaluation import Evaluator
from gdpcli.model.problem import Constraint, Model, Scope, Term
from gdpcli.options import Options

MOST_TRIED = 2000  # ways to break the ties; each is judged on the whole model
PASSES = 3  # a condition may rest on a choice that comes after it

Picks = frozenset[tuple[int, int]]
"""For some choices, by their first Booleans, the Boolean to select."""


def completed(
    model: Model, values: Sequence[float], objective: float | None, options: Options, limits: Limits
) -> list[float]:
    """Where several branches fit, a best-first search seeks a feasible point with the stated objective."""
    if model.original is None:
        return list(values)
    judge, seen = Judge(model, options), set[Picks]()
    found: list[tuple[tuple[float, ...], list[float], list[Picks]]] = []
    rank: tuple[float, ...]
    best, pending = None, [Picks()]
    while len(seen) < MOST_TRIED:
        for picks in (each for each in pending if each not in seen):
            limits.check()
            seen.add(picks)
            point, neighbours = _Walk(model, values, dict(picks), options.feas_tol).run()
            verdict = judge(point)
            miss = 0.0 if objective is None else abs(verdict.objective - objective)
            if verdict.feasible and miss <= RELATIVE_TOLERANCE * max(1.0, abs(verdict.objective)):
                return point
            rank = len(verdict.violations), verdict.max_violation, miss if miss >= 0 else math.inf, len(seen)
            heapq.heappush(found, (rank, point, neighbours))
        if not found:
            break
        rank, point, pending = heapq.heappop(found)
        best = min(best or (rank, point), (rank, point))
    assert best is not None
    return best[1]


class _Walk:
    def __init__(
        self, model: Model, values: Sequence[float], picks: dict[int, int], tolerance: float
    ) -> None:
        self.model, self.picks, self.tolerance = model, picks, tolerance
        self.given = len(values)
        self.point = [*values, *[0.0] * (len(model.variables) - len(values))]
        self.others: list[tuple[int, int]] = []

    def run(self) -> tuple[list[float], list[Picks]]:
        """The point, and the picks that differ from these in one tie."""
        for _ in range(PASSES):
            before, self.others = self.point.copy(), []
            self.settle(self.model.root, True)
            if self.point == before:
                break
        return self.point, [frozenset((self.picks | {first: other}).items()) for first, other in self.others]

    def settle(self, scope: Scope, is_enforced: bool) -> None:
        for choice in sorted(scope.disjunctions, key=lambda each: each.terms[0].boolean < self.given):
            if choice.terms[0].boolean >= self.given:
                pick = self.pick(choice.terms) if is_enforced else None
                for term in choice.terms:
                    self.point[term.boolean] = float(term.boolean == pick)
            selected = selected_terms(choice, self.point)
            for term in choice.terms:
                self.settle(term.scope, is_enforced and any(term is each for each in selected))

    def pick(self, terms: Sequence[Term]) -> int:
        value, first = Evaluator(self.model.graph, self.point), terms[0].boolean
        ranked = sorted((self.miss(term.scope, value), term.boolean) for term in terms)
        fitting = [boolean for miss, boolean in ranked if miss <= max(ranked[0][0], self.tolerance)]
        pick = self.picks[first] if self.picks.get(first) in fitting else fitting[0]
        self.others += [(first, boolean) for boolean in fitting if boolean != pick]
        return pick

    def miss(self, scope: Scope, value: Evaluator) -> float:
        """What cannot be evaluated yet counts as met, and so does the value that a branch gives its case."""
        if any(value(proposition.formula) == 0 for proposition in scope.logic):
            return math.inf
        nodes = self.model.graph.nodes
        gives_value = {
            id(row)
            for row in scope.constraints
            if row.hidden and row.relation == "==" and nodes[row.left].op == "case"
        }
        return max(
            0.0, 0.0, *[_excess(row, value) for row in scope.constraints if id(row) not in gives_value]
        )


def _excess(row: Constraint, value: Evaluator) -> float:
    left, right = value(row.left), value(row.right)
    excess = {"<=": left - right, ">=": right - left, "==": abs(left - right)}[row.relation]
    return (excess + 1e-300 * row.strict) / max(1.0, abs(left), abs(right))
