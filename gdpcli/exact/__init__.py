"""Numbers that are exact, or carry their error: rationals, and balls for all else.

It uses gmpy2 alone. Start at `rationals`, then `numbers`.
"""
