"""A file for each thing that can be done to one problem: solve, validate, verify, export, answer AMPL.

A task knows its `Session`, and nothing of batches. Start at `attempt`, then `solving`.
"""
