"""gdpsolve: proven global optima of generalized disjunctive programs.

The names in `__all__`, here and in `gdpcli.pyomo`, are the whole public API. All else is internal.
"""

from gdpcli.errors import ProblemError
lazy from gdpcli.api import solve
lazy from gdpcli.result import Result

__all__ = ["ProblemError", "Result", "solve"]
__version__ = "0.1.0"
