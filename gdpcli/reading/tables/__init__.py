"""The values of parameters, from lists in the file and from CSV.

It uses `formulas`, and is used by `sections`. Start at `parameters`.
"""
