"""Lifted cover inequalities. A *cover* is a set of binaries that together exceed a knapsack's capacity."""

import cython

from gdpcli.bounding.cuts.integer.knapsack import Knapsack
from gdpcli.numerics.vectors import integer_zeros, real_zeros

if not cython.compiled:
    from gdpcli.numerics.arithmetic import inf

WHOLE = 1e-6
MOST_VALUE = 400  # of the left side of a knapsack cover; lifting has a table with an entry for each


class Covers:
    """`order` lists the binaries, and the first `size` are the cover, with at least `excess` too much."""

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        self.order: list[int] = []
        self.size = self.values = 0
        self.excess = self.tolerance = 0.0
        self.in_cover = integer_zeros(len(self.knapsack.weight))
        self.least_weight = real_zeros(MOST_VALUE + 1)
        """For each value of the inequality's left side so far, the least weight that gives at least that."""
        self.sums = real_zeros(len(self.knapsack.weight) + 2)

    def is_binary(self, k: int) -> bool:
        return self.knapsack.is_integer[k] != 0 and self.knapsack.span[k] == 1

    def find(self) -> bool:
        """Give the binaries positive weights, and take those that the solution most nearly selects."""
        knapsack = self.knapsack
        ranked = []
        total = 0.0
        for k in range(knapsack.length):
            knapsack.cut[k] = 0
            self.in_cover[k] = False
            if self.is_binary(k):
                if knapsack.weight[k] < 0:
                    knapsack.complement(k)
                total += knapsack.weight[k]
                if knapsack.value[k] > WHOLE:
                    ranked.append(((1 - knapsack.value[k]) / knapsack.weight[k], k))
        ranked.sort()
        knapsack.work += 10 * knapsack.length + 100 * len(ranked)
        self.tolerance = 5e-16 * (knapsack.length + 4) * (total + abs(knapsack.capacity))
        self.order, self.size, self.excess = [], 0, -knapsack.capacity - self.tolerance
        for _, k in ranked:
            self.order.append(k)
            if self.excess < 1e-7 * total:
                self.size += 1
                self.in_cover[k] = True
                self.excess += knapsack.weight[k]
        return self.size > 0 and self.excess >= 1e-7 * total

    def lift_flow_cover(self) -> bool:
        """For ``sum(a z) <= b + s``, where s >= 0 is all the other terms (Marchand and Wolsey, 1999).

        With e the excess, the cover gives ``sum(min(a, e) (1 - z)) + s >= e``. A superadditive function lifts
        the other binaries. Once variable bounds are put in for the flows, this is a lifted flow cover.
        """
        knapsack = self.knapsack
        if not self.find():
            return False
        heavy = self.sum_heavy()
        if heavy == 0:
            return False
        knapsack.limit = self.tolerance - self.excess
        for k in range(knapsack.length):
            a = knapsack.weight[k]
            if self.in_cover[k]:
                knapsack.cut[k] = min(a, self.excess)
                knapsack.limit += knapsack.cut[k]
            elif self.is_binary(k):
                knapsack.cut[k] = max(0.0, self.lifted(a, heavy) - 2 * self.tolerance)
            else:
                knapsack.cut[k] = min(a, 0.0)
        return knapsack.is_cut_violated()

    def sum_heavy(self) -> int:
        """Count the cover's weights above its excess. `sums[h]` becomes the sum of the h largest."""
        weights = []
        for k in self.order[: self.size]:
            if self.knapsack.weight[k] > self.excess:
                weights.append(self.knapsack.weight[k])
        weights.sort(reverse=True)
        for h in range(len(weights)):
            weight = weights[h]
            self.sums[h + 1] = self.sums[h] + weight
        return len(weights)

    def lifted(self, weight: float, heavy: int) -> float:
        """It rises by the excess, with slope 1, just before each of the sums, and on beyond the last."""
        h = 1
        while h < heavy and weight > self.sums[h]:
            h += 1
        return (h - 1) * self.excess + max(0.0, weight - (self.sums[h] - self.excess))

    def lift_knapsack_cover(self) -> bool:
        """Sequential lifting, by dynamic programming over values (Gu, Nemhauser and Savelsbergh, 1998).

        The cover's binaries at 1 are held there at first. Each step finds the most that the left side can
        be, so the cut is valid whichever cover it starts from. `tolerance` only ever lets more fit.
        """
        knapsack = self.knapsack
        if not (self.drop_others() and self.find()):
            return False
        self.make_minimal()
        self.values, self.least_weight[0] = 0, 0.0
        room, held = knapsack.capacity + self.tolerance, []
        for k in self.order:
            if self.in_cover[k] and knapsack.value[k] > 1 - WHOLE:
                room -= knapsack.weight[k]
                held.append(k)
            elif self.in_cover[k] and not self.enter(k, 1):
                return False
        limit = self.most(room)
        if limit < 0:
            return False
        for k in self.order:
            if not self.in_cover[k] and not self.enter(
                k, limit - max(0, self.most(room - knapsack.weight[k]))
            ):
                return False
        for k in held:
            room += knapsack.weight[k]
            gain, limit = self.most(room) - limit, self.most(room)
            if not self.enter(k, gain):
                return False
        knapsack.limit = limit
        if not knapsack.is_cut_violated():
            return False
        for k in range(knapsack.length):
            if self.is_binary(k) and knapsack.value[k] <= WHOLE:
                self.values = min(self.values, limit)
                self.enter(k, limit - max(0, self.most(room - knapsack.weight[k])))
        return True

    def drop_others(self) -> bool:
        """Give each term that is no binary its worst value. False if one has none."""
        knapsack = self.knapsack
        for k in range(knapsack.length):
            if knapsack.weight[k] < 0 and not self.is_binary(k):
                if knapsack.span[k] == inf:
                    return False
                knapsack.widen(-knapsack.weight[k] * knapsack.span[k])
                knapsack.weight[k] = 0
        return True

    def make_minimal(self) -> None:
        for position in range(self.size - 1, -1, -1):
            k = self.order[position]
            if self.knapsack.weight[k] < 0.999 * self.excess:
                self.excess -= self.knapsack.weight[k]
                self.in_cover[k] = False

    def most(self, room: float) -> int:
        """The largest value that fits; -1 if the room is negative."""
        value = self.values
        while value >= 0 and self.least_weight[value] > room:
            value -= 1
        self.knapsack.work += self.values
        return value

    def enter(self, k: int, gain: int) -> bool:
        """Give a binary its coefficient. False if the table is full."""
        if self.values + gain > MOST_VALUE:
            return False
        if gain > 0:
            self.knapsack.cut[k] = gain
            for value in range(self.values + gain, 0, -1):
                without = self.least_weight[value] if value <= self.values else inf
                self.least_weight[value] = min(
                    without, self.least_weight[max(0, value - gain)] + self.knapsack.weight[k]
                )
            self.values += gain
        return True
