"""What to decide next: the open integer that recent conflicts have met most (VSIDS), towards a guide."""

import cython

from gdpcli.bounding.learning.trail import Trail
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros

if not cython.compiled:
    from gdpcli.bounding.learning.trail import LARGEST
    from gdpcli.numerics.arithmetic import clamp

DECAY = 0.95  # of each score, at each conflict


class Activity:
    """A heap of quantities. `guide` has the value that each should take, if it can."""

    def __init__(self, trail: Trail, integers_to_decide: list[int]) -> None:
        self.trail = trail
        quantities = trail.variables // 2
        self.score, self.guide = real_zeros(quantities), real_zeros(quantities)
        self.increment = 1.0
        self.heap, self.place = integer_zeros(quantities + 1), integers([-1] * quantities)
        self.is_decided_on = integer_zeros(quantities)
        self.size = 0
        self.saves_phases = True
        """Whether the guide follows the last value of each quantity, as it does until there is a point."""
        for quantity in integers_to_decide:
            self.is_decided_on[quantity] = True
            self.insert(quantity)

    def bump(self, variable: int) -> None:
        quantity = variable >> 1
        self.score[quantity] += self.increment
        if self.place[quantity] >= 0:
            self.rise(self.place[quantity], quantity)

    def decay(self) -> None:
        self.increment /= DECAY
        if self.increment > 1e100:
            for quantity in range(len(self.score)):
                self.score[quantity] *= 1e-100
            self.increment *= 1e-100

    def insert(self, quantity: int) -> None:
        self.size += 1
        self.rise(self.size - 1, quantity)

    def rise(self, place: int, quantity: int) -> None:
        while place > 0 and self.score[self.heap[(place - 1) >> 1]] < self.score[quantity]:
            self.put(place, self.heap[(place - 1) >> 1])
            place = (place - 1) >> 1
        self.put(place, quantity)

    def put(self, place: int, quantity: int) -> None:
        self.heap[place], self.place[quantity] = quantity, place

    def remove_first(self) -> None:
        self.place[self.heap[0]] = -1
        self.size -= 1
        quantity, place = self.heap[self.size], 0
        self.trail.work += 15
        while 2 * place + 1 < self.size:
            child = 2 * place + 1
            child += child + 1 < self.size and self.score[self.heap[child + 1]] > self.score[self.heap[child]]
            if self.score[self.heap[child]] <= self.score[quantity]:
                break
            self.put(place, self.heap[child])
            place = child
        if self.size:
            self.put(place, quantity)

    def release(self, first: int) -> None:
        """The positions from `first` on are about to be undone."""
        trail = self.trail
        trail.work += 2 * (trail.size - first)
        for position in range(first, trail.size):
            quantity = trail.variable[position] >> 1
            if self.is_decided_on[quantity]:
                if self.saves_phases and not trail.is_open(2 * quantity):
                    self.guide[quantity] = trail.bound[2 * quantity]
                if self.place[quantity] < 0:
                    self.insert(quantity)

    def decide(self) -> bool:
        """False if every integer is fixed, or too large to decide on."""
        trail = self.trail
        while self.size and not trail.can_split(2 * self.heap[0]):
            self.remove_first()
        if self.size == 0:
            return False
        variable = 2 * self.heap[0]
        guide = clamp(self.guide[self.heap[0]], 1 - LARGEST, LARGEST - 1)
        value = clamp(guide, trail.bound[variable], -trail.bound[variable + 1])
        if value > trail.bound[variable]:
            trail.decide(variable, value)
        else:
            trail.decide(variable + 1, -value)
        return True
