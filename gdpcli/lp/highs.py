"""The one wrapper of HiGHS: its options, its pool of threads, the limits, and its statuses."""

import math
from typing import Any, Literal

import numpy as np
from highspy._core import HighsModelStatus, HighsStatus, _Highs, cb

from gdpcli.limits import Limits
from gdpcli.lp.matrix import Matrix

type Status = Literal["optimal", "infeasible", "unbounded", "failed"]

STATUSES: dict[object, Status] = {
    HighsModelStatus.kOptimal: "optimal",
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnbounded: "unbounded",
    HighsModelStatus.kUnboundedOrInfeasible: "unbounded",
}
INTERRUPTS = (
    cb.HighsCallbackType.kCallbackSimplexInterrupt,
    cb.HighsCallbackType.kCallbackIpmInterrupt,
    cb.HighsCallbackType.kCallbackMipInterrupt,
)
WATCHED = 2000
"""An LP with fewer rows than this is solved too soon to need watching."""


class Highs:
    """`api` is HiGHS's own object, for changing the model and reading its solution."""

    def __init__(self, limits: Limits | None = None, **options: object) -> None:
        self.limits = limits
        self.api: Any = _Highs()
        self.is_mip = False
        self.set(output_flag=False, threads=1, **options)

    def set(self, **options: object) -> None:
        for name, value in options.items():
            if self.api.setOptionValue(name, value) == HighsStatus.kError:
                raise ValueError(f"HiGHS refuses the option {name} = {value}")

    def load(self, matrix: Matrix, integrality: Any = None) -> bool:
        """False if the matrix holds a number that HiGHS must not be given."""
        sides = matrix.row_lower[: matrix.rows], matrix.row_upper[: matrix.rows]
        ends = matrix.column_lower[: matrix.columns], matrix.column_upper[: matrix.columns]
        coefficients = matrix.cost[: matrix.columns], matrix.value[: matrix.start[matrix.rows]]
        if np.isnan(np.concatenate(sides + ends)).any() or not are_finite(*coefficients):
            return False
        whole = np.zeros(matrix.columns, np.int32) if integrality is None else integrality
        self.is_mip = bool(whole.any())
        sizes = (matrix.columns, matrix.rows, matrix.start[matrix.rows])
        by_rows, minimise, offset = 2, 1, 0.0
        bounds = (matrix.column_lower, matrix.column_upper, matrix.row_lower, matrix.row_upper)
        arrays = map(np.asarray, (matrix.cost, *bounds, matrix.start, matrix.index, matrix.value))
        self.api.passModel(*sizes, by_rows, minimise, offset, *arrays, whole)
        return True

    def run(self, most_seconds: float = math.inf) -> Status:
        api, watched = self.api, INTERRUPTS if self._heed_limits(most_seconds) else ()
        for kind in watched:
            api.startCallback(kind)
        # The process has one pool of threads. Use the user's if there is one, and else leave none behind.
        if api.run() == HighsStatus.kError and api.getModelStatus() == HighsModelStatus.kNotset:
            self.set(threads=0)
            api.run()
            self.set(threads=1)
        else:
            api.resetGlobalScheduler(True)
        for kind in watched:
            api.stopCallback(kind)
        return STATUSES.get(api.getModelStatus(), "failed")

    def _heed_limits(self, most_seconds: float) -> bool:
        """True if the solve is to call back, since a signal's handler runs only when Python does."""
        if (limits := self.limits) is None:
            return False
        # For LPs, its time limit counts all the runs of the object together.
        spent = 0.0 if self.is_mip else self.api.getRunTime()
        self.set(time_limit=spent + max(min(limits.remaining(), most_seconds), 1e-3))
        if not self.is_mip and self.api.getNumRow() <= WATCHED:
            return False

        def interrupt(_kind: int, _message: str, _out: Any, answer: Any, _data: None) -> None:
            answer.user_interrupt = limits.remaining() <= 0

        self.api.setCallback(interrupt, None)
        return True

    def dual_ray(self) -> list[float]:
        _, found, ray = self.api.getDualRay()
        return ray.tolist() if found else []


def are_finite(*coefficients: Any) -> bool:
    """Given a NaN, which an overflow may leave, HiGHS can loop for ever and heed no limit."""
    return bool(np.isfinite(np.concatenate(coefficients)).all())
