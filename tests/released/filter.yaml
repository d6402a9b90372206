description: >
  Five points spread in a square, beside a filter's time constant that an absolute tolerance of 1e-6 does not enforce.
  The points are 0.5 apart, squared, and the filter costs 2.
sets: {I: 1..5}
variables:
  x[i in I]: [0, 1]
  y[i in I]: [0, 1]
  d: [0, 2]
  R: [100, 1e4]
  C: [3e-12, 1e-7]
minimize: R/1000 + 1e9*C - d
constraints:
  delay: R*C >= 1e-6
  apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d
  order[i in I if i > 1]: x[i-1] <= x[i]
