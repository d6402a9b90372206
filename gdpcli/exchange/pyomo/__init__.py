"""The Pyomo plug-in, which `gdpcli.pyomo` makes public.

It solves through `api`, and alone uses Pyomo. Start at `solver`.
"""
