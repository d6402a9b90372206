description: x and y look alike only if cos(u) and cos(-u) in one sum are counted once.
variables: {x: [0, 3], y: [0, 3]}
minimize: cos(x) + cos(-x) + cos(2*x) + cos(y) + cos(2*y) + cos(-2*y)
constraints:
  - cos(x) + cos(2*x) + cos(-2*x) + cos(y) + cos(-y) + cos(2*y) <= 2
