"""The ways in which a node can be split: by a choice, an integer, or an operand of a violated operation."""

from typing import TypeAlias

import cython

from gdpcli.bounding.bounder import Bounder
from gdpcli.bounding.box import Branch
from gdpcli.bounding.solution import ViolatedOperation
from gdpcli.numerics.vectors import real_zeros

if not cython.compiled:
    from math import floor, inf, nan, sqrt

    from gdpcli.numerics.arithmetic import clamp, finite, middle

Split: TypeAlias = tuple[Branch, ...]
"""Branches that cover a node between them."""

FARTHEST = 1e13
"""An open interval is not split beyond this."""
VAST = 1e10
"""An interval that is this many times as wide as it is far from 0 is split by orders of magnitude."""
PULL = 0.35
"""How far a split point is moved from the solution towards the middle."""
PRICED = 0.5
"""The share of a violation's weight that comes from its price, and not from its size."""
TRIFLING = 0.2
"""An operand with less than this share of the largest violation score is not split, whatever its history."""
MOST_WAYS = 6
"""A choice with more terms is split one Boolean at a time."""


class Splitter:
    def __init__(self, bounder: Bounder) -> None:
        self.box = bounder.box
        self.lifted = bounder.lifted
        self.matrix = bounder.matrix
        self.relaxation = bounder.relaxation
        self.violations = bounder.violations
        self.distance = real_zeros(self.lifted.columns)
        self.split_points = real_zeros(self.lifted.columns)

    def discrete(self, fractional: list[int]) -> list[Split]:
        """For fractional columns. A plain choice is split into its terms, and not at all if one is met."""
        lifted = self.lifted
        splits = []
        choices = set()
        for column in fractional:
            choice = lifted.choice_of[lifted.scope_of_indicator[column]]
            if choice < 0 or not self.splits_whole(choice):
                if self.box.lower[column] < self.matrix.point[column] < self.box.upper[column]:
                    splits.append(self.at_fraction(column))
            elif choice not in choices and self.violations.excess[self.violations.nearest_term(choice)] > 0:
                choices.add(choice)
                split = self.into_terms(choice)
                if len(split) > 1:
                    splits.append(split)
        return splits

    def splits_whole(self, choice: int) -> bool:
        lifted = self.lifted
        selected = self.box.lower[lifted.indicator[lifted.choice_parent[choice]]] > 0.5
        few = lifted.term_start[choice + 1] - lifted.term_start[choice] <= MOST_WAYS
        return selected and few and self.violations.is_plain[choice] != 0

    def into_terms(self, choice: int) -> Split:
        lifted = self.lifted
        branches = []
        for k in range(lifted.term_start[choice], lifted.term_start[choice + 1]):
            indicator = lifted.indicator[lifted.terms[k]]
            if self.box.upper[indicator] > 0.5:
                branches.append(Branch(indicator, 1, inf, self.violations.excess[lifted.terms[k]]))
        return tuple(branches)

    def at_fraction(self, column: int) -> Split:
        value = self.matrix.point[column]
        below = floor(value)
        return Branch(column, -inf, below, value - below), Branch(column, below + 1, inf, below + 1 - value)

    def at(self, column: int, point: float, distance: float) -> Split:
        if not self.lifted.integer[column]:
            return Branch(column, -inf, point, distance), Branch(column, point, inf, distance)
        below = clamp(floor(point), self.box.lower[column], self.box.upper[column] - 1)
        return Branch(column, -inf, below, distance), Branch(column, below + 1, inf, distance)

    def spatial(self, violated: list[ViolatedOperation]) -> list[Split]:
        """For violated operations: each operand of a selected one, and the term of any other."""
        total = worth = 0.0
        for violation in violated:
            total += violation.relative
            worth += violation.worth
        columns: list[int] = []
        for violation in violated:
            priced = total * violation.worth / worth if 0 < worth < inf else violation.relative
            score = (1 - PRICED) * violation.relative + PRICED * priced + 1e-300
            self.charge_operands(violation.operation, score, columns)
        farthest = 0.0
        for column in columns:
            farthest = max(farthest, self.distance[column])
        splits = []
        for column in columns:
            if self.distance[column] >= TRIFLING * farthest:
                point = self.split_points[column] if finite(self.split_points[column]) else self.point(column)
                splits.append(self.at(column, point, self.distance[column]))
            self.distance[column] = 0
        return splits

    def charge_operands(self, operation: int, weight: float, columns: list[int]) -> None:
        lifted = self.lifted
        indicator = lifted.indicator[lifted.operation_scope[operation]]
        if self.box.lower[indicator] < self.box.upper[indicator]:
            self.charge(indicator, weight, nan, columns)
        elif self.box.lower[indicator] > 0.5:
            widest = max(self.width(2 * operation), self.width(2 * operation + 1))
            for position in range(2 * operation, 2 * operation + 2):
                if self.width(position) > 0:
                    share = weight * self.width(position) / widest
                    share = max(share, 1e-300)
                    self.charge(lifted.operand[position], share, self.split_point(position), columns)

    def charge(self, column: int, distance: float, split_point: float, columns: list[int]) -> None:
        if self.distance[column] == 0:
            columns.append(column)
            self.split_points[column] = nan
        self.distance[column] += distance
        self.split_points[column] = split_point if finite(split_point) else self.split_points[column]

    def can_split(self, column: int) -> bool:
        lower = self.box.lower[column]
        upper = self.box.upper[column]
        if not finite(upper - lower):
            return max(lower, -upper) < FARTHEST
        return upper - lower > 1e-11 * max(abs(lower), abs(upper), 1e-3)

    def is_any_cramped(self, splits: list[Split], share: float, far: float) -> bool:
        """Whether a split's column lies far out, or is narrower than a share of its size, or of 1."""
        for split in splits:
            branch = split[0]
            lower, upper = self.box.lower[branch.column], self.box.upper[branch.column]
            if upper - lower < share * max(1.0, lower, -upper) or max(lower, -upper) > far:
                return True
        return False

    def width(self, position: int) -> float:
        """An operand's width, as a share of what it was at the top; 0 if it cannot be split."""
        box = self.box
        column = self.lifted.operand[position]
        width = box.upper[column] - box.lower[column]
        if not self.can_split(column):
            return 0.0
        if width == inf:
            return 1e3
        whole = box.base_upper[column] - box.base_lower[column]
        return width / (whole if whole < inf else 1 + max(abs(box.lower[column]), abs(box.upper[column])))

    def split_point(self, position: int) -> float:
        """A pole, a kink or an inflection within an operand's bounds, or NaN."""
        lifted = self.lifted
        operator = lifted.operators[position // 2]
        split_point = operator.split_point(self.relaxation.load(position // 2), position % 2)
        split_point = (split_point - lifted.shift[position]) / lifted.scale[position]
        column = lifted.operand[position]
        return split_point if self.box.lower[column] < split_point < self.box.upper[column] else nan

    def point(self, column: int) -> float:
        """Between the solution, which a split there cuts off, and the middle, which balances the tree."""
        lower = self.box.lower[column]
        upper = self.box.upper[column]
        value = clamp(self.matrix.point[column], lower, upper)
        if upper - lower > VAST * max(1.0, lower, -upper) and finite(upper - lower):
            return self.magnitude(lower, upper, value)
        if not finite(upper - lower):
            margin = 0.1 * (1 + abs(value))
            near = abs(value) < 100 * (1 + abs(middle(lower, upper)))
            return value if near and lower + margin < value < upper - margin else middle(lower, upper)
        # An interval that dwarfs the solution is cut down by orders of magnitude.
        reach = 100 * (1 + abs(value))
        lower = max(lower, value - max(reach, 1e-3 * (value - lower)))
        upper = min(upper, value + max(reach, 1e-3 * (upper - value)))
        return value + PULL * (middle(lower, upper) - value)

    def magnitude(self, lower: float, upper: float, value: float) -> float:
        """Of a vast interval, the geometric middle of the part on the solution's side of 0."""
        if upper > -lower if min(upper, -lower) < 1e3 else value > 0:
            return sqrt(upper * max(1.0, lower))
        return -sqrt(-lower * max(1.0, -upper))

    def last_resort(self, integers: list[int]) -> Split:
        """For a solution that shows no fault, or a failed LP: any integer, or else the widest operand."""
        lifted = self.lifted
        point = self.matrix.point
        best = 0
        most = -1.0
        for column in integers:
            if self.can_split(column) and abs(point[column] - floor(point[column] + 0.5)) > most:
                best, most = column, abs(point[column] - floor(point[column] + 0.5))
        for position in range(0 if best else 2 * lifted.operations):
            selected = self.box.lower[lifted.indicator[lifted.operation_scope[position // 2]]] > 0.5
            if selected and self.width(position) > max(most, 0.0):
                best, most = lifted.operand[position], self.width(position)
        return self.at(best, self.point(best), 0) if best else ()
