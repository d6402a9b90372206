"""Ends work that does not stop at its limits: from another process, or else by a timer.

It knows nothing of the work. docs/limits.md says what holds where. Start at `guard`.
"""
