"""The bounds of a search that learns, each with the level and the reason of its change.

Variable 2j is quantity j and 2j + 1 its negative, so that every bound is a lower one. A *literal* is a
variable and a value, and holds when the variable's bound is at least that. Quantity 0 is the constant 0.
"""

import cython

from gdpcli.numerics.vectors import integer_zeros, integers, longer_integers, longer_reals, real_zeros, reals

if not cython.compiled:
    from math import ceil

DECISION = -1
# Any other reason is four times an index, plus the kind of thing that it is an index of.
ROW = 0
CLAUSE = 1
OPERATION = 2
LISTED = 3

LARGEST = 1e15
"""Bounds are kept within this size, so that sums of a few whole ones are exact.

A stronger bound is weakened to it and a weaker one is dropped. So only a literal strictly within it may be
decided: both it and its denial then take effect.
"""
PROGRESS = 2e-3  # of a real variable's range; smaller steps may go on for ever
CROSSING = 1e-14  # as in propagation, real bounds must cross by this share of their size


class Literals:
    """A stack of them."""

    def __init__(self) -> None:
        self.variable = integer_zeros(64)
        self.value = real_zeros(64)
        self.size = 0

    def add(self, variable: int, value: float) -> None:
        if self.size == len(self.value):
            self.variable = longer_integers(self.variable, 2 * self.size)
            self.value = longer_reals(self.value, 2 * self.size)
        self.variable[self.size] = variable
        self.value[self.size] = value
        self.size += 1

    def copy(self, source: int, target: int) -> None:
        self.variable[target], self.value[target] = self.variable[source], self.value[source]

    def swap(self, i: int, j: int) -> None:
        self.variable[i], self.variable[j] = self.variable[j], self.variable[i]
        self.value[i], self.value[j] = self.value[j], self.value[i]

    def between(self, first: int, last: int) -> list[tuple[int, float]]:
        return [(self.variable[k], self.value[k]) for k in range(first, last)]


class Trail:
    """A *position* is a place on the trail. What holds at level 0 is in `root`, and has none."""

    def __init__(self, bounds: list[float], is_integer: list[bool]) -> None:
        self.variables = len(bounds)
        self.bound, self.root = reals(bounds), reals(bounds)
        self.is_integer = integers(is_integer)
        self.latest = integers([-1] * self.variables)
        self.variable, self.previous, self.level_of, self.reason = [integer_zeros(64) for _ in range(4)]
        self.value = real_zeros(64)
        self.since = real_zeros(64)
        """The variable's bound when it was last propagated."""
        self.chain, self.source = integer_zeros(64), integer_zeros(64)
        """How many edges in a row have led to a position, and where the last of them came from."""
        self.size = self.head = self.level = 0
        self.level_start, self.listed_start = integer_zeros(64), integer_zeros(64)
        self.listed = Literals()
        """The reasons that were written out at once. Each ends with a variable of -1."""
        self.failed_variable = self.failed_reason = 0
        self.failed_value = 0.0
        self.work = 0

    def push(self, variable: int, value: float, reason: int) -> bool:
        """Raise a bound. False if it crosses the opposite one, which is then the conflict."""
        value = min(value, LARGEST)
        if not (value > self.bound[variable] and value > -LARGEST):
            return True
        if value > -self.bound[variable ^ 1]:
            self.failed_variable, self.failed_value, self.failed_reason = variable, value, reason
            return False
        position = self.size
        if position == len(self.value):
            self.grow(2 * position)
        before = self.latest[variable]
        self.since[position] = self.since[before] if before >= self.head else self.bound[variable]
        self.variable[position], self.value[position] = variable, value
        self.previous[position], self.level_of[position], self.reason[position] = before, self.level, reason
        self.bound[variable], self.latest[variable] = value, position
        self.chain[position] = 0
        self.size += 1
        return True

    def grow(self, size: int) -> None:
        self.variable = longer_integers(self.variable, size)
        self.previous = longer_integers(self.previous, size)
        self.level_of = longer_integers(self.level_of, size)
        self.reason = longer_integers(self.reason, size)
        self.chain, self.source = longer_integers(self.chain, size), longer_integers(self.source, size)
        self.value, self.since = longer_reals(self.value, size), longer_reals(self.since, size)

    def fail(self, reason: int) -> bool:
        """A reason that implies ``0 >= 1``."""
        return self.push(0, 1, reason)

    def tighten(self, variable: int, value: float, reason: int) -> bool:
        """As `push`, for a bound that is neither rounded yet nor sure to be worth its place."""
        upper = -self.bound[variable ^ 1]
        if self.is_integer[variable]:
            value = ceil(value - 1e-9) if abs(value) < LARGEST else value
        elif value - upper <= CROSSING * abs(value):
            value = min(value, upper)
            if not value - self.bound[variable] > PROGRESS * min(upper - value, 1 + abs(value)) + 1e-9:
                return True
        is_creeping = self.size - self.level_start[self.level] > 1000 + 20 * self.variables
        return (is_creeping and value <= upper) or self.push(variable, value, reason)

    def opposite(self, variable: int, value: float) -> float:
        """The value with which the negative variable denies a literal.

        For a real one, both hold at the value.
        """
        return self.is_integer[variable] - value

    def rounded(self, variable: int, value: float) -> float:
        """An integer's literal needs a whole value, or `opposite` would deny more than the literal says."""
        return ceil(value) if self.is_integer[variable] and abs(value) < LARGEST else value

    def is_false(self, variable: int, value: float) -> bool:
        return value > -self.bound[variable ^ 1]

    def is_open(self, variable: int) -> bool:
        return self.bound[variable] < -self.bound[variable ^ 1]

    def can_split(self, variable: int) -> bool:
        """Whether an integer is open, and has values within `LARGEST` at which a decision could cut it."""
        return self.is_open(variable) and max(self.bound[variable], self.bound[variable ^ 1]) < LARGEST

    def decide(self, variable: int, value: float) -> None:
        self.level += 1
        if self.level == len(self.level_start):
            self.level_start = longer_integers(self.level_start, 2 * self.level)
            self.listed_start = longer_integers(self.listed_start, 2 * self.level)
        self.level_start[self.level], self.listed_start[self.level] = self.size, self.listed.size
        self.push(variable, value, DECISION)

    def backtrack(self, level: int) -> None:
        if level < self.level:
            for position in range(self.size - 1, self.level_start[level + 1] - 1, -1):
                variable, before = self.variable[position], self.previous[position]
                self.bound[variable] = self.value[before] if before >= 0 else self.root[variable]
                self.latest[variable] = before
            self.size = self.head = self.level_start[level + 1]
            self.listed.size = self.listed_start[level + 1]
            self.level = level

    def commit(self) -> None:
        """At level 0, once all is propagated: the bounds need no reasons any more."""
        for position in range(self.size):
            self.root[self.variable[position]] = self.value[position]
            self.latest[self.variable[position]] = -1
        self.size = self.head = self.listed.size = 0

    def position_of(self, variable: int, value: float) -> int:
        """Where a literal that holds came to hold; -1 if at level 0."""
        if value <= self.root[variable]:
            return -1
        position = self.latest[variable]
        while self.previous[position] >= 0 and self.value[self.previous[position]] >= value:
            position = self.previous[position]
        return position

    def bound_before(self, variable: int, position: int) -> float:
        earlier = self.latest[variable]
        while earlier >= position:
            earlier = self.previous[earlier]
        return self.value[earlier] if earlier >= 0 else self.root[variable]

    def end_list(self, first: int) -> int:
        """The reason that is made of the listed literals from `first` on."""
        self.listed.add(-1, 0)
        return 4 * first + LISTED


def truth(guard: int) -> float:
    """A *guard* is a variable that stands for a Boolean or its negation, or 0 for true. This is its value."""
    return 1.0 if guard > 0 and guard & 1 == 0 else 0.0
