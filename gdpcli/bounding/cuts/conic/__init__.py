"""Cuts from the rotated second-order cones on which some products lie together.

Start at `cone`. `polar` and `minors` find the cones of a program, and `separator` cuts with them.
"""
