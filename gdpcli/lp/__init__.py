"""Linear programs: the matrix, our simplex, HiGHS, and the safe bound from duals.

It knows nothing of disjunctions or operations. Start at `solver`.
"""
