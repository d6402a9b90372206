"""After or instead of a search: conflicts, repairs, multipliers, and `--validate`.

It may run searches of its own. Start at the file that is named for the question.
"""
