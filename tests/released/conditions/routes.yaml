description: A route carries nothing or at least 5, and is charged from 5 on, so the best point lies on ties.
sets: {R: 1..3}
parameters:
  charge[r in R]: [50, 30, 20]
  unit[r in R]: [1, 2, 4]
variables:
  q[r in R]: [0, 12]
minimize: sum(unit[r]*q[r] + (charge[r] if q[r] >= 5 else 0) for r in R)
constraints:
  total: sum(q[r] for r in R) == 15
  load[r in R]: q[r] == 0 or q[r] >= 5
