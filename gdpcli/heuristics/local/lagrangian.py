"""An augmented Lagrangian in the free columns of a box, minimised by projected L-BFGS.

A gradient is one sweep through the definitions and one back, so there is nothing to build, and a step
costs microseconds. That suits many starts on dense models, such as packings, whose LPs are large.
"""

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.local.quasi_newton import Objective, QuasiNewton
from gdpcli.heuristics.local.successive import Descent
from gdpcli.numerics.vectors import Reals, integers, real_zeros
from gdpcli.operators.base import Cell

if not cython.compiled:
    from math import inf, sqrt

    from gdpcli.numerics.arithmetic import clamp, finite

MOST_ROUNDS = 30  # of multipliers
MOST_STEPS = 150  # in a round; an exact minimum is wasted on multipliers that are still off
FIRST_PENALTY, LAST_PENALTY = 10.0, 1e8  # for scaled rows, against the scaled objective
MET = 1e-9  # the largest scaled violation; refinement does the rest


class Lagrangian(Objective):
    """Constraint c is row c or, from `rows` on, the bounds of a defined column.

    `size` is how far a column or a constraint moves when the free columns move by their units.
    """

    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        self.lifted = lifted = bounder.lifted
        self.box = bounder.box
        self.cell = Cell()
        self.values, self.adjoint, self.size = [real_zeros(lifted.columns) for _ in range(3)]
        self.slope = real_zeros(2 * lifted.operations)
        self.multiplier, self.force, self.scale = [real_zeros(lifted.rows + lifted.columns) for _ in range(3)]
        self.is_guarded = integers([0] * lifted.columns)
        for position in range(2 * lifted.operations):
            self.is_guarded[lifted.operand[position]] |= not lifted.operators[position // 2].total(Cell())
        self.penalty = self.violation = 0.0

    def select(self) -> None:
        lifted, box = self.lifted, self.box
        selected = [box.lower[indicator] > 0.5 for indicator in lifted.indicator]
        columns = [j for j in range(lifted.columns) if selected[lifted.owner[j]] and lifted.live[j]]
        self.free = integers([j for j in columns if lifted.definition[j] < 0 and not box.is_point(j)])
        self.defined = integers([j for j in columns if lifted.definition[j] >= 0])
        sums = set(lifted.definition)
        rows = [row for row in range(1, lifted.rows) if selected[lifted.row_scope[row]]]
        self.enforced = integers([row for row in rows if not (row in sums or lifted.is_implied[row])])

    def descend(self, start: list[float], best: float) -> Descent:
        """It gives up when a higher penalty no longer helps, or there is no prospect of beating `best`."""
        self.select()
        for column in range(self.lifted.columns):
            self.values[column] = clamp(start[column], self.box.lower[column], self.box.upper[column])
        for constraint in range(len(self.multiplier)):
            self.multiplier[constraint] = self.force[constraint] = 0
        for column in range(self.lifted.columns):
            self.size[column] = 0
        method = QuasiNewton(len(self.free))
        self.penalty, before, objective = FIRST_PENALTY, inf, inf
        for done in range(MOST_ROUNDS):
            self.bounder.limits.check()
            self.minimise(method, max(1e-14, 1e-5 * 0.2**done))
            change, objective = abs(objective - self.objective()), self.objective()
            is_hopeless = self.violation < 1e-3 and objective - 10 * change > best
            is_done = self.violation < MET and change < 1e-8 * self.scale[0]
            is_stuck = self.penalty > LAST_PENALTY or (self.penalty > 1e4 and self.violation > 0.1)
            if is_done or is_hopeless or is_stuck or not finite(objective):
                break
            self.multiplier[:] = self.force
            self.penalty *= 5 if self.violation > max(MET, 0.3 * before) else 1
            before = self.violation
        sweep = len(self.lifted.row_value) + 12 * len(self.defined) + 15 * len(self.free)
        self.bounder.effort.work += 100 + method.evaluations * sweep // 250
        return Descent(self.violation if finite(objective) else inf, objective, list(self.values), False)

    def minimise(self, method: QuasiNewton, tolerance: float) -> None:
        """In units that suit the point as it is now."""
        for k in range(len(self.free)):
            column = self.free[k]
            lower, upper = self.box.lower[column], self.box.upper[column]
            unit = self.size[column] = min(upper - lower, 1 + abs(self.values[column]))
            method.x[k], method.lower[k], method.upper[k] = (
                self.values[column] / unit,
                lower / unit,
                upper / unit,
            )
        self.evaluate()
        self.find_sizes()
        method.minimise(self, MOST_STEPS, tolerance)
        self.value(method.x)

    def objective(self) -> float:
        return self.lifted.offset + self.lifted.total(self.values, 0, self.lifted.row_start[1])

    def evaluate(self) -> None:
        lifted = self.lifted
        for k in range(len(self.defined)):
            column = self.defined[k]
            definition = lifted.definition[column]
            if definition < lifted.rows:
                last = lifted.row_start[definition + 1] - 1
                self.values[column] = lifted.total(self.values, lifted.row_start[definition], last)
                continue
            position = 2 * (definition - lifted.rows)
            operator = lifted.operators[position // 2]
            x = self.argument(position)
            y = self.argument(position + 1)
            self.values[column] = operator.value(x, y)
            operator.gradient(self.cell, x, y)
            if not finite(self.cell.cx + self.cell.cy):  # as a root at 0
                operator.gradient(self.cell, x + 1e-8, y + 1e-8)
            self.keep_slope(position, self.cell.cx)
            self.keep_slope(position + 1, self.cell.cy)

    def keep_slope(self, position: int, slope: float) -> None:
        column = self.lifted.operand[position]
        is_within = self.box.lower[column] <= self.values[column] <= self.box.upper[column]
        is_flat = self.is_guarded[column] and self.lifted.definition[column] >= 0 and not is_within
        self.slope[position] = 0.0 if is_flat or not finite(slope) else slope * self.lifted.scale[position]

    def argument(self, position: int) -> float:
        """An operand beyond its domain counts as at its bound, to which a penalty draws it back."""
        column = self.lifted.operand[position]
        value = self.values[column]
        if self.is_guarded[column]:
            value = clamp(value, self.box.lower[column], self.box.upper[column])
        return self.lifted.argument(position, value)

    def row_size(self, first: int, last: int) -> float:
        total = 0.0
        for k in range(first, last):
            term = self.lifted.row_value[k] * self.size[self.lifted.row_column[k]]
            total += term * term
        return sqrt(total)

    def find_sizes(self) -> None:
        lifted = self.lifted
        for k in range(len(self.defined)):
            column = self.defined[k]
            definition = lifted.definition[column]
            if definition < lifted.rows:
                size = self.row_size(lifted.row_start[definition], lifted.row_start[definition + 1] - 1)
            else:
                position = 2 * (definition - lifted.rows)
                size = abs(self.slope[position]) * self.size[lifted.operand[position]]
                size += abs(self.slope[position + 1]) * self.size[lifted.operand[position + 1]]
            width = self.box.upper[column] - self.box.lower[column]
            size = max(size, 1e-3 * min(1.0, width), 0.01 * abs(self.values[column]))
            self.size[column] = size if size > 0 else 1.0
            self.scale[lifted.rows + column] = self.size[column]
        for row in range(lifted.rows):
            self.scale[row] = max(1e-9, self.row_size(lifted.row_start[row], lifted.row_start[row + 1]))

    def penalise(self, constraint: int, value: float, lower: float, upper: float) -> float:
        """A constraint's term. Its derivative is left in `force`, and is the next multiplier."""
        scale = self.scale[constraint]
        weight = self.penalty * self.scale[0] / (scale * scale)
        shifted = value + self.multiplier[constraint] / weight
        excess = shifted - clamp(shifted, lower, upper)
        self.force[constraint] = weight * excess
        self.violation = max(self.violation, (lower - value) / scale, (value - upper) / scale)
        return 0.5 * weight * excess * excess

    def value(self, x: Reals) -> float:
        lifted = self.lifted
        for k in range(len(self.free)):
            self.values[self.free[k]] = x[k] * self.size[self.free[k]]
        self.evaluate()
        self.violation = 0
        total = self.objective()
        for k in range(len(self.enforced)):
            row = self.enforced[k]
            activity = lifted.total(self.values, lifted.row_start[row], lifted.row_start[row + 1])
            error = lifted.row_error[row]
            total += self.penalise(
                row, activity, lifted.row_lower[row] - error, lifted.row_upper[row] + error
            )
        for k in range(len(self.defined)):
            column = self.defined[k]
            lower = self.box.lower[column] if self.is_guarded[column] else lifted.floor[column]
            upper = self.box.upper[column] if self.is_guarded[column] else lifted.ceiling[column]
            if lower > -inf or upper < inf:
                total += self.penalise(lifted.rows + column, self.values[column], lower, upper)
        return total / self.scale[0]

    def spread(self, first: int, last: int, weight: float) -> None:
        for k in range(first, last if weight != 0 else first):
            self.adjoint[self.lifted.row_column[k]] += weight * self.lifted.row_value[k]

    def gradient(self, slopes: Reals) -> None:
        lifted = self.lifted
        for column in range(lifted.columns):
            self.adjoint[column] = 0
        self.spread(0, lifted.row_start[1], 1)
        for k in range(len(self.enforced)):
            row = self.enforced[k]
            self.spread(lifted.row_start[row], lifted.row_start[row + 1], self.force[row])
        for k in range(len(self.defined) - 1, -1, -1):
            column = self.defined[k]
            definition = lifted.definition[column]
            weight = self.adjoint[column] + self.force[lifted.rows + column]
            if definition < lifted.rows:
                self.spread(lifted.row_start[definition], lifted.row_start[definition + 1] - 1, weight)
            else:
                for position in range(2 * (definition - lifted.rows), 2 * (definition - lifted.rows) + 2):
                    self.adjoint[lifted.operand[position]] += weight * self.slope[position]
        for k in range(len(self.free)):
            slopes[k] = self.adjoint[self.free[k]] * self.size[self.free[k]] / self.scale[0]
