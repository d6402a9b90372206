"""The least violation of some inequalities, whose duals are a Farkas certificate if it is above 0."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gdpcli.limits import Limits
from gdpcli.lp.highs import Highs, are_finite

type Inequality = tuple[Mapping[int, float], float]
"""``form >= side``."""

NOISE = 1e-9
"""HiGHS cannot tell a smaller violation from none, nor a multiplier below this share of the largest."""


class Violation(NamedTuple):
    """At any point, the rows' violations times their `multipliers` add up to at least `amount`.

    If a point meets all the rows, there are no multipliers, and `values` is that point.
    """

    amount: float
    multipliers: dict[int, float]
    values: Any


class Minimax:
    """Minimise t with ``form + t * scale >= side`` for each row, whose scale is its largest coefficient.

    The dual finds a vertex of the alternative polyhedron, whose support is an IIS of the rows and bounds
    (Gleeson and Ryan, 1990). It has the largest violation for the sum of its multipliers, so few rows are
    favoured. Nothing here is a proof.
    """

    def __init__(
        self, rows: Sequence[Inequality], ranges: Sequence[tuple[float, float]], limits: Limits
    ) -> None:
        self.limits = limits
        self.highs = Highs(limits, primal_feasibility_tolerance=NOISE, dual_feasibility_tolerance=NOISE)
        self.work = 0
        self.scales = np.array([max(map(abs, form.values()), default=0.0) or 1.0 for form, _ in rows])
        self.sides = np.array([side for _, side in rows]) / self.scales
        t, api = len(ranges), self.highs.api
        starts = np.cumsum([0, *(len(form) + 1 for form, _ in rows)], dtype=np.int32)
        columns = np.array([j for form, _ in rows for j in (*form, t)], np.int32)
        pairs = zip(rows, self.scales, strict=True)
        values = np.array([a / scale for (form, _), scale in pairs for a in (*form.values(), scale)])
        self.size = len(rows) + len(ranges)
        api.addVars(t + 1, *zip(*ranges, (0.0, np.inf), strict=True))
        api.changeColCost(t, 1.0)
        if are_finite(values, self.sides):
            api.addRows(
                len(rows), self.sides, np.full(len(rows), np.inf), len(values), starts, columns, values
            )
        self.is_loaded = api.getNumRow() == len(rows) > 0

    def take_work(self) -> int:
        work, self.work = self.work, 0
        return work

    def switch(self, rows: Sequence[int], is_on: bool) -> None:
        """The basis stays, so the next solve is warm."""
        for row in rows:
            self.highs.api.changeRowBounds(row, self.sides[row] if is_on else -np.inf, np.inf)

    def ease(self, row: int, amount: float) -> None:
        """Until the row is switched."""
        self.highs.api.changeRowBounds(row, self.sides[row] - amount / self.scales[row], np.inf)

    def solve(self) -> Violation | None:
        """None if HiGHS fails."""
        self.limits.check()
        api = self.highs.api
        self.highs.set(simplex_iteration_limit=1000 + 10 * self.size)
        if not self.is_loaded or self.highs.run() != "optimal":
            return None
        self.work += 100 + self.size // 2 + api.getInfo().simplex_iteration_count * (5 + self.size // 200)
        solution = api.getSolution()
        if (amount := api.getObjectiveValue()) <= NOISE:
            return Violation(0.0, {}, np.array(solution.col_value[:-1]))
        duals = np.array(solution.row_dual)
        support = np.flatnonzero(duals > NOISE * duals.max())
        multipliers = zip(support.tolist(), (duals / self.scales)[support].tolist(), strict=True)
        return Violation(amount, dict(multipliers), None)
