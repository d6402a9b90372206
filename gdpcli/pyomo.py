"""gdpsolve for Pyomo users. Importing this module registers ``SolverFactory("gdpsolve")``."""

from importlib.util import find_spec

if find_spec("pyomo") is None:
    raise ModuleNotFoundError("gdpcli.pyomo needs Pyomo: pip install pyomo", name="pyomo")

from gdpcli.exchange.pyomo.registration import register
from gdpcli.exchange.pyomo.writing import write_problem

__all__ = ["write_problem"]

register()
