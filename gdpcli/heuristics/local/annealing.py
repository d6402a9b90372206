"""Simulated annealing for a program whose free columns are all integers. It needs no LP.

A move steps one column, and then others that mend the rows it has broken, which gives the swaps of an
assignment. Only what depends on those columns is evaluated again. Violations cost a price that adapts.
"""

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.local.incremental import Incremental
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros

if not cython.compiled:
    from math import floor, inf, log

    from gdpcli.numerics.arithmetic import clamp, finite

LONGEST_MOVE = 4  # columns; two items change places
COOLING = 0.07  # the last temperature, as a share of the first
COLD = 0.008  # of a typical move's effect; a run that ends warmer may end before the point has settled
PERIOD = 200  # moves between changes of the temperature and the price
MET = 1e-9  # summed scaled violations


class Annealing:
    def __init__(self, bounder: Bounder, columns: list[int]) -> None:
        self.bounder = bounder
        self.box = bounder.box
        self.lifted = bounder.lifted
        self.point = Incremental(bounder.lifted)
        self.columns = integers(columns)
        self.moved_at = integer_zeros(bounder.lifted.columns)
        self.best = real_zeros(bounder.lifted.columns)
        self.moves = 0
        self.seed = 1
        self.least = self.price = 0.0

    def uniform(self) -> float:
        """Park and Miller's generator."""
        self.seed = self.seed * 48271 % 2147483647
        return self.seed / 2147483647.0

    def anneal(self, start: list[float], periods: int, heat: float, seed: int) -> list[float] | None:
        """The best feasible point met. The first temperature is `heat` times a typical move's effect."""
        self.seed, self.least, work = seed, inf, self.point.work
        if not self.point.take(start):
            return None
        self.price = self.typical_change()
        temperature, cooling = heat * self.price, min(COOLING, COLD / heat)
        for period in range(periods):
            self.bounder.limits.check()
            self.walk(temperature * cooling ** (period / float(periods)))
            rise = 1.1 if self.least < inf else 1.5
            self.price = min(1e100, self.price * (0.95 if self.point.violation < MET else rise))
            if period % 64 == 63:
                self.point.take(list(self.point.values))  # sheds the rounding errors
        self.bounder.effort.work += (self.point.work - work) // 100
        return list(self.best) if self.least < inf else None

    def typical_change(self) -> float:
        total = 0.0
        count = 0
        for _ in range(PERIOD):
            objective = self.point.objective()
            if self.propose() and self.point.objective() != objective:
                total += abs(self.point.objective() - objective)
                count += 1
            self.point.undo()
        return total / count if count else 1.0

    def walk(self, temperature: float) -> None:
        point = self.point
        for _ in range(PERIOD):
            objective, violation = point.objective(), point.violation
            is_defined = self.propose()
            loss = point.objective() - objective + self.price * (point.violation - violation)
            if not (is_defined and loss <= -temperature * log(self.uniform())):
                point.undo()
            elif point.violation < MET and point.objective() < self.least:
                self.least = point.objective()
                self.best[:] = point.values[: self.lifted.columns]

    def propose(self) -> bool:
        """False if it leads to where an operation is undefined."""
        self.point.begin()
        self.moves += 1
        column = self.columns[int(self.uniform() * len(self.columns))]
        value = self.point.values[column]
        is_up = value <= self.box.lower[column] or (value < self.box.upper[column] and self.uniform() < 0.5)
        stride = floor(1 / (self.uniform() + 0.02) ** 0.5 + 0.02)
        if not self.step(column, stride if is_up else -stride):
            return False
        for _ in range(LONGEST_MOVE - 1):
            row = self.point.broken_row()
            if row < 0 or self.uniform() < 0.05:
                break
            if not self.mend(row):
                return False
        return True

    def step(self, column: int, stride: float) -> bool:
        self.moved_at[column] = self.moves
        value = clamp(self.point.values[column] + stride, self.box.lower[column], self.box.upper[column])
        return finite(value) and self.point.set(column, value)

    def mend(self, row: int) -> bool:
        """Move a random free column of a row towards meeting it, if one can."""
        lifted, point = self.lifted, self.point
        activity = point.values[lifted.columns + row]
        excess = activity - clamp(activity, lifted.row_lower[row], lifted.row_upper[row])
        chosen, count = -1, 0
        for k in range(lifted.row_start[row], lifted.row_start[row + 1]):
            column = lifted.row_column[k]
            end = self.box.lower[column] if excess * lifted.row_value[k] > 0 else self.box.upper[column]
            if (
                point.values[column] != end
                and lifted.definition[column] < 0
                and self.moved_at[column] != self.moves
            ):
                count += 1
                chosen = k if count * self.uniform() < 1 else chosen
        point.work += lifted.row_start[row + 1] - lifted.row_start[row]
        if chosen < 0:
            return True
        stride = -excess / lifted.row_value[chosen]
        whole = max(1.0, floor(abs(stride) + self.uniform()))
        return self.step(lifted.row_column[chosen], whole if stride > 0 else -whole)
