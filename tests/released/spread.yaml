description: >
  Five points spread in a square, beside projects of which the first two together are 5 over the budget.
  The points are 0.5 apart, squared, and the projects earn 0.6.
sets: {I: 1..5}
variables:
  x[i in I]: [0, 1]
  y[i in I]: [0, 1]
  d: [0, 2]
  p: binary
  q: binary
  r: binary
maximize: d + 0.5*p + 0.4*q + 0.1*r
constraints:
  budget: 6000003*p + 4000002*q + 3000000*r <= 10000000
  apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d
  order[i in I if i > 1]: x[i-1] <= x[i]
