"""A model without its disjunctions and logic: the big-M and hull reformulations.

It knows no file format. Start at `reformulation`.
"""
