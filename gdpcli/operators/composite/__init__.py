"""A whole expression of one variable as one curve, whose breaks are found by interval arithmetic.

Start at `curve`.
"""
