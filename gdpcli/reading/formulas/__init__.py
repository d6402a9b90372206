"""A formula's text to the graph: `tokens`, `syntax`, then `expansion` over its sets.

It knows nodes and symbols, but no section. Start at `scalars`.
"""
