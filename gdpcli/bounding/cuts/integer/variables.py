"""The LP's columns and the activities of its rows, as variables with bounds and with values in its solution."""

import cython

from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from math import ceil, floor, inf

    from gdpcli.numerics.arithmetic import down, is_short, power_of_two, up

FRACTIONAL = 1e-4  # nearer to a whole value, an integer gives only shallow cuts
MOST_MULTIPLE = 1e5  # of a row's step, in one coefficient
LONGEST_BOUND = 4  # entries of a variable bound


class Variables:
    """Variable j < n is column j, and n + i is the activity of row i, both in the LP's units.

    `step` is a power of two of which an integer variable is a multiple, and 0 for a real one. A *variable
    bound* is a short row with one real column, such as ``x <= 10 y``. The tightest from below and from above
    are ``bound_row[2j]`` and ``bound_row[2j + 1]``, or -1, and `room` is how far the column is from each.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.columns, self.count = matrix.columns, matrix.columns + matrix.rows
        self.lower, self.upper, self.value, self.step = [real_zeros(self.count) for _ in range(4)]
        self.is_bound = integer_zeros(matrix.rows)
        self.is_fractional = integer_zeros(self.count)
        """For a real column, whether a variable bound is; for a row, whether one of its columns is."""
        self.bound_row, self.room = integer_zeros(2 * self.columns), real_zeros(2 * self.columns)
        self.read()

    def read(self) -> None:
        matrix = self.matrix
        for column in range(self.columns):
            self.read_column(column)
        for row in range(matrix.rows):
            self.read_row(row)
        for row in range(matrix.rows):
            for k in range(matrix.start[row], matrix.start[row + 1]):
                self.is_fractional[self.columns + row] |= self.is_fractional[matrix.index[k]]

    def read_column(self, j: int) -> None:
        matrix = self.matrix
        entry = matrix.entry_at[j]
        self.lower[j], self.upper[j] = matrix.column_lower[j], matrix.column_upper[j]
        self.value[j] = matrix.point[entry] / matrix.unit[entry]
        self.bound_row[2 * j] = self.bound_row[2 * j + 1] = -1
        self.room[2 * j], self.room[2 * j + 1] = self.value[j] - self.lower[j], self.upper[j] - self.value[j]
        if matrix.whole[entry]:
            self.make_integer(j, 1 / matrix.unit[entry])
            self.is_fractional[j] = abs(matrix.point[entry] - floor(matrix.point[entry] + 0.5)) > FRACTIONAL

    def make_integer(self, j: int, step: float) -> None:
        self.step[j] = step
        if self.lower[j] > -inf:
            self.lower[j] = step * ceil(self.lower[j] / step - 1e-9)
        if self.upper[j] < inf:
            self.upper[j] = step * floor(self.upper[j] / step + 1e-9)

    def read_row(self, row: int) -> None:
        matrix = self.matrix
        j, error = self.columns + row, matrix.row_error[row]
        lower, upper = matrix.row_lower[row] - error, matrix.row_upper[row] + error
        self.lower[j] = lower if error == 0 and is_short(lower) else down(down(lower))
        self.upper[j] = upper if error == 0 and is_short(upper) else up(up(upper))
        reals = last_real = 0
        for k in range(matrix.start[row], matrix.start[row + 1]):
            self.value[j] += matrix.value[k] * self.value[matrix.index[k]]
            if self.step[matrix.index[k]] == 0:
                reals += 1
                last_real = k
        if reals == 0:
            step = self.step_of(row)
            if step > 0:
                self.make_integer(j, step)
        elif reals == 1 and 2 <= matrix.start[row + 1] - matrix.start[row] <= LONGEST_BOUND:
            self.read_bound(row, matrix.index[last_real], matrix.value[last_real])

    def step_of(self, row: int) -> float:
        """Of a row of integer columns; 0 if a coefficient is inexact or has too many digits."""
        matrix = self.matrix
        step, largest = inf, 0.0
        for k in range(matrix.start[row], matrix.start[row + 1]):
            a = abs(matrix.value[k]) * self.step[matrix.index[k]]
            step, largest = min(step, power_of_two(a)), max(largest, a)
            while a / step != floor(a / step) and largest < MOST_MULTIPLE * step:
                step /= 2
            if not (is_short(a) and largest < MOST_MULTIPLE * step):
                return 0.0
        return step if step < inf else 0.0

    def read_bound(self, row: int, column: int, a: float) -> None:
        matrix = self.matrix
        j = self.columns + row
        self.is_bound[row] = True
        for is_upper in range(2):
            room = (self.upper[j] - self.value[j] if is_upper else self.value[j] - self.lower[j]) / abs(a)
            place = 2 * column + (is_upper if a > 0 else 1 - is_upper)
            if room < inf and room <= self.room[place] + (1e-9 if self.bound_row[place] < 0 else -1e-9):
                self.bound_row[place], self.room[place] = row, room
                for k in range(matrix.start[row], matrix.start[row + 1]):
                    self.is_fractional[column] |= self.is_fractional[matrix.index[k]]

    def distance(self, j: int) -> float:
        """From the nearest bound, variable ones included."""
        if j < self.columns:
            return min(self.room[2 * j], self.room[2 * j + 1])
        return min(self.value[j] - self.lower[j], self.upper[j] - self.value[j])
