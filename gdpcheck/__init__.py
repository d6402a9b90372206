"""gdpcheck: checks a proof of gdpsolve's in exact arithmetic. docs/proofs.md gives the rules.

It takes the reader and the model from `gdpcli`, and nothing that solves. Read `intervals`, `curves`,
`program`, `operations`, `derivation` and `proof`, in that order. All of it is internal but the command.
"""
