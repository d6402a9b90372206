"""Saves a search as it goes, and resumes it.

It stores serialised nodes, and must read every released format. Start at `checkpointer`.
"""
