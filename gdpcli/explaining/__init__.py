"""After or instead of a search: conflicts, the next best designs, multipliers, and `--validate`.

It may run searches of its own. Start at the file that is named for the question.
"""
