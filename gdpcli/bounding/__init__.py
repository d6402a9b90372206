"""What is proven of a box: propagation, relaxations, cuts, OBBT, limits at infinity.

It uses `lifting` and `lp`, and knows no tree. Start at `bounder`.
"""
