"""Exports to other tools' formats, and the Pyomo plug-in. The .nl reader is in `reading.nl`.

It uses the reader and propagation, but no search except through `api`. Start at `formats` or `pyomo`.
"""
