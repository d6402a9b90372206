"""The stages, the tree, and the state of a search. It never prints.

It uses `heuristics` and all below. Start at `pipeline`, then `tree`.
"""
