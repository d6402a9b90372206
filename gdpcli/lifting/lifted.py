"""A program as flat arrays, for the kernels.

An *entry* is a place in a box. The columns come first. Then each term has a *slot* for every column
in the support of its choice, which holds that column's bounds if the term is selected.

A *constraint* is a row, an operation or a choice, numbered in that order. Rows and operations are
sorted by scope, and row 0 is the objective.

Here the numbers become doubles. Sides and shifts carry their errors. A coefficient is exact if it
`is_short`, and otherwise within 4e-16 of itself, which the kernels allow for.
"""

import math
from itertools import accumulate

import cython

from gdpcli.exact.numbers import Ball, Number, above, below, nearest, radius
from gdpcli.exact.rationals import UNIT, ZERO, binary
from gdpcli.lifting.forms import ONE, lost_digits, offset, variable_part
from gdpcli.lifting.program import ROOT, Operation, Program, Row
from gdpcli.lifting.strengthening.products import multiply_rows
from gdpcli.numerics.vectors import Integers, Reals, grouped, integers, reals
from gdpcli.operators.base import Cell

if not cython.compiled:
    from gdpcli.numerics.arithmetic import down, inf, is_short, up


class Lifted:
    def __init__(self, program: Program, multiply: bool = False) -> None:
        """With `multiply`, rows are multiplied by columns, for which the program may gain products."""
        live = program.live()
        sums = {
            index: Row({**column.definition, index: -UNIT}, ZERO, ZERO, column.scope)
            for index, column in enumerate(program.columns)
            if live[index] and isinstance(column.definition, dict)
        }
        rows = [*program.rows, *sums.values()]
        implied, self.multiples = multiply_rows(program, rows, live) if multiply else ([], [])
        self.program = program
        self.live = live
        self.implied = implied
        self.columns = len(program.columns)
        self.offset = below(offset(program.objective))
        objective = Row(variable_part(program.objective), -math.inf, math.inf, ROOT)
        self.add_scopes(program)
        rows = sorted([objective, *rows, *implied], key=_scope_of)
        self.add_rows(rows)
        self.add_operations(program)
        self.add_definitions(rows, sums)
        products = set(map(id, implied))
        self.is_implied = integers([id(row) in products for row in rows])
        self.add_supports(program)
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

    def add_rows(self, rows: list[Row]) -> None:
        self.rows = len(rows)
        self.row_start, self.row_column = grouped([list(row.form) for row in rows])
        self.row_value = reals([coefficient(a) for row in rows for a in row.form.values()])
        self.row_lower = reals([nearest(row.lower) for row in rows])
        self.row_upper = reals([nearest(row.upper) for row in rows])
        self.row_error = reals([_error_of_sides(row) for row in rows])
        self.row_scope = integers([row.scope for row in rows])
        self.first_row = _starts([row.scope for row in rows], self.scopes)

    def add_operations(self, program: Program) -> None:
        found = [
            (column.scope, index, column.definition)
            for index, column in enumerate(program.columns)
            if self.live[index] and isinstance(column.definition, Operation)
        ]
        found.sort()
        arguments = [argument for _, _, operation in found for argument in (operation.x, operation.y)]
        self.operations = len(found)
        self.operators = [operation.operator for _, _, operation in found]
        self.result = integers([index for _, index, _ in found])
        self.operation_scope = integers([scope for scope, _, _ in found])
        self.first_operation = _starts([scope for scope, _, _ in found], self.scopes)
        # Operation k has x at 2k and y at 2k + 1.
        self.operand = integers([argument.column for argument in arguments])
        self.scale = reals([coefficient(argument.scale) for argument in arguments])
        self.shift = reals([nearest(argument.shift) for argument in arguments])
        self.shift_error = reals([_error(argument.shift) for argument in arguments])

    def add_definitions(self, rows: list[Row], sums: dict[int, Row]) -> None:
        """The constraint that defines each column, or -1. A sum is the last entry of its own row."""
        self.definition = integers([-1] * self.columns)
        numbers = {id(row): number for number, row in enumerate(rows)}
        for index, row in sums.items():
            self.definition[index] = numbers[id(row)]
        for operation in range(self.operations):
            self.definition[self.result[operation]] = self.rows + operation
        self.floor = reals([nearest(column.floor) for column in self.program.columns])
        self.ceiling = reals([nearest(column.ceiling) for column in self.program.columns])

    def add_supports(self, program: Program) -> None:
        """A choice's support is the columns from outside it that its terms use, at any depth."""
        owners = [column.scope for column in program.columns]
        used: list[set[int]] = [set() for _ in range(self.scopes)]
        for scope in range(self.scopes - 1, 0, -1):
            columns = used[scope]
            for k in range(self.row_start[self.first_row[scope]], self.row_start[self.first_row[scope + 1]]):
                columns.add(self.row_column[k])
            for k in range(2 * self.first_operation[scope], 2 * self.first_operation[scope + 1]):
                columns.add(self.operand[k])
            used[scope] = {column for column in columns if owners[column] != scope and column != ONE}
            used[self.parent[scope]] |= used[scope]
        supports = [sorted({j for term in choice.terms for j in used[term]}) for choice in program.choices]
        self.support_start, self.support = grouped(supports)
        self.first_slot = integers([0] * self.scopes)
        self.slot_end = integers([0] * self.scopes)
        entry_columns = list(range(self.columns))
        for scope in range(1, self.scopes):
            self.first_slot[scope] = len(owners)
            entry_columns += supports[self.choice_of[scope]]
            owners += [scope] * len(supports[self.choice_of[scope]])
            self.slot_end[scope] = len(owners)
        self.entries = len(owners)
        self.owner = integers(owners)
        self.column_of = integers(entry_columns)
        self.integer = integers([program.columns[j].integer for j in entry_columns])

    def add_watchers(self) -> None:
        watchers: list[list[int]] = [[] for _ in range(self.columns)]
        for row in range(self.rows):
            for k in range(self.row_start[row], self.row_start[row + 1]):
                watchers[self.row_column[k]].append(row)
        for operation in range(self.operations):
            x, y = self.operand[2 * operation], self.operand[2 * operation + 1]
            for column in (self.result[operation], x, y):
                watchers[column].append(self.rows + operation)
        for choice in range(self.choices):
            for k in range(self.support_start[choice], self.support_start[choice + 1]):
                watchers[self.support[k]].append(self.rows + self.operations + choice)
            for k in range(self.term_start[choice], self.term_start[choice + 1]):
                watchers[self.indicator[self.terms[k]]].append(self.rows + self.operations + choice)
        self.watcher_start, self.watchers = grouped(watchers)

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
    if a == 1:
        return 1.0
    value = nearest(a)
    if a and not 1e-300 < abs(value) < 1e300:
        return math.nan
    return math.nextafter(value, math.inf) if is_short(value) and binary(value) != a else value


def _error(x: Number) -> float:
    """Of the nearest double."""
    if type(x) is float or not x:
        return 0.0
    value = nearest(x)
    if type(x) is not Ball and binary(value) == x:
        return 0.0
    return above(radius(x)) * (1 + 1e-15) + 1.2e-16 * abs(value) + 1e-320


def _error_of_sides(row: Row) -> float:
    rounding = max(_error(row.lower), _error(row.upper))
    room = row.error + lost_digits(row.lower, row.upper) if rounding else row.error
    return (rounding + above(room)) * (1 + 1e-15) if room else rounding


def _scope_of(row: Row) -> int:
    return row.scope


def _starts(scopes: list[int], count: int) -> Integers:
    sizes = [0] * count
    for scope in scopes:
        sizes[scope] += 1
    return integers(accumulate(sizes, initial=0))
