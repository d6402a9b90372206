"""Points of models with many products, from LPs and MILPs in which the products are linearised.

Start at `search` for a model with integers, and at `recursion` for one without.
"""
