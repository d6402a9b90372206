"""Points for models of orderings, found with the solver that learns.

It uses `bounding.learning`, and only tells that solver what to try first. Start at `list_scheduling`.
"""
