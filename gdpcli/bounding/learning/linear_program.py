"""The LP as a propagator (Witzig, Berthold and Heinz, 2017).

It has the rows that are enforced, and estimators of the operations that are. Its duals only propose: they
add those up to one row, which is then propagated like any other, and so explains itself.
"""

from itertools import accumulate

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.learning.operations import Operations
from gdpcli.bounding.learning.rows import Rows
from gdpcli.bounding.learning.trail import Literals
from gdpcli.lp.matrix import Matrix
from gdpcli.lp.solver import LinearProgram
from gdpcli.numerics.vectors import integer_zeros, integers, longer_integers, real_zeros

if not cython.compiled:
    from gdpcli.bounding.learning.trail import truth
    from gdpcli.lp.matrix import AT_UPPER, BASIC
    from gdpcli.numerics.arithmetic import clamp, finite, inf
    from gdpcli.operators.base import FACETS

TANGENTS = 8  # kept for each side of an operation; a new one takes the place of the oldest
DEPTH = 1e-7  # relative; an operation that is missed by less is met
SLOTS = FACETS + TANGENTS


class LinearRelaxation:
    """Each side of an operation has `SLOTS` estimators, whose keys in the basis follow the rows'."""

    def __init__(
        self, rows: Rows, operations: Operations, bounder: Bounder, parts: Rows, sizes: list[int]
    ) -> None:
        self.trail, self.rows, self.operations = rows.trail, rows, operations
        self.needs = bounder.solution.needs
        self.parts, self.sum_start = parts, integers(accumulate(sizes, initial=0))
        """Each run of parts adds up to a row, with those that are enforced."""
        quantities, slots = rows.trail.variables // 2, 2 * SLOTS * operations.count
        self.matrix = Matrix(quantities, rows.count + slots + len(sizes))
        self.lp = LinearProgram(self.matrix, bounder.lp.highs)
        self.premise = integer_zeros(64)
        """For each row of the matrix, the operation on whose box it rests; -2 - k for sum k; or -1."""
        self.factors = Literals()
        """For each row of the matrix, ours and the factor that it was scaled by."""
        self.touch = real_zeros(2 * slots)
        """The x and y at which each tangent touches."""
        self.tangents = integer_zeros(2 * operations.count)
        self.sum, self.size = real_zeros(quantities), real_zeros(quantities)
        self.is_met = False
        """Whether the last solution meets the operations."""

    def propagate(self, rounds: int) -> bool:
        """With some rounds of tangents. False at a conflict."""
        trail, began = self.trail, self.lp.simplex.work
        cutoff = -trail.bound[3]
        self.build()
        bound = self.lp.solve(cutoff)
        for done in range(rounds + 1):
            if not self.lp.solved or bound > cutoff or self.separate(done < rounds) == 0:
                break
            self.build()
            bound = self.lp.solve(cutoff)
        possible = bound == -inf or self.propagate_sum()
        trail.work += (self.lp.simplex.work - began) // 4 + 150 * self.lp.highs.take_work()
        return possible

    def build(self) -> None:
        """Quantity 1 is the objective. Its bounds are left out, or they would hide the rows' duals."""
        trail, matrix, rows = self.trail, self.matrix, self.rows
        matrix.clear()
        rows.truncate(rows.count)
        self.factors.size = 0
        for quantity in range(matrix.entries):
            matrix.declare(quantity, trail.bound[2 * quantity], -trail.bound[2 * quantity + 1], False)
        matrix.low[1], matrix.high[1] = -inf, inf
        for row in range(rows.count):
            if rows.is_enforced(row):
                self.write(row, row, -1)
        for half in range(2 * self.operations.count):
            if self.needs[half // 2] & (1 + half % 2) and self.operations.is_enforced(half // 2):
                self.estimate(half)
        for number in range(len(self.sum_start) - 1):
            self.write(
                self.add_sum(number), rows.count + 2 * SLOTS * self.operations.count + number, -2 - number
            )
        matrix.add(1, 1)
        matrix.finish_objective(0)
        trail.work += 1500 + 10 * matrix.entries + 3 * rows.count + 25 * matrix.start[matrix.rows]

    def write(self, row: int, key: int, premise: int) -> None:
        matrix, rows, terms = self.matrix, self.rows, self.rows.terms
        key += matrix.entries
        for k in range(rows.start[row], rows.start[row + 1]):
            matrix.add(terms.variable[k] >> 1, -terms.value[k] if terms.variable[k] & 1 else terms.value[k])
        limit = rows.limit[row] - matrix.fold_fixed()
        _, most, _ = matrix.activity()
        status = BASIC if matrix.status[key] == BASIC else AT_UPPER
        if (most > limit or status != BASIC) and matrix.append(-inf, limit, key, status):
            if matrix.rows > len(self.premise):
                self.premise = longer_integers(self.premise, 2 * matrix.rows)
            self.premise[matrix.rows - 1] = premise
            self.factors.add(row, matrix.factor)
        matrix.discard()

    def add_sum(self, number: int) -> int:
        parts, limit, size = self.parts, 0.0, 0.0
        for part in range(self.sum_start[number], self.sum_start[number + 1]):
            if parts.is_enforced(part):
                limit += parts.limit[part]
                size += abs(limit)
                for k in range(parts.start[part], parts.start[part + 1]):
                    self.rows.terms.add(parts.terms.variable[k], parts.terms.value[k])
        return self.rows.finish(limit + 1e-15 * size, 0, False)

    def load(self, half: int) -> bool:
        """Half 2k is the underside of operation k. One that is convex at the root rests on no later bound."""
        operations, operator = self.operations, self.operations.lifted.operators[half // 2]
        operations.read(half // 2, 0)
        if operator.convex(operations.load(half // 2), 1 - 2 * (half % 2)):
            return False
        operations.read(half // 2, self.trail.size)
        operations.load(half // 2)
        return True

    def estimate(self, half: int) -> None:
        operation, side = half // 2, 1 - 2 * (half % 2)
        operator, cell = self.operations.lifted.operators[operation], self.operations.cell
        premise = operation if self.load(half) else -1
        for number in range(FACETS + min(TANGENTS, self.tangents[half])):
            slot = half * SLOTS + number
            x = clamp(self.touch[2 * slot], cell.xl, cell.xu)
            y = clamp(self.touch[2 * slot + 1], cell.yl, cell.yu)
            if number < FACETS:
                is_found = operator.facet(cell, side, number)
            else:
                is_found = operator.cut(cell, side, x, y, operator.value(x, y))
            if is_found:
                self.write(self.add_estimator(operation), self.rows.count + slot, premise)
        self.trail.work += 40 * SLOTS

    def add_estimator(self, operation: int) -> int:
        """The cell's last row, as one of ours."""
        lifted, cell, variable = self.operations.lifted, self.operations.cell, self.operations.variable
        self.add_term(variable[6 * operation], cell.cx * lifted.scale[2 * operation])
        self.add_term(variable[6 * operation + 2], cell.cy * lifted.scale[2 * operation + 1])
        self.add_term(variable[6 * operation + 4], cell.cz)
        return self.rows.finish(
            lifted.estimator_limit(cell, operation), self.operations.guard[operation], False
        )

    def add_term(self, variable: int, a: float) -> None:
        if a != 0:
            self.rows.terms.add(variable if a > 0 else variable + 1, abs(a))

    def argument(self, position: int) -> float:
        quantity = self.operations.variable[6 * (position // 2) + 2 * (position % 2)] >> 1
        return self.operations.lifted.argument(position, self.matrix.point[quantity])

    def gap(self, operation: int) -> float:
        """The share by which the solution misses an operation from below (+) or above (-), if it matters."""
        if not self.operations.is_enforced(operation):
            return 0.0
        operator = self.operations.lifted.operators[operation]
        z = self.matrix.point[self.operations.variable[6 * operation + 4] >> 1]
        gap = (operator.value(self.argument(2 * operation), self.argument(2 * operation + 1)) - z) / (
            1 + abs(z)
        )
        if not finite(gap):
            return 1.0
        return gap if abs(gap) > DEPTH and self.needs[operation] & (1 if gap > 0 else 2) else 0.0

    def separate(self, is_wanted: bool) -> int:
        """Note where new tangents are to touch, if they are wanted. Returns how many."""
        found, cell = 0, self.operations.cell
        self.is_met = True
        for operation in range(self.operations.count):
            gap = self.gap(operation)
            self.is_met = self.is_met and gap == 0
            if gap == 0 or not is_wanted:
                continue
            half, operator = 2 * operation + (gap < 0), self.operations.lifted.operators[operation]
            self.load(half)
            x = clamp(self.argument(2 * operation), cell.xl, cell.xu)
            y = clamp(self.argument(2 * operation + 1), cell.yl, cell.yu)
            z = self.matrix.point[self.operations.variable[6 * operation + 4] >> 1]
            if (
                operator.cut(cell, 1 if gap > 0 else -1, x, y, z)
                and cell.excess(x, y, z) > DEPTH * abs(z) + 1e-9
            ):
                slot = self.free_slot(half)
                self.touch[2 * slot], self.touch[2 * slot + 1] = x, y
                found += 1
        return found

    def free_slot(self, half: int) -> int:
        """The next in turn whose tangent is slack."""
        slot = 0
        for _ in range(TANGENTS):
            slot = half * SLOTS + FACETS + self.tangents[half] % TANGENTS
            self.tangents[half] += 1
            if self.matrix.status[self.matrix.entries + self.rows.count + slot] == BASIC:
                break
        return slot

    def propagate_sum(self) -> bool:
        """All that the sum implies has one reason: the premises, and the bounds that the sum takes."""
        trail, rows = self.trail, self.rows
        first = trail.listed.size
        row = self.add_up()
        if rows.room(row, trail.size) < 0 and rows.unbounded == -1:
            rows.explain(row, trail.size, 0, 1, trail.listed)
            return trail.fail(trail.end_list(first))
        for k in range(rows.start[row], rows.start[row + 1]):
            trail.listed.add(rows.terms.variable[k], trail.bound[rows.terms.variable[k]])
        return rows.propagate(row, trail.end_list(first))

    def add_up(self) -> int:
        """The rows times their duals, with their premises listed. Rounding moves into the limit."""
        trail, rows, terms = self.trail, self.rows, self.rows.terms
        limit = size = 0.0
        for place in range(self.matrix.rows):
            row, weight = self.factors.variable[place], -self.lp.duals[place] * self.factors.value[place]
            if self.lp.duals[place] < -1e-11:
                limit += weight * rows.limit[row]
                size += abs(weight * rows.limit[row])
                for k in range(rows.start[row], rows.start[row + 1]):
                    self.sum[terms.variable[k] >> 1] += (
                        weight * terms.value[k] * (1 - 2 * (terms.variable[k] & 1))
                    )
                    self.size[terms.variable[k] >> 1] += weight * terms.value[k]
                self.list_premises(row, self.premise[place])
        for quantity in range(self.matrix.entries):
            if self.size[quantity] > 0:
                size += self.size[quantity] * max(-trail.root[2 * quantity], -trail.root[2 * quantity + 1])
                self.add_term(2 * quantity, self.sum[quantity])
                self.sum[quantity] = self.size[quantity] = 0
        return rows.finish(limit + (1e-14 + 1.2e-16 * self.matrix.rows) * size, 0, False)

    def list_premises(self, row: int, premise: int) -> None:
        trail = self.trail
        trail.listed.add(self.rows.guard[row], truth(self.rows.guard[row]))
        if premise >= 0:
            for end in range(6):
                variable = self.operations.variable[6 * premise + end]
                trail.listed.add(variable, trail.bound[variable])
        if premise < -1:
            for part in range(self.sum_start[-2 - premise], self.sum_start[-1 - premise]):
                if self.parts.is_enforced(part):
                    trail.listed.add(self.parts.guard[part], truth(self.parts.guard[part]))

    def split(self) -> bool:
        """Decide on the widest operand of the nonconvex operation that is missed most.

        False if there is none.
        """
        trail, best, most = self.trail, 0, 0.0
        for operation in range(self.operations.count):
            gap = self.gap(operation)
            if gap == 0 or not self.load(2 * operation + (gap < 0)):
                continue
            for end in range(2):
                variable = self.operations.variable[6 * operation + 2 * end]
                width = -trail.bound[variable + 1] - trail.bound[variable]
                share = width / (-trail.root[variable + 1] - trail.root[variable]) if 0 < width < inf else 0.0
                if width > 1e-9 * (1 + abs(trail.bound[variable])) and abs(gap) * share > most:
                    best, most = variable, abs(gap) * share
        if best:
            middle = (trail.bound[best] - trail.bound[best + 1]) / 2
            point = (
                middle + clamp(self.matrix.point[best >> 1], trail.bound[best], -trail.bound[best + 1])
            ) / 2
            trail.decide(best + 1, -point)
        return best != 0
