# Which of two membrane units should a plant build, and how large, before it knows its feed and its prices?
# In each scenario a unit may run or stand still. Pushing more through it lowers its recovery. The data are
# invented.
#
# Scales by --set scenarios=200, since they come from formulas. Only the design links them, so each is solved
# by a small tree of its own: see docs/large-models.md. An answer for a few serves as a --start for many.
description: Size two units now, and run them in each scenario later.

sets:
  S: 1..scenarios
  U: [polymer, ceramic]

parameters:
  scenarios: 12
  feed[s in S]: 60 + 25*sin(2.3*s) + 10*cos(7*s)    # t a day
  price[s in S]: 9 + 3*cos(1.7*s)                   # of a tonne recovered
  fixed[u in U]: [40, 95]
  scale[u in U]: [6, 8]
  selectivity[u in U]: [2.0, 4.5]
  pumping[u in U]: [1.2, 1.8]

variables:
  area[u in U]: [0, 60]
  load[u in U, s in S]: [0, 100]
  recovery[u in U, s in S]: [0, 0.95]

expressions:
  margin[s in S]: sum((price[s]*recovery[u, s] - pumping[u])*load[u, s] - 15*running[u, s] for u in U)

maximize: sum(margin[s] for s in S)/scenarios

constraints:
  supply[s in S]: sum(load[u, s] for u in U) <= feed[s]

disjunctions:
  invest[u in U]:
    terms:
      built:
        cost: fixed[u] + scale[u]*area[u]^0.7
        constraints: ["area[u] >= 10"]
      not built: ["area[u] == 0"]
  operate[u in U, s in S]:
    terms:
      running:
        - load[u, s] >= 0.5*area[u]
        - load[u, s]*recovery[u, s] == selectivity[u]*area[u]*(1 - recovery[u, s])
      not running:
        - load[u, s] == 0
        - recovery[u, s] == 0

logic:
  - running[u, s] -> built[u] for u in U for s in S

# Confirmed with --without decomposition.
expect:
  status: optimal
  objective: 123.1479
