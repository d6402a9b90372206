"""Odd-cycle cuts on the products of columns in [0, 1] (Padberg; Barahona and Mahjoub).

For binaries ``e = x + y - 2xy`` says whether x and y differ, and around a cycle an even number of pairs do.
So ``sum(1 - e, over F) + sum(e, over the others) >= 1`` for any odd set F of its edges. That is linear in
each column, and so holds within the box too. A violated one is a short path in the doubled graph.
"""

from heapq import heappop, heappush
from itertools import accumulate

import cython

from gdpcli.bounding.solution import Solution
from gdpcli.numerics.vectors import integer_zeros, integers, real_zeros
from gdpcli.operators.product import PRODUCT

if not cython.compiled:
    from gdpcli.numerics.arithmetic import clamp

DEPTH = 0.02  # of the right side, which is 1
STEP = 1e-3  # added to each edge, so that of equal cycles the shortest is found
MOST_CUTS = 200  # in a round
MOST_VISITS = 300_000  # of edges in a round: a millisecond or two


class OddCycles:
    """Vertex ``2j + p`` is column j, reached over a number of edges of F with the parity p."""

    def __init__(self, solution: Solution) -> None:
        self.relaxation = solution.relaxation
        lifted, box = solution.lifted, solution.relaxation.box
        edges: dict[int, list[tuple[int, int]]] = {}
        for k in range(lifted.first_operation[1]):
            x, y = lifted.operand[2 * k], lifted.operand[2 * k + 1]
            is_plain = lifted.operators[k] is PRODUCT and x != y
            for position in range(2 * k, 2 * k + 2):
                column = lifted.operand[position]
                is_plain = is_plain and lifted.scale[position] == 1 and lifted.shift[position] == 0
                is_plain = is_plain and box.base_lower[column] == 0 and box.base_upper[column] == 1
            if is_plain and lifted.shift_error[2 * k] == lifted.shift_error[2 * k + 1] == 0:
                edges.setdefault(x, []).append((y, lifted.result[k]))
                edges.setdefault(y, []).append((x, lifted.result[k]))
        self.sources = integers([j for j in edges if len(edges[j]) > 1])
        lists = [edges.get(j, []) for j in range(lifted.columns)] if edges else []
        self.start = integers(accumulate(map(len, lists), initial=0))
        self.other = integers([j for each in lists for j, _ in each])
        self.product = integers([z for each in lists for _, z in each])
        self.distance = real_zeros(2 * len(lists))
        self.before, self.edge, self.seen_in = [integer_zeros(2 * len(lists)) for _ in range(3)]
        self.next = self.search = self.visits = 0

    def separate(self) -> int:
        """It goes on from where the last round stopped."""
        found = self.visits = 0
        for _ in range(len(self.sources)):
            self.next = (self.next + 1) % len(self.sources)
            source = self.sources[self.next]
            if DEPTH < self.relaxation.matrix.point[source] < 1 - DEPTH and self.find_path(source):
                found += self.offer(source)
            if found >= MOST_CUTS or self.visits > MOST_VISITS:
                break
        self.relaxation.box.work += self.visits
        return found

    def find_path(self, source: int) -> bool:
        """Dijkstra's search from the even copy of a column to its odd one."""
        point = self.relaxation.matrix.point
        self.search += 1
        self.seen_in[2 * source], self.distance[2 * source] = self.search, 0
        heap = [(0.0, 2 * source)]
        while heap:
            distance, vertex = heappop(heap)
            if vertex == 2 * source + 1:
                return True
            column = vertex // 2
            self.visits += 30 + self.start[column + 1] - self.start[column]
            for k in range(
                self.start[column], self.start[column + 1] if distance == self.distance[vertex] else 0
            ):
                differ = clamp(point[column] + point[self.other[k]] - 2 * point[self.product[k]], 0, 1)
                self.reach(heap, vertex, k, 0, distance + differ + STEP)
                self.reach(heap, vertex, k, 1, distance + 1 - differ + STEP)
        return False

    def reach(self, heap: list[tuple[float, int]], vertex: int, edge: int, odd: int, distance: float) -> None:
        end = 2 * self.other[edge] + (vertex + odd) % 2
        if distance < (self.distance[end] if self.seen_in[end] == self.search else 1 - DEPTH):
            self.seen_in[end], self.distance[end] = self.search, distance
            self.before[end], self.edge[end] = vertex, edge
            heappush(heap, (distance, end))

    def offer(self, source: int) -> bool:
        """A walk that meets a column twice holds a shorter cycle, which is found from there."""
        self.search += 1
        self.relaxation.staged = 0
        vertex, limit = 2 * source + 1, -1.0
        while vertex != 2 * source:
            before = self.before[vertex]
            if self.seen_in[vertex // 2 * 2] == self.search:
                return False
            self.seen_in[vertex // 2 * 2] = self.search
            sign = 1 if (vertex + before) % 2 else -1
            limit += sign > 0
            self.relaxation.stage(vertex // 2, sign)
            self.relaxation.stage(before // 2, sign)
            self.relaxation.stage(self.product[self.edge[vertex]], -2 * sign)
            vertex = before
        return self.relaxation.offer(0, limit, -1, DEPTH / 4)
