"""Reduces an infeasible model to an irreducible infeasible subset (IIS) of its parts. Start at `finding.py`.

Propagation and an LP on the model as written only propose. The solver confirms each subset, and a checked
point shows that a member is needed.
"""

from gdpcli.explaining.conflict.finding import explain

__all__ = ["explain"]
