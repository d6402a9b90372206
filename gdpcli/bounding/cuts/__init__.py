"""A file for each separator.

Each sees a `Solution`, and its relaxation. Start at `separators`, which lists them.
"""
