"""The solution checker, and what else is read off a point of the model.

It shares no code with the kernels. Start at `check`.
"""
