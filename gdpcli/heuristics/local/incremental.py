"""A point of a program without choices, in which a change of one column updates only what depends on it."""

from itertools import accumulate

import cython

from gdpcli.lifting.lifted import Lifted
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros, reals

if not cython.compiled:
    from gdpcli.numerics.arithmetic import finite


class Incremental:
    """`values` has the columns, then the rows' activities. `violation` adds up the scaled excesses.

    Column j is used by the constraints `user[start[j]:start[j + 1]]`, in a row with a `coefficient`.
    """

    def __init__(self, lifted: Lifted) -> None:
        self.lifted = lifted
        uses: list[list[tuple[int, float]]] = [[] for _ in range(lifted.columns)]
        self.defines = integer_zeros(lifted.rows + lifted.operations)
        self.weight = real_zeros(lifted.rows)
        for column in range(lifted.columns):
            if lifted.definition[column] >= 0:
                self.defines[lifted.definition[column]] = column
        for row in range(lifted.rows):
            places = range(lifted.row_start[row], lifted.row_start[row + 1] - (self.defines[row] > 0))
            self.weight[row] = len(places) / (1e-300 + sum([abs(lifted.row_value[k]) for k in places]))
            for k in places if not lifted.is_implied[row] else ():
                uses[lifted.row_column[k]].append((row, lifted.row_value[k]))
        for position in range(2 * lifted.operations):
            uses[lifted.operand[position]].append((lifted.rows + position // 2, 0.0))
        self.start = integers(accumulate(map(len, uses), initial=0))
        self.user = integers([user for each in uses for user, _ in each])
        self.coefficient = reals([a for each in uses for _, a in each])
        self.values = real_zeros(lifted.columns + lifted.rows)
        self.changed, self.changed_at, self.broken = [integer_zeros(len(self.values)) for _ in range(3)]
        self.old = real_zeros(len(self.values))
        self.pending, self.is_pending = integer_zeros(lifted.columns), integer_zeros(lifted.columns)
        self.move = self.changes = self.waiting = self.breaks = self.work = 0
        self.violation = self.old_violation = 0.0

    def take(self, values: list[float]) -> bool:
        """False if an operation is undefined there."""
        lifted = self.lifted
        self.violation = 0
        for column in range(lifted.columns):
            value, definition = values[column], lifted.definition[column]
            if 0 <= definition < lifted.rows:
                value = lifted.total(
                    self.values, lifted.row_start[definition], lifted.row_start[definition + 1] - 1
                )
                self.values[lifted.columns + definition] = value
            self.values[column] = value = self.defined(column) if definition >= 0 else value
            self.violation += self.beyond(column, value) if definition >= 0 else 0.0
        for row in range(lifted.rows):
            if not (self.defines[row] or lifted.is_implied[row]):
                activity = lifted.total(self.values, lifted.row_start[row], lifted.row_start[row + 1])
                self.values[lifted.columns + row] = activity
                self.violation += self.excess(row, activity)
        self.work += len(self.user)
        return finite(self.violation + self.objective())

    def objective(self) -> float:
        return self.values[self.lifted.columns]

    def excess(self, row: int, activity: float) -> float:
        lifted = self.lifted
        excess = max(lifted.row_lower[row] - activity, activity - lifted.row_upper[row])
        return self.weight[row] * excess if row > 0 and excess > 1e-12 * (1 + abs(activity)) else 0.0

    def beyond(self, column: int, value: float) -> float:
        return max(self.lifted.floor[column] - value, value - self.lifted.ceiling[column], 0.0)

    def defined(self, column: int) -> float:
        lifted = self.lifted
        position = 2 * (lifted.definition[column] - lifted.rows)
        if position < 0:
            return self.values[lifted.columns + lifted.definition[column]]
        operator = lifted.operators[position // 2]
        x = lifted.argument(position, self.values[lifted.operand[position]])
        return operator.value(x, lifted.argument(position + 1, self.values[lifted.operand[position + 1]]))

    def begin(self) -> None:
        """A move, which `undo` takes back."""
        self.move += 1
        self.changes = self.breaks = 0
        self.old_violation = self.violation

    def undo(self) -> None:
        for k in range(self.changes):
            self.values[self.changed[k]] = self.old[k]
        self.violation = self.old_violation

    def write(self, place: int, value: float) -> None:
        if self.changed_at[place] != self.move:
            self.changed_at[place] = self.move
            self.changed[self.changes], self.old[self.changes] = place, self.values[place]
            self.changes += 1
        self.values[place] = value

    def set(self, column: int, value: float) -> bool:
        """Breadth first, so that a sum is mostly evaluated once. False if an operation becomes undefined."""
        head = self.waiting = 0
        is_defined = True
        self.assign(column, value)
        while head < self.waiting:
            column = self.pending[head % self.lifted.columns]
            head += 1
            self.is_pending[column] = False
            value = self.defined(column)
            is_defined = is_defined and finite(value)
            if is_defined and value != self.values[column]:
                self.violation += self.beyond(column, value) - self.beyond(column, self.values[column])
                self.assign(column, value)
        self.work += 10 + 2 * head
        return is_defined

    def assign(self, column: int, value: float) -> None:
        lifted = self.lifted
        change = value - self.values[column]
        self.write(column, value)
        self.work += self.start[column + 1] - self.start[column]
        for k in range(self.start[column], self.start[column + 1]):
            user = self.user[k]
            if user < lifted.rows:
                self.shift(user, self.coefficient[k] * change)
            result = self.defines[user]
            if result and not self.is_pending[result]:
                self.is_pending[result] = True
                self.pending[self.waiting % lifted.columns] = result
                self.waiting += 1

    def shift(self, row: int, change: float) -> None:
        activity = self.values[self.lifted.columns + row]
        self.write(self.lifted.columns + row, activity + change)
        if row > 0 and not self.defines[row]:
            rise = self.excess(row, activity + change) - self.excess(row, activity)
            self.violation += rise
            if rise > 0 and self.breaks < len(self.broken):
                self.broken[self.breaks] = row
                self.breaks += 1

    def broken_row(self) -> int:
        """The first that this move has made worse, and that is still violated; or -1."""
        for k in range(self.breaks):
            if self.excess(self.broken[k], self.values[self.lifted.columns + self.broken[k]]) > 0:
                return self.broken[k]
        return -1
