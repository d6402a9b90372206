"""Cuts from integrality, derived from the rows of the LP alone, whatever those stand for.

Every step rounds so that the cut holds in exact arithmetic. Start at `separator`, then `aggregate`.
"""
