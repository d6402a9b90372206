"""From a `Model` to a `Program` of rows and operations, and to its `Lifted` arrays.

It uses `model` and `operators`, and solves nothing. Start at `program`, then `lift`.
"""
