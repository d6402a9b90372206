"""A large model as many small ones: finds its blocks, and gets points and bounds from their own trees.

It is given the tree's policy, and so imports none. Start at `search`, which chooses by the model's shape:

- finding blocks: `incidence`, `structure`, `coarsening`, `partition`, `shapes`
- solving one: `extraction`, `jobs`, `trees`, `solver`
- points: `relax_and_fix`, `repair`, `fix_and_optimise`
- bounds by prices: `multipliers`, `duals`, `lagrangean`, then `windows` or `boxstep`
- a design and its scenarios: `two_stage`, then `consensus` or `benders`
- cuts for the tree of a model with a few linking rows: `lagrangean_cuts`
"""
