"""Numbers that are exact, or carry their error: rationals, and balls for all else. Start at `numbers`."""
