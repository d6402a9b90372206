"""Rows and disjunctions that a lifted program gains for a tighter relaxation.

Each holds at every feasible point. Start at `big_m`.
"""
