"""The values of parameters, from lists in the file, from CSV and from spreadsheets.

It uses `formulas`, and is used by `sections`. Start at `references`.
"""
