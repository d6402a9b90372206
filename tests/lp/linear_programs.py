"""Seeded linear programs, as programs for a bounder and as plain arrays for HiGHS."""

import math
from dataclasses import dataclass
from operator import itemgetter

import highspy
import numpy as np

from gdpcli.exact.rationals import UNIT, binary
from gdpcli.lifting.builder import Builder


@dataclass
class Linear:
    costs: list
    bounds: list
    rows: list  # of (coefficients, lower, upper)
    integers: int = 0
    """How many of the columns, from the first, are whole."""

    def program(self):
        builder = Builder()
        for k, (lower, upper) in enumerate(self.bounds):
            column = builder.free(_exact(lower), _exact(upper), itemgetter(k), integer=k < self.integers)
            builder.program.variables.append({column: UNIT})
        for coefficients, lower, upper in self.rows:
            builder.row(_form(coefficients), _exact(lower), _exact(upper))
        builder.program.objective = _form(self.costs)
        return builder.program

    def optimum(self):
        """By HiGHS: infinite if there is no point, and minus infinity if there is no least."""
        if self._solved([0] * len(self.costs)).getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return math.inf
        highs = self._solved(self.costs)
        return (
            highs.getObjectiveValue()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            else -math.inf
        )

    def _solved(self, costs):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        for cost, (lower, upper) in zip(costs, self.bounds, strict=True):
            highs.addCol(cost, lower, upper, 0, [], [])
        for coefficients, lower, upper in self.rows:
            (columns,) = np.nonzero(coefficients)
            highs.addRow(lower, upper, len(columns), columns, np.array(coefficients, float)[columns])
        highs.resetGlobalScheduler(True)  # an earlier test may have left a pool of another size
        highs.run()
        return highs

    def holds(self, point, slack=0.0):
        return all(lower - slack <= np.dot(row, point) <= upper + slack for row, lower, upper in self.rows)


def _exact(number):
    return binary(float(number))


def _form(coefficients):
    return {k: _exact(a) for k, a in enumerate(coefficients, 1) if a}


def random_linear(rng, kind, size=10):
    """Its rows are laid around a point: through it if `degenerate`, and at times past it if `infeasible`."""
    count = rng.randint(3, size)
    point = [rng.randint(-3, 3) for _ in range(count)]
    reach = (0, 1, 4, math.inf, math.inf) if kind == "open" else (0, 1, 2, 4)
    bounds = [(x - rng.choice(reach), x + rng.choice(reach)) for x in point]
    room = {"degenerate": (0, 0, 0, math.inf), "infeasible": (-3, 0, 4, math.inf)}.get(
        kind, (0, 1.5, 6, math.inf)
    )

    def coefficient():
        return rng.choice((-1, 1, 1, 2)) if kind == "degenerate" else rng.randint(1, 40) / rng.choice((-8, 8))

    rows = []
    for _ in range(rng.randint(2, 2 * size)):
        used = rng.sample(range(count), rng.randint(2, min(count, 5)))
        row = [coefficient() if k in used else 0 for k in range(count)]
        value, below = float(np.dot(row, point)), rng.choice(room)
        rows.append((row, value - below, value + max(rng.choice(room), -below)))
    rows = rows[: count // 2 + 1] if kind in ("open", "infeasible") else rows
    return Linear([rng.choice((0, coefficient(), coefficient())) for _ in range(count)], bounds, rows)
