description: >
  Decimal data that the reader folds, in a model whose proof takes a tree. Its checkpoint holds a digest of the folded
  numbers.
sets: {I: 1..5}
parameters:
  wall: 0.1 + 0.2
  side: 100001.76 - 100000
  tilt: sqrt(2)/3 + exp(-1)*0.1
  weight[i in I]: 1 + 0.1*i/7
variables:
  x[i in I]: wall .. side
  y[i in I]: 0.1*3 .. side*1.1
  d: 0 .. pi
maximize: d - 0.01*tilt*sum(weight[i]*x[i] for i in I)
constraints:
  apart[i in I, j in I if i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d*(1 - 0.95)*20
  order[i in I if i > 1]: x[i-1] <= x[i]
disjunctions:
  corner:
    terms:
      low: ["y[1] <= wall + 0.7/3"]
      high: {cost: 0.1*0.1, constraints: ["y[1] >= side"]}
