"""Writes the proofs that `gdpcheck` reads, by a plain branch and bound that knows the optimum from the start.

Each step goes through the checker's own rules before it is written, so doubles only choose steps. It uses
`gdpcheck` and `lp`, and nothing of the fast search. Start at `certificate`, then `tree` and `bounding`.
"""
