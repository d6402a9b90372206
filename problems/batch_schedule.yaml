# Batches pass through mixing, reaction and drying, each unit taking one batch at a time. A step can be run
# faster, but its power grows with the cube of its speed. Choose the order on each unit and every step's speed,
# for the least cost of energy and of the plant's time.
#
# Scales by --set batches=7; try a dearer --set energy_price=0.3.
description: Schedule batches and set the speed of each step, trading time against energy.

sets:
  BATCHES: 1..batches
  UNITS: 1..3

parameters:
  batches: 5
  hour_cost: 90                                                   # for each hour until all is done
  energy_price: 0.15                                              # for each kWh
  power[u in UNITS]: [40, 90, 120]                                # kW at the rated speed
  rated[b in BATCHES, u in UNITS]: 2 + mod(5*b + 3*u*u + b*b*u, 7)  # h at the rated speed
  horizon: 2*sum(rated[b, u] for b in BATCHES for u in UNITS)

variables:
  start[b in BATCHES, u in UNITS]: 0 .. horizon
  end[b in BATCHES, u in UNITS]: 0 .. horizon
  speed[b in BATCHES, u in UNITS]: [0.7, 1.3]                     # as a share of the rated one
  makespan: 0 .. horizon

minimize: >
  hour_cost*makespan
  + energy_price*sum(power[u]*rated[b, u]*speed[b, u]^2 for b in BATCHES for u in UNITS)

constraints:
  lasts[b in BATCHES, u in UNITS]: end[b, u] >= start[b, u] + rated[b, u]/speed[b, u]
  recipe[b in BATCHES, u in 2..3]: start[b, u] >= end[b, u-1]
  finish[b in BATCHES]: makespan >= end[b, 3]

disjunctions:
  order[a in BATCHES, b in BATCHES, u in UNITS if a < b]:
    terms:
      before:
        - end[a, u] <= start[b, u]
      not before:
        - end[b, u] <= start[a, u]

# Confirmed with SCIP on a big-M reformulation.
expect:
  status: optimal
  objective: 3676.404
