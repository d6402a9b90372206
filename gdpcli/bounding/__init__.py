"""What is proven of a box: propagation, relaxations, cuts, contraction, limits at infinity.

It uses `lifting` and `lp`, and knows no tree. Start at `bounder`.
"""
