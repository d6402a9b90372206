"""Conditions and curves as disjunctions, and the branches that a point takes.

It may not change what a formula means. Start at `rewriting`, which builds on `integers`, `elements`,
`encodings` and `drafts`, in that order.
"""
