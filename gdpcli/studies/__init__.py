"""Answers that take several searches of one model: the next best designs, ordered objectives, a front.

Start at the file that is named for the question. `searches` keeps their common account.
"""
