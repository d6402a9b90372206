description: Retrofit many works under one cap on emissions and one budget. A few linking rows. Made-up data.
sets: {P: 1..n}
parameters:
  n: 300
  gas[p in P]: 10 + 6*sin(1.3*p)
  dear[p in P]: 1 + 0.3*sin(2.9*p)
variables:
  treated[p in P]: 0 .. gas[p]
  removal[p in P]: [0, 0.95]
  removed[p in P]: 0 .. gas[p]
  capital[p in P]: [0, 200]
  running[p in P]: [0, 200]
minimize: sum(capital[p] + running[p] for p in P)
constraints:
  cap: sum(gas[p] - removed[p] for p in P) <= 4.5*n
  budget: sum(capital[p] for p in P) <= 17*n
disjunctions:
  measure[p in P]:
    terms:
      scrubber:
        - removed[p] == treated[p]*removal[p]
        - capital[p] >= dear[p]*(6 + 4*treated[p]^0.6)
        - running[p] >= -0.5*treated[p]*log(1 - removal[p])
      switch: ["removed[p] == 0.4*gas[p]", "capital[p] >= 3", "running[p] >= 1.3*gas[p]/dear[p]"]
      none: ["removed[p] == 0"]
