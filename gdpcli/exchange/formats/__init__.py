"""Writes the files that other tools read: .nl, .sol, .lp, .mps, and the flat problem file.

It uses `minlp`. Start at `minlp_files`.
"""
