description: >
  Every kind of condition, in a model whose proof takes a tree. Its checkpoint was stopped after 40 nodes.
sets: {I: 1..4}
parameters:
  limit[i in I]: [0.62, 0.71, inf, 0.43]
variables:
  x[i in I]: [0, 1]
  y[i in I]: [0, 1]
  d: [0, 2]
  n: {bounds: [0, 3], type: integer}
booleans: [B]
expressions:
  rent: piecewise(d, (0, 0), (0.3, 0.02), (0.3, 0.01), (2, 0.05))
  toll: 0.01 if x[1] > 0.37 else 0.02*y[1]
maximize: >
  d - (rent if B else 0.2) - (toll if B else 0.1) - sum((0.001 if y[i] <= limit[i] else 0.03) for i in I)
  - (0.04 if n == 2 else 0.05) + (0.01 if n != 0 else 0) - 0.01*floor(2.5*x[2] + 0.3) + 0.001*sign(n - 1.5)
  + 0.01*sign(x[3] - 0.2)*sqrt(abs(x[3] - 0.2)) - (0.002 if x[4] < 0.11 else 0.001) - (0.003 if x[4] >= 0.11 else 0)
constraints:
  apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d
  band: x[1] <= 0.2 or x[1] >= 0.8
  cheap: rent + toll <= 0.5
