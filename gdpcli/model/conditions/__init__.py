"""Conditions and curves as disjunctions, and the branches that a point takes.

It may not change what a formula means. Start at `rewriting`.
"""
