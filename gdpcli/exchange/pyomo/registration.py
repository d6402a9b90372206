"""Makes the solver known to both of Pyomo's factories."""

from contextlib import suppress

from pyomo.opt import SolverFactory

from gdpcli.exchange.pyomo.solver import Solver

_DOC = "Global solver for generalized disjunctive programs"


def register() -> None:
    with suppress(ImportError, AttributeError):  # the newer interface still changes between releases
        from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory

        from gdpcli.exchange.pyomo import contrib

        NewFactory.register("gdpsolve", legacy_name="gdpsolve_v2", doc=_DOC)(contrib.Solver)
    SolverFactory.register("gdpsolve", doc=_DOC)(Solver)
