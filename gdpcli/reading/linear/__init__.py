"""Reads MPS and LP files with HiGHS's reader.

That reader rounds, drops small numbers, and passes over some mistakes in silence. So `mps` and `lp` first
screen the text, and hand it one that it reads without loss. Start at `reader`.
"""
