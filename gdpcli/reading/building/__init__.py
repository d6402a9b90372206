"""Builds the formulas and logic of models that are not written as text, such as those of .nl and Pyomo.

It uses only `model` and what lies below. The exports build their formulas with it too. Start at `formulas`.
"""
