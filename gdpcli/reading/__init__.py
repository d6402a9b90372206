"""From a problem file to a `Model`: `files`, then `document`, `formulas` and `sections`.

It uses `model` and what lies below, and nothing of the solver. Start at `reader`.
"""

from gdpcli.reading.reader import Problem, read_problem

__all__ = ["Problem", "read_problem"]
