"""The hull form: each term works on copies v of the variables, which are 0 unless its indicator y is 1.

The copies add up to the variables, ``l y <= v <= u y``, and ``a x + c <= 0`` becomes ``a v + c y <= 0``.
A nonlinear part g becomes the perspective of Furman, Sawaya and Grossmann, taken about an *anchor* p::

    s g((v + e (1 - y) p) / s) - e (1 - y) g(p),    where s = (1 - e) y + e

That is g(v) at y = 1 and 0 at y = 0, whatever e is, and it is convex if g is. With y at 0, g is evaluated
at the anchor alone, so it need not be defined at the origin.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from gdpcli.errors import Diagnostic, ProblemError
from gdpcli.exchange.minlp.bigm import BigM
from gdpcli.exchange.minlp.problem import Minlp, Row, Sum, combined, total
from gdpcli.exchange.minlp.ranges import LARGEST, Ranges
from gdpcli.exchange.minlp.shortfalls import SIDES
from gdpcli.model.constants import times
from gdpcli.model.evaluation import Evaluator
from gdpcli.model.problem import Term, Variable

EPSILON = 2.0**-6
"""A power of two, so that the form is exact in floating point too."""

_TRIALS = 200  # random points; enough to hit a domain that fills a few percent of the box
_MODEST = 1e4
"""A value at an anchor that is small enough to look no further."""

Point = Mapping[int, float]


class Hull:
    """Makes rows that hold when the indicator is 1. `copies` has a node for the index of each variable."""

    def __init__(self, minlp: Minlp, indicator: Sum, term: Term, support: Mapping[int, Row]) -> None:
        """`support` has, for each variable that the term uses at any depth, a row that uses it."""
        self.minlp = minlp
        self.indicator = indicator
        self.copies = {index: self._copy(index, term, user) for index, user in support.items()}
        self._without_anchor = BigM(minlp, indicator)

    def require(self, row: Row) -> None:
        body = self._perspective(row.body)
        if body is None:
            self._without_anchor.require(row)
        else:
            self.minlp.add_row(replace(row, body=body))

    def charge(self, cost: Row) -> Sum:
        """What to add to the objective."""
        body = self._perspective(cost.body)
        return self._without_anchor.charge(cost) if body is None else body

    def _copy(self, index: int, term: Term, user: Row) -> int:
        minlp, variable = self.minlp, self.minlp.variables[index]
        _check_bounds(variable, user)
        name = f"{term.name}.{variable.name}"
        copy = minlp.add_variable(Variable(name, min(variable.lower, 0.0), max(variable.upper, 0.0)))
        for row in _scaled_bounds(name, {copy: 1.0}, variable, self.indicator):
            minlp.note_constant(max(map(abs, row.body.values())), row.name)
            minlp.add_row(row)
        return copy

    def _perspective(self, body: Sum) -> Sum | None:
        """None if no anchor is found."""
        minlp = self.minlp
        linear = {self.copies[index]: a for index, a in minlp.linear(body).items()}
        result = combined((1.0, linear), (minlp.constant(body), self.indicator))
        if not (nonlinear := minlp.nonlinear(body)):
            return result
        formula = minlp.formula(nonlinear)
        anchored = _anchor(minlp, formula)
        return None if anchored is None else total([result, self._about(formula, *anchored)])

    def _about(self, formula: int, anchor: Point, value: float) -> Sum:
        minlp, graph = self.minlp, self.minlp.graph
        off = combined((1.0, minlp.one), (-1.0, self.indicator))
        scale = minlp.formula(combined((1 - EPSILON, self.indicator), (EPSILON, minlp.one)))
        moved: dict[int, int] = {}
        for node in graph.below((formula,)):
            op, operands, number = graph.nodes[node]
            if op == "var":
                shift = times(EPSILON, anchor[int(number)])
                parts = [(1.0, self.copies[int(number)])] + [(shift, minlp.formula(off))] * bool(shift)
                moved[node] = graph.add("div", (graph.weighted(parts), scale))
            else:
                moved[node] = graph.add(op, tuple(moved[operand] for operand in operands), number)
        perspective = graph.add("mul", (scale, moved[formula]))
        return combined((1.0, {perspective: 1.0}), (times(-EPSILON, value), off))


def join(minlp: Minlp, name: str, terms: Sequence[Hull], outer: Hull | None, *, exhaustive: bool) -> None:
    """Make the copies of terms that exclude each other add up to those of the scope around them.

    The terms that have no copy of a variable, and the case that none is selected, share what is left of it.
    """
    for index in dict.fromkeys(index for term in terms for index in term.copies):
        variable, users = minlp.variables[index], [term for term in terms if index in term.copies]
        whole = outer.copies[index] if outer else minlp.graph.variable(index)
        rest = {whole: 1.0} | {term.copies[index]: -1.0 for term in users}
        label = f"{name}.{variable.name}"
        if exhaustive and len(users) == len(terms):
            minlp.add_row(Row(label, rest, "=="))
            continue
        used = total(term.indicator for term in users)
        others = combined((1.0, outer.indicator if outer else minlp.one), (-1.0, used))
        minlp.add_row(Row(f"{label}.lower", combined((1.0, rest), (-variable.lower, others)), ">="))
        minlp.add_row(Row(f"{label}.upper", combined((1.0, rest), (-variable.upper, others)), "<="))


def _scaled_bounds(name: str, copy: Sum, variable: Variable, indicator: Sum) -> Iterator[Row]:
    """A bound of 0 needs no row, as the copy has it too."""
    if variable.lower:
        yield Row(f"{name}.lower", combined((1.0, copy), (-variable.lower, indicator)), ">=")
    if variable.upper:
        yield Row(f"{name}.upper", combined((1.0, copy), (-variable.upper, indicator)), "<=")


def _check_bounds(variable: Variable, user: Row) -> None:
    ends = zip(SIDES, (variable.lower, variable.upper), strict=True)
    if missing := " and ".join(side for side, end in ends if abs(end) >= LARGEST):
        cause = f"the hull of {user.name} needs {missing} bound on {variable.name}, and none can be derived"
        hint = f"give {variable.name} {missing} bound; --relaxation bigm needs fewer"
        raise ProblemError(Diagnostic(cause, user.place, hint))


def _anchor(minlp: Minlp, formula: int) -> tuple[Point, float] | None:
    """A point within the bounds and well inside the formula's domain, with the formula's value there."""
    graph, found = minlp.graph, []
    nodes = graph.below((formula,))
    for point in _trial_points({index: minlp.variables[index] for index in graph.variables_in((formula,))}):
        value = Evaluator(graph, cast(Sequence[float], point))(formula)
        ranges = Ranges(graph, {index: (x, x) for index, x in point.items()}.__getitem__)
        if abs(value) < LARGEST and all(map(ranges.smooth, nodes)):
            found.append((point, value))
            if abs(value) <= _MODEST:
                break
    return min(found, key=lambda anchored: abs(anchored[1]), default=None)


def _trial_points(variables: Mapping[int, Variable]) -> Iterator[Point]:
    """The origin gives the simplest rows, so it comes first. The rest are the same in every run."""
    for near in (0.0, 1.0):
        yield {index: min(max(near, each.lower), each.upper) for index, each in variables.items()}
    shares = random.Random(0)
    for _ in range(_TRIALS):
        yield {index: shares.uniform(each.lower, each.upper) for index, each in variables.items()}
