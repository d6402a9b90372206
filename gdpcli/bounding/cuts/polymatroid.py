"""Extended polymatroid cuts (Edmonds; Atamtürk and Narayanan), for economies of scale on a sum of flows.

Let a cost c be at least g(s), where g is concave and a row says ``s >= sum(t_j)`` of flows from 0 to u_j.
The secant of g over all of s is weak. Give the flows, the fullest first, the slopes of g's chords over their
widths in turn. Then ``sum(slope_j t_j)`` is the Lovász extension, the convex envelope over the flows' box.

In a choice each term has its own g, and its own range of s. Whatever falling slopes are taken, the sum is at
most the concave polyline R(s) that they make. So ``c + sum(b_k y_k) >= sum(slope_j t_j)`` holds if each b_k
is the most of R - g in term k. That difference is convex between R's corners, so it is largest at one.
"""

import math
from bisect import bisect
from typing import NamedTuple

from gdpcli.bounding.cuts.sites import Curve, Site, find_sites
from gdpcli.bounding.relaxation import Cut
from gdpcli.bounding.solution import Solution
from gdpcli.lifting.program import ROOT
from gdpcli.operators.base import Cell

NEARLY_TIGHT = 0.9  # the flows' share of s
MEMORY = 0.7  # of a flow's mean fill, from one round to the next
DEPTH = 1e-4  # in the LP's units
ROUNDING = 1e-12  # of the sizes of a cut's terms; a few hundred roundings stay far below it


class Flow(NamedTuple):
    """``weight * (column - end)``, which lies from 0 to `width`."""

    column: int
    weight: float
    end: float
    width: float


class Polyline(NamedTuple):
    """From its first corner on. Beyond the last it is flat."""

    corners: list[float]
    heights: list[float]
    slopes: list[float]

    def at(self, size: float) -> float:
        k = bisect(self.corners, size) - 1
        return self.heights[k] + (self.slopes[k] * (size - self.corners[k]) if k < len(self.slopes) else 0.0)


class Polymatroids:
    def __init__(self, solution: Solution) -> None:
        self.relaxation, self.lifted = solution.relaxation, solution.lifted
        self.box, self.point = self.relaxation.box, self.relaxation.matrix.point
        self.sites = find_sites(self.lifted)
        self.fill: dict[int, float] = {}
        objective = range(self.lifted.row_start[1]) if self.sites else ()
        self.price = {self.lifted.row_column[k]: self.lifted.row_value[k] for k in objective}

    def separate(self) -> int:
        sums = (
            (site, self.flows(site.size, row))
            for site, rows in self.sites
            if self.is_too_cheap(site)
            for row in rows
        )
        cuts = [cut for site, found in sums if found and (cut := self.cut(site, *found))]
        return self.relaxation.offer_cuts(cuts, DEPTH) if cuts else 0

    def charge(self, site: Site, term: int) -> float:
        """A term's fixed cost, in the cost column's units."""
        price = self.price.get(site.cost, 0.0)
        return self.price.get(self.lifted.indicator[term], 0.0) / price if price > 0 and term != ROOT else 0.0

    def open_terms(self, site: Site) -> list[int]:
        return [term for term in site.terms if self.box.upper[self.lifted.indicator[term]] > 0.5]

    def is_too_cheap(self, site: Site) -> bool:
        if not (size := self.point[site.size]) > self.box.lower[site.size]:
            return False
        charges = (self.charge(site, term) * self.point[self.lifted.indicator[term]] for term in site.terms)
        true = self.least_cost(site, [size])[0]
        return self.point[site.cost] + sum(charges) < true - 1e-4 * abs(true)

    def least_cost(self, site: Site, sizes: list[float]) -> list[float]:
        """Of the terms with curves, whatever their ranges. It only steers."""
        costs = [math.inf] * len(sizes)
        for term in self.open_terms(site):
            if curve := site.curves.get(term):
                value, position = self.lifted.operators[curve.operation].value, 2 * curve.operation
                scale, shift = self.lifted.scale[position], self.lifted.shift[position]
                fixed = curve.constant + self.charge(site, term)
                arguments = (max(0.0, scale * size + shift) for size in sizes)  # rounding may go below 0
                own = (fixed + curve.factor * value(argument, 0.0) for argument in arguments)
                costs = list(map(min, costs, own, strict=True))
        return costs

    def flows(self, size: int, row: int) -> tuple[float, list[Flow]] | None:
        """A base that s exceeds by the row's flows, and those, the fullest first. None if it is slack."""
        lifted, lower, upper = self.lifted, self.box.lower, self.box.upper
        span = slice(lifted.row_start[row], lifted.row_start[row + 1])
        terms = dict(zip(lifted.row_column[span], lifted.row_value[span], strict=True))
        own = terms.pop(size)
        base = (lifted.row_lower[row] if own > 0 else lifted.row_upper[row]) / own
        flows, magnitude, total = [], abs(base), 0.0
        for j, a in terms.items():
            weight = -a / own
            end = lower[j] if weight > 0 else upper[j]
            base, magnitude = base + weight * end, magnitude + abs(weight * end)
            if (width := abs(weight) * (upper[j] - lower[j])) > 0:
                flows.append(Flow(j, weight, end, width))
                total += weight * (self.point[j] - end)
        base -= ROUNDING * magnitude + 2 * lifted.row_error[row] / abs(own)
        if not (math.isfinite(base) and total >= NEARLY_TIGHT * (self.point[size] - base)):
            return None
        return base, sorted(flows, key=self.rank, reverse=True)

    def rank(self, flow: Flow) -> tuple[float, float]:
        """Most flows are full or empty. Of those, one that was full lately goes first, then a cheap one."""
        fill = flow.weight * (self.point[flow.column] - flow.end) / flow.width
        mean = self.fill[flow.column] = MEMORY * self.fill.get(flow.column, fill) + (1 - MEMORY) * fill
        return round(fill + 0.01 * mean, 9), -self.price.get(flow.column, 0.0) / flow.weight

    def polyline(self, site: Site, base: float, flows: list[Flow]) -> Polyline:
        """The flows that begin beyond the size's range get the slope of the last that does not."""
        corners, most = [base], self.box.upper[site.size]
        for flow in flows:
            corners.append(corners[-1] + min(flow.width, most - base))
        costs = self.least_cost(site, [min(corner, 2 * most - base) for corner in corners])
        heights, slopes, slope = [0.0], [], math.inf
        for k in range(len(flows)):
            step = corners[k + 1] - corners[k]
            chord = (costs[k + 1] - costs[k]) / step if step > 0 and corners[k] < most else slope
            slope = min(slope, chord) if chord >= 0 else 0.0
            slopes.append(slope)
            heights.append(heights[-1] + slope * step)
        return Polyline(corners, heights, slopes)

    def ends(self, column: int, term: int) -> tuple[float, float]:
        lower, upper, entry = self.box.lower, self.box.upper, self.lifted.entry(column, term)
        return max(lower[entry], lower[column]), min(upper[entry], upper[column])

    def cut(self, site: Site, base: float, flows: list[Flow]) -> Cut | None:
        if not (flows and base < self.box.upper[site.size] < math.inf):
            return None
        line = self.polyline(site, base, flows)
        form = {site.cost: -1.0}
        limit = magnitude = 0.0
        for flow, slope in zip(flows, line.slopes, strict=True):
            form[flow.column] = form.get(flow.column, 0.0) + slope * flow.weight
            limit += slope * flow.weight * flow.end
            magnitude += abs(slope * flow.weight * flow.end) + slope * abs(base)
        for term in self.open_terms(site):
            indicator = self.lifted.indicator[term]
            form[indicator] = form.get(indicator, 0.0) - self.excess(site, term, line)
        limit += ROUNDING * (
            magnitude
            + line.heights[-1]
            + sum(abs(form[self.lifted.indicator[t]]) for t in self.open_terms(site))
        )
        form = {j: a for j, a in form.items() if a}
        is_finite = math.isfinite(limit + sum(form.values()))
        return Cut(tuple(form), tuple(form.values()), limit, ROOT, -1) if is_finite else None

    def excess(self, site: Site, term: int, line: Polyline) -> float:
        """The most by which the polyline lies above the cost in a term. NaN if that is not known."""
        lower, upper = self.ends(site.size, term)
        lower, least = max(lower, line.corners[0]), self.ends(site.cost, term)[0]
        upper = max(lower, upper)
        plain = line.at(upper) - least
        if (curve := site.curves.get(term)) is None or not lower < upper:
            return plain + ROUNDING * abs(least)
        sizes = [lower, *(corner for corner in line.corners if lower < corner < upper), upper]
        gaps = [line.at(size) - self.floor(curve, size) for size in sizes]
        return max(gaps) if math.isfinite(sum(gaps)) else math.nan

    def floor(self, curve: Curve, size: float) -> float:
        """At most the curve's value; NaN outside the operator's domain."""
        lifted, position, cell = self.lifted, 2 * curve.operation, Cell()
        part, shift = lifted.scale[position] * size, lifted.shift[position]
        error = 1e-15 * (abs(part) + abs(shift)) + lifted.shift_error[position]
        cell.xl, cell.xu = part + shift - error, part + shift + error
        if cell.xl < 0:
            return math.nan
        lifted.operators[curve.operation].forward(cell)
        value = curve.factor * cell.zl
        return curve.constant + value - ROUNDING * (abs(curve.constant) + abs(value))
