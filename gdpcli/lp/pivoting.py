"""Sparse Gaussian elimination with threshold pivoting, which gives the LU factors."""

from gdpcli.numerics.vectors import integer_zeros, longer_integers, longer_reals, real_zeros

SINGULAR = 1e-9
"""The rows are scaled to about 1, so one whose entries all fall below this depends on the others."""
THRESHOLD = 0.1
"""A pivot that changes other rows is at least this share of the largest in its row."""
DROPPED = 1e-14  # in the LP's units; smaller entries of the factors are only fill-in from rounding
CANDIDATES = 60  # rows; a search of all for each pivot would be quadratic
WAITING = -1
DEPENDENT = -2


class Elimination:
    """Gaussian elimination in place, on entries that are linked by row and by column.

    It takes any number of rows. Those that depend on others are left out, and so a basis that was
    made for another matrix is repaired on the way.
    """

    def __init__(self, columns: int, rows: int) -> None:
        self.row_of, self.column_of = integer_zeros(16), integer_zeros(16)
        self.next_in_row, self.next_in_column = integer_zeros(16), integer_zeros(16)
        self.value = real_zeros(16)
        self.first_in_row, self.row_count = integer_zeros(rows), integer_zeros(rows)
        self.row_step, self.rows_left = integer_zeros(rows), integer_zeros(rows)
        self.first_in_column, self.column_count, self.column_step = [integer_zeros(columns) for _ in range(3)]
        self.row_at, self.column_at, self.pivot_row, self.met = [integer_zeros(columns) for _ in range(4)]
        self.inverse = real_zeros(columns)
        self.singles = integer_zeros(2 * (rows + columns))
        self.entries = self.steps = self.waiting = self.single_count = 0

    def begin(self, columns: int) -> None:
        self.entries = self.steps = self.waiting = self.single_count = 0
        for column in range(columns):
            self.first_in_column[column] = -1
            self.column_count[column] = 0
            self.column_step[column] = WAITING

    def take_step(self, row: int, column: int, pivot: float) -> None:
        self.row_step[row] = self.column_step[column] = self.steps
        self.row_at[self.steps] = row
        self.column_at[self.steps] = column
        self.inverse[self.steps] = 1 / pivot
        self.steps += 1

    def open_row(self, row: int) -> None:
        self.first_in_row[row] = -1
        self.row_count[row] = 0
        self.row_step[row] = WAITING
        self.rows_left[self.waiting] = row
        self.waiting += 1

    def reserve(self, more: int) -> None:
        if self.entries + more > len(self.value):
            size = 2 * (self.entries + more)
            self.value = longer_reals(self.value, size)
            self.row_of = longer_integers(self.row_of, size)
            self.column_of = longer_integers(self.column_of, size)
            self.next_in_row = longer_integers(self.next_in_row, size)
            self.next_in_column = longer_integers(self.next_in_column, size)

    def add(self, row: int, column: int, value: float) -> None:
        entry = self.entries
        self.entries += 1
        self.row_of[entry], self.column_of[entry], self.value[entry] = row, column, value
        if self.column_step[column] == WAITING:
            self.next_in_row[entry] = self.first_in_row[row]
            self.next_in_column[entry] = self.first_in_column[column]
            self.first_in_row[row] = self.first_in_column[column] = entry
            self.row_count[row] += 1
            self.column_count[column] += 1

    def run(self, columns: int) -> None:
        """Singletons first, which cause no fill; then the sparsest row, in its sparsest column."""
        for column in range(columns):
            self.note(-1 - column, self.column_count[column])
        for k in range(self.waiting):
            self.note(self.rows_left[k], self.row_count[self.rows_left[k]])
        while True:
            if self.single_count:
                self.single_count -= 1
                line = self.singles[self.single_count]
            else:
                line = self.sparsest_row()
                if line < 0:
                    return
            if line < 0:
                self.pivot_in_column(-1 - line)
            elif self.row_step[line] == WAITING:
                self.pivot_in_row(line)

    def note(self, line: int, count: int) -> None:
        if count == 1 and self.single_count < len(self.singles):
            self.singles[self.single_count] = line
            self.single_count += 1

    def sparsest_row(self) -> int:
        """Of the last few that wait."""
        best = -1
        k = self.waiting
        while k > 0 and (best < 0 or (self.row_count[best] > 2 and self.waiting - k < CANDIDATES)):
            k -= 1
            row = self.rows_left[k]
            if self.row_step[row] != WAITING:
                self.waiting -= 1
                self.rows_left[k] = self.rows_left[self.waiting]
            elif best < 0 or self.row_count[row] < self.row_count[best]:
                best = row
        return best

    def pivot_in_column(self, column: int) -> None:
        if self.column_step[column] == WAITING and self.column_count[column] == 1:
            entry = self.first_in_column[column]
            while self.row_step[self.row_of[entry]] != WAITING:
                entry = self.next_in_column[entry]
            if abs(self.value[entry]) > 1e3 * SINGULAR:
                self.eliminate(entry)

    def pivot_in_row(self, row: int) -> None:
        largest = 0.0
        entry = self.first_in_row[row]
        while entry >= 0:
            if self.column_step[self.column_of[entry]] == WAITING:
                largest = max(largest, abs(self.value[entry]))
            entry = self.next_in_row[entry]
        if not largest > SINGULAR:
            self.row_step[row] = DEPENDENT
            self.retire(row)
            return
        best = -1
        entry = self.first_in_row[row]
        while entry >= 0:
            column = self.column_of[entry]
            eligible = self.column_step[column] == WAITING and abs(self.value[entry]) >= THRESHOLD * largest
            if eligible and (best < 0 or self.column_count[column] < self.column_count[self.column_of[best]]):
                best = entry
            entry = self.next_in_row[entry]
        self.eliminate(best)

    def eliminate(self, pivot: int) -> None:
        self.take_step(self.row_of[pivot], self.column_of[pivot], self.value[pivot])
        length = self.retire(self.row_of[pivot])
        entry = self.first_in_column[self.column_of[pivot]]
        while entry >= 0:
            row = self.row_of[entry]
            if self.row_step[row] == WAITING:
                if length and abs(self.value[entry]) > DROPPED:
                    self.subtract(row, self.value[entry] / self.value[pivot], length)
                self.row_count[row] -= 1
                self.note(row, self.row_count[row])
            entry = self.next_in_column[entry]

    def retire(self, row: int) -> int:
        """Take a row out of its columns' counts. Its entries that are left go to `pivot_row`."""
        length = 0
        entry = self.first_in_row[row]
        while entry >= 0:
            column = self.column_of[entry]
            if self.column_step[column] == WAITING:
                self.pivot_row[length] = entry
                length += 1
                self.column_count[column] -= 1
                self.note(-1 - column, self.column_count[column])
            entry = self.next_in_row[entry]
        return length

    def subtract(self, row: int, factor: float, length: int) -> None:
        self.reserve(length)
        for k in range(length):
            self.met[self.column_of[self.pivot_row[k]]] = -1
        entry = self.first_in_row[row]
        while entry >= 0:
            self.met[self.column_of[entry]] = entry
            entry = self.next_in_row[entry]
        for k in range(length):
            column = self.column_of[self.pivot_row[k]]
            if self.met[column] >= 0:
                self.value[self.met[column]] -= factor * self.value[self.pivot_row[k]]
            else:
                self.add(row, column, -factor * self.value[self.pivot_row[k]])
