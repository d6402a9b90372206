description: Its stored proof holds the numbering of columns, rows and operations to the first format.
variables:
  x: [1, 6]
  y: [0.5, 4]
  n: {bounds: [0, 5], type: integer}
minimize: x*y - 3*sin(x) + (x - y)^2 + max(n, y)/x + log10(x) + y^x/50 + (1 if x >= 2 else 2)
constraints:
  - x + y + n >= 6.5
  - x*x + lmtd(x, y) >= 5
  - x + y <= 8
logic:
  - hot -> (fan xor pump)
disjunctions:
  mode:
    terms:
      hot:
        cost: 0.3*x
        constraints: [sqrt(x) >= y]
        disjunctions:
          cooling:
            terms:
              fan: [n <= 2]
              pump: {cost: 1, constraints: [n >= 3]}
      cold: {cost: 2, constraints: [abs(x - 3) >= 1]}
