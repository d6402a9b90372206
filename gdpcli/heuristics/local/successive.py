"""Successive linear programming on the selected scopes of a box.

Each operation is replaced by its tangent plane, which may be missed at a high price, and each operand
stays within a move limit that shrinks when it swings to and fro. Redundant equations do no harm, there
is nothing to set up, and at a vertex the steps are Newton's. Elsewhere Ipopt does the last digits.
"""

from typing import NamedTuple

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.lp.matrix import Matrix
from gdpcli.lp.solver import LinearProgram
from gdpcli.numerics.vectors import integer_zeros, real_zeros, reals

if not cython.compiled:
    from math import inf, sqrt

    from gdpcli.bounding.relaxation import OVER, UNDER
    from gdpcli.numerics.arithmetic import clamp, finite

PENALTY = 1000.0
"""The price of missing a scaled tangent, relative to the largest scaled cost."""
MET = 1e-9  # summed scaled residuals; refinement does the rest
NEAR = 100.0
"""Units and move limits come from the part of a range within this many times the value."""
TRUSTED = 1.0
"""The scaled error that a tangent may have in the first step. It shrinks with each."""
MOST_STEPS = 60  # LPs; beyond them Ipopt is the better tool
PATIENCE = 6  # steps without progress; the move limits need a few to adapt


class Descent(NamedTuple):
    """`violation` adds up the operations' scaled residuals. `at_vertex` says that no move limit held it."""

    violation: float
    objective: float
    values: list[float]
    at_vertex: bool


class Successive:
    """Beyond the columns, the LP has two slacks for each operation."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        self.lifted = lifted = bounder.lifted
        self.box = bounder.box
        self.needs = bounder.solution.needs
        self.matrix = Matrix(lifted.columns + 2 * lifted.operations, lifted.rows + lifted.operations)
        self.lp = LinearProgram(self.matrix, bounder.lp.highs)
        self.values, self.limit, self.last_move = [real_zeros(lifted.columns) for _ in range(3)]
        self.is_operand = integer_zeros(lifted.columns)
        self.size = reals([1.0] * lifted.operations)
        self.violation = 0.0

    def descend(self, start: list[float], best: float, first_step: float) -> Descent:
        """It gives up when it gets no nearer to feasibility, or has no prospect of beating `best`.

        `first_step` is the first move limit, as a share of each operand's range.
        """
        self.begin(start, first_step)
        objective = least_slack = least_violation = inf
        stalls = held = steps = 0
        while steps < MOST_STEPS and stalls < PATIENCE and self.solve():
            steps += 1
            self.account()
            gain = objective - self.objective()
            objective = self.objective()
            held = self.move(1.0 if steps < MOST_STEPS // 2 else 0.5)
            self.measure(TRUSTED * 0.8**steps)
            if self.violation < MET and not abs(gain) > 1e-7 * abs(objective):
                break
            nearer = self.slack() < 0.9 * least_slack or self.violation < 0.9 * least_violation
            if self.slack() > MET:
                stalls = 0 if nearer else stalls + (1 if held or self.violation > 10 * self.slack() else 3)
                least_slack = min(least_slack, self.slack())
            elif steps > 2:
                stalls = stalls + PATIENCE // 3 if objective - 10 * abs(gain) > best else 0
            least_violation = min(least_violation, self.violation)
            is_promising = objective < best if best < inf else nearer
            if self.bounder.effort.is_overdue() and not is_promising:
                break
        self.account()
        return Descent(self.violation if steps else inf, objective, list(self.values), held == 0)

    def account(self) -> None:
        effort = self.bounder.effort
        effort.work += self.lp.simplex.work // 600 + self.lp.highs.take_work() + 10 + self.matrix.rows // 3
        self.lp.simplex.work = 0

    def is_selected(self, scope: int) -> bool:
        return self.box.lower[self.lifted.indicator[scope]] > 0.5

    def takes_part(self, operation: int) -> bool:
        return self.needs[operation] != 0 and self.is_selected(self.lifted.operation_scope[operation])

    def begin(self, start: list[float], first_step: float) -> None:
        lifted = self.lifted
        for column in range(lifted.columns):
            value = start[column]
            self.values[column] = value = clamp(value, self.box.lower[column], self.box.upper[column])
            width = self.box.upper[column] - self.box.lower[column]
            self.limit[column] = first_step * min(width, NEAR * (0.1 + abs(value)))
            self.last_move[column] = self.is_operand[column] = 0
        for position in range(2 * lifted.operations):
            self.is_operand[lifted.operand[position]] |= self.takes_part(position // 2)

    def solve(self) -> bool:
        """A start may miss the linear rows by more than its move limits can mend."""
        for _ in range(3):
            self.bounder.limits.check()
            self.build()
            self.lp.solve()
            if self.lp.solved:
                return not self.lp.unbounded
            for column in range(self.lifted.columns):
                self.limit[column] *= 10
        return False

    def build(self) -> None:
        lifted = self.lifted
        matrix = self.matrix
        matrix.clear()
        for column in range(lifted.columns):
            self.declare(column)
        for row in range(1, lifted.rows):
            if self.is_selected(lifted.row_scope[row]) and not lifted.is_implied[row]:
                self.add_terms(row)
                matrix.error += lifted.row_error[row]
                self.finish(lifted.row_lower[row], lifted.row_upper[row], row)
        for operation in range(lifted.operations):
            for slack in range(lifted.columns + 2 * operation, lifted.columns + 2 * operation + 2):
                matrix.declare(slack, 0, 1, False)
                matrix.high[slack] = 1e9
            if self.takes_part(operation):
                self.add_tangent(operation)
        self.add_terms(0)
        _, _, largest = matrix.activity()
        for slack in range(lifted.columns, matrix.entries):
            if matrix.position[slack] >= 0:
                matrix.add(slack, PENALTY * largest if largest > 0 else 1.0)
        matrix.finish_objective(0)

    def declare(self, column: int) -> None:
        """The unit comes from the part of the box that is near the point."""
        matrix = self.matrix
        lower = self.box.lower[column]
        upper = self.box.upper[column]
        reach = NEAR * (0.1 + abs(self.values[column]))
        matrix.declare(column, clamp(-reach, lower, upper), clamp(reach, lower, upper), False)
        matrix.low[column], matrix.high[column] = lower, upper
        if self.is_operand[column]:
            matrix.low[column] = max(matrix.low[column], self.values[column] - self.limit[column])
            matrix.high[column] = min(matrix.high[column], self.values[column] + self.limit[column])

    def add_terms(self, row: int) -> None:
        for k in range(self.lifted.row_start[row], self.lifted.row_start[row + 1]):
            self.matrix.add(self.lifted.row_column[k], self.lifted.row_value[k])

    def finish(self, lower: float, upper: float, number: int) -> None:
        key = self.matrix.entries + number
        self.matrix.finish(lower, upper, key, self.matrix.status[key])

    def at(self, operation: int, x: float, y: float) -> float:
        """An operation's value at values of its operands' columns."""
        operator = self.lifted.operators[operation]
        x = self.lifted.argument(2 * operation, x)
        return operator.value(x, self.lifted.argument(2 * operation + 1, y))

    def inward(self, column: int, share: float) -> float:
        """A small step that stays in the box."""
        value = self.values[column]
        width = self.box.upper[column] - self.box.lower[column]
        step = share * min(width, 1e-3 * self.matrix.unit[column] + abs(value))
        return step if value + step <= self.box.upper[column] else -step

    def add_tangent(self, operation: int) -> None:
        """By finite differences, which also give a root at zero a finite slope. A pole is stepped off."""
        lifted = self.lifted
        matrix = self.matrix
        first = lifted.operand[2 * operation]
        second = lifted.operand[2 * operation + 1]
        x = self.values[first]
        y = self.values[second]
        if not finite(self.at(operation, x, y)):
            x += self.inward(first, 0.1)
            y += self.inward(second, 0.1)
        height = self.at(operation, x, y)
        dx = self.inward(first, 1e-6)
        dy = self.inward(second, 1e-6)
        a = (self.at(operation, x + dx, y) - height) / dx if dx != 0 else 0.0
        b = (self.at(operation, x, y + dy) - height) / dy if dy != 0 else 0.0
        side = a * x + b * y - height
        if not finite(side):
            return
        matrix.add(first, a)
        matrix.add(second, b)
        matrix.add(lifted.result[operation], -1)
        size = max(1e-3 * abs(a) * matrix.unit[first], 1e-3 * abs(b) * matrix.unit[second])
        size = max(matrix.unit[lifted.result[operation]], size)
        self.size[operation] = size
        for half in range(2):
            if self.needs[operation] & (UNDER << half):
                matrix.add(lifted.columns + 2 * operation + half, size if half else -size)
        lower = side if self.needs[operation] & OVER else -inf
        self.finish(lower, side if self.needs[operation] & UNDER else inf, lifted.rows + operation)

    def objective(self) -> float:
        return self.lifted.offset + self.lifted.total(self.matrix.point, 0, self.lifted.row_start[1])

    def slack(self) -> float:
        total = 0.0
        for entry in range(self.lifted.columns, self.matrix.entries):
            total += self.matrix.point[entry]
        return total

    def move(self, decay: float) -> int:
        """Take the LP's step, and adapt the limits. Returns how many of them held it."""
        held = 0
        for column in range(self.lifted.columns):
            if self.matrix.position[column] >= 0:
                move = self.matrix.point[column] - self.values[column]
                self.values[column] = self.matrix.point[column]
                at_limit = self.is_operand[column] != 0 and abs(move) > 0.99 * self.limit[column]
                if move * self.last_move[column] < 0 and abs(move) > 0.3 * self.limit[column]:
                    self.limit[column] = 0.4 * abs(move)
                elif at_limit:
                    self.limit[column] *= decay * (1.6 if move * self.last_move[column] > 0 else 1.0)
                self.last_move[column] = move if move != 0 else self.last_move[column]
                held += at_limit
        return held

    def measure(self, trusted: float) -> None:
        """Find the violation, and rein in the operands of each tangent that was too far off."""
        lifted = self.lifted
        self.violation = 0
        for operation in range(lifted.operations):
            if self.takes_part(operation):
                x = self.values[lifted.operand[2 * operation]]
                z = self.values[lifted.result[operation]]
                gap = self.at(operation, x, self.values[lifted.operand[2 * operation + 1]]) - z
                if not finite(gap):
                    self.violation += 1
                elif self.needs[operation] & (UNDER if gap > 0 else OVER):
                    self.violation += abs(gap) / min(self.matrix.unit[lifted.result[operation]], 1 + abs(z))
                slack = lifted.columns + 2 * operation
                error = abs(gap) / self.size[operation] - self.matrix.point[slack]
                error -= self.matrix.point[slack + 1]
                if not error < trusted:
                    self.rein_in(lifted.operand[2 * operation], trusted / error)
                    self.rein_in(lifted.operand[2 * operation + 1], trusted / error)

    def rein_in(self, column: int, ratio: float) -> None:
        """A tangent's error grows with the square of the step."""
        move = abs(self.last_move[column])
        if move > 0.1 * self.limit[column]:
            self.limit[column] = min(self.limit[column], move * (sqrt(ratio) if ratio > 0.1 else 0.3))
