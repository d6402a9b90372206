"""The linear relaxation of a box: its rows, the envelopes of its operations, and inherited cuts."""

import cython

from gdpcli.bounding.box import Box
from gdpcli.bounding.changes import Changes
from gdpcli.bounding.envelopes import Envelopes
from gdpcli.lp.matrix import Matrix
from gdpcli.numerics.vectors import integer_zeros
from gdpcli.operators.base import Cell

if not cython.compiled:
    from gdpcli.bounding.disjunctive import OFF, ON, OPEN
    from gdpcli.lp.matrix import AT_UPPER, BASIC
    from gdpcli.numerics.arithmetic import finite, inf
    from gdpcli.operators.base import FACETS

GROWTH = 1.5
"""A matrix whose rows have grown by this factor is built anew, without those that have gone slack."""
UNDER = 1
OVER = 2
CUT_DEPTH = 1e-7
"""A cut must be violated by more than the LP's tolerance, or the LP would not move."""


class Cut:
    """``sum(values * columns) <= limit`` in a scope, valid in the box where it was found and below.

    A cut of the root scope may also hold slots, which stand for their copies.
    """

    def __init__(
        self, columns: tuple[int, ...], values: tuple[float, ...], limit: float, scope: int, operation: int
    ) -> None:
        self.columns = columns
        self.values = values
        self.limit = limit
        self.scope = scope
        self.operation = operation

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Cut, (self.columns, self.values, self.limit, self.scope, self.operation)


class Relaxation(Changes):
    def __init__(self, box: Box) -> None:
        lifted = box.lifted
        self.facet_keys = lifted.entries + 2 * lifted.rows
        self.entry_keys = self.facet_keys + 2 * FACETS * lifted.operations
        keys = self.entry_keys + 2 * lifted.entries + len(lifted.support)
        Changes.__init__(self, box, Matrix(lifted.entries, keys))
        self.cell = Cell()
        self.envelopes = Envelopes(lifted.operations)
        self.sides = integer_zeros(lifted.operations)
        """For each operation, whether its UNDER and its OVER estimators can bind."""
        self.cuts: list[Cut] = []
        """Those in the matrix. The key of cut k is ``-1 - k``."""
        self.pool: list[Cut] = []
        """Cuts that hold in the whole subproblem, and come back when they are violated."""
        self.built_rows = 0

    def build(self, cuts: list[Cut]) -> None:
        """Fill the matrix for the box as it is now. The cuts are those that were tight before."""
        self.matrix.clear()
        self.survey()
        self.mark_all()
        self.add_stale_rows()
        self.cuts = []
        self.add_cuts(cuts)
        self.stage_row(0)
        self.write(0, 1, 0)
        self.matrix.finish_objective(self.lifted.offset)
        self.add_local_bounds()
        self.built_rows = self.matrix.rows

    def refine(self, is_trial: bool = False) -> bool:
        """Bring the matrix up to a box within its own. False if it must be built anew, or had better be.

        All its rows still hold there, so it only gains the rows that have become tighter. The basis then
        stays dual feasible, and keeps its factors.
        """
        if not is_trial and self.has_grown():
            return False
        if not self.find_changes(is_trial):
            return False
        self.matrix.is_refined = True
        self.add_stale_rows()
        self.add_local_bounds()
        return True

    def has_grown(self) -> bool:
        return self.matrix.rows > GROWTH * self.built_rows

    def add_stale_rows(self) -> None:
        lifted = self.lifted
        for choice in range(lifted.choices):
            if self.is_stale[self.box.constraints + choice]:
                self.add_choice(choice)
        for scope in range(lifted.scopes):
            is_whole = self.is_stale_scope[scope] != 0
            if self.state[scope] == ON or (is_whole and self.state[scope] == OPEN):
                for row in range(max(1, lifted.first_row[scope]), lifted.first_row[scope + 1]):
                    if is_whole or self.is_stale[row]:
                        self.add_row(row, scope)
                for operation in range(lifted.first_operation[scope], lifted.first_operation[scope + 1]):
                    if is_whole or self.is_stale[lifted.rows + operation]:
                        self.add_facets(operation, scope)

    def add_local_bounds(self) -> None:
        for column in range(self.lifted.columns):
            scope = self.lifted.owner[column]
            if self.state[scope] == OPEN and self.is_stale_scope[scope] and self.matrix.position[column] >= 0:
                self.add_bounds(column, column, scope)

    def add_cuts(self, cuts: list[Cut]) -> None:
        for cut in cuts:
            if self.state[cut.scope] != OFF and self.write_cut(cut):
                self.keep(cut, AT_UPPER)

    def offer_cuts(self, cuts: list[Cut], depth: float) -> int:
        """Add those that the last solution violates by more than `depth`. Returns how many."""
        found = 0
        for cut in cuts:
            if self.write_cut(cut) and self.matrix.violation() > depth:
                found += self.keep(cut, BASIC)
            self.matrix.discard()
        return found

    def add_cutoff(self) -> None:
        self.add_row(0, 0)

    def finish(self, lower: float, key: int) -> None:
        self.matrix.finish(lower, 0, key, self.matrix.status[key])

    def stage_row(self, row: int) -> None:
        self.staged = 0
        for k in range(self.lifted.row_start[row], self.lifted.row_start[row + 1]):
            self.stage(self.lifted.row_column[k], self.lifted.row_value[k])

    def add_row(self, row: int, scope: int) -> None:
        lower = self.lifted.row_lower[row]
        upper = self.lifted.row_upper[row]
        key = self.lifted.entries + 2 * row
        self.stage_row(row)
        if self.state[scope] == ON:
            self.write(scope, 1, 0)
            self.matrix.error += self.lifted.row_error[row]
            self.matrix.finish(lower, upper, key, self.matrix.status[key])
            return
        both = lower == upper and self.hull[scope] != 0
        if upper < inf and (both or self.can_exceed(scope, 1, upper)) and self.write(scope, 1, upper):
            self.matrix.error += self.lifted.row_error[row]
            self.finish(0.0 if both else -inf, key)
        if lower > -inf and not both and self.can_exceed(scope, -1, -lower) and self.write(scope, -1, -lower):
            self.matrix.error += self.lifted.row_error[row]
            self.finish(-inf, key + 1)

    def can_exceed(self, scope: int, sign: int, limit: float) -> bool:
        """Whether the staged row can be violated in a term's own box, whose rows are there anyway."""
        most = 0.0
        for k in range(self.staged):
            a = sign * self.staged_value[k]
            entry = self.entry(self.staged_column[k], scope)
            most += a * (self.upper[entry] if a > 0 else self.lower[entry])
        return most > limit + 1e-12 * abs(limit)

    def add_choice(self, choice: int) -> None:
        """Tie each column of the support to its copies, and keep those within their terms' boxes."""
        lifted = self.lifted
        first = lifted.term_start[choice]
        last = lifted.term_start[choice + 1]
        while first < last and self.state[lifted.terms[first]] != OPEN:
            first += 1
        if first == last:
            return
        hull = self.hull[lifted.terms[first]]
        for position in range(lifted.support_start[choice + 1] - lifted.support_start[choice]):
            column = lifted.support[lifted.support_start[choice] + position]
            if hull and not self.find_sole(choice, position):
                self.copy(column, lifted.choice_parent[choice], -1)
                for k in range(first, last):
                    if self.state[lifted.terms[k]] == OPEN:
                        self.copy(column, lifted.terms[k], 1)
                self.finish(0, self.entry_keys + 2 * lifted.entries + lifted.support_start[choice] + position)
            # The big-M row for one term's bound has the other terms' bounds as its M.
            for k in range(first, last if hull else first + 1):
                if self.state[lifted.terms[k]] == OPEN:
                    self.add_bounds(lifted.first_slot[lifted.terms[k]] + position, column, lifted.terms[k])

    def add_bounds(self, entry: int, column: int, scope: int) -> None:
        if self.hull[scope] and self.is_fixed(entry):
            return
        self.staged = 0
        self.stage(column, 1)
        if self.upper[entry] < inf and self.write(scope, 1, self.upper[entry]):
            self.finish(-inf, self.entry_keys + 2 * entry)
        if self.lower[entry] > -inf and self.write(scope, -1, -self.lower[entry]):
            self.finish(-inf, self.entry_keys + 2 * entry + 1)

    def load(self, operation: int) -> Cell:
        """An operation's box, as its scope has it."""
        lifted = self.lifted
        for position in range(2 * operation, 2 * operation + 2):
            entry = self.entry(lifted.operand[position], lifted.operation_scope[operation])
            lifted.set_argument(self.cell, position, self.lower[entry], self.upper[entry])
        self.cell.zl = self.lower[lifted.result[operation]]
        self.cell.zu = self.upper[lifted.result[operation]]
        return self.cell

    def load_from_box(self, operation: int) -> Cell:
        """As `load`, but for the box as it is now, which the matrix need not have followed."""
        lifted = self.lifted
        for position in range(2 * operation, 2 * operation + 2):
            entry = lifted.entry(lifted.operand[position], lifted.operation_scope[operation])
            lower, upper = self.bounds_in_box(entry)
            lifted.set_argument(self.cell, position, lower, upper)
        self.cell.zl, self.cell.zu = self.bounds_in_box(lifted.result[operation])
        return self.cell

    def add_facets(self, operation: int, scope: int) -> None:
        cell = self.load(operation)
        self.envelopes.update(operation, self.lifted.operators[operation], cell, self.sides[operation])
        for facet in range(2 * FACETS * operation, 2 * FACETS * (operation + 1)):
            if self.envelopes.load(facet, cell) and self.write(scope, 1, self.stage_estimator(operation)):
                self.finish(-inf, self.facet_keys + facet)

    def stage_estimator(self, operation: int) -> float:
        """Stage the cell's last row, in terms of the operation's columns. Returns its limit."""
        lifted = self.lifted
        cell = self.cell
        self.staged = 0
        self.stage(lifted.result[operation], cell.cz)
        self.stage(lifted.operand[2 * operation], cell.cx * lifted.scale[2 * operation])
        self.stage(lifted.operand[2 * operation + 1], cell.cy * lifted.scale[2 * operation + 1])
        return lifted.estimator_limit(cell, operation)

    def write_cut(self, cut: Cut) -> bool:
        self.staged = 0
        for k in range(len(cut.columns)):
            entry = cut.columns[k]
            if entry < self.lifted.columns:
                self.stage(entry, cut.values[k])
            elif self.state[self.lifted.owner[entry]] != OFF:
                self.copy(self.lifted.column_of[entry], self.lifted.owner[entry], cut.values[k])
        return self.write(cut.scope, 1, cut.limit)

    def keep(self, cut: Cut, status: int) -> bool:
        if not self.matrix.finish(-inf, 0, -1 - len(self.cuts), status):
            return False
        self.cuts.append(cut)
        return True

    def offer(self, scope: int, limit: float, operation: int, depth: float) -> bool:
        """Add the staged row as a cut, if the last solution violates it by more than `depth`."""
        if not (finite(limit) and self.write(scope, 1, limit)):
            return False
        if not self.matrix.violation() > depth:
            self.matrix.discard()
            return False
        return self.keep(self.staged_cut(scope, limit, operation), BASIC)

    def staged_cut(self, scope: int, limit: float, operation: int) -> Cut:
        columns = tuple([self.staged_column[k] for k in range(self.staged)])
        values = tuple([self.staged_value[k] for k in range(self.staged)])
        return Cut(columns, values, limit, scope, operation)

    def estimator(self, operation: int) -> Cut:
        """The cell's last row as a cut, whether or not it is violated."""
        limit = self.stage_estimator(operation)
        return self.staged_cut(self.lifted.operation_scope[operation], limit, operation)

    def tight_cuts(self) -> list[Cut]:
        matrix = self.matrix
        return [
            self.cuts[-1 - matrix.row_key[row]]
            for row in range(matrix.rows)
            if matrix.row_key[row] < 0 and matrix.row_status[row] != BASIC
        ]

    def operation_of(self, row: int) -> int:
        """The operation that a row of the matrix estimates, or -1."""
        key = self.matrix.row_key[row]
        if key < 0:
            cut = self.cuts[-1 - key]
            return cut.operation
        return (key - self.facet_keys) // (2 * FACETS) if self.facet_keys <= key < self.entry_keys else -1
