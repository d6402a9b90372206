"""Nodes to a `Model`, a file for each group of sections.

It uses the reader's other folders. Start at `definitions`.
"""
