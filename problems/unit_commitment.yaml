# Which generators should run in each period of a day? A running generator has a quadratic fuel cost and
# a minimum output, and makes a further choice, nested in the first: to run normally, or to burn extra
# fuel in overload. Logic ties the periods together through the cost of starting.
#
# Scales by --set periods=12, since the load comes from a formula.
description: Commit generators over a day, with nested choices and start-up logic.

sets:
  GENERATORS: [coal, gas, diesel]
  T: 1..periods

parameters:
  periods: 4
  load[t in T]: 260 - 130*cos(2*pi*t/periods)       # MW
  least[g in GENERATORS]: [80, 40, 10]
  rated[g in GENERATORS]: [200, 140, 60]
  standing_cost[g in GENERATORS]: [400, 250, 120]
  fuel[g in GENERATORS]: [16, 22, 35]
  wear[g in GENERATORS]: [0.012, 0.02, 0.05]
  start_cost[g in GENERATORS]: [900, 300, 60]
  overload_cost: 180

variables:
  power[g in GENERATORS, t in T]: 0 .. 1.15*rated[g]

booleans:
  - starts[g in GENERATORS, t in T]

expressions:
  starting: sum(start_cost[g]*starts[g, t] for g in GENERATORS for t in T)

minimize: starting

constraints:
  supply[t in T]: sum(power[g, t] for g in GENERATORS) == load[t]

disjunctions:
  state[g in GENERATORS, t in T]:
    terms:
      on:
        cost: standing_cost[g] + fuel[g]*power[g, t] + wear[g]*power[g, t]^2
        disjunctions:
          mode:
            terms:
              normal:
                - least[g] <= power[g, t] <= rated[g]
              overload:
                cost: overload_cost
                constraints:
                  - power[g, t] >= rated[g]
      off:
        - power[g, t] == 0

logic:
  start[g in GENERATORS, t in T]: starts[g, t] <-> on[g, t] and (true if t == 1 else off[g, t-1])
  cool_down[g in GENERATORS, t in T if t > 1]: overload[g, t-1] -> not overload[g, t]

# Confirmed with SCIP on a big-M reformulation.
expect:
  status: optimal
  objective: 24683.6
