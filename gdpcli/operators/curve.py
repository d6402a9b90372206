"""Functions of one variable: intervals and envelopes from their values, slopes and breaks.

The *breaks* cut the domain into pieces, on each of which the function is monotone and either convex
or concave. A subclass says where they are; all else follows here.
"""

from typing import Any

import cython

from gdpcli.exact import functions
from gdpcli.operators.base import Cell, Operator

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp, down, finite, inf, middle, nan, times, up


class Curve(Operator):
    def __init__(self, name: str = "", parameters: tuple[Any, ...] = ()) -> None:
        """Without a name it has its class's, by which CasADi and MPFR must then know it."""
        Operator.__init__(self, name or type(self).__name__.lower(), 1, parameters)

    def at(self, x: float) -> float:
        """The value or, at an open end of the domain, the limit."""
        raise NotImplementedError

    def slope(self, x: float) -> float:
        raise NotImplementedError

    def bend(self, x: float) -> float:
        """A number with the sign of the second derivative."""
        raise NotImplementedError

    def next_break(self, x: float) -> float:
        """The least break above x."""
        return inf

    def error(self, x: float) -> float:
        """A bound on the absolute error of `at`, beyond a few units in its last place."""
        return 0.0

    def regular(self, cell: Cell) -> bool:
        """Whether the interval holds no pole and few enough pieces to walk through."""
        return True

    def value(self, x: float, y: float) -> float:
        return self.at(x)

    def derivative(self, x: float) -> float:
        return self.slope(x)

    def gradient(self, cell: Cell, x: float, y: float) -> None:
        cell.cx, cell.cy = self.slope(x), 0.0

    def symbolic(self, library: Any, x: Any, y: Any) -> Any:
        return getattr(library, self.name)(x)

    def piece_end(self, start: float, cell: Cell) -> float:
        """On a tie it is the cell's own bound, which may be a zero with a sign."""
        end = self.next_break(start)
        return end if end < cell.xu else cell.xu

    def below(self, x: float) -> float:
        return down(self.at(x)) - (self.error(x) if finite(x) else 0.0)

    def above(self, x: float) -> float:
        return up(self.at(x)) + (self.error(x) if finite(x) else 0.0)

    def forward(self, cell: Cell) -> None:
        x = cell.xl
        least = self.below(x)
        most = self.above(x)
        while x < cell.xu:
            x = self.piece_end(x, cell)
            least = min(least, self.below(x))
            most = max(most, self.above(x))
        cell.narrow_z(least, most)

    def backward(self, cell: Cell) -> None:
        if not self.regular(cell):
            return
        first = inf
        last = -inf
        a = cell.xl
        while a < cell.xu:
            b = self.piece_end(a, cell)
            if max(self.above(a), self.above(b)) >= cell.zl and min(self.below(a), self.below(b)) <= cell.zu:
                if first == inf:
                    first = self.shave(cell, a, b)
                last = self.shave(cell, b, a)
            a = b
        if first <= last:
            cell.narrow_x(first, last)

    def shave(self, cell: Cell, end: float, other: float) -> float:
        """Move one end of a monotone piece inward, for as long as the value is out of z's bounds."""
        too_low = self.above(end) < cell.zl
        if not too_low and self.below(end) <= cell.zu:
            return end
        for _ in range(48):
            x = middle(min(end, other), max(end, other))
            if self.above(x) < cell.zl if too_low else self.below(x) > cell.zu:
                end = x
            else:
                other = x
        return end

    def trend(self, cell: Cell, argument: int) -> int:
        return self.common_sign(cell, False)

    def convex(self, cell: Cell, side: int) -> bool:
        return self.common_sign(cell, True) == side

    def common_sign(self, cell: Cell, of_bend: bool) -> int:
        """The sign that the slope, or the bend, has on every piece; 0 if there is none."""
        if not self.regular(cell):
            return 0
        positive = negative = False
        a = cell.xl
        while a < cell.xu:
            b = self.piece_end(a, cell)
            sample = self.bend(middle(a, b)) if of_bend else self.slope(middle(a, b))
            positive = positive or not sample <= 0
            negative = negative or not sample >= 0
            a = b
        return 0 if positive == negative else 1 if positive else -1

    def facet(self, cell: Cell, side: int, number: int) -> bool:
        shape = self.common_sign(cell, True)
        if shape == -side:
            return number == 0 and self.secant(cell, side)
        centre = middle(cell.xl, cell.xu)
        x = centre if number == 0 else cell.xl if number == 1 else cell.xu
        if not (finite(x) and finite(self.slope(x))):
            x = middle(min(x, centre), max(x, centre))
        if shape == side:
            return self.tangent(cell, side, x)
        return self.envelope(cell, side, x)

    def cut(self, cell: Cell, side: int, x: float, y: float, z: float) -> bool:
        shape = self.common_sign(cell, True)
        x = clamp(x, cell.xl, cell.xu)
        if shape != side:
            return shape == 0 and self.envelope(cell, side, x)
        if abs(self.slope(x)) < 1e6 * (1 + abs(z)):
            return self.tangent(cell, side, x)
        # So steep a tangent is of no use to an LP: take the first on the way to x that cuts well.
        touch = middle(cell.xl, cell.xu)
        wanted = min(0.5 * side * (self.at(x) - z), 1 + abs(z))
        for _ in range(60):
            if self.tangent(cell, side, touch) and cell.excess(x, 0, z) > wanted:
                return True
            touch = x + 0.5 * (touch - x)
        return False

    def tangent(self, cell: Cell, side: int, x: float) -> bool:
        height = self.at(x)
        slope = self.slope(x)
        size = abs(height) + abs(slope * x)
        return cell.plane(side, slope, 0, height - slope * x - side * self.error(x), size)

    def secant(self, cell: Cell, side: int) -> bool:
        if finite(cell.xl) and finite(cell.xu):
            slope = (self.at(cell.xu) - self.at(cell.xl)) / (cell.xu - cell.xl)
        else:
            slope = self.slope(cell.xl if finite(cell.xu) else cell.xu)
        return finite(slope) and self.support(cell, side, slope)

    def envelope(self, cell: Cell, side: int, x: float) -> bool:
        """The envelope's tangent at x, for a function of mixed curvature.

        Either the function's own tangent supports it, or x lies under a chord. The chord is found
        by exchange: where the line of its slope touches the function is its new end on that side.
        """
        if not (self.regular(cell) and cell.xl < cell.xu):
            return False
        height = self.at(x)
        found = finite(self.slope(x)) and self.support(cell, side, self.slope(x))
        if found and cell.excess(x, 0, height) > -1e-9 * (1 + abs(height)):
            return True
        a = cell.xl if finite(cell.xl) else middle(-inf, min(x, cell.xu - 1))
        b = cell.xu if finite(cell.xu) else middle(max(x, cell.xl + 1), inf)
        for _ in range(12):
            slope = (self.at(b) - self.at(a)) / (b - a)
            found = finite(slope) and self.support(cell, side, slope)
            if not found or cell.excess(a, 0, self.at(a)) > -1e-7 * (1 + abs(height)):
                break
            if self.touch < x or self.touch == cell.xl:
                a = self.touch
            else:
                b = self.touch
            if a >= b:
                break
        return found

    def support(self, cell: Cell, side: int, slope: float) -> bool:
        """The tightest estimator of a given slope. `touch` is left where it meets the function."""
        least = inf
        touch = nan
        a = cell.xl
        while a < cell.xu:
            b = self.piece_end(a, cell)
            gap = self.least_gap(side, slope, a, b)
            if not gap > -inf:
                return False
            if gap < least:
                least = gap
                touch = self.touch
            a = b
        self.touch: float = touch
        return cell.plane(side, slope, 0, side * least, 0)

    def least_gap(self, side: int, slope: float, a: float, b: float) -> float:
        """A lower bound on ``side * (f(x) - slope*x)`` over one piece."""
        rise_a = side * (self.slope(a) - slope)
        rise_b = side * (self.slope(b) - slope)
        if (a == -inf and not rise_a <= 0) or (b == inf and not rise_b >= 0):
            return -inf
        if side * self.bend(middle(a, b)) <= 0 or not rise_a < 0 < rise_b:
            if not (finite(a) or finite(b)):
                return -inf
            gap_a = self.gap(side, slope, a) if finite(a) or rise_b > 0 else inf
            gap_b = self.gap(side, slope, b) if finite(b) or rise_a < 0 else inf
            self.touch = a if gap_a <= gap_b else b
            return min(gap_a, gap_b) if gap_a == gap_a and gap_b == gap_b else nan
        for step in range(200):
            # By false position, with a bisection now and then, lest one end never move.
            x = a + (b - a) * (rise_a / (rise_a - rise_b))
            x = x if a < x < b and step % 3 < 2 else middle(a, b)
            rise = side * (self.slope(x) - slope)
            # The piece is convex, so it lies above its tangent at x.
            drop = times(abs(rise), b - a)
            if drop < 1e-11 * (1 + abs(slope * x)):
                break
            if rise < 0:
                a, rise_a = x, rise
            else:
                b, rise_b = x, rise
        self.touch = x
        return self.gap(side, slope, x) - drop

    def gap(self, side: int, slope: float, x: float) -> float:
        height = self.at(x)
        line = times(slope, x)
        slack = 1e-14 * (abs(height) + abs(line)) + self.error(x) if finite(height) else 0.0
        return side * (height - line) - slack


class Inflected(Curve):
    """A monotone function whose one inflection is at 0."""

    def next_break(self, x: float) -> float:
        return 0.0 if x < 0 else inf

    def split_point(self, cell: Cell, argument: int) -> float:
        return 0.0 if cell.xl < 0 < cell.xu else nan

    def exact(self, x: Any, y: Any) -> Any:
        return functions.monotone(self.name, x)
