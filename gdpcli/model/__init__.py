"""The problem as written, and the judge of points.

It uses `operators` and `exact`, and nothing that presolve has touched. Start at `problem`, then `check`.
"""
