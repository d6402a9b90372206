"""Lazy clause generation: a search of a whole program that learns a clause over bounds from each conflict.

It uses the operators, the LP and a lifted program, and leaves every box as it is. Start at `solver`.
"""
