"""The problem as written, and the solution checker.

It uses `operators` and `exact`, and nothing that presolve has touched. Start at `problem`, then `checking`.
"""
