"""The MILP of a box, in which each operation is replaced by its tangent at a point, or by its envelope."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gdpcli.bounding.bounder import Bounder
from gdpcli.heuristics.bilinear.compact import Compact, terms_of
from gdpcli.lifting.lifted import Lifted
from gdpcli.lp.milp import Constraint, Rows, SparseMilp
from gdpcli.operators.base import Cell
from gdpcli.operators.product import PRODUCT

IDLE = 1e-6  # a flow below this says nothing of its quality
PENALTY = 30.0  # for missing a tangent by its result's range, in multiples of the costliest column's range


class Trust(NamedTuple):
    """How far a step may go from the centre.

    `radius` is the share of its range by which a quality may move. At 0 the products are exact.
    With `frees_terms`, the products of undecided terms get their envelopes, and hold no quality.
    """

    radius: float
    frees_terms: bool = False
    frees_idle: bool = True


def real_products(lifted: Lifted) -> list[tuple[int, int]]:
    """The factors of each product of two real columns. For a binary factor, the envelope is exact."""
    products = (k for k, operator in enumerate(lifted.operators) if operator is PRODUCT)
    pairs = ((lifted.operand[2 * k], lifted.operand[2 * k + 1]) for k in products)
    return [(x, y) for x, y in pairs if not (lifted.integer[x] or lifted.integer[y])]


def qualities(lifted: Lifted, *, is_swapped: bool = False) -> set[int]:
    """A vertex cover of the products' graph, as in Undercover (Berthold and Gleixner).

    Of the two sides of each component it takes the one that the root's linear rows use less. In a blend,
    those are the qualities, and the flows are left free to follow the integers. If it
    `is_swapped`, it takes the other side.
    """
    partners: dict[int, list[int]] = defaultdict(list)
    for x, y in real_products(lifted):
        partners[x].append(y)
        partners[y].append(x)
    uses, results = [0] * lifted.columns, set(lifted.result)
    for row in range(lifted.first_row[1]):
        if results.isdisjoint(terms := terms_of(lifted, row)):
            for j in terms:
                uses[j] += 1
    cover, side = set[int](), dict[int, bool]()
    for first in partners:
        if first not in side:
            component = _colour(first, partners, side)
            held = sum(uses[j] if side[j] else -uses[j] for j in component) < 0
            held ^= is_swapped
            cover.update(j for j in component if side[j] == held)
    for j, others in partners.items():
        if not cover.issuperset(others):  # an odd cycle
            cover.add(j)
    return cover


def _colour(first: int, partners: dict[int, list[int]], side: dict[int, bool]) -> list[int]:
    """Give the columns of one component their sides, by a breadth-first walk. Returns the component."""
    side[first], component = False, [first]
    for j in component:
        fresh = [other for other in dict.fromkeys(partners[j]) if other not in side]
        side.update(dict.fromkeys(fresh, not side[j]))
        component += fresh
    return component


class Linearisation:
    """It is made in the top box. A product is stated outside its term, where it needs no big-M."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder, self.lifted = bounder, (lifted := bounder.lifted)
        self.lower, self.upper = list(bounder.box.lower), list(bounder.box.upper)
        self.products = [k for k, operator in enumerate(lifted.operators) if operator is PRODUCT]
        self.curves = [k for k, operator in enumerate(lifted.operators) if operator is not PRODUCT]
        for k in self.products:
            if lifted.operation_scope[k]:
                self.widen_result(k)
        self.compact = Compact(lifted, self.lower, self.upper)
        self.idle = self.compact.idle_indicators()
        self.cost = terms_of(lifted, 0)
        self.qualities = qualities(lifted)
        self.rows = Rows(self.compact.rows())
        self.price = PENALTY * max((abs(a) * self.size(j) for j, a in self.cost.items()), default=1.0)
        bounder.effort.work += 10 * self.rows.nonzeros

    def widen_result(self, product: int) -> None:
        """Its bounds in the box hold only within its term."""
        xs, ys = self.ends(2 * product), self.ends(2 * product + 1)
        corners = [x * y if x and y else 0.0 for x in xs for y in ys]
        result = self.lifted.result[product]
        self.lower[result], self.upper[result] = min(corners), max(corners)

    def ends(self, position: int) -> list[float]:
        j = self.lifted.operand[position]
        return sorted(self.argument(position, end) for end in (self.lower[j], self.upper[j]))

    def size(self, column: int) -> float:
        width = self.upper[column] - self.lower[column]
        return width if 0 < width < math.inf else 1.0

    def milp(self) -> SparseMilp:
        """With the integers as the box has them now, and without the operations."""
        lifted, box = self.lifted, self.bounder.box
        milp = SparseMilp(self.bounder.limits, self.bounder.effort)
        whole = lifted.integer[: lifted.columns]
        lower = [box.lower[j] if is_whole else self.lower[j] for j, is_whole in enumerate(whole)]
        upper = [box.upper[j] if is_whole else self.upper[j] for j, is_whole in enumerate(whole)]
        milp.add_columns(self.cost, lifted.offset, lower, upper, whole)
        milp.add_rows(self.rows)
        return milp

    def relaxed(self) -> SparseMilp:
        """With the envelopes of the root's products. Behind a big-M, those of the terms hardly bind."""
        milp, scope = self.milp(), self.lifted.operation_scope
        milp.add_rows(Rows(row for k in self.products if not scope[k] for row in self.envelope(k)))
        return milp

    def around(self, centre: Sequence[float], trust: Trust, weight: float) -> SparseMilp:
        """An infeasible centre needs a `weight`: then a tangent may be missed, at that times its price."""
        lifted, milp = self.lifted, self.milp()
        busy = self.busy_qualities(centre) if trust.frees_idle else self.qualities
        envelopes, tangents, held = list[Constraint](), dict[int, Constraint](), set[int]()
        for k in filter(self.may_exist, self.products):
            own = busy.intersection(lifted.operand[2 * k : 2 * k + 2])
            if own and not (trust.frees_terms and self.bounder.is_open(lifted.operation_scope[k])):
                tangents[k] = self.plane(k, *self.arguments(k, centre), 0.0, 0.0)
                held |= own
            else:
                envelopes += self.envelope(k)
        for k in filter(self.may_exist, self.curves):
            if tangent := self.tangent(k, centre):
                if self.bounder.is_open(scope := lifted.operation_scope[k]):
                    envelopes += self.compact.conditional(tangent, scope)
                else:
                    tangents[k] = tangent
                held.update(j for j in lifted.operand[2 * k : 2 * k + 2] if not lifted.integer[j])
        milp.add_rows(Rows(envelopes))
        prices = [weight * self.price / self.size(lifted.result[k]) for k in tangents] if weight else []
        milp.add_rows(Rows(tangents.values()), prices)
        milp.narrow({j: self.region(j, centre[j], trust.radius) for j in sorted(held)})
        self.bounder.effort.work += 2 * lifted.columns + 10 * (len(envelopes) + len(tangents))
        return milp

    def may_exist(self, operation: int) -> bool:
        return self.bounder.box.upper[self.lifted.indicator[self.lifted.operation_scope[operation]]] > 0.5

    def busy_qualities(self, centre: Sequence[float]) -> set[int]:
        """Those that multiply some flow at the centre. The quality of an empty tank is arbitrary."""
        lifted, busy = self.lifted, set[int]()
        for k in self.products:
            x, y = self.arguments(k, centre)
            if centre[lifted.indicator[lifted.operation_scope[k]]] > 0.5:
                busy.update(
                    lifted.operand[2 * k + side] for side, flow in enumerate((y, x)) if abs(flow) > IDLE
                )
        return busy & self.qualities

    def fitted(self, point: Sequence[float]) -> list[float]:
        """A relaxation's point, with each quality that best explains its products, by least squares."""
        lifted, moments, squares = self.lifted, defaultdict[int, float](float), defaultdict[int, float](float)
        for k in self.products:
            for position, flow in zip((2 * k + 1, 2 * k), self.arguments(k, point), strict=True):
                j, slope = lifted.operand[position], flow * lifted.scale[position]
                moments[j] += slope * (point[lifted.result[k]] - flow * lifted.shift[position])
                squares[j] += slope * slope
        known = {j for j in self.qualities if squares[j] > IDLE * IDLE}
        return [moments[j] / squares[j] if j in known else x for j, x in enumerate(point)]

    def residuals(self, values: Sequence[float]) -> Iterator[float]:
        """By how much a point misses each operation, as a share of its range."""
        lifted = self.lifted
        for k, result in enumerate(lifted.result):
            if values[lifted.indicator[lifted.operation_scope[k]]] > 0.5:
                miss = abs(lifted.operators[k].value(*self.arguments(k, values)) - values[result])
                yield miss / self.size(result) if miss < self.size(result) else 1.0
            else:
                yield 0.0

    def region(self, column: int, value: float, radius: float) -> tuple[float, float]:
        lower, upper = self.lower[column], self.upper[column]
        value = min(max(value, lower), upper)
        reach = radius * min(upper - lower, 10 * (1 + abs(value)))
        return max(lower, value - reach), min(upper, value + reach)

    def argument(self, position: int, value: float) -> float:
        return self.lifted.scale[position] * value + self.lifted.shift[position]

    def arguments(self, operation: int, values: Sequence[float]) -> tuple[float, float]:
        x, y = (self.argument(p, values[self.lifted.operand[p]]) for p in (2 * operation, 2 * operation + 1))
        return x, y

    def envelope(self, product: int) -> Iterator[Constraint]:
        """McCormick's planes."""
        for i, x in enumerate(self.ends(2 * product)):
            for j, y in enumerate(self.ends(2 * product + 1)):
                if math.isfinite(x + y):
                    yield self.plane(product, x, y, *((-math.inf, 0.0) if i == j else (0.0, math.inf)))

    def plane(self, product: int, x: float, y: float, lower: float, upper: float) -> Constraint:
        """A product's tangent at (x, y), less its result, lies between two sides."""
        return self.affine(product, y, x, lower + x * y, upper + x * y)

    def tangent(self, operation: int, centre: Sequence[float]) -> Constraint | None:
        """None where the operation has no slope."""
        operator, cell, (x, y) = self.lifted.operators[operation], Cell(), self.arguments(operation, centre)
        operator.gradient(cell, x, y)
        side = cell.cx * x + cell.cy * y - operator.value(x, y)
        return self.affine(operation, cell.cx, cell.cy, side, side) if math.isfinite(side) else None

    def affine(self, operation: int, a: float, b: float, lower: float, upper: float) -> Constraint:
        """``lower <= a x + b y - z <= upper``, in the columns behind the arguments x and y."""
        lifted = self.lifted
        terms, shift = {lifted.result[operation]: -1.0}, 0.0
        for position, slope in ((2 * operation, a), (2 * operation + 1, b)):
            j = lifted.operand[position]
            terms[j] = terms.get(j, 0.0) + slope * lifted.scale[position]
            shift += slope * lifted.shift[position]
        return Constraint(terms, lower - shift, upper - shift)
