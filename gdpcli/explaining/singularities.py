"""Quotients that are 0/0 somewhere within the variables' bounds.

Each finding has a point that shows it: a corner of the box, the point nearest to the origin, or a root of the
denominator that bisection finds between points of opposite sign. A 0/0 that none of those meets is missed.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

from gdpcli.errors import Diagnostic, Place
from gdpcli.limits import Limits
from gdpcli.model.checking.check import excess_of
from gdpcli.model.checking.magnitudes import Magnitudes, Range
from gdpcli.model.evaluation import Evaluator
from gdpcli.model.names import stem_of
from gdpcli.model.problem import Constraint, Model, Scope

type Point = dict[int, float]

MOST_TRIED = 20  # quotients of one line; its instances are mostly alike
SAMPLES, HALVINGS = 12, 60
MOST_MOVED = 30  # variables; each move evaluates the denominator anew
FAR = 1e3  # stands in for a missing bound
VANISHED = 1e-9  # of a formula's size at the samples; it decides only whether to warn
MOST_SHOWN = 4  # coordinates of the point
HINT = "such points count as infeasible; keep the denominator from 0, or give the limit there with `if`"


class _Quotient(NamedTuple):
    """With the statement that has it, and the scopes around that."""

    position: int
    name: str
    place: Place | None
    scopes: tuple[Scope, ...]


def zero_by_zero(model: Model, box: Sequence[Range], limits: Limits) -> Iterator[Diagnostic]:
    """At most one warning for each line of a model as written. `box` has the range of each variable."""
    if "div" not in model.graph.kinds():
        return
    search, tries = _Search(model, box), Counter[tuple[str, Place | None]]()
    for quotient in search.quotients():
        limits.check()
        name, place = search.expressions.get(quotient.position, (quotient.name, quotient.place))
        tries[line := (stem_of(name), place)] += 1
        if tries[line] <= MOST_TRIED and (point := search.witness(quotient)):
            tries[line] = MOST_TRIED
            values = [f"{model.variables[k].name} = {x + 0.0:.6g}" for k, x in point.items()]
            where = ", ".join(values[:MOST_SHOWN]) + (", ..." if values[MOST_SHOWN:] else "")
            yield Diagnostic(
                f"{name} is 0/0 within the bounds, as at {where}", place, HINT, severity="warning"
            )


class _Search:
    def __init__(self, model: Model, box: Sequence[Range]) -> None:
        self.model, self.graph, self.box = model, model.graph, box
        self.random = Random(0)
        self._rows: dict[int, list[tuple[Constraint, set[int]]]] = {}

    def quotients(self) -> Iterator[_Quotient]:
        """Those whose denominator may be 0. One within an `if` is taken to be guarded by it."""
        nodes, seen = self.graph.nodes, set[int]()
        guards = {k for k, node in enumerate(nodes) if node.op == "if"}
        magnitudes = Magnitudes(self.graph, self.model.variables)
        objective = [self.model.objective], "the objective", self.model.objective_place, (self.model.root,)
        for formulas, name, place, scopes in [objective, *_statements((self.model.root,))]:
            seen.update(found := self.graph.below(formulas, seen, guards))
            for k in found:
                if nodes[k].op == "div" and magnitudes(nodes[k].operands[1])[0] == 0:
                    yield _Quotient(k, name, place, scopes)

    @cached_property
    def expressions(self) -> dict[int, tuple[str, Place | None]]:
        """For each node of a named expression, the innermost that has it."""
        places, found = dict(self.model.expression_places), dict[int, tuple[str, Place | None]]()
        for name, formula in sorted(self.model.expressions, key=lambda each: each[1]):
            found |= dict.fromkeys(self.graph.below((formula,), found), (name, places.get(stem_of(name))))
        return found

    @cached_property
    def products(self) -> dict[int, list[int]]:
        """For each node, the products and negations that it is a factor of."""
        found = defaultdict(list)
        for position, (op, operands, _) in enumerate(self.graph.nodes):
            for k in operands if op in ("mul", "neg") else operands[:1] if op == "div" else ():
                found[k].append(position)
        return found

    def numerators(self, quotient: int) -> list[int]:
        """Its own and, as in ``a/d*b``, the other factors of the products that it is in."""
        factors, within = [self.graph.nodes[quotient].operands[0]], [quotient]
        for inner in within:
            for outer in self.products.get(inner, ()) if len(within) < MOST_TRIED else ():
                op, operands, _ = self.graph.nodes[outer]
                factors += [k for k in operands if k != inner and op == "mul"]
                within.append(outer)
        return factors

    def witness(self, quotient: _Quotient) -> Point | None:
        numerators, denominator = (
            self.numerators(quotient.position),
            self.graph.nodes[quotient.position].operands[1],
        )
        variables = sorted(self.graph.variables_in((denominator, *numerators)))
        samples = [self.sample(variables) for _ in range(SAMPLES)]
        for point in self.candidates(denominator, samples):
            vanishes = (self.vanishes(k, point, samples) for k in numerators)
            if self.vanishes(denominator, point, samples) and any(vanishes) and self.admits(quotient, point):
                return point
        return None

    def ends(self, variable: int) -> Range:
        lower, upper = self.box[variable]
        return (
            lower if lower > -math.inf else min(upper, 0.0) - FAR,
            upper if upper < math.inf else max(lower, 0.0) + FAR,
        )

    def is_whole(self, variable: int) -> bool:
        return self.model.variables[variable].kind != "continuous"

    def sample(self, variables: list[int]) -> Point:
        values = {k: self.random.uniform(*self.ends(k)) for k in variables}
        return {k: float(round(x)) if self.is_whole(k) else x for k, x in values.items()}

    def candidates(self, denominator: int, samples: list[Point]) -> Iterator[Point]:
        first, ends = samples[0], {k: self.ends(k) for k in samples[0]}
        for sample in [*samples[1:], self.opposite_corner(denominator, first)]:
            other = {k: first[k] if self.is_whole(k) else x for k, x in sample.items()}
            if self.value(denominator, first) * self.value(denominator, other) < 0:
                yield self.root(denominator, first, other)
                break
        yield {k: min(max(0.0, lower), upper) for k, (lower, upper) in ends.items()}
        yield from ({k: pair[side] for k, pair in ends.items()} for side in (0, 1))

    def opposite_corner(self, formula: int, start: Point) -> Point:
        """Move each variable in turn to the end that takes a formula furthest towards the other sign."""
        sign, point = math.copysign(1.0, self.value(formula, start)), start
        for k in self.graph.variables_in((formula,))[:MOST_MOVED]:
            moves = [point, *(point | {k: end} for end in self.ends(k))]
            point = min(moves, key=lambda each: sign * self.value(formula, each))
        return point

    def root(self, formula: int, near: Point, far: Point) -> Point:
        sign = math.copysign(1.0, self.value(formula, near))
        for _ in range(HALVINGS):
            middle = {k: (near[k] + far[k]) / 2 for k in near}
            near, far = (middle, far) if sign * self.value(formula, middle) > 0 else (near, middle)
        return far

    def vanishes(self, formula: int, point: Point, samples: list[Point]) -> bool:
        sizes = [size for each in samples if (size := abs(self.value(formula, each))) > 0]
        return abs(self.value(formula, point)) <= VANISHED * min(sizes, default=0.0)

    def admits(self, quotient: _Quotient, point: Point) -> bool:
        """False if a constraint on these variables alone, such as ``a - b >= 5``, keeps the point out."""
        rows = (row for scope in quotient.scopes for row, own in self.rows_of(scope) if own <= point.keys())
        return not any(
            excess_of(row, self.value(row.left, point) - self.value(row.right, point)) > VANISHED
            for row in rows
        )

    def rows_of(self, scope: Scope) -> list[tuple[Constraint, set[int]]]:
        """Each with its variables."""
        if id(scope) not in self._rows:
            rows = scope.constraints
            self._rows[id(scope)] = [
                (row, set(self.graph.variables_in((row.left, row.right)))) for row in rows
            ]
        return self._rows[id(scope)]

    def value(self, formula: int, point: Any) -> float:
        return Evaluator(self.graph, point)(formula)


def _statements(
    scopes: tuple[Scope, ...],
) -> Iterator[tuple[list[int], str, Place | None, tuple[Scope, ...]]]:
    """The formulas of the last of some nested scopes, and of all within it."""
    yield from (([row.left, row.right], row.name, row.place, scopes) for row in scopes[-1].constraints)
    for term in (term for choice in scopes[-1].disjunctions for term in choice.terms):
        if term.cost is not None:
            yield [term.cost], f"the cost of {term.name}", term.place, (*scopes, term.scope)
        yield from _statements((*scopes, term.scope))
