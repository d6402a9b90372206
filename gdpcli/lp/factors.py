"""Sparse LU factors of the simplex method's active constraints, and the updates since.

The square matrix B has a row for each active constraint. Elimination puts both rows and columns in
the order of its *steps*, and all vectors here are indexed by step. With the pivots in D, and on the
diagonals of L and U too, ``B = L D^-1 U``, so that B and its transpose are solved alike.

Solves are hypersparse: a flag for each block of eight steps says whether a vector may be nonzero there,
and a flag for each group of 16 blocks says the same of those.
"""

import cython

from gdpcli.lp.pivoting import Elimination
from gdpcli.numerics.vectors import Integers, Reals, integer_zeros, longer_integers, longer_reals, real_zeros

if not cython.compiled:
    from gdpcli.lp.pivoting import DROPPED


class Sparse:
    """Sparse vectors, end to end."""

    def __init__(self, vectors: int) -> None:
        self.start = integer_zeros(vectors + 2)
        self.index = integer_zeros(16)
        self.value = real_zeros(16)

    def reserve(self, entries: int) -> None:
        if entries > len(self.index):
            self.index = longer_integers(self.index, 2 * entries)
            self.value = longer_reals(self.value, 2 * entries)

    def clear(self, vectors: int) -> None:
        """To fill it in any order: `clear`, `count` each entry, `allot`, and `put` each entry."""
        for k in range(vectors + 2):
            self.start[k] = 0

    def count(self, vector: int) -> None:
        self.start[vector + 2] += 1

    def allot(self, vectors: int) -> None:
        for k in range(2, vectors + 2):
            self.start[k] += self.start[k - 1]
        self.reserve(self.start[vectors + 1])

    def put(self, vector: int, index: int, value: float) -> None:
        self.index[self.start[vector + 1]] = index
        self.value[self.start[vector + 1]] = value
        self.start[vector + 1] += 1


class Factors(Elimination):
    """A solve takes a vector that is padded to whole blocks, and whose nonzeros have had a `touch`."""

    def __init__(self, columns: int, rows: int, updates: int) -> None:
        Elimination.__init__(self, columns, rows)
        # Vector 2s is the part of row or column s beyond the diagonal, and 2s + 1 the part before it.
        self.by_row = Sparse(2 * columns)
        self.by_column = Sparse(2 * columns)
        self.live = integer_zeros(columns // 8 + 1)
        self.live_group = integer_zeros(columns // 128 + 1)
        self.etas = Sparse(updates)
        self.eta_step, self.eta_row = integer_zeros(updates), integer_zeros(updates)
        self.eta_pivot, self.eta_total = real_zeros(updates), real_zeros(updates)
        # The etas' entries are also linked by step, the newest first.
        self.first_eta = integer_zeros(columns)
        self.next_eta, self.update_of = integer_zeros(16), integer_zeros(16)
        self.updates = self.blocks = 0
        self.work = self.eta_work = 0
        """The entries that all solves have visited, and those in the etas since the last factorisation."""

    def pack(self) -> None:
        """Once every column has its step, lay the entries out for solving."""
        self.by_row.clear(2 * self.steps)
        self.by_column.clear(2 * self.steps)
        kept = 0
        for entry in range(self.entries):
            i = self.row_step[self.row_of[entry]]
            j = self.column_step[self.column_of[entry]]
            if i >= 0 and i != j and abs(self.value[entry]) > DROPPED:
                self.row_of[kept], self.column_of[kept], self.value[kept] = i, j, self.value[entry]
                self.by_row.count(2 * i + (j < i))
                self.by_column.count(2 * j + (i < j))
                kept += 1
        self.by_row.allot(2 * self.steps)
        self.by_column.allot(2 * self.steps)
        for entry in range(kept):
            i = self.row_of[entry]
            j = self.column_of[entry]
            self.by_row.put(2 * i + (j < i), j, self.value[entry])
            self.by_column.put(2 * j + (i < j), i, self.value[entry])
        for step in range(self.steps):
            self.first_eta[step] = -1
        self.blocks = (self.steps + 7) // 8
        self.entries = kept
        self.updates = self.eta_work = 0

    def touch(self, step: int) -> None:
        self.live[step >> 3] = self.live_group[step >> 7] = True

    def next_live(self, block: int) -> int:
        """The first flagged block from this one on, or one beyond the last."""
        while block < self.blocks and not self.live[block]:
            block = block + 1 if self.live_group[block >> 4] else (block | 15) + 1
        return block

    def previous_live(self, block: int) -> int:
        while block >= 0 and not self.live[block]:
            block = block - 1 if self.live_group[block >> 4] else (block & ~15) - 1
        return block

    def subtract_line(self, lines: Sparse, line: int, amount: float, vector: Reals) -> None:
        for k in range(lines.start[line], lines.start[line + 1]):
            vector[lines.index[k]] -= amount * lines.value[k]
            self.touch(lines.index[k])
        self.work += 4 + lines.start[line + 1] - lines.start[line]

    def sweep(self, lines: Sparse, vector: Reals) -> None:
        block = self.next_live(0)
        while block < self.blocks:
            for step in range(8 * block, 8 * block + 8):
                if vector[step] != 0 and lines.start[2 * step] < lines.start[2 * step + 1]:
                    self.subtract_line(lines, 2 * step, vector[step] * self.inverse[step], vector)
            block = self.next_live(block + 1)
        block = self.previous_live(self.blocks - 1)
        while block >= 0:
            for step in range(8 * block + 7, 8 * block - 1, -1):
                if vector[step] != 0:
                    amount = vector[step] * self.inverse[step]
                    vector[step] = amount = amount if abs(amount) > DROPPED else 0.0
                    if amount != 0:
                        self.subtract_line(lines, 2 * step + 1, amount, vector)
            block = self.previous_live(block - 1)

    def gather(self, vector: Reals, nonzeros: Integers) -> int:
        """List the nonzeros of a vector, and clear the flags. Returns their number."""
        count = 0
        block = self.next_live(0)
        while block < self.blocks:
            self.live[block] = False
            self.work += 16
            for step in range(8 * block, 8 * block + 8):
                nonzeros[count] = step
                count += vector[step] != 0
            block = self.next_live(block + 1)
        for group in range((self.blocks + 15) // 16):
            self.live_group[group] = False
        self.work += self.blocks // 4
        return count

    def ftran(self, vector: Reals, nonzeros: Integers) -> int:
        """From the values of the active constraints to the columns. Returns the count of `nonzeros`."""
        if self.updates:
            self.undo_etas(vector)
        self.sweep(self.by_column, vector)
        return self.gather(vector, nonzeros)

    def undo_etas(self, vector: Reals) -> None:
        """Each eta needs its product with the vector, which `eta_total` follows as the vector changes."""
        for update in range(self.updates):
            self.eta_total[update] = 0
        block = self.next_live(0)
        while block < self.blocks:
            for step in range(8 * block, 8 * block + 8):
                if vector[step] != 0:
                    self.add_to_totals(step, vector[step])
            block = self.next_live(block + 1)
        for update in range(self.updates - 1, -1, -1):
            step = self.eta_step[update]
            before = vector[step]
            if before != 0 or self.eta_total[update] != 0:
                vector[step] = (before - self.eta_total[update]) / self.eta_pivot[update]
                self.touch(step)
                self.add_to_totals(step, vector[step] - before)
        self.eta_work += 2 * self.updates

    def add_to_totals(self, step: int, amount: float) -> None:
        k = self.first_eta[step]
        while k >= 0:
            self.eta_total[self.update_of[k]] += amount * self.etas.value[k]
            k = self.next_eta[k]
            self.eta_work += 2

    def btran(self, vector: Reals, nonzeros: Integers) -> int:
        """From a row's coefficients to the multiples of the active constraints that add up to it."""
        self.sweep(self.by_row, vector)
        before = self.work
        for update in range(self.updates):
            step = self.eta_step[update]
            if vector[step] != 0:
                amount = vector[step] / self.eta_pivot[update]
                vector[step] = amount = amount if abs(amount) > DROPPED else 0.0
                if amount != 0:
                    self.subtract_line(self.etas, update, amount, vector)
        self.eta_work += self.work - before + self.updates
        return self.gather(vector, nonzeros)

    def replace(self, step: int, row: int, multiples: Reals, used: Integers, count: int) -> None:
        """Put a row, given as `btran` leaves it, in the place of an active one."""
        etas = self.etas
        end = etas.start[self.updates]
        etas.reserve(end + count)
        if len(self.next_eta) < len(etas.index):
            self.next_eta = longer_integers(self.next_eta, len(etas.index))
            self.update_of = longer_integers(self.update_of, len(etas.index))
        for k in range(count):
            other = used[k]
            if other != step and abs(multiples[other]) > DROPPED:
                etas.index[end], etas.value[end] = other, multiples[other]
                self.update_of[end], self.next_eta[end] = self.updates, self.first_eta[other]
                self.first_eta[other] = end
                end += 1
        self.eta_step[self.updates], self.eta_pivot[self.updates] = step, multiples[step]
        self.eta_row[self.updates] = self.row_at[step]
        self.updates += 1
        etas.start[self.updates] = end
        self.row_at[step] = row

    def truncate(self, updates: int) -> None:
        """Take back the latest updates, until so many are left."""
        for k in range(self.etas.start[self.updates] - 1, self.etas.start[updates] - 1, -1):
            self.first_eta[self.etas.index[k]] = self.next_eta[k]
        while self.updates > updates:
            self.updates -= 1
            self.row_at[self.eta_step[self.updates]] = self.eta_row[self.updates]

    def room(self) -> int:
        """For further updates."""
        return len(self.eta_step) - self.updates

    def needs_refactorisation(self) -> bool:
        """Whether the updates have come to cost more than fresh factors would."""
        return self.room() == 0 or self.eta_work > 40 * (self.entries + 2 * self.steps) + 2000
