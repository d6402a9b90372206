"""Relaxes ``s*f(p/s)`` as a perspective, by Charnes and Cooper's change of variables.

A column u that depends on the size s only through ratios such as p/s is *intensive*. In terms of s u, the
ratio is p, a row stays linear, and a function becomes its perspective. Start at `rewriting`.
"""
