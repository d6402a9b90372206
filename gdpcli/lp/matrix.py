"""The linear program of a node, built row by row, and refined in place for the nodes below it.

Rows are written in terms of a box's entries. Only those that can bind are kept, and only the
entries that they use become columns. Rows and columns are scaled by powers of two, which is exact.
Each has a *key* that is the same in every node, under which its status in the basis is kept.
"""

import cython

from gdpcli.numerics.vectors import integer_zeros, longer_integers, longer_reals, real_zeros

if not cython.compiled:
    from math import sqrt

    from gdpcli.numerics.arithmetic import down, inf, is_short, power_of_two, up

AT_LOWER = 0
BASIC = 1
AT_UPPER = 2
NEGLIGIBLE = 2e-9
"""HiGHS drops smaller coefficients than this, so they are moved to the sides of their rows first."""


class Matrix:
    def __init__(self, entries: int, row_keys: int) -> None:
        self.entries = entries
        self.low = real_zeros(entries)
        self.high = real_zeros(entries)
        self.whole = integer_zeros(entries)
        self.unit = real_zeros(entries)
        self.point = real_zeros(entries)
        self.position = integer_zeros(entries)
        self.basis = bytearray([AT_LOWER] * entries + [BASIC] * row_keys)
        self.status = self.basis

        self.entry_at = integer_zeros(entries)
        self.cost, self.column_lower, self.column_upper = [real_zeros(entries) for _ in range(3)]
        self.columns = self.rows = self.version = 0
        """`version` counts the builds. Within one, bounds only narrow and rows are only appended."""
        self.is_refined = False
        self.row_of_key = integer_zeros(entries + row_keys)
        self.replaced = integer_zeros(64)
        """The row that each row's key named before it."""
        self.offset = 0.0
        self.cost_unit = 1.0
        self.row_lower, self.row_upper, self.row_error, self.value = [real_zeros(64) for _ in range(4)]
        self.start, self.row_key, self.row_status, self.index = [integer_zeros(64) for _ in range(4)]

        self.pending = real_zeros(entries)
        self.marked = integer_zeros(entries)
        self.touched = integer_zeros(entries)
        self.length = 0
        self.error = 0.0
        self.factor = 1.0
        """By which the last row was scaled."""

    def reserve(self, rows: int, nonzeros: int) -> None:
        if rows >= len(self.start):
            self.row_lower = longer_reals(self.row_lower, 2 * rows)
            self.row_upper = longer_reals(self.row_upper, 2 * rows)
            self.row_error = longer_reals(self.row_error, 2 * rows)
            self.start = longer_integers(self.start, 2 * rows)
            self.replaced = longer_integers(self.replaced, 2 * rows)
            self.row_key = longer_integers(self.row_key, 2 * rows)
            self.row_status = longer_integers(self.row_status, 2 * rows)
        if nonzeros > len(self.index):
            self.index = longer_integers(self.index, 2 * nonzeros)
            self.value = longer_reals(self.value, 2 * nonzeros)

    def clear(self) -> None:
        self.columns = self.rows = 0
        self.version += 1
        self.is_refined = False

    def truncate(self, rows: int) -> None:
        while self.rows > rows:
            self.rows -= 1
            if self.row_key[self.rows] >= 0:
                self.row_of_key[self.row_key[self.rows]] = self.replaced[self.rows]

    def declare(self, entry: int, low: float, high: float, whole: bool) -> None:
        """Give an entry its bounds and its unit."""
        self.low[entry] = low
        self.high[entry] = high
        self.whole[entry] = whole
        self.position[entry] = -1
        self.unit[entry] = self.unit_for(low, high, whole)

    def unit_for(self, low: float, high: float, whole: bool) -> float:
        """One that brings the values of an interval towards 1."""
        # A very wide interval says little of where the values lie, and a far end no more than a missing one.
        nearest = max(low, -high, 1024.0)
        far = 1e7 * nearest
        size = max(abs(low) if abs(low) < far else 1.0, abs(high) if abs(high) < far else 1.0)
        least = 1e-6 if low <= 0 <= high else 1e-100
        size = max(size, least) if size <= nearest else sqrt(size) * sqrt(nearest)
        return 1.0 if whole and size < 1e4 else power_of_two(size)

    def set_bounds(self, entry: int, low: float, high: float) -> None:
        """The entry keeps its unit, and its column if it has one."""
        self.low[entry], self.high[entry] = low, high
        column = self.position[entry]
        if column >= 0:
            low, high = low / self.unit[entry], high / self.unit[entry]
            # HiGHS takes 1e20 for infinity, and loses all accuracy well before.
            self.column_lower[column] = low if low > -1e15 else -inf
            self.column_upper[column] = high if high < 1e15 else inf

    def add(self, entry: int, a: float) -> None:
        """Add a term to the pending row."""
        if self.marked[entry]:
            self.merge(entry, a)
        else:
            self.marked[entry] = True
            self.pending[entry] = a
            self.touched[self.length] = entry
            self.length += 1

    def merge(self, entry: int, a: float) -> None:
        """Terms that cancel leave a coefficient of few right digits, whose error goes into the sides."""
        before = self.pending[entry]
        after = self.pending[entry] = before + a
        is_exact = is_short(a) and is_short(before) and after - a == before and after - before == a
        reach = max(-self.low[entry], self.high[entry])
        if not is_exact and (a * before < 0 or reach < inf):
            self.error += 6e-16 * (abs(a) + abs(before)) * reach

    def discard(self) -> None:
        for k in range(self.length):
            self.marked[self.touched[k]] = False
        self.length = 0
        self.error = 0.0

    def evaluate(self) -> float:
        """End the pending row with its value in the last solution."""
        total = 0.0
        for k in range(self.length):
            total += self.pending[self.touched[k]] * self.point[self.touched[k]]
        self.discard()
        return total

    def violation(self) -> float:
        """How far the last solution lies beyond ``pending row <= 0``, in the LP's own units."""
        excess = 0.0
        largest = 0.0
        for k in range(self.length):
            entry = self.touched[k]
            excess += self.pending[entry] * self.point[entry]
            if self.low[entry] < self.high[entry]:
                largest = max(largest, abs(self.pending[entry]) * self.unit[entry])
        return excess / largest if largest > 0 else 0.0

    def finish(self, lower: float, upper: float, key: int, status: int) -> bool:
        """End the pending row, between two sides. False if it is left out, which is always safe."""
        status = BASIC if self.is_refined else status
        shift = self.fold_fixed()
        lower -= shift
        upper -= shift
        least, most, largest = self.activity()
        if status == BASIC and lower < upper:
            lower = -inf if least >= lower - 1e-10 * largest else lower
            upper = inf if most <= upper + 1e-10 * largest else upper
        if lower == -inf and upper < most < inf:
            upper = self.strengthen(upper, most - upper, abs(upper) + largest)
        elif upper == inf and -inf < least < lower:
            lower = self.strengthen(lower, least - lower, abs(lower) + largest)
        kept = self.length > 0 and (lower > -inf or upper < inf) and self.append(lower, upper, key, status)
        self.discard()
        return kept

    def fold_fixed(self) -> float:
        """Take the fixed entries out of the pending row, unless they are needed. Returns their sum."""
        total = 0.0
        kept = 0
        for k in range(self.length):
            entry = self.touched[k]
            a = self.pending[entry]
            if a != 0 and (not self.is_fixed(entry) or self.is_needed(entry)):
                self.touched[kept] = entry
                kept += 1
                continue
            self.marked[entry] = False
            if a != 0:
                total += a * self.low[entry]
                self.error += abs(a) * (self.high[entry] - self.low[entry] + 6e-16 * abs(self.low[entry]))
                self.error += 1.2e-16 * abs(total)
        self.length = kept
        return total

    def is_needed(self, entry: int) -> bool:
        """By the basis; or, in a refinement, so that a row that says nothing new is seen to be the same."""
        return self.position[entry] >= 0 if self.is_refined else self.status[entry] == BASIC

    def is_fixed(self, entry: int) -> bool:
        return self.high[entry] - self.low[entry] <= 1e-12 * abs(self.low[entry]) < inf

    def activity(self) -> tuple[float, float, float]:
        """The least and the most that the pending row can be, and its largest scaled coefficient."""
        least = most = largest = 0.0
        for k in range(self.length):
            entry = self.touched[k]
            a = self.pending[entry]
            least += a * (self.low[entry] if a > 0 else self.high[entry])
            most += a * (self.high[entry] if a > 0 else self.low[entry])
            largest = max(largest, abs(a) * self.unit[entry])
        return least, most, largest

    def strengthen(self, side: float, surplus: float, size: float) -> float:
        """Shrink each integer's coefficient to the most by which the row can be violated.

        One step of such an integer makes the row redundant, and with the smaller coefficient it
        still does. `surplus` is negative for a lower side. Returns the side that goes with them.
        """
        for k in range(self.length):
            entry = self.touched[k]
            a = self.pending[entry]
            size += abs(a * (self.high[entry] if (a > 0) == (surplus > 0) else self.low[entry]))
        enough = abs(surplus) + 1.2e-16 * (self.length + 800) * size
        for k in range(self.length):
            entry = self.touched[k]
            a = self.pending[entry]
            if self.whole[entry] and abs(a) > 1.001 * enough > 1e-6 * abs(a):
                self.pending[entry] = enough if a > 0 else -enough
                end = self.high[entry] if (a > 0) == (surplus > 0) else self.low[entry]
                side += (self.pending[entry] - a) * end
                self.error += 8e-16 * abs(a * end) + 1.2e-16 * abs(side)
        return side

    def append(self, lower: float, upper: float, key: int, status: int) -> bool:
        _, _, largest = self.activity()
        if not 1e-200 < largest < 1e200:
            return False
        for k in range(self.length):
            entry = self.touched[k]
            a = self.pending[entry]
            if abs(a) * self.unit[entry] < NEGLIGIBLE * largest:
                lower = down(lower - up(a * (self.high[entry] if a > 0 else self.low[entry])))
                upper = up(upper - down(a * (self.low[entry] if a > 0 else self.high[entry])))
                self.pending[entry] = 0
        factor = self.factor = 1 / power_of_two(largest)
        if factor * self.error > 1e-10:
            # Within its error a row proves nothing, so the LP must not lean on it there.
            lower, upper, self.error = lower - self.error, upper + self.error, 0
        lower = factor * lower if abs(factor * lower) < 1e15 else -inf
        upper = factor * upper if abs(factor * upper) < 1e15 else inf
        if lower == -inf and upper == inf:
            return False
        end = self.start[self.rows]
        self.reserve(self.rows + 1, end + self.length)
        for k in range(self.length):
            entry = self.touched[k]
            if self.pending[entry] != 0:
                self.index[end] = self.column(entry)
                self.value[end] = factor * self.unit[entry] * self.pending[entry]
                end += 1
        row = self.rows
        self.row_lower[row], self.row_upper[row], self.row_error[row] = lower, upper, factor * self.error
        self.row_key[row], self.row_status[row] = key, status
        self.start[row + 1] = end
        if key >= 0:
            if self.is_refined and self.repeats(row, self.row_of_key[key]):
                return False
            self.replaced[row], self.row_of_key[key] = self.row_of_key[key], row
        self.rows += 1
        return True

    def repeats(self, row: int, earlier: int) -> bool:
        """Whether an earlier row has the same coefficients, and sides that are no wider."""
        length = self.start[row + 1] - self.start[row]
        if earlier >= row or self.start[earlier + 1] - self.start[earlier] != length:
            return False
        for k in range(length):
            new, old = self.start[row] + k, self.start[earlier] + k
            if self.index[new] != self.index[old] or self.value[new] != self.value[old]:
                return False
        return (
            self.row_lower[row] <= self.row_lower[earlier] and self.row_upper[row] >= self.row_upper[earlier]
        )

    def column(self, entry: int) -> int:
        if self.position[entry] < 0:
            self.position[entry] = self.columns
            self.entry_at[self.columns] = entry
            self.cost[self.columns] = 0
            self.set_bounds(entry, self.low[entry], self.high[entry])
            self.columns += 1
        return self.position[entry]

    def finish_objective(self, offset: float) -> None:
        """End the pending row as the objective."""
        self.offset = offset + self.fold_fixed()
        self.offset -= self.error + 2.4e-16 * abs(self.offset)
        _, _, largest = self.activity()
        self.cost_unit = power_of_two(largest) / 64 if largest > 1e-200 else 1.0
        for k in range(self.length):
            entry = self.touched[k]
            self.cost[self.column(entry)] = self.pending[entry] * self.unit[entry] / self.cost_unit
        self.discard()
