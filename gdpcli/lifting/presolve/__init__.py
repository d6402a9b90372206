"""Builds a smaller program from a program and a box, with a file for each step.

It uses the rest of `lifting`. Start at `step`, then `reduction`, which lists them.
"""
