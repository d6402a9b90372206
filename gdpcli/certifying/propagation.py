"""Chooses the interval steps that pay."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator

from flint import arb, fmpq

from gdpcheck.curves import UNKNOWN, Curve, Piece
from gdpcheck.intervals import is_finite
from gdpcheck.program import Operation
from gdpcheck.proof import rational
from gdpcli.certifying.writer import PROGRESS, Writer, approximate, is_progress
from gdpcli.limits import Limits

ROUNDS = 8  # visits of each row and operation, on average, before propagation gives up
BISECTIONS = 44


class Propagator:
    """An operation k is the task -1 - k."""

    def __init__(self, writer: Writer, limits: Limits) -> None:
        self.writer, self.limits = writer, limits
        self.watchers: dict[int, list[int]] = defaultdict(list)
        self.watched: list[int] = []
        for k, each in enumerate(writer.program.operations):
            for column in {each.x, each.y, each.z, each.guard} - {0}:
                self.watchers[column].append(-1 - k)
        self.watch(0)

    def watch(self, first: int) -> None:
        """The rows from some on. Estimators are not watched, since their operations say as much."""
        for k, row in enumerate(self.writer.state.rows[first:], first):
            if first and self.writer.is_idle(k):
                continue
            self.watched.append(k)
            for column in ({*row.form, row.guard} - {0}) or {0}:
                self.watchers[column].append(k)

    def forget(self, first: int) -> None:
        """Before the rows from some on are dropped."""
        while self.watched and self.watched[-1] >= first:
            row = self.writer.state.rows[self.watched.pop()]
            for column in ({*row.form, row.guard} - {0}) or {0}:
                self.watchers[column].pop()

    def propagate(self, visits: float = math.inf) -> bool:
        """False if the box is empty."""
        writer, state = self.writer, self.writer.state
        queue, waiting = deque[int](), set[int]()
        visits = min(visits, 200 + ROUNDS * (len(self.watched) + len(writer.program.operations)))
        while not state.is_empty and (writer.changed or queue) and (visits := visits - 1) > 0:
            for column in writer.changed:
                fresh = [task for task in self.watchers[column] if task not in waiting]
                waiting.update(fresh)
                queue += fresh
            writer.changed.clear()
            self.limits.check()
            if queue:
                waiting.discard(task := queue.popleft())
                (self.row if task >= 0 else self.operation)(max(task, -1 - task))
        return not state.is_empty

    def row(self, k: int) -> None:
        writer, row = self.writer, self.writer.state.rows[k]
        if writer.is_true(row.guard) and (self.bites(k, 1.0) or (row.is_equation and self.bites(k, -1.0))):
            writer.take("row", k)

    def bites(self, k: int, sign: float) -> bool:
        """Where doubles cannot tell, it says yes."""
        (terms, limit), lower, upper = self.writer.rows[k], self.writer.lower, self.writer.upper
        least = [sign * a * (lower[j] if sign * a > 0 else upper[j]) for j, a in terms]
        if (total := sum(least)) > -math.inf:
            room, noise = sign * limit - total, 1e-15 * (abs(limit) + sum(map(abs, least)))
            is_whole = self.writer.program.is_whole
            reach = [abs(a) * (upper[j] - lower[j]) * (1 if is_whole[j] else 1 - PROGRESS) for j, a in terms]
            return room < noise or room + noise < max(reach, default=0.0) * (1 - 1e-9)
        if least.count(-math.inf) != 1:
            return False
        j, a = terms[least.index(-math.inf)]
        bound = (sign * limit - sum(each for each in least if each > -math.inf)) / (sign * a)
        return is_progress(lower[j], upper[j], *((lower[j], bound) if sign * a > 0 else (bound, upper[j])))

    def operation(self, k: int) -> None:
        writer, each = self.writer, self.writer.program.operations[k]
        if writer.is_true(each.guard) and (each.curve or each.kind == "power" or self.product_bites(each)):
            writer.take("interval", k, list(self.crossings(each.curve, each)) if each.curve else [])

    def product_bites(self, each: Operation) -> bool:
        """A factor narrows only if the product's bounds cut off corners."""
        lower, upper = self.writer.lower, self.writer.upper
        x, y, z = ((lower[j], upper[j]) for j in (each.x, each.y, each.z))
        corners = [a * b if a and b else 0.0 for a in x for b in y]
        if is_progress(*z, min(corners), max(corners)) or not math.isfinite(sum(corners)) or y == (0, 0):
            return True
        sides = (corners[:2], corners[2:], corners[::2], corners[1::2])
        return any(min(side) > z[1] or max(side) < z[0] for side in sides)

    def crossings(self, curve: Curve, each: Operation) -> Iterator[fmpq]:
        """Just outside the places where the curve leaves the bounds of z."""
        writer = self.writer
        lower, upper = writer.lower[each.z], writer.upper[each.z]
        for piece in (
            curve.pieces(writer.state.box[each.x], ()) if lower > -math.inf or upper < math.inf else ()
        ):
            if piece.bend != UNKNOWN:
                first, last = (approximate(curve.at(end, piece)[0]) for end in piece[:2])
                for level, side in ((lower, -1), (upper, 1)):
                    margin = 1e-3 * abs(last - first) if math.isfinite(last - first) else 0.0
                    if (
                        min(first, last) < level < max(first, last)
                        and max(side * first, side * last) > side * level + margin * 1e-6
                    ):
                        yield rational(_crossing(curve, piece, level, side, side * first > side * last))


def _crossing(curve: Curve, piece: Piece, level: float, side: int, is_left_outside: bool) -> float:
    ends = [approximate(end) if is_finite(end) else math.copysign(1e300, float(end)) for end in piece[:2]]
    outside, inside = ends if is_left_outside else ends[::-1]
    for _ in range(BISECTIONS + 12):
        if abs(outside - inside) <= 1e-13 * abs(outside) or (point := middle(*sorted((outside, inside)))) in (
            outside,
            inside,
        ):
            break
        if side * (curve.value(arb(point)) - level) > 0:
            outside = point
        else:
            inside = point
    return outside


def middle(lower: float, upper: float) -> float:
    """Of the orders of magnitude, if those differ much."""
    if lower < 0 < upper and upper - lower > 1e6:
        return 0.0
    near, far = sorted((abs(lower), abs(upper)))
    if far > 1e6 * max(near, 1.0):
        return math.copysign(
            math.sqrt(max(near, 1.0)) * math.sqrt(far) if far < math.inf else 4 * max(near, 1.0) ** 1.3,
            lower + upper,
        )
    return lower / 2 + upper / 2
