"""Other tools' models and formats, in and out.

It uses the reader and propagation, but no search except through `api`. Start at `formulas`.
"""
