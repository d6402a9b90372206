"""Bounds for a model of blocks that only the objective and a few rows link, from solving each block apart.

It is given the tree's policy, and so imports none. Start at `cuts`.
"""
