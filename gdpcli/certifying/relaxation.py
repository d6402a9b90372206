"""The LP over the rows that are enforced, and the exact combinations that its duals suggest."""

import math
from collections import defaultdict

from flint import fmpq, fmpq_mat

from gdpcheck.intervals import ZERO, is_finite
from gdpcheck.program import combined
from gdpcheck.proof import rational
from gdpcli.certifying.writer import Writer, approximate
from gdpcli.lp.stacked import Solution, StackedProgram

LARGEST_REPAIR = 300  # columns without a bound, whose coefficients are made exactly 0
FARTHEST = 1e15


class Relaxation:
    """Each column is measured from an origin and in a unit that suit its present range."""

    def __init__(self, writer: Writer, is_strict: bool = False) -> None:
        self.writer, self.lp = writer, StackedProgram(len(writer.lower), is_strict)
        ranges = list(zip(writer.lower, writer.upper, strict=True))
        self.origin = [a if b - a < 1e-3 * abs(a) else 0.0 for a, b in ranges]
        self.unit = [
            _unit(b - a if origin else max(-a, b)) for origin, (a, b) in zip(self.origin, ranges, strict=True)
        ]
        self.fixed = {j for j, (a, b) in enumerate(ranges) if a == b and j != writer.program.objective}
        self.held: list[tuple[int, float]] = []
        """The number and the scale of each of the LP's rows."""
        self.looked, self.waiting = len(writer.rows), list(range(len(writer.program.rows)))
        """It takes the program's rows, and those that are derived from now on."""

    def mark(self) -> tuple[int, int, list[int]]:
        self.load()
        return len(self.held), self.looked, self.waiting

    def rewind(self, mark: tuple[int, int, list[int]]) -> None:
        held, self.looked, self.waiting = mark
        del self.held[held:]
        self.lp.keep(held)

    def load(self) -> None:
        writer, rows = self.writer, self.writer.state.rows
        candidates, self.looked = [*self.waiting, *range(self.looked, len(rows))], len(rows)
        self.waiting = [
            k for k in candidates if writer.lower[rows[k].guard] < 1 <= writer.upper[rows[k].guard]
        ]
        for k in candidates:
            if writer.is_true(rows[k].guard) and not writer.is_idle(k):
                self.push(k)

    def push(self, k: int) -> None:
        """A row, in the LP's origins and units, unless doubles cannot hold it."""
        row, (terms, limit) = self.writer.state.rows[k], self.writer.rows[k]
        if shifts := [row.form[j] * rational(self.origin[j]) for j, _ in terms if self.origin[j]]:
            limit = -approximate(sum(shifts, row.form.get(0, ZERO)))
        terms = [(j, a) for j, a in terms if j not in self.fixed]  # they must not set the row's scale
        values = [a * self.unit[j] for j, a in terms]
        size = max(map(abs, values), default=0.0)
        if 0 < size < math.inf and abs(limit) < FARTHEST * size:
            scale = 1 / _unit(size) if size < 1 or size > 1e4 else 1.0
            lower = scale * limit if row.is_equation else -math.inf
            if self.lp.push([j for j, _ in terms], [scale * a for a in values], lower, scale * limit):
                self.held.append((k, scale))

    def purge(self, first: int, solution: Solution) -> None:
        """Of its rows from some on, drop the estimators that a solution does not lean on."""
        rows = range(first, len(solution.duals))
        slack = {n for n in rows if not solution.duals[n] and self.held[n][0] in self.writer.estimators}
        self.lp.drop(sorted(slack))
        self.held[first:] = [each for n, each in enumerate(self.held[first:], first) if n not in slack]

    def weights(self, solution: Solution) -> dict[int, float]:
        """For each column, roughly what a unit of it is worth to the bound."""
        weights: dict[int, float] = defaultdict(float)
        for (k, scale), dual in zip(self.held, solution.duals, strict=False):
            for j, a in self.writer.rows[k][0] if dual else ():
                weights[j] += abs(dual * scale * a)
        return weights

    def scaled(self, column: int, value: float) -> float:
        value = (value - self.origin[column]) / self.unit[column]
        return value if abs(value) < FARTHEST else math.copysign(math.inf, value)

    def unscaled(self, column: int, value: float) -> float:
        return self.origin[column] + self.unit[column] * value

    def solve(self, column: int, sign: int) -> Solution:
        """Minimise ``sign*column``, whose own bounds are left out so that the duals speak of it."""
        self.load()
        lower = [min(self.scaled(j, x), FARTHEST) for j, x in enumerate(self.writer.lower)]
        upper = [max(self.scaled(j, x), -FARTHEST) for j, x in enumerate(self.writer.upper)]
        (upper if sign > 0 else lower)[column] = sign * math.inf
        self.lp.confine(lower, upper)
        self.lp.aim(column, sign)
        value, point, duals = self.lp.solve()
        point = [origin + unit * x for origin, unit, x in zip(self.origin, self.unit, point, strict=False)]
        return Solution(sign * self.unscaled(column, sign * value), point, duals)

    def trial(self, column: int, lower: float, upper: float) -> float:
        return self.unscaled(
            self.lp.goal, self.lp.trial(column, self.scaled(column, lower), self.scaled(column, upper))
        )

    def multipliers(self, solution: Solution, goal: int) -> list[tuple[int, fmpq]]:
        rows, largest = self.writer.state.rows, max(map(abs, solution.duals), default=0.0)
        pairs = zip(self.held, solution.duals, strict=False)
        found = {
            k: rational(dual * scale)
            for (k, scale), dual in pairs
            if (abs(dual) if rows[k].is_equation else dual) > 1e-13 * largest
        }
        return list(self.repaired(found, goal if solution.value < math.inf else 0).items())

    def repaired(self, multipliers: dict[int, fmpq], goal: int) -> dict[int, fmpq]:
        """With the exact correction that removes what rounding leaves of columns with open or huge ranges."""
        writer, rows = self.writer, self.writer.state.rows
        touched = {j for k in multipliers for j, _ in writer.rows[k][0] if j != goal}
        if not (
            wide := [j for j in sorted(touched) if not writer.upper[j] - writer.lower[j] < 1e7 * self.unit[j]]
        ):
            return multipliers
        form = combined((multiplier, rows[k].form) for k, multiplier in multipliers.items())
        sizes = {j: sum(abs(m * rows[k].form.get(j, ZERO)) for k, m in multipliers.items()) for j in wide}
        dust = [
            j
            for j in wide
            if abs(form.get(j, ZERO)) * 10**6 < sizes[j]
            or not is_finite(writer.state.box[j][form.get(j, ZERO) < 0])
        ]
        if not any(j in form for j in dust) or len(dust) > LARGEST_REPAIR:
            return multipliers
        order = sorted(multipliers, key=lambda k: (not rows[k].is_equation, -abs(multipliers[k])))
        order = [k for k in order if any(j in rows[k].form for j in dust)]
        system = fmpq_mat([[*(rows[k].form.get(j, ZERO) for k in order), form.get(j, ZERO)] for j in dust])
        reduced, rank = system.rref()
        corrected = dict(multipliers)
        for line in reduced.tolist()[:rank]:
            if (pivot := next(n for n, a in enumerate(line) if a)) < len(order):
                corrected[order[pivot]] -= line[-1]
        return {
            k: m
            for k, m in corrected.items()
            if (m > 0 or (m and rows[k].is_equation)) and m.height_bits() < 4000
        }


def _unit(size: float) -> float:
    """A power of two, and 1 for any ordinary size."""
    return 2.0 ** math.frexp(size)[1] if 1e-200 < size < 0.1 or 1e4 < size < 1e13 else 1.0
