"""A program as flat arrays, for the kernels.

An *entry* is a place in a box. The columns come first. Then each term has a *slot* for every column
in the support of its choice, which holds that column's bounds if the term is selected.

A *constraint* is a row, an operation or a choice, numbered in that order. Rows and operations are
sorted by scope, and row 0 is the objective.

Here the numbers become doubles. Sides and shifts carry their errors. A coefficient is exact if it
`is_short`, and otherwise within 4e-16 of itself, which the kernels allow for.
"""

import math

import cython

from gdpcli.exact.numbers import Number
from gdpcli.exact.rationals import MINUS_ONE, ZERO
from gdpcli.lifting.forms import ONE, lost_digits, offset, variable_part
from gdpcli.lifting.program import ROOT, Argument, Program, Row
from gdpcli.lifting.strengthening.products import multiply_rows
from gdpcli.numerics.vectors import Integers, Reals, grouped, integer_zeros, integers, real_zeros
from gdpcli.operators.base import Cell, Operator

if not cython.compiled:
    from gdpcli.exact.numbers import above, below, nearest, radius
    from gdpcli.exact.rationals import add
    from gdpcli.numerics.arithmetic import down, inf, is_short, up


class Lifted:
    def __init__(self, program: Program, multiply: bool = False) -> None:
        """With `multiply`, rows are multiplied by columns, for which the program may gain products."""
        live = program.live()
        sums = _sums(program, live)
        rows = [*program.rows, *sums.values()]
        implied, self.multiples = multiply_rows(program, rows, live) if multiply else ([], [])
        self.program = program
        self.live = live
        self.implied = implied
        self.columns = len(program.columns)
        self.offset = below(offset(program.objective))
        objective = Row(variable_part(program.objective), -math.inf, math.inf, ROOT)
        self.add_scopes(program)
        numbers = self.add_rows([objective, *rows, *implied])
        self.add_operations(program)
        self.add_definitions(program, list(sums), numbers[1 + len(program.rows) :])
        self.is_implied = integer_zeros(self.rows)
        for k in range(1 + len(rows), self.rows):
            self.is_implied[numbers[k]] = True
        self.support_start, self.support = grouped(self.supports(program))
        self.add_slots(program)
        self.add_watchers()

    def add_scopes(self, program: Program) -> None:
        self.scopes = len(program.scopes)
        self.choices = len(program.choices)
        self.indicator = integers([scope.indicator for scope in program.scopes])
        self.parent = integers([scope.parent for scope in program.scopes])
        self.scope_end = integers(range(1, self.scopes + 1))
        for scope in range(self.scopes - 1, 0, -1):
            parent = self.parent[scope]
            self.scope_end[parent] = max(self.scope_end[parent], self.scope_end[scope])
        self.choice_parent = integers([choice.parent for choice in program.choices])
        self.term_start, self.terms = grouped([choice.terms for choice in program.choices])
        self.choice_of = integers([-1] * self.scopes)
        self.scope_of_indicator = integers([0] * self.columns)
        for choice in range(self.choices):
            for scope in program.choices[choice].terms:
                self.choice_of[scope] = choice
                self.scope_of_indicator[self.indicator[scope]] = scope

    def add_rows(self, rows: list[Row]) -> Integers:
        """Returns the number that each gets."""
        self.rows = len(rows)
        self.first_row, numbers = _sorted_by(integers([row.scope for row in rows]), self.scopes)
        self.row_lower, self.row_upper = real_zeros(self.rows), real_zeros(self.rows)
        self.row_error, self.row_scope = real_zeros(self.rows), integer_zeros(self.rows)
        self.row_start = integer_zeros(self.rows + 1)
        for k, row in enumerate(rows):
            self.row_start[numbers[k] + 1] = len(row.form)
        _accumulate(self.row_start)
        self.row_column = integer_zeros(self.row_start[self.rows])
        self.row_value = real_zeros(self.row_start[self.rows])
        for k, row in enumerate(rows):
            self.set_row(numbers[k], row)
        return numbers

    def set_row(self, number: int, row: Row) -> None:
        self.row_lower[number], self.row_upper[number] = nearest(row.lower), nearest(row.upper)
        self.row_error[number], self.row_scope[number] = _error_of_sides(row), row.scope
        k = self.row_start[number]
        for column, a in row.form.items():
            self.row_column[k], self.row_value[k] = column, coefficient(a)
            k += 1

    def add_operations(self, program: Program) -> None:
        found = [
            j for j, column in enumerate(program.columns) if self.live[j] and column.operation() is not None
        ]
        self.operations = count = len(found)
        scopes = integers([program.columns[j].scope for j in found])
        self.first_operation, numbers = _sorted_by(scopes, self.scopes)
        self.result, self.operation_scope = integer_zeros(count), integer_zeros(count)
        for k in range(count):
            self.result[numbers[k]], self.operation_scope[numbers[k]] = found[k], scopes[k]
        self.operators: list[Operator] = []
        self.operand, self.scale = integer_zeros(2 * count), real_zeros(2 * count)
        self.shift, self.shift_error = real_zeros(2 * count), real_zeros(2 * count)
        for k in range(count):
            operation = program.columns[self.result[k]].operation()
            assert operation is not None
            self.operators.append(operation.operator)
            self.set_operand(2 * k, operation.x)
            self.set_operand(2 * k + 1, operation.y)

    def set_operand(self, position: int, x: Argument) -> None:
        """Operation k has x at 2k and y at 2k + 1."""
        self.operand[position], self.scale[position] = x.column, coefficient(x.scale)
        self.shift[position], self.shift_error[position] = nearest(x.shift), _error(x.shift)

    def add_definitions(self, program: Program, sums: list[int], rows: Integers) -> None:
        """The constraint that defines each column, or -1. A sum is the last entry of its own row."""
        self.definition = integer_zeros(self.columns)
        self.floor, self.ceiling = real_zeros(self.columns), real_zeros(self.columns)
        for j, column in enumerate(program.columns):
            self.definition[j], self.floor[j], self.ceiling[j] = (
                -1,
                nearest(column.floor),
                nearest(column.ceiling),
            )
        for k in range(len(sums)):
            self.definition[sums[k]] = rows[k]
        for k in range(self.operations):
            self.definition[self.result[k]] = self.rows + k

    def supports(self, program: Program) -> list[list[int]]:
        """A choice's support is the columns from outside it that its terms use, at any depth."""
        used: list[list[int]] = [[] for _ in range(self.choices)]
        for scope in range(self.scopes - 1, 0, -1):
            for k in range(self.row_start[self.first_row[scope]], self.row_start[self.first_row[scope + 1]]):
                self.use(program.columns[self.row_column[k]].scope, self.row_column[k], scope, used)
            for k in range(2 * self.first_operation[scope], 2 * self.first_operation[scope + 1]):
                self.use(program.columns[self.operand[k]].scope, self.operand[k], scope, used)
        return [sorted(set(columns)) for columns in used]

    def use(self, owner: int, column: int, scope: int, used: list[list[int]]) -> None:
        while scope != 0 and scope != owner and column != ONE:
            used[self.choice_of[scope]].append(column)
            scope = self.parent[scope]

    def add_slots(self, program: Program) -> None:
        self.first_slot, self.slot_end = integer_zeros(self.scopes), integer_zeros(self.scopes)
        self.entries = self.columns
        for scope in range(1, self.scopes):
            self.first_slot[scope] = self.entries
            self.entries += (
                self.support_start[self.choice_of[scope] + 1] - self.support_start[self.choice_of[scope]]
            )
            self.slot_end[scope] = self.entries
        self.owner, self.column_of = integer_zeros(self.entries), integer_zeros(self.entries)
        self.integer = integer_zeros(self.entries)
        for j, column in enumerate(program.columns):
            self.owner[j], self.column_of[j], self.integer[j] = column.scope, j, column.integer
        for scope in range(1, self.scopes):
            for slot in range(self.first_slot[scope], self.slot_end[scope]):
                j = self.support[self.support_start[self.choice_of[scope]] + slot - self.first_slot[scope]]
                self.owner[slot], self.column_of[slot], self.integer[slot] = scope, j, self.integer[j]

    def add_watchers(self) -> None:
        """By a counting sort: one pass counts each column's watchers, and the next places them."""
        self.watcher_start = integer_zeros(self.columns + 2)
        self.watch_all(False)
        _accumulate(self.watcher_start)
        self.watchers = integer_zeros(self.watcher_start[self.columns + 1])
        self.watch_all(True)
        self.watcher_start = self.watcher_start[: self.columns + 1]

    def watch_all(self, places: bool) -> None:
        for row in range(self.rows):
            for k in range(self.row_start[row], self.row_start[row + 1]):
                self.watch(self.row_column[k], row, places)
        for operation in range(self.operations):
            self.watch(self.result[operation], self.rows + operation, places)
            self.watch(self.operand[2 * operation], self.rows + operation, places)
            self.watch(self.operand[2 * operation + 1], self.rows + operation, places)
        for choice in range(self.choices):
            for k in range(self.support_start[choice], self.support_start[choice + 1]):
                self.watch(self.support[k], self.rows + self.operations + choice, places)
            for k in range(self.term_start[choice], self.term_start[choice + 1]):
                self.watch(self.indicator[self.terms[k]], self.rows + self.operations + choice, places)

    def watch(self, column: int, constraint: int, places: bool) -> None:
        if places:
            self.watchers[self.watcher_start[column + 1]] = constraint
        self.watcher_start[column + (1 if places else 2)] += 1

    def entry(self, column: int, scope: int) -> int:
        """Where a box holds a column's bounds for a scope: in its slot if it has one there."""
        if scope == 0 or self.owner[column] == scope:
            return column
        first = self.support_start[self.choice_of[scope]]
        low = first
        high = self.support_start[self.choice_of[scope] + 1]
        while low < high:
            probe = (low + high) // 2
            if self.support[probe] == column:
                return self.first_slot[scope] + probe - first
            if self.support[probe] < column:
                low = probe + 1
            else:
                high = probe
        return column

    def total(self, values: Reals, first: int, last: int) -> float:
        """Of some of the rows' terms, at the columns' values."""
        total = 0.0
        for k in range(first, last):
            total += self.row_value[k] * values[self.row_column[k]]
        return total

    def argument(self, position: int, value: float) -> float:
        return self.scale[position] * value + self.shift[position]

    def inside(self, inner: int, outer: int) -> bool:
        return outer <= inner < self.scope_end[outer]

    def set_argument(self, cell: Cell, position: int, lower: float, upper: float) -> None:
        """Put an operand's bounds into a cell, through its scale and shift."""
        scale = self.scale[position]
        shift = self.shift[position]
        error = self.shift_error[position]
        if scale == 0:
            lower = upper = shift
        elif scale != 1 or shift != 0:
            lower, upper = (scale * lower, scale * upper) if scale > 0 else (scale * upper, scale * lower)
            error += 0.0 if abs(scale) == 1 else 6e-16 * abs(shift)
            lower, upper = lower + shift, upper + shift
            lower -= 8e-16 * abs(lower)
            upper += 8e-16 * abs(upper)
        if error > 0:
            lower -= error + 3e-16 * abs(lower)
            upper += error + 3e-16 * abs(upper)
        if position % 2 == 0:
            cell.xl, cell.xu = lower, upper
        else:
            cell.yl, cell.yu = lower, upper

    def estimator_limit(self, cell: Cell, operation: int) -> float:
        """That of the cell's last row, once the arguments' shifts have moved into it."""
        x_part = cell.cx * self.shift[2 * operation]
        y_part = cell.cy * self.shift[2 * operation + 1]
        error = abs(cell.cx) * self.shift_error[2 * operation]
        error += abs(cell.cy) * self.shift_error[2 * operation + 1]
        return cell.rhs - x_part - y_part + (error + 1e-15 * (abs(x_part) + abs(y_part)))

    def operand_bounds(self, position: int, lower: float, upper: float) -> tuple[float, float]:
        """The way back, from an argument's bounds to its column's."""
        scale = self.scale[position]
        shift = self.shift[position]
        error = self.shift_error[position]
        if scale == 0:
            return -inf, inf
        if scale == 1 and shift == 0 and error == 0:
            return lower, upper
        lower = (down(lower - shift) - error) / scale
        upper = (up(upper - shift) + error) / scale
        return (down(lower), up(upper)) if scale > 0 else (down(upper), up(lower))


def coefficient(a: Number) -> float:
    """Beyond the range of doubles it is NaN, with which the kernels prove nothing."""
    value = nearest(a)
    if not 1e-300 < abs(value) < 1e300 and a:
        return math.nan
    return math.nextafter(value, math.inf) if is_short(value) and below(a) != above(a) else value


def _error(x: Number) -> float:
    """Of the nearest double."""
    if below(x) == above(x):
        return 0.0
    value = nearest(x)
    return above(radius(x)) * (1 + 1e-15) + 1.2e-16 * abs(value) + 1e-320


def _error_of_sides(row: Row) -> float:
    rounding = max(_error(row.lower), _error(row.upper))
    room = add(row.error, lost_digits(row.lower, row.upper)) if rounding else row.error
    return (rounding + above(room)) * (1 + 1e-15) if room else rounding


def _sums(program: Program, live: list[bool]) -> dict[int, Row]:
    return {
        index: Row({**column.definition, index: MINUS_ONE}, ZERO, ZERO, column.scope)
        for index, column in enumerate(program.columns)
        if live[index] and isinstance(column.definition, dict)
    }


def _sorted_by(scopes: Integers, count: int) -> tuple[Integers, Integers]:
    """A stable counting sort. Returns where each scope starts, and the place of each item."""
    starts, places = integer_zeros(count + 1), integer_zeros(len(scopes))
    for k in range(len(scopes)):
        places[k] = starts[scopes[k] + 1]
        starts[scopes[k] + 1] += 1
    _accumulate(starts)
    for k in range(len(scopes)):
        places[k] += starts[scopes[k]]
    return starts, places


def _accumulate(counts: Integers) -> None:
    for k in range(1, len(counts)):
        counts[k] += counts[k - 1]
