description: Its checkpoint was stopped after 60 nodes, at a point for which no tie matters.
sets: {I: 1..5}
variables:
  x[i in I]: [0, 1]
  y[i in I]: [0, 1]
  d: [0, 2]
maximize: d - sum((0.001*i if x[i] > 0.37 else 0) + (0.002 if y[i] <= 0.21 else 0) for i in I)
constraints:
  apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d
