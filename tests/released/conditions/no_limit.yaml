description: A condition against an infinite limit.
parameters: {cap: inf}
variables: {x: [0, 10]}
minimize: x + (5 if x <= cap else 1)
