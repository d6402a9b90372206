"""Feasibility-based bound tightening (FBBT) through rows and operations, by a work list, rounded outward."""

import cython

from gdpcli.lifting.lifted import Lifted
from gdpcli.numerics.vectors import integer_zeros, real_zeros, reals
from gdpcli.operators.base import Cell

if not cython.compiled:
    from math import ceil, floor, inf

    from gdpcli.numerics.arithmetic import down, finite, is_short, up

TOLERANCE = 1e-14
"""Bounds must cross by this share of their size to prove a box empty. Data of 15 digits misses by less."""
PROGRESS = 0.02
"""A bound that moves by less than this share of its interval is kept, but wakes no constraint."""
HUGE_BOUND = 1e40  # a larger bound is not kept, so that products of bounds stay finite
LONGEST = 500
"""A trial wakes no row with more entries, and no other scope through a column with more watchers.

A row over all the disjunctions, or a column in all of them, would otherwise be walked once for each term.
"""
RUNAWAY = 100.0
"""An operand's open interval is not pushed out beyond this. In ``x^4 - x <= 0``, x and its power would
chase each other towards infinity, to where the LP can no longer see that nothing is there."""


class Propagator:
    """A box, with a bound on each side of every entry, and the constraints that wait to narrow it.

    In a *trial*, changes are written to a trail so that they can be undone. Entries owned by the
    scope on trial are exempt: their bounds only ever speak of the case in which it is selected.
    """

    def __init__(self, lifted: Lifted) -> None:
        self.lifted = lifted
        columns = lifted.program.columns
        slots = lifted.entries - lifted.columns
        self.lower = reals([column.lower for column in columns] + [-inf] * slots)
        self.upper = reals([column.upper for column in columns] + [inf] * slots)
        self.cell = Cell()
        self.constraints = lifted.rows + lifted.operations
        # Beyond the constraints, the queue has an item for each scope: its selection.
        self.capacity = self.constraints + lifted.scopes + 1
        self.queue = integer_zeros(self.capacity)
        self.queued = integer_zeros(self.capacity)
        self.head = self.tail = 0
        self.stale = integer_zeros(lifted.choices)
        self.trail_capacity = 4 * lifted.entries + 1000
        self.trail_entry = integer_zeros(self.trail_capacity)
        self.trail_lower = real_zeros(self.trail_capacity)
        self.trail_upper = real_zeros(self.trail_capacity)
        self.trail = 0
        self.trial = 0
        """The scope on trial; 0 outside a trial, and -1 in one that keeps nothing."""
        self.reach = 0
        """How many more constraints from outside the scope on trial may be woken."""
        self.work = 0
        self.move = 0.0
        """How far the bound that was tightened last has moved."""
        self.spare = real_zeros(lifted.rows)
        """By how much each row's activity may yet move before the row can narrow anything."""
        self.weight = real_zeros(len(lifted.watchers))
        """For each watcher that is a row, the size of the column's coefficient there."""
        self.weigh_watchers()

    def weigh_watchers(self) -> None:
        lifted = self.lifted
        seen = integer_zeros(lifted.columns)
        for k in range(lifted.row_start[lifted.rows]):
            column = lifted.row_column[k]
            self.weight[lifted.watcher_start[column] + seen[column]] = abs(lifted.row_value[k])
            seen[column] += 1

    def tighten(self, entry: int, lower: float, upper: float) -> bool:
        """Intersect an entry's interval with another. False if nothing is left."""
        old_lower = self.lower[entry]
        old_upper = self.upper[entry]
        if not (lower > old_lower or upper < old_upper):
            return True
        if self.lifted.integer[entry]:
            lower = ceil(lower - 1e-9) if finite(lower) else lower
            upper = floor(upper + 1e-9) if finite(upper) else upper
        lower = min(lower, max(HUGE_BOUND, old_lower)) if lower > max(old_lower, -HUGE_BOUND) else old_lower
        upper = max(upper, min(-HUGE_BOUND, old_upper)) if upper < min(old_upper, HUGE_BOUND) else old_upper
        if lower > upper:
            if self.lifted.integer[entry] or lower - upper > TOLERANCE * min(abs(lower), abs(upper)):
                return False
            lower = upper = old_upper if upper == old_upper else lower
        if (lower == old_lower and upper == old_upper) or not self.remember(entry):
            return True
        self.lower[entry] = lower
        self.upper[entry] = upper
        rise = lower - old_lower if lower > old_lower else 0.0
        fall = old_upper - upper if upper < old_upper else 0.0
        reaches_zero = old_lower < 0 <= lower or upper <= 0 < old_upper
        if reaches_zero or self.is_progress(lower, upper, rise, fall):
            self.move = max(rise, fall)
            self.wake(entry)
        return True

    def remember(self, entry: int) -> bool:
        """Make a change undoable. False if the trail is full, when the change must be left out."""
        if self.trial == 0 or (self.trial > 0 and self.lifted.inside(self.lifted.owner[entry], self.trial)):
            return True
        if self.trail == self.trail_capacity:
            return False
        self.trail_entry[self.trail] = entry
        self.trail_lower[self.trail] = self.lower[entry]
        self.trail_upper[self.trail] = self.upper[entry]
        self.trail += 1
        return True

    def undo(self, mark: int) -> None:
        self.forget()
        while self.trail > mark:
            self.trail -= 1
            self.lower[self.trail_entry[self.trail]] = self.trail_lower[self.trail]
            self.upper[self.trail_entry[self.trail]] = self.trail_upper[self.trail]

    def is_progress(self, lower: float, upper: float, rise: float, fall: float) -> bool:
        width = upper - lower
        return width == 0 or rise > self.step(lower, width) or fall > self.step(upper, width)

    def step(self, bound: float, width: float) -> float:
        """The least move of a bound that is progress."""
        return PROGRESS * min(width, 1 + 5 * abs(bound)) + 1e-10 * (1e-3 + abs(bound))

    def wake(self, column: int) -> None:
        lifted = self.lifted
        if column >= lifted.columns:
            return
        if self.trial > 0 and lifted.watcher_start[column + 1] - lifted.watcher_start[column] > LONGEST:
            first, end = self.trial, lifted.scope_end[self.trial]
            self.wake_among(column, lifted.first_row[first], lifted.first_row[end])
            self.wake_among(
                column, lifted.rows + lifted.first_operation[first], lifted.rows + lifted.first_operation[end]
            )
        else:
            self.wake_from(lifted.watcher_start[column], lifted.watcher_start[column + 1])
        scope = lifted.scope_of_indicator[column]
        if scope and self.lower[column] > 0.5:
            self.enqueue(self.constraints + scope)

    def wake_from(self, first: int, last: int) -> None:
        """Some entries of the lists of watchers."""
        for k in range(first, last):
            watcher = self.lifted.watchers[k]
            if watcher >= self.constraints:
                self.stale[watcher - self.constraints] |= self.trial == 0
            elif not (self.queued[watcher] or self.absorbs(watcher, k)) and self.in_reach(watcher):
                self.enqueue(watcher)

    def absorbs(self, constraint: int, k: int) -> bool:
        """Whether it is a row with room to spare for the last move of the column that has it as watcher k."""
        if constraint >= self.lifted.rows:
            return False
        if self.spare[constraint] < inf:
            self.spare[constraint] -= self.weight[k] * self.move
        return self.spare[constraint] > 0

    def wake_among(self, column: int, first: int, last: int) -> None:
        """The watchers of a column within a range of constraints."""
        self.wake_from(self.first_watcher(column, first), self.first_watcher(column, last))

    def first_watcher(self, column: int, constraint: int) -> int:
        """By bisection, since each column's watchers are in rising order."""
        low = self.lifted.watcher_start[column]
        high = self.lifted.watcher_start[column + 1]
        while low < high:
            probe = (low + high) // 2
            if self.lifted.watchers[probe] < constraint:
                low = probe + 1
            else:
                high = probe
        return low

    def in_reach(self, constraint: int) -> bool:
        lifted = self.lifted
        if constraint < lifted.rows:
            scope = lifted.row_scope[constraint]
        else:
            scope = lifted.operation_scope[constraint - lifted.rows]
        if self.lower[lifted.indicator[scope]] < 0.5:
            return False
        if self.trial == 0 or (self.trial > 0 and lifted.inside(scope, self.trial)):
            return True
        if (
            constraint < lifted.rows
            and lifted.row_start[constraint + 1] - lifted.row_start[constraint] > LONGEST
        ):
            return False
        self.reach -= 1
        return self.reach >= 0

    def enqueue(self, item: int) -> None:
        if not self.queued[item]:
            self.queued[item] = True
            self.queue[self.tail] = item
            self.tail = self.tail + 1 if self.tail + 1 < self.capacity else 0

    def dequeue(self) -> int:
        item = self.queue[self.head]
        self.queued[item] = False
        self.head = self.head + 1 if self.head + 1 < self.capacity else 0
        return item

    def forget(self) -> None:
        while self.head != self.tail:
            self.dequeue()

    def drain(self) -> bool:
        """Work off the queue. Bounds that creep towards a limit are cut short."""
        for _ in range(30 * self.capacity + 1000):
            if self.head == self.tail:
                return True
            item = self.dequeue()
            if item < self.lifted.rows:
                feasible = self.row(item)
            elif item < self.constraints:
                feasible = self.operation(item - self.lifted.rows)
            else:
                feasible = self.select(item - self.constraints)
            if not feasible:
                self.forget()
                return False
        self.forget()
        return True

    def select(self, scope: int) -> bool:
        """A scope has been selected: its slots hold, and its constraints and choices take part."""
        lifted = self.lifted
        for row in range(lifted.first_row[scope], lifted.first_row[scope + 1]):
            self.enqueue(row)
        for operation in range(lifted.first_operation[scope], lifted.first_operation[scope + 1]):
            self.enqueue(lifted.rows + operation)
        child = scope + 1
        while child < lifted.scope_end[scope] and self.trial == 0:
            self.stale[lifted.choice_of[child]] = True
            child = lifted.scope_end[child]
        for slot in range(lifted.first_slot[scope], lifted.slot_end[scope]):
            if not self.tighten(lifted.column_of[slot], self.lower[slot], self.upper[slot]):
                return False
        return True

    def row(self, row: int) -> bool:
        lifted = self.lifted
        self.work += 2 + lifted.row_start[row + 1] - lifted.row_start[row]
        self.spare[row] = inf if self.trial == 0 else 0.0  # what a trial finds is undone with it
        return (lifted.row_upper[row] == inf or self.side(row, 1, lifted.row_upper[row])) and (
            lifted.row_lower[row] == -inf or self.side(row, -1, -lifted.row_lower[row])
        )

    def side(self, row: int, sign: int, limit: float) -> bool:
        """Propagate ``sign * row <= limit``: each term is at most the limit less the others' least."""
        lifted = self.lifted
        first = lifted.row_start[row]
        last = lifted.row_start[row + 1]
        room = limit
        size = abs(limit)
        exact = limit == floor(limit) and lifted.row_error[row] == 0
        unbounded = -1
        for k in range(first, last):
            a = sign * lifted.row_value[k]
            end = self.lower[lifted.row_column[k]] if a > 0 else self.upper[lifted.row_column[k]]
            least = a * end
            if not finite(least):
                if unbounded >= 0:
                    self.spare[row] = 0
                    return True
                unbounded = k
            else:
                room -= least
                size += abs(least)
                exact = exact and (end == 0 or (a == floor(a) and end == floor(end) and is_short(a)))
        exact = exact and size < 9e15
        if not exact:
            room += lifted.row_error[row] + 1.2e-16 * (last - first + 6) * size
        if unbounded < 0 and room < (0.0 if exact else -TOLERANCE * size):
            return False
        if unbounded >= 0:
            self.spare[row] = 0
            return self.cap(lifted.row_column[unbounded], sign * lifted.row_value[unbounded], room)
        room = max(room, 0.0)
        for k in range(first, last):
            column = lifted.row_column[k]
            a = sign * lifted.row_value[k]
            spare = room - abs(a) * (self.upper[column] - self.lower[column])
            self.spare[row] = min(self.spare[row], 0.999 * spare)
            if spare < 0:
                least = a * (self.lower[column] if a > 0 else self.upper[column])
                if not self.cap(column, a, room + least):
                    return False
        return True

    def cap(self, column: int, a: float, most: float) -> bool:
        """``a * column <= most``."""
        bound = most / a
        if a > 0:
            return self.tighten(column, -inf, bound if a == 1 else up(bound))
        return self.tighten(column, bound if a == -1 else down(bound), inf)

    def operation(self, operation: int) -> bool:
        lifted = self.lifted
        cell = self.cell
        operator = lifted.operators[operation]
        x = lifted.operand[2 * operation]
        y = lifted.operand[2 * operation + 1]
        z = lifted.result[operation]
        self.work += 10
        lifted.set_argument(cell, 2 * operation, self.lower[x], self.upper[x])
        lifted.set_argument(cell, 2 * operation + 1, self.lower[y], self.upper[y])
        cell.zl, cell.zu = self.lower[z], self.upper[z]
        operator.forward(cell)
        if cell.zl == inf or not self.tighten(z, cell.zl, cell.zu):
            return False
        cell.zl, cell.zu = self.lower[z], self.upper[z]
        operator.backward(cell)
        if not (cell.zl < inf and self.operand(2 * operation, cell.xl, cell.xu)):
            return False
        return self.operand(2 * operation + 1, cell.yl, cell.yu)

    def operand(self, position: int, lower: float, upper: float) -> bool:
        """Carry an argument's bounds back to its column."""
        if self.lifted.scale[position] == 0:
            return lower - upper <= TOLERANCE * abs(self.lifted.shift[position])
        lower, upper = self.lifted.operand_bounds(position, lower, upper)
        column = self.lifted.operand[position]
        lower = min(lower, RUNAWAY) if upper == inf and self.upper[column] == inf else lower
        upper = max(upper, -RUNAWAY) if lower == -inf and self.lower[column] == -inf else upper
        return self.tighten(column, lower, upper)
