"""A file for each family of functions, with all that is known of it.

It uses `exact` and `numerics`, and knows no model. Start at `base`, then `curve` and `table`.
"""
