"""Permutations of the free columns that keep a program as it is, and rows that leave one of each orbit.

It works on a program as it is lifted, before any bound has been derived. Start at `breaking`.
"""
