"""What is found: dives, local search and neighbourhoods, their shared budget, and the incumbent.

It uses `bounding`, and knows no tree. Start at `base`, then `schedule`, which lists them.
"""
