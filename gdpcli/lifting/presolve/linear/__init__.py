"""The presolve steps of MILP solvers (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020).

All do their work before the new program is built. Start at `dual`, on which three of them rest.
"""
