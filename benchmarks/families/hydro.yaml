description: Run two reservoirs in a row against hourly prices, with power that depends on the head. A chain. Made-up data.
sets: {T: 1..n, R: 1..2}
parameters:
  n: 336
  price[t in T]: 60 + 25*sin(2*pi*t/24 - 2) + 12*sin(4*pi*t/24) + 9*sin(0.13*t)
  inflow[r in R, t in T]: (4 if r == 1 else 1)*(1 + 0.3*sin(0.05*t))
variables:
  level[r in R, t in T]: [20, 100]
  flow[r in R, t in T]: [0, 12]
  spill[r in R, t in T]: [0, 20]
  power[r in R, t in T]: [0, 20]
  start[r in R, t in T]: [0, 1]
maximize: sum(price[t]*power[r, t] - 60*start[r, t] for r in R for t in T)
constraints:
  water[r in R, t in T]: >-
    level[r, t] == level[r, prevw(t, T)] + inflow[r, t] - flow[r, t] - spill[r, t]
    + (flow[1, t] + spill[1, t] if r == 2 else 0)
  starting[r in R, t in T]: start[r, t] >= on[r, t] - on[r, prevw(t, T)]
disjunctions:
  turbine[r in R, t in T]:
    terms:
      on: ["flow[r, t] >= 4", "power[r, t] <= flow[r, t]*(0.8 + 0.004*level[r, t]) - 0.02*flow[r, t]^2 - 0.5"]
      not on: ["flow[r, t] == 0", "power[r, t] == 0"]
