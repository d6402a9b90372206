"""The dual and the primal simplex method, for the few pivots that lead from one node to the next.

A call into HiGHS costs more than those pivots do. Nothing here is trusted: bounds are earned from
the duals afterwards, and HiGHS takes over an LP that goes badly.
"""

import cython

from gdpcli.limits import Limits
from gdpcli.lp.matrix import Matrix
from gdpcli.lp.warm_start import WarmVertex

if not cython.compiled:
    from math import inf

    from gdpcli.lp.vertex import FEASIBLE

OPTIMAL = 0
INFEASIBLE = 1
"""The duals are a ray."""
CUT_OFF = 2
"""The objective has passed the cutoff, as far as can be told with shifted costs."""
FAILED = 3

DUAL_FEASIBLE = 1e-9  # scaled reduced cost; times a column's range, it is lost from the bound
SMALLEST_PIVOT = 1e-9  # in the LP's units; a smaller one leaves the factors few digits
SMALL = 500
"""Up to so many constraints, it is cheap to perturb at once and to recompute after each solve."""
MOST_DRIFT = 20  # pivots; each adds rounding errors to the values and the duals
MOST_STALLS = 4  # pivots in a row that gain nothing, before the costs are perturbed
UNCHECKED_WORK = 50_000_000  # about 0.1 s
PERTURBATION = 1e-6  # of the scaled costs; it breaks the ties that make the simplex stall


class Simplex(WarmVertex):
    def __init__(self, matrix: Matrix, limits: Limits) -> None:
        WarmVertex.__init__(self, matrix)
        self.limits = limits
        self.is_shifted = False
        """Whether the duals are those of perturbed costs."""

    def solve(self, cutoff: float, budget: int) -> int:
        """Go on from the vertex at hand and its duals, for at most `budget` more work."""
        end, self.next_check = self.work + budget, self.work + UNCHECKED_WORK
        for _ in range(6):
            self.is_shifted = False
            if self.most_violated() >= 0:
                outcome = self.dual_simplex(cutoff, end)
                if outcome != OPTIMAL:
                    return outcome
            if self.is_shifted:
                self.price()
            if not self.primal_simplex(end):
                return FAILED
            if self.drift > (MOST_DRIFT if self.constraints > SMALL else 0):
                self.drift = 0
                self.settle()
                self.price()
            if self.most_violated() < 0 and self.most_profitable() < 0:
                return OPTIMAL
        return FAILED

    def may_pivot(self, end: int) -> bool:
        if self.work > self.next_check:
            self.next_check = self.work + UNCHECKED_WORK
            self.limits.check()
        return self.work < end and (self.marked_updates < 0 or self.factors.updates < self.last_update)

    def shift_costs(self) -> None:
        """Give each dual the right sign, and a small random size that keeps the pivots from stalling."""
        self.is_shifted, flipped = True, False
        self.work += 4 * self.columns
        for step in range(self.columns):
            k = self.factors.row_at[step]
            if self.lower[k] < self.upper[k]:
                if self.side[k] * self.dual[k] < -1e-3 and self.upper[k] - self.lower[k] < 1e3:
                    self.side[k] = -self.side[k]
                    flipped = True
                jitter = 1 + (k * 40503 % 1021) / 1021.0
                size = max(self.side[k] * self.dual[k], 0.0) + PERTURBATION * jitter
                self.dual[k] = self.side[k] * size if self.lower[k] > -inf or self.upper[k] < inf else 0.0
        if flipped:
            self.go_to_ends()

    def dual_simplex(self, cutoff: float, end: int) -> int:
        stalls = 0 if self.constraints > SMALL and self.most_profitable() < 0 else MOST_STALLS
        while self.may_pivot(end):
            if stalls >= MOST_STALLS and not self.is_shifted:
                self.shift_costs()
            entering = self.most_violated()
            if entering < 0:
                return OPTIMAL
            if self.objective > cutoff:
                return CUT_OFF
            side = 1 if self.value[entering] < self.lower[entering] else -1
            self.find_tableau_row(entering)
            step = self.dual_ratio_test(entering, side)
            if step < 0:
                self.leave_ray(entering, side)
                return INFEASIBLE
            self.find_edge(step)
            if self.is_accurate(step, entering):
                stalls = stalls + 1 if abs(self.dual[self.factors.row_at[step]]) < DUAL_FEASIBLE else 0
                self.weigh_rows(step, entering)
                self.exchange(step, entering, side)
            elif self.factors.updates == 0 or self.marked_updates >= 0:
                break
            else:
                self.factorise()
        return FAILED

    def most_violated(self) -> int:
        best = -1
        best_score = 0.0
        for block in range((self.constraints + 31) // 32):
            if self.most_excess[block] > best_score:
                most = 0.0
                for k in range(32 * block, 32 * block + 32):
                    most = max(most, self.excess[k])
                self.most_excess[block] = most
                if most > best_score:
                    best, best_score = 32 * block, most
                self.work += 16
        while best >= 0 and self.excess[best] != best_score:
            best += 1
        self.work += self.constraints // 32
        return best

    def weigh_rows(self, step: int, entering: int) -> None:
        """Devex weights, which estimate each constraint's length in terms of the active ones."""
        length = 0.0
        for position in range(self.used_count):
            length += self.multiples[self.used[position]] * self.multiples[self.used[position]]
        weight = min(self.weight[entering], 1 + length) / (self.multiples[step] * self.multiples[step])
        for position in range(self.moving_count):
            k = self.moving[position]
            self.weight[k] = max(self.weight[k], self.rate[k] * self.rate[k] * weight)
        self.weight[self.factors.row_at[step]] = max(1.0, weight)

    def list_blocking(self, side: int) -> int:
        """The active constraints whose duals go towards zero as the entering one's grows."""
        count = 0
        for position in range(self.used_count):
            step = self.used[position]
            if abs(self.multiples[step]) > SMALLEST_PIVOT:
                k = self.factors.row_at[step]
                free = self.lower[k] == -inf and self.upper[k] == inf
                if free or (side * self.side[k] * self.multiples[step] > 0 and self.lower[k] < self.upper[k]):
                    self.listed[count] = step
                    count += 1
        return count

    def dual_ratio_test(self, entering: int, side: int) -> int:
        """The step of the leaving constraint, or -1 if there is none.

        The blocking constraints are met in groups that tie within the tolerance (Harris). A group
        is passed, by flipping it to its other sides, while that leaves the entering one violated.
        """
        count = self.list_blocking(side)
        value = self.value[entering]
        violation = max(self.lower[entering] - value, value - self.upper[entering])
        passed = flips = 0
        chosen = -1
        while passed < count and violation > FEASIBLE:
            group_end = self.next_group(passed, count)
            best = self.listed[passed]
            for position in range(passed, group_end):
                step = self.listed[position]
                k = self.factors.row_at[step]
                violation -= abs(self.multiples[step]) * (self.upper[k] - self.lower[k])
                best = step if abs(self.multiples[step]) > abs(self.multiples[best]) else best
            if chosen < 0 or abs(self.multiples[best]) > min(1e-3, 0.1 * abs(self.multiples[chosen])):
                chosen, flips = best, passed
            passed = group_end
        if violation > FEASIBLE:
            return -1
        for position in range(flips):
            k = self.factors.row_at[self.listed[position]]
            self.side[k] = -self.side[k]
            self.aim_at_end(self.listed[position])
        if flips:
            self.find_rates()
            self.move(1)
        k = self.factors.row_at[chosen]
        self.dual[k] = self.dual[k] if side * self.dual[k] * self.multiples[chosen] > 0 else 0.0
        return chosen

    def next_group(self, first: int, count: int) -> int:
        """Bring the listed constraints that block first to the front. Returns where they end."""
        limit = inf
        for position in range(first, count):
            k = self.factors.row_at[self.listed[position]]
            room = max(self.side[k] * self.dual[k], 0.0) + DUAL_FEASIBLE
            limit = min(limit, room / abs(self.multiples[self.listed[position]]))
        end = first
        for position in range(first, count):
            step = self.listed[position]
            k = self.factors.row_at[step]
            if not self.side[k] * self.dual[k] / abs(self.multiples[step]) > limit:
                self.listed[position], self.listed[end] = self.listed[end], step
                end += 1
        self.work += 4 * (count - first)
        return end

    def leave_ray(self, entering: int, side: int) -> None:
        for step in range(self.columns):
            self.dual[self.factors.row_at[step]] = -side * self.multiples[step]
        self.dual[entering] = side
        self.unmet = entering

    def shift_bound(self) -> bool:
        """After a ray that proves nothing, give way to its constraint if that is all but met."""
        k = self.unmet
        largest = 1.0
        for step in range(self.columns):
            largest = max(largest, abs(self.multiples[step]))
        violation = max(self.lower[k] - self.value[k], self.value[k] - self.upper[k])
        self.lower[k] = min(self.lower[k], self.value[k])
        self.upper[k] = max(self.upper[k], self.value[k])
        self.excess[k] = 0
        self.price()
        return violation <= 1e-6 * largest

    def primal_simplex(self, end: int) -> bool:
        """False if the LP is unbounded, or the work is spent."""
        if self.most_profitable() < 0:
            return True
        for step in range(self.columns):
            self.weight[self.factors.row_at[step]] = 1
        while self.may_pivot(end):
            step = self.most_profitable()
            if step < 0:
                return True
            leaving = self.factors.row_at[step]
            direction = 1 if self.dual[leaving] < 0 else -1
            self.find_edge(step)
            entering = self.primal_ratio_test(leaving, direction)
            if entering < 0:
                break
            if entering == leaving:
                self.side[leaving] = -direction
                self.move(self.end(leaving) - self.value[leaving])
                continue
            self.find_tableau_row(entering)
            if self.is_accurate(step, entering):
                self.weigh_edges(step, entering)
                self.exchange(step, entering, 1 if direction * self.rate[entering] < 0 else -1)
            elif self.factors.updates == 0 or self.marked_updates >= 0:
                break
            else:
                self.factorise()
                self.price()
        return False

    def most_profitable(self) -> int:
        best = -1
        best_score = 0.0
        self.work += self.factors.blocks
        for block in range(self.factors.blocks):
            if self.has_gain[block]:
                self.has_gain[block] = False
                self.work += 24
                for step in range(8 * block, min(8 * block + 8, self.columns)):
                    k = self.factors.row_at[step]
                    gain = self.gain(k)
                    if gain > DUAL_FEASIBLE and self.lower[k] < self.upper[k]:
                        self.has_gain[block] = True
                        if gain * gain > best_score * self.weight[k]:
                            best, best_score = step, gain * gain / self.weight[k]
        return best

    def gain(self, k: int) -> float:
        """Of leaving an active constraint. A column without bounds may be left in either direction."""
        gain = -self.side[k] * self.dual[k]
        return -gain if gain < 0 and self.side[k] > 0 and self.lower[k] == -inf else gain

    def weigh_edges(self, step: int, entering: int) -> None:
        weight = self.weight[self.factors.row_at[step]] / (self.multiples[step] * self.multiples[step])
        for position in range(self.used_count):
            other = self.used[position]
            k = self.factors.row_at[other]
            self.weight[k] = max(self.weight[k], self.multiples[other] * self.multiples[other] * weight)
        self.weight[entering] = min(max(1.0, weight), 1e6)
        self.weight[self.factors.row_at[step]] = 1

    def primal_ratio_test(self, leaving: int, direction: int) -> int:
        """Of the constraints that block first within the tolerance, the steepest; -1 if none blocks."""
        limit = span = self.upper[leaving] - self.lower[leaving]
        count = 0
        for position in range(self.moving_count):
            k = self.moving[position]
            if abs(self.rate[k]) > SMALLEST_PIVOT and self.side[k] == 0:
                room = self.room(k, direction)
                if room <= limit * abs(self.rate[k]):
                    limit = min(limit, (room + 0.5 * FEASIBLE) / abs(self.rate[k]))
                    self.listed[count] = k
                    count += 1
        if limit == span:
            return leaving if span < inf else -1
        best = -1
        for position in range(count):
            k = self.listed[position]
            blocks = self.room(k, direction) <= limit * abs(self.rate[k]) * (1 + 1e-12)
            if blocks and (best < 0 or abs(self.rate[k]) > abs(self.rate[best])):
                best = k
        return best

    def room(self, k: int, direction: int) -> float:
        rising = direction * self.rate[k] > 0
        return max(self.upper[k] - self.value[k] if rising else self.value[k] - self.lower[k], 0.0)
