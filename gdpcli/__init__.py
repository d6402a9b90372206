"""gdpsolve: proven global optima of generalized disjunctive programs.

The names in `__all__`, here and in `gdpcli.pyomo`, are the whole public API. All else is internal.
"""

from gdpcli.errors import ProblemError
lazy from gdpcli.library.problem import Problem, load, solve
lazy from gdpcli.library.results import Result, Results

__all__ = ["Problem", "ProblemError", "Result", "Results", "load", "solve"]
__version__ = "0.1.0"
