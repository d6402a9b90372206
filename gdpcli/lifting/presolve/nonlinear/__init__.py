"""The steps that write a nonlinear expression as an equal one whose relaxation is tighter.

They use `step`, and `reduction` lists them. Start at any.
"""
