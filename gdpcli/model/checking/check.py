"""The solution checker: whether a point is feasible for the model as written, and what it is worth."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from gdpcli.errors import Place
from gdpcli.exact.numbers import may_be_zero, nearest
from gdpcli.model.checking.allowance import Allowance
from gdpcli.model.checking.domains import Domains
from gdpcli.model.checking.magnitudes import Magnitudes
from gdpcli.model.checking.rounding import ROUNDING, RoundingEvaluator
from gdpcli.model.constants import folded_stepwise
from gdpcli.model.problem import Constraint, Disjunction, Model, Scope, Term
from gdpcli.options import Options

RELATIVE_TOLERANCE = 1e-6
"""Of the largest additive term, or of 1: the rule of the results that have no `feas_tol`."""
SETTLED = 1e-13
"""A constraint that is off by more than this share of its size, beyond rounding, leans on the tolerance."""
MAGNIFIED = 1e-10
"""Rounding alone does not leave a constraint off by this share of its largest term."""
LARGE = 1e8
"""With values beyond this, the rounding of whole numbers' arithmetic could exceed the tolerance."""


@dataclass(frozen=True, slots=True)
class Violation:
    name: str
    cause: str
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Verdict:
    """`objective` is in the user's sense. `max_violation` is a share of the largest additive term, or of 1.

    `inexact` names the constraints that are off at all, and `leaning` those that lean on the tolerance.
    `clearance` is the least room of a strict inequality, in multiples of what rounding explains.
    """

    objective: float
    max_violation: float
    violations: tuple[Violation, ...]
    inexact: tuple[str, ...] = ()
    leaning: tuple[str, ...] = ()
    clearance: float = math.inf

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def is_strained(self) -> bool:
        """Whether it needs the tolerance, or a rounding that some steep formula magnifies."""
        return bool(self.leaning) or self.max_violation > MAGNIFIED


class Judge:
    """Of points that have a value for each of the model's variables, Booleans included."""

    def __init__(self, model: Model, options: Options) -> None:
        self.model = model
        self.options = options
        self.magnitudes = Magnitudes(model.graph, model.variables)
        self.domains = Domains(model)

    def __call__(self, point: Sequence[float]) -> Verdict:
        return _Trial(self, point).verdict()

    def is_plainly_off(self, point: Sequence[float], share: float) -> bool:
        """True only if the verdict's `max_violation` would exceed a share.

        It stops at the first such constraint, so turning a point down costs far less than a verdict.
        """
        if self.domains.operations:  # their corrections need every value first
            return False
        value = RoundingEvaluator(self.model, point)
        allowance = Allowance(self.model, value, self.magnitudes)
        for row in self.model.root.constraints:
            excess = 0.0 if row.hidden else excess_of(row, value(row.left) - value(row.right))
            if excess > share and excess / max(1.0, allowance.largest_term(row)) > share:
                return True
        return False


def check(model: Model, point: Sequence[float], options: Options | None = None) -> Verdict:
    return Judge(model, options or Options())(point)


def check_relatively(model: Model, point: Sequence[float]) -> Verdict:
    """By the rule of the results that have no `feas_tol`."""
    judge = Judge(folded_stepwise(model), Options())
    judge.domains.operations.clear()
    return _RelativeTrial(judge, point).verdict()


def selected_terms(choice: Disjunction, point: Sequence[float]) -> list[Term]:
    """The terms that a point selects in a disjunction whose own scope holds."""
    return [term for term in choice.terms if bool(point[term.boolean]) != term.negated]


class _Trial:
    def __init__(self, judge: Judge, point: Sequence[float]) -> None:
        self.model, self.options = judge.model, judge.options
        self.point = point
        self.value = RoundingEvaluator(self.model, point)
        self.exact = self.value.exact
        self.value.evaluate(range(len(self.model.graph.nodes)))
        self.allowance = Allowance(self.model, self.value, judge.magnitudes)
        self.largest = self.value.largest()
        if corrections := judge.domains.corrections(self.allowance, self.largest):
            self.value.correct(corrections)
        self.costs: list[int] = []
        self.worst, self.clearance = 0.0, math.inf
        self.inexact: list[str] = []
        self.leaning: list[str] = []

    def verdict(self) -> Verdict:
        violations = [*self.bounds(), *self.enforced(self.model.root)]
        objective = self.value(self.model.objective) + self.model.sign * sum(map(self.value, self.costs))
        if not math.isfinite(objective):
            violations.append(Violation("objective", "is undefined"))
        elif not violations:
            objective = self.sharpened(objective)
        names = tuple(self.inexact), tuple(self.leaning)
        return Verdict(objective, self.worst, tuple(violations), *names, self.clearance)

    def sharpened(self, objective: float) -> float:
        """The exact objective, if doubles may have lost a part of the gap to cancellation."""
        gap = max(self.options.abs_gap, self.options.gap * abs(objective))
        if 1e-12 * self.largest * max(1.0, self.largest) < gap:
            return objective
        with suppress(ArithmeticError):
            exact = self.exact(self.model.objective) + self.model.sign * sum(map(self.exact, self.costs))
            return nearest(exact)
        return objective

    def bounds(self) -> Iterator[Violation]:
        for variable, value in zip(self.model.variables, self.point, strict=True):
            if not (math.isfinite(value) and variable.lower <= value <= variable.upper):
                cause = f"is {value:.12g}, outside [{variable.lower:.12g}, {variable.upper:.12g}]"
                yield Violation(variable.name, cause, variable.place)
            elif variable.kind != "continuous" and value != round(value):
                yield Violation(variable.name, f"is {value!r}, not whole", variable.place)

    def enforced(self, scope: Scope) -> Iterator[Violation]:
        for constraint in scope.constraints:
            yield from self.comparison(constraint)
        for proposition in scope.logic:
            if self.value(proposition.formula) != 1:
                yield Violation(proposition.name, "is false", proposition.place)
        for choice in scope.disjunctions:
            yield from self.selection(choice)

    def comparison(self, constraint: Constraint) -> Iterator[Violation]:
        difference = self.value(constraint.left) - self.value(constraint.right)
        if math.isnan(difference):
            yield Violation(constraint.name, "is undefined", constraint.place)
            return
        if constraint.hidden:
            yield from self.branch(constraint)
            return
        excess = excess_of(constraint, difference)
        if excess > 0:
            self.inexact.append(constraint.name)
        if excess > self.worst:
            self.worst = max(self.worst, excess / max(1.0, self.allowance.largest_term(constraint)))
        if (excess := self.intolerable(constraint, excess)) > 0:
            yield Violation(constraint.name, f"is off by {excess:.3g}", constraint.place)

    def branch(self, row: Constraint) -> Iterator[Violation]:
        if not (row.defining or row.admits(self.value.order(row.left, row.right))):
            yield Violation(row.name, "takes a branch whose condition does not hold", row.place)
        elif row.strict:
            room = abs(self.value(row.left) - self.value(row.right))
            tolerance = max(self.value.tolerance(row.left, row.right), ROUNDING * self.allowance.size(row))
            self.clearance = min(self.clearance, room / tolerance if tolerance else math.inf)

    def sharp_excess(self, constraint: Constraint, in_doubles: float) -> float:
        with suppress(ArithmeticError):
            difference = self.exact(constraint.left) - self.exact(constraint.right)
            return excess_of(constraint, 0.0 if may_be_zero(difference) else nearest(difference))
        return in_doubles

    def intolerable(self, constraint: Constraint, excess: float) -> float:
        """The excess if it is beyond the allowance, and else 0."""
        if self.largest > LARGE and excess > -1e-14 * self.largest:
            excess = self.sharp_excess(constraint, excess)
        if excess <= 0:
            return 0.0
        size = self.allowance.size(constraint)
        settled = min(SETTLED, self.options.feas_tol) * size
        if excess <= settled or (beyond := excess - self.allowance.rounding(constraint)) <= settled:
            return 0.0
        self.leaning.append(constraint.name)
        return excess if beyond > self.options.feas_tol * size else 0.0

    def selection(self, choice: Disjunction) -> Iterator[Violation]:
        selected = selected_terms(choice, self.point)
        if not selected or (choice.exclusive and len(selected) > 1):
            yield Violation(choice.name, f"has {len(selected)} terms selected", choice.place)
        booleans = {(term.boolean, term.negated) for term in selected}
        for term in choice.terms:
            if (term.boolean, term.negated) not in booleans:
                yield from self.unselected(term)
                continue
            yield from self.enforced(term.scope)
            if term.cost is not None:
                self.costs.append(term.cost)

    def unselected(self, parent: Term) -> Iterator[Violation]:
        for choice in parent.scope.disjunctions:
            for term in choice.terms:
                if self.point[term.boolean] and not term.negated:
                    yield Violation(term.name, f"is true under the unselected {parent.name}", term.place)
                yield from self.unselected(term)


class _RelativeTrial(_Trial):
    def sharpened(self, objective: float) -> float:
        return objective

    def intolerable(self, constraint: Constraint, excess: float) -> float:
        allowed = RELATIVE_TOLERANCE * max(1.0, self.allowance.largest_term(constraint))
        return excess if excess > allowed else 0.0


def excess_of(constraint: Constraint, difference: float) -> float:
    relation = constraint.relation
    beyond = abs(difference) if relation == "==" else difference if relation == "<=" else -difference
    return beyond - constraint.margin
