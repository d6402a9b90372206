"""From AMPL's .nl files, text or binary, to a `Problem`.

It uses `building` for the formulas. Start at `reader`.
"""
