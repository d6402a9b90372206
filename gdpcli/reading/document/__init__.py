"""YAML, JSON or Python data to nodes with positions, whose shape the schema judges.

It knows no formula. Start at `composer`.
"""
