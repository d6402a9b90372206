description: Size three chillers and a dry cooler against many weathers. A few linking variables. Made-up data.
sets: {W: 1..n, C: 1..3}
parameters:
  n: 200
  load[w in W]: 9 + 5*sin(1.7*w) + 2*sin(0.37*w)
  air[w in W]: 16 + 11*sin(2.3*w + 1)
  price[w in W]: 80 + 35*sin(0.9*w + 2)
  capex[c in C]: [26, 31, 38]
  cop[c in C]: [3.2, 4.1, 5.3]
variables:
  size[c in C]: [0, 12]
  area: [0, 8]
  cold[c in C, w in W]: [0, 12]
  power[c in C, w in W]: [0, 10]
  free[w in W]: [0, 16]
  fan[w in W]: [0, 1]
  short[w in W]: [0, 16]
minimize: >-
  sum(capex[c]*size[c]^0.7 for c in C) + 19*area^0.8
  + sum(price[w]*(sum(power[c, w] for c in C) + 0.6*fan[w]^3) + 400*short[w] for w in W)/n
constraints:
  serve[w in W]: sum(cold[c, w] for c in C) + free[w] + short[w] >= load[w]
  cooler[w in W]: free[w] <= 0.12*max(0, 18 - air[w])*area*fan[w]
disjunctions:
  chiller[c in C, w in W]:
    terms:
      on:
        - 0.3*size[c] <= cold[c, w] <= size[c]
        - power[c, w] >= (0.12*size[c] + 0.88*cold[c, w])*(1 + 0.015*air[w])/cop[c]
      not on: ["cold[c, w] == 0"]
