"""Finds the branches that a point takes, from the values of the user's variables."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence

from gdpcli.limits import Limits
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.check import RELATIVE_TOLERANCE, Judge, excess_of, selected_terms
from gdpcli.model.checking.rounding import RoundingEvaluator
from gdpcli.model.conditions.rewriting import COMPARISONS
from gdpcli.model.problem import Branching, Constraint, Model, Scope, Term, Variable
from gdpcli.options import Options

MOST_TRIED = 2000  # ways to take the values at the jumps of curves; each is judged on the whole model
NEARLY = 1e-6  # the tolerance within which a point could once take either branch

Picks = frozenset[tuple[int, int]]
"""For some curves, the number of the piece to take."""


def with_branches(judge: Judge, point: Sequence[float]) -> list[float]:
    """A whole point, with the branches that its values take. At a jump, a curve keeps its piece."""
    uses = ((curve, use) for curve, each in judge.model.curves.items() for use in each)
    picks = {curve: k for curve, use in uses for k, boolean in enumerate(use) if point[boolean]}
    return _Walk(judge, point[: len(judge.model.written.variables)], picks).point


def completed(
    model: Model, values: Sequence[float], objective: float | None, options: Options, limits: Limits
) -> list[float]:
    """A result does not show the branches. At jumps, a best-first search seeks the stated objective."""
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
            walk = _Walk(judge, values, dict(picks))
            verdict = judge(walk.point)
            miss = 0.0 if objective is None else abs(verdict.objective - objective)
            if verdict.feasible and miss <= RELATIVE_TOLERANCE * max(1.0, abs(verdict.objective)):
                return walk.point
            rank = len(verdict.violations), verdict.max_violation, miss if miss >= 0 else math.inf, len(seen)
            heapq.heappush(found, (rank, walk.point, walk.neighbours()))
        if not found:
            break
        rank, point, pending = heapq.heappop(found)
        best = min(best or (rank, point), (rank, point))
    assert best is not None
    return best[1]


def ties(model: Model, point: Sequence[float]) -> Iterator[tuple[int, bool, Variable]]:
    """The written comparisons in force whose sides are about equal, each with its truth and a Boolean."""
    value = RoundingEvaluator(model, point)
    for each in model.branchings:
        if each.formula is not None and any(point[boolean] for boolean in each.booleans):
            op, sides, _ = model.graph.nodes[each.formula]
            if op in COMPARISONS and math.isclose(*map(value, sides), rel_tol=NEARLY, abs_tol=NEARLY):
                yield each.formula, bool(value(each.formula)), model.variables[each.booleans[0]]


class _Walk:
    """Each condition is first decided as if its scope were selected, since a later one may use its value."""

    def __init__(self, judge: Judge, values: Sequence[float], picks: Mapping[int, int]) -> None:
        model = judge.model
        self.picks, self.given, self.curves = picks, len(values), model.curves
        self.supposed = [*values, *[0.0] * (len(model.variables) - len(values))]
        self.point = self.supposed.copy()
        self.value = RoundingEvaluator(model, self.supposed)
        self.allowance = Allowance(model, self.value, judge.magnitudes)
        self.others: set[tuple[int, int]] = set()
        """The pieces that fit too, each with its curve."""
        self.misses: dict[int, float] = {}
        self.tested = {each.booleans[0] for each in model.branchings}
        for branching in model.branchings:
            self.decide(branching)
        choices = (choice for scope in model.scopes() for choice in scope.disjunctions)
        in_choices = {choice.terms[0].boolean for choice in choices}
        for booleans in (each.booleans for each in model.branchings if each.booleans[0] not in in_choices):
            for boolean in booleans:  # of an encoding at the root, which needs no disjunction
                self.point[boolean] = self.supposed[boolean]
        self.select(model.root)

    def neighbours(self) -> list[Picks]:
        """The picks that differ from these at one jump."""
        return [frozenset({**self.picks, curve: piece}.items()) for curve, piece in sorted(self.others)]

    def decide(self, branching: Branching) -> None:
        """Where a side is undefined, no branch fits. Where two do, the one that fits better comes first."""
        ranked = sorted((self.miss(test), k) for k, test in enumerate(branching.tests) if self.passes(test))
        fitting, curve = [k for _, k in ranked], branching.formula
        if fitting and curve is not None and curve in self.curves:
            pick = self.picks[curve] if self.picks.get(curve) in fitting else fitting[0]
            self.others |= {(curve, k) for k in fitting if k != pick}
            fitting = [pick]
        if fitting:
            self.supposed[branching.booleans[fitting[0]]] = 1.0

    def passes(self, test: Scope) -> bool:
        holds = (row.admits(self.value.order(row.left, row.right)) for row in test.constraints)
        return all(holds) and all(self.value(each.formula) == 1 for each in test.logic)

    def select(self, scope: Scope) -> None:
        for choice in scope.disjunctions:
            if choice.terms[0].boolean < self.given:
                terms = selected_terms(choice, self.point)
            else:
                terms = list(self.hidden_term(choice.terms))
                for term in terms:
                    self.point[term.boolean] = 1.0
            for term in terms:
                self.select(term.scope)

    def hidden_term(self, terms: Sequence[Term]) -> Iterator[Term]:
        """The branch of a condition, or the part of an ``or`` that is met best."""
        if terms[0].boolean in self.tested:
            yield from (term for term in terms if self.supposed[term.boolean])
        else:
            yield min(terms, key=self.miss_of)

    def miss_of(self, term: Term) -> float:
        if term.boolean not in self.misses:
            self.misses[term.boolean] = self.miss(term.scope)
        return self.misses[term.boolean]

    def miss(self, scope: Scope) -> float:
        """The largest violation in a hidden scope, as a share of its constraint's size."""
        if any(self.value(proposition.formula) != 1 for proposition in scope.logic):
            return math.inf
        inner = [term for choice in scope.disjunctions for term in self.hidden_term(choice.terms)]
        if len(inner) < len(scope.disjunctions):  # no branch fits
            return math.inf
        return max(0.0, 0.0, *map(self.excess, scope.constraints), *map(self.miss_of, inner))

    def excess(self, row: Constraint) -> float:
        excess = excess_of(row, self.value(row.left) - self.value(row.right))
        if math.isnan(excess):
            return math.inf
        if excess <= 0 or (not row.hidden and excess <= self.allowance.rounding(row)):
            return 0.0
        return excess / self.allowance.size(row)
