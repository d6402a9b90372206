"""Ipopt, through CasADi, which gives it exact sparse Jacobians and Hessians."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from gdpcli.limits import Limits, Stop

type Vector = NDArray[np.float64]

SETTINGS = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "error_on_fail": False,
    "inputs_check": False,
    "ipopt.sb": "yes",
    "ipopt.print_level": 0,
    "ipopt.option_file_name": "",  # or an ipopt.opt in the user's folder would change the run
    "ipopt.bound_relax_factor": 0.0,  # bounds are also domains
    "ipopt.mu_strategy": "adaptive",
    "ipopt.tol": 1e-8,
    "ipopt.constr_viol_tol": 1e-8,
    "ipopt.compl_inf_tol": 1e-8,  # unscaled; or a steep cost leaves the point well inside its constraints
    "ipopt.acceptable_iter": 5,
    "ipopt.acceptable_constr_viol_tol": 1e-7,
    "ipopt.expect_infeasible_problem": "yes",
    "ipopt.bound_push": 1e-3,
    "ipopt.bound_frac": 1e-3,
}
SMALL = 200
"""With fewer variables and constraints than this a solve is over too soon to need watching."""
LARGE = 1000
LARGE_SETTINGS = {
    "ipopt.mu_strategy": "monotone",
    "ipopt.expect_infeasible_problem": "no",
    "ipopt.bound_push": 1e-2,
    "ipopt.bound_frac": 1e-2,
    "ipopt.mumps_pivot_order": 6,  # QAMD, which copes with the dense column of a design or a parameter
    "ipopt.mumps_permuting_scaling": 0,
    "ipopt.mumps_scaling": 8,
}
"""From that size on the factorisations take the time, and the adaptive barrier needs many more of them."""

casadi.load_nlpsol("ipopt")


class Ipopt:
    """`work` is in units of about a microsecond, and includes the building of the derivatives."""

    def __init__(
        self,
        x: Any,
        objective: Any,
        constraints: Any,
        sides: tuple[Vector, Vector],
        limits: Limits,
        more: dict[str, Any] | None = None,
        parameters: Sequence[Any] = (),
    ) -> None:
        self.size = x.numel() + constraints.numel()
        self.lower, self.upper = sides
        own = LARGE_SETTINGS if self.size >= LARGE else {}
        settings = {**SETTINGS, **own, "ipopt.max_iter": 100 if self.size < SMALL else 1000, **(more or {})}
        self.watch = _Watch(limits) if self.size >= SMALL else None
        if self.watch:
            settings["iteration_callback"] = self.watch
        problem = {"x": x, "f": casadi.densify(objective), "g": casadi.densify(constraints)}
        problem["p"] = casadi.vertcat(casadi.SX(0, 1), *parameters)
        self.solver = casadi.nlpsol("local", "ipopt", problem, settings)
        self.work = 2000 + 30 * self.size
        pattern = self.solver.get_function("nlp_jac_g").sparsity_out(1).get_triplet()
        self.entries = np.array(pattern[0], int), np.array(pattern[1], int)
        """The Jacobian's rows and columns."""

    def sides(self, is_free: NDArray[np.bool_]) -> tuple[Vector, Vector]:
        """A constraint on fixed variables alone is left out, as it would make the Jacobian singular."""
        rows, columns = self.entries
        is_live = np.zeros(len(self.lower), bool)
        is_live[rows[is_free[columns]]] = True
        lower, upper = np.where(is_live, self.lower, -np.inf), np.where(is_live, self.upper, np.inf)
        # Ipopt refuses more equations than variables, even if they are redundant.
        room = 1e-8 if np.count_nonzero(lower == upper) > np.count_nonzero(is_free) else 0.0
        return lower - room, upper + room

    def rows(self, point: Vector) -> tuple[Any, Any]:
        """The constraints' values and their Jacobian, in a program without parameters."""
        values, jacobian = self.solver.get_function("nlp_jac_g")(point, [])
        return values, jacobian

    def solve(
        self, start: Vector, lower: Vector, upper: Vector, iterations: int, parameters: Sequence[float] = ()
    ) -> tuple[Vector, Vector, bool]:
        """The last iterate, its constraints' multipliers, and whether it is a local optimum."""
        if self.watch:
            self.watch.iterations = iterations
        least, most = self.sides(lower < upper)
        try:
            found = self.solver(x0=start, p=parameters, lbx=lower, ubx=upper, lbg=least, ubg=most)
        except RuntimeError:
            return start, np.zeros(len(self.lower)), False
        stats = self.solver.stats()
        self.work += 1000 + stats["iter_count"] * (250 + 5 * self.size)
        return found["x"].full().ravel(), found["lam_g"].full().ravel(), bool(stats["success"])


class _Watch(casadi.Callback):  # type: ignore[misc]
    """Called at each iteration, with no data. It ends the solve when a limit is reached."""

    def __init__(self, limits: Limits) -> None:
        casadi.Callback.__init__(self)
        self.limits = limits
        self.iterations = 0
        self.construct("watch", {})

    def get_n_in(self) -> int:
        return int(casadi.nlpsol_n_out())

    def get_sparsity_in(self, _: int) -> Any:
        return casadi.Sparsity(0, 0)

    def eval(self, _: Any) -> list[int]:
        self.iterations -= 1
        try:
            self.limits.check()
        except Stop:
            return [1]
        return [int(self.iterations < 0)]
