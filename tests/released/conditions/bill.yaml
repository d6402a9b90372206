description: A branch meets a named curve before the constraint around it does, at its jump.
variables: {x: [0, 2]}
booleans: [B]
expressions:
  f: piecewise(x, (0, 5), (1, 5), (1, 0), (2, 0))
minimize: f if B else 10
constraints:
  least: f >= 5
