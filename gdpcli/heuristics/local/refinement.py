"""Newton's method on the rows that a point violates, with its integers fixed, until only rounding is left.

Each step is the shortest, in the 1-norm, that meets the linearised rows. Its LP is magnified until the
violation is about 1, so that the LP's own tolerance does not limit it (Gleixner, Steffy and Wolter).
"""

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.lp.matrix import Matrix
from gdpcli.lp.solver import LinearProgram
from gdpcli.numerics.vectors import real_zeros

if not cython.compiled:
    from math import floor, inf

    from gdpcli.numerics.arithmetic import clamp, finite

NOISE = 4e-16
"""A row counts as met within this share of its terms' sizes."""
PRINTED_NOISE = 6e-15
"""The same, for equations that are redundant only to the 15 digits that a program printed."""
FARTHEST = 1e-3
"""A point that violates a row by a larger share is no candidate."""
LONGEST = 1e9
"""The longest step, in multiples of the violation. At a tangency, steps are its square root."""
MOST_STEPS = 20  # Newton needs two or three, and at a tangency gains a bit with each
LONGEST_GRADIENT = 40  # entries; along a chain of definitions they would grow with its square
MOST_PIVOTS = 2000  # of HiGHS; a step that takes more is ill-conditioned, and may take minutes


class Refiner:
    """Free column j moves up by entry 2j of the LP and down by entry 2j + 1, both in units of its `size`.

    A defined column is its gradient in those. As a column of the LP it would cost a pivot, so it
    is one only if that gradient is long.
    """

    def __init__(self, bounder: Bounder, values: list[float]) -> None:
        self.lifted = lifted = bounder.lifted
        self.effort = bounder.effort
        self.highs = bounder.lp.highs
        self.values, self.size, self.kept = [real_zeros(lifted.columns) for _ in range(3)]
        self.slope = real_zeros(2 * lifted.operations)
        self.gradients: list[dict[int, float]] = []
        self.targets: dict[int, float] = {}
        """For some strict inequalities, by their operations, the least value of the argument."""
        self.noise, self.farthest = NOISE, FARTHEST
        self.violation = 0.0
        """The largest that is left, as a share of its row's size."""
        self.steps = 0
        self.is_blunt = False
        """Whether the integer terms of a tight row are so large that rounding hides its others."""
        for column in range(self.lifted.columns):
            value = values[column]
            value = value if finite(value) else 0.0
            value = floor(value + 0.5) if lifted.integer[column] else value
            self.values[column] = clamp(value, lifted.floor[column], lifted.ceiling[column])
        self.measure()

    def refine(self) -> bool:
        """False if more than rounding is left. The values are then the nearest to it that were found."""
        for noise in (NOISE, PRINTED_NOISE):
            self.noise = noise
            self.measure()
            while 0 < self.violation < self.farthest and self.steps < MOST_STEPS and self.improve():
                pass
            if self.violation == 0:
                return not self.is_at_pole()
        return False

    def nearly_closed(self, strict: list[int], share: float) -> list[int]:
        """The selected strict inequalities that have less room than a share of their size."""
        found = []
        for operation in strict:
            is_selected = self.is_selected(self.lifted.operation_scope[operation])
            if is_selected and self.argument(2 * operation) <= share * self.argument_size(2 * operation):
                found.append(operation)
        return found

    def push(self, strict: list[int], share: float) -> bool:
        """Add a share of its size to the room of each strict inequality. False if the rows forbid it."""
        for operation in strict:
            room = max(0.0, self.argument(2 * operation))
            self.targets[operation] = room + share * self.argument_size(2 * operation)
        self.farthest = max(FARTHEST, 2 * share)
        return self.refine()

    def argument_size(self, position: int) -> float:
        lifted, column = self.lifted, self.lifted.operand[position]
        size = max(self.size[column], abs(self.values[column]))
        return abs(lifted.scale[position]) * size + abs(lifted.shift[position])

    def is_at_pole(self) -> bool:
        """Whether an operand that is 0 but for rounding, like y in ``y == 0``, keeps an operation defined."""
        lifted = self.lifted
        for position in range(2 * lifted.operations):
            operation = position // 2
            if self.is_selected(lifted.operation_scope[operation]) and self.is_noise(position):
                x = self.argument(position - 1) if position % 2 else 0.0
                y = 0.0 if position % 2 else self.argument(position + 1)
                if not finite(lifted.operators[operation].value(x, y)):
                    return True
        return False

    def is_noise(self, position: int) -> bool:
        """A computed argument also carries the rounding of the rows that pin its columns."""
        lifted, column = self.lifted, self.lifted.operand[position]
        size = abs(lifted.scale[position]) * self.size[column]
        if lifted.definition[column] >= 0 or lifted.shift[position] != 0:
            return abs(self.argument(position)) < 20 * PRINTED_NOISE * size
        may_be_zero = lifted.floor[column] <= 0 <= lifted.ceiling[column]
        return may_be_zero and abs(self.argument(position)) < 2 * NOISE * size

    def improve(self) -> bool:
        before = self.violation
        self.kept[:] = self.values
        if self.step() and self.violation < before:
            return self.violation < 0.7 * before
        self.values[:] = self.kept
        self.measure()
        return False

    def debt(self) -> float:
        """What the objective owes to the rounding that is left. At a tangency, a step goes half the way."""
        before = self.objective()
        self.noise = 0
        self.measure()
        return 2 * (self.objective() - before) if 0 < self.violation < FARTHEST and self.step() else 0.0

    def objective(self) -> float:
        return self.lifted.offset + self.lifted.total(self.values, 0, self.lifted.row_start[1])

    def is_selected(self, scope: int) -> bool:
        return self.values[self.lifted.indicator[scope]] > 0.5

    def is_enforced(self, row: int) -> bool:
        lifted = self.lifted
        last = lifted.row_start[row + 1] - 1
        is_sum = last >= lifted.row_start[row] and lifted.definition[lifted.row_column[last]] == row
        return self.is_selected(lifted.row_scope[row]) and not (is_sum or lifted.is_implied[row])

    def total_size(self, first: int, last: int) -> float:
        size = 0.0
        for k in range(first, last):
            column = self.lifted.row_column[k]
            size += abs(self.lifted.row_value[k]) * max(self.size[column], abs(self.values[column]))
        return size

    def measure(self) -> None:
        """Give each defined column its true value, and find the violation."""
        lifted = self.lifted
        self.violation = 0
        self.is_blunt = False
        for column in range(lifted.columns):
            self.size[column] = 0
            if self.is_selected(lifted.owner[column]):
                self.evaluate(column)
                value = self.values[column]
                self.compare(value, lifted.floor[column], lifted.ceiling[column], self.size[column], 0)
        for row in range(1, lifted.rows):
            if self.is_enforced(row):
                first = lifted.row_start[row]
                last = lifted.row_start[row + 1]
                size = self.total_size(first, last)
                total = lifted.total(self.values, first, last)
                self.compare(total, lifted.row_lower[row], lifted.row_upper[row], size, lifted.row_error[row])
                if min(total - lifted.row_lower[row], lifted.row_upper[row] - total) < 1e-13 * size:
                    self.is_blunt = self.is_blunt or 0 < 1e3 * self.movable_size(first, last) < size
        for operation, target in self.targets.items():
            self.compare(self.argument(2 * operation), target, inf, self.argument_size(2 * operation), 0)

    def movable_size(self, first: int, last: int) -> float:
        size = 0.0
        for k in range(first, last):
            size += abs(self.lifted.row_value[k]) * self.size[self.lifted.row_column[k]]
        return size

    def compare(self, value: float, lower: float, upper: float, size: float, error: float) -> None:
        excess = max(lower - value, value - upper)
        if not finite(value) or excess > error + 2 * self.noise * size:
            self.violation = max(self.violation, excess / size if finite(value) and size > 0 else inf)

    def evaluate(self, column: int) -> None:
        """A column's size is what its rounding error is a share of, and 0 if it cannot move."""
        lifted = self.lifted
        definition = lifted.definition[column]
        if definition >= lifted.rows:
            self.linearise(definition - lifted.rows)
        elif definition >= 0:
            first = lifted.row_start[definition]
            last = lifted.row_start[definition + 1] - 1
            self.values[column] = lifted.total(self.values, first, last)
            self.size[column] = self.total_size(first, last)
        elif not lifted.integer[column]:
            width = lifted.ceiling[column] - lifted.floor[column]
            self.size[column] = abs(self.values[column]) + 0.1 * min(1.0, width)

    def linearise(self, operation: int) -> None:
        lifted = self.lifted
        operator = lifted.operators[operation]
        x = self.argument(2 * operation)
        y = self.argument(2 * operation + 1)
        z = self.values[lifted.result[operation]] = operator.value(x, y)
        size = abs(z)
        for half in range(2):
            position = 2 * operation + half
            reach = abs(lifted.scale[position]) * self.size[lifted.operand[position]]
            h = 1e-7 * abs(y if half else x) + 1e-10 * reach
            slope = 0.0
            if reach > 0:
                for _ in range(2):
                    slope = ((operator.value(x, y + h) if half else operator.value(x + h, y)) - z) / h
                    if finite(slope):
                        break
                    h, slope = -h, 0.0
            self.slope[position] = slope * lifted.scale[position]
            size += abs(slope) * (reach + abs(lifted.shift[position]))
        self.size[lifted.result[operation]] = size

    def argument(self, position: int) -> float:
        return self.lifted.argument(position, self.values[self.lifted.operand[position]])

    def step(self) -> bool:
        lifted = self.lifted
        if self.steps == 0:
            self.matrix = Matrix(2 * lifted.columns, lifted.rows + 2 * lifted.columns)
            self.lp = LinearProgram(self.matrix, self.highs)
            self.lp.pivots = MOST_PIVOTS
        self.steps += 1
        work = self.lp.simplex.work
        self.build()
        self.lp.solve()
        self.effort.work += 40 + lifted.columns + (self.lp.simplex.work - work) // 600
        if not self.lp.solved:
            return False
        for column in range(lifted.columns):
            move = self.matrix.point[2 * column] - self.matrix.point[2 * column + 1]
            value = self.values[column] + self.violation * self.size[column] * move
            self.values[column] = clamp(value, lifted.floor[column], lifted.ceiling[column])
        self.measure()
        return True

    def build(self) -> None:
        lifted = self.lifted
        matrix = self.matrix
        matrix.clear()
        self.gradients = []
        for column in range(lifted.columns):
            self.declare(column)
            self.gradients.append(self.gradient(column) if self.size[column] > 0 else {})
            if len(self.gradients[column]) > LONGEST_GRADIENT:
                self.give_entries(column)
        for column in range(lifted.columns):
            is_bounded = lifted.floor[column] > -inf or lifted.ceiling[column] < inf
            if lifted.definition[column] >= 0 and is_bounded and self.size[column] > 0:
                self.add(column, 1.0)
                lower = lifted.floor[column] - self.values[column]
                upper = lifted.ceiling[column] - self.values[column]
                self.aim(lower, upper, self.noise * self.size[column], lifted.rows + column)
        for row in range(1, lifted.rows):
            if self.is_enforced(row):
                self.add_row(row)
        for operation, target in self.targets.items():
            self.add(lifted.operand[2 * operation], lifted.scale[2 * operation])
            lack = target - self.argument(2 * operation)
            self.aim(lack, inf, 0, lifted.rows + lifted.result[operation])
        for entry in range(matrix.entries):
            if matrix.position[entry] >= 0:
                matrix.add(entry, 1.0)
        matrix.finish_objective(0)

    def declare(self, column: int) -> None:
        lifted = self.lifted
        unit = self.violation * self.size[column] if lifted.definition[column] < 0 else 0.0
        lower = (lifted.floor[column] - self.values[column]) / unit if unit > 0 else 0.0
        upper = (lifted.ceiling[column] - self.values[column]) / unit if unit > 0 else 0.0
        for entry in range(2 * column, 2 * column + 2):
            self.matrix.declare(entry, 0, 1, False)
            self.matrix.low[entry] = clamp(lower, 0, LONGEST)
            self.matrix.high[entry] = clamp(upper, 0, LONGEST)
            lower, upper = -upper, -lower

    def gradient(self, column: int) -> dict[int, float]:
        """By the chain rule, from those of the earlier columns."""
        lifted = self.lifted
        definition = lifted.definition[column]
        total: dict[int, float] = {}
        if definition < 0:
            total[column] = self.size[column]
        elif definition < lifted.rows:
            for k in range(lifted.row_start[definition], lifted.row_start[definition + 1] - 1):
                self.accumulate(total, lifted.row_column[k], lifted.row_value[k])
        else:
            for position in range(2 * (definition - lifted.rows), 2 * (definition - lifted.rows) + 2):
                self.accumulate(total, lifted.operand[position], self.slope[position])
        return total

    def give_entries(self, column: int) -> None:
        """Tie a defined column's own entries to its gradient, which they then stand for."""
        self.matrix.high[2 * column] = self.matrix.high[2 * column + 1] = LONGEST
        self.add(column, 1.0)
        self.gradients[column] = {column: self.size[column]}
        self.add(column, -1.0)
        self.finish(0, 0, self.lifted.rows + self.lifted.columns + column)

    def accumulate(self, total: dict[int, float], column: int, a: float) -> None:
        gradient = self.gradients[column]
        for free, slope in gradient.items():
            total[free] = total.get(free, 0.0) + a * slope

    def add(self, column: int, a: float) -> None:
        gradient = self.gradients[column]
        for free, slope in gradient.items():
            self.matrix.add(2 * free, a * slope)
            self.matrix.add(2 * free + 1, -a * slope)

    def add_row(self, row: int) -> None:
        lifted = self.lifted
        first = lifted.row_start[row]
        last = lifted.row_start[row + 1]
        for k in range(first, last):
            self.add(lifted.row_column[k], lifted.row_value[k])
        total = lifted.total(self.values, first, last)
        give = lifted.row_error[row] + self.noise * self.total_size(first, last)
        self.aim(lifted.row_lower[row] - total, lifted.row_upper[row] - total, give, row)

    def aim(self, lower: float, upper: float, give: float, number: int) -> None:
        """A row that is met to its rounding need not move, and one that is not aims at its side itself."""
        lower = min(lower, 0.0) if lower <= 2 * give else lower
        upper = max(upper, 0.0) if upper >= -2 * give else upper
        if self.targets:  # room that is only rounding must not let a strict inequality open
            lower = 0.0 if abs(lower) <= 2 * give else lower
            upper = 0.0 if abs(upper) <= 2 * give else upper
        give = give if self.noise > NOISE and not self.targets else 0.0
        self.finish((lower - give) / self.violation, (upper + give) / self.violation, number)

    def finish(self, lower: float, upper: float, number: int) -> None:
        """The matrix would let a tiny coefficient, times the longest step, stand in for the others."""
        matrix = self.matrix
        _, _, largest = matrix.activity()
        for k in range(matrix.length):
            if abs(matrix.pending[matrix.touched[k]]) < 4e-9 * largest:
                matrix.pending[matrix.touched[k]] = 0
        matrix.error = 0
        matrix.finish(lower, upper, matrix.entries + number, matrix.status[matrix.entries + number])
