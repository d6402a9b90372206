"""Local solvers for one design: successive LPs, Ipopt, and Newton's refinement.

They read a bounder's box, and alone use CasADi. Start at `successive` or `nlp`.
"""
